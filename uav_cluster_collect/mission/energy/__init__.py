"""The UAV's energy, as the UAV and the planner each follow it for themselves."""
