"""The built-in world, which stands in for the robots' drivers."""
