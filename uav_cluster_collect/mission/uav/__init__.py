"""What runs on the UAV: `flight` steps through `phases`, and `guard` turns it home."""
