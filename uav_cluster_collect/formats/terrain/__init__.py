"""Reading the ground's heights from a raster."""
