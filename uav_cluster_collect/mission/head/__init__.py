"""What runs on a cluster head."""
