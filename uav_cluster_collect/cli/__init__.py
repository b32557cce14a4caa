"""The `uav-collect` program, one command a module."""
