"""The mix of plans that keeps every head alive longest, found by pricing the heads' joules."""
