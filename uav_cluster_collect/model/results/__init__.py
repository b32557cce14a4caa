"""What commands find, beside a plan: one layer makes each, and another prints it."""
