"""What runs for a scenario, and starting it: from a launch file, or as processes."""
