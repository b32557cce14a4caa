"""The parts of the planner node: its parameters, solves, radio traffic and display."""
