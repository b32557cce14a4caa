"""The executables, one a file. Each is a thin rclpy adapter over mission/ or sim/."""
