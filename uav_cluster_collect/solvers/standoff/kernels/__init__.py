"""The inner loops, compiled as those of the search are."""
