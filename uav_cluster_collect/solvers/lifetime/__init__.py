"""The mix of plans that keeps every head alive longest. It sets prices, and calls the search."""
