"""The radio as topics: sending between robots, and who is in range in a simulation."""
