"""The ground station's radio: it gets orders to the heads, and learns how they stand."""
