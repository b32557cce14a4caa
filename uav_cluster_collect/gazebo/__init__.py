"""Gazebo with no ROS: its world, its window, and finding or installing it."""
