"""The built-in world, which stands in for drivers, and whole missions rehearsed in it."""
