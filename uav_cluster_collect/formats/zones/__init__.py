"""From the polygons of any file to the zones of a scenario."""
