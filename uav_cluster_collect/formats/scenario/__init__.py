"""Scenario files, and `load`, which makes a scenario of any file."""
