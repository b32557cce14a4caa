"""rosbag2 files, read and written with no ROS."""
