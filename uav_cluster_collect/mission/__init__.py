"""What each robot decides. No ROS and no clock here: time is an argument."""
