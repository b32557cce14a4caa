"""How a field fits a 3D view, in Gazebo's window and in RViz alike."""

import math
from typing import NamedTuple

from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.scenario import Scenario

PITCH_RAD = 1.0  # The camera looks north, and down by this much.
LEAST_RADIUS_M = 5.0
ROBOTS_ACROSS = 60  # A robot is drawn so large that this many would span the field.


class Framing(NamedTuple):
    """A circle that holds the field."""

    center: Point
    radius_m: float

    @property
    def robot_m(self) -> float:
        """The size to draw a robot at, so that it shows when the whole field is in view."""
        return max(0.45, 2 * self.radius_m / ROBOTS_ACROSS)

    def camera_m(self, altitude_m: float) -> float:
        """Return the camera's distance from the field's middle, at half the flight's height."""
        return 2.5 * math.hypot(self.radius_m, altitude_m / 2)


def framing(scenario: Scenario) -> Framing:
    """Frame the fusion center and the heads. Not the zones, which may be far larger."""
    places = [scenario.fusion_center, *(head.position for head in scenario.heads if head.position)]
    east_m, north_m = [at.x_m for at in places], [at.y_m for at in places]
    center = Point((min(east_m) + max(east_m)) / 2, (min(north_m) + max(north_m)) / 2)
    return Framing(center, max(LEAST_RADIUS_M, *map(center.distance_m, places)))
