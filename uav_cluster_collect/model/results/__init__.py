"""The results of commands, other than a plan. One layer makes each, and another prints it."""
