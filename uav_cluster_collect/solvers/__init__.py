"""How plans are found. Solvers see a `Problem`: numbers, never files or ROS."""
