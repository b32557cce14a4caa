"""How a field fits a 3D view, in Gazebo's window and in RViz alike."""

import math
from typing import NamedTuple

from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.scenario import Scenario

PITCH_RAD = 1.0  # The camera looks north, and down by this much.
LEAST_RADIUS_M = 5.0
ROBOTS_ACROSS = 60


class Framing(NamedTuple):
    """A circle that holds the field."""

    center: Point
    radius_m: float

    @property
    def robot_m(self) -> float:
        """A size for a robot that shows when the whole field is in view."""
        return max(0.45, 2 * self.radius_m / ROBOTS_ACROSS)

    def camera_m(self, altitude_m: float) -> float:
        """Return how far to stand from the middle of the field, at half the flight's height."""
        return 2.5 * math.hypot(self.radius_m, altitude_m / 2)


def framing(scenario: Scenario) -> Framing:
    """Zones are left out: a fence may be far larger than the field."""
    places = [scenario.fusion_center, *(head.position for head in scenario.heads if head.position)]
    east_m, north_m = [at.x_m for at in places], [at.y_m for at in places]
    center = Point((min(east_m) + max(east_m)) / 2, (min(north_m) + max(north_m)) / 2)
    return Framing(center, max(LEAST_RADIUS_M, *map(center.distance_m, places)))
