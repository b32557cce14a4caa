"""The hot loops, compiled by numba. They allocate nothing. Without numba they run as Python."""
