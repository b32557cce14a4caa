"""The ground that is flown over: places, zones, and the ways around them."""
