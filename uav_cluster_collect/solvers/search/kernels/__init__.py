"""The hot loops, compiled by numba. They allocate nothing, and run as plain Python without it."""
