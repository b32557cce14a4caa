"""Fitting a scenario's `uav` keys, such as powers and timings, to logged flights."""
