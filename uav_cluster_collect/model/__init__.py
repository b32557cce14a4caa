"""What is planned: the scenario, the problem that solvers see, the plan and its checker."""
