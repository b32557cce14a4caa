"""The planner's logic on a recorded flight, with no ROS, and what it records for that."""
