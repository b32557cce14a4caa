"""Fitting the UAV's keys to logged flights."""
