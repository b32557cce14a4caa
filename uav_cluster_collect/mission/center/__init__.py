"""What runs at the fusion center."""
