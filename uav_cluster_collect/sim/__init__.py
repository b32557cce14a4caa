"""Worlds that stand in for the robots' drivers: the built-in one, and Gazebo's."""
