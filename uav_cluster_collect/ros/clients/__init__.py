"""What commands put on the graph to check it, watch it or play a bag to it."""
