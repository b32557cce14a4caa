"""Our ROS messages, for an install that colcon has not built."""
