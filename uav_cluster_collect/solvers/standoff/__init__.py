"""Stops within radio range of the heads, in place of above them."""
