# The way around the zones on one leg of a tour.

geometry_msgs/Point[] corners   # [m] In flight order, at flight altitude; empty on a straight leg
