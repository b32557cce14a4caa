"""SROS2: what each node may do, the policy that says so, and its enclave. No ROS import."""
