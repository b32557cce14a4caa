"""The local search, for fields of any size."""
