"""The local search for fields of any size, and a lower bound to go with it."""
