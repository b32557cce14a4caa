"""Thin rclpy adapters over mission/ and sim/. No other folder imports rclpy."""
