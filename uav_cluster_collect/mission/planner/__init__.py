"""What runs in the planner: when to plan, what to plan, and the orders that follow."""
