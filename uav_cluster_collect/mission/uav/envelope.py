"""How far and how high the UAV goes, whoever sends it a tour."""

import math
from collections.abc import Sequence

from uav_cluster_collect.mission.messages import Position, ground
from uav_cluster_collect.mission.uav.settings import FlightSettings
from uav_cluster_collect.mission.uav.vehicle import Extent
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.itinerary import Waypoint, direct_way
from uav_cluster_collect.model.profile import legs_over
from uav_cluster_collect.model.scenario import Scenario

# Heads move, so by default a tour may go beyond the furthest head: by this share, plus this much.
ROAM_SHARE, ROAM_M = 0.5, 100.0
HEADROOM_M = 10.0  # By default a tour may go this much higher than its way needs.


class Envelope:
    def __init__(self, scenario: Scenario, settings: FlightSettings) -> None:
        self._scenario, self._settings = scenario, settings
        if 0 < settings.max_height_m < scenario.uav.altitude_m:
            raise InputError(
                f"the parameter max_height_m is {settings.max_height_m:g}, which is under the "
                f"scenario's altitude_m of {scenario.uav.altitude_m:g}"
            )
        center = scenario.fusion_center
        away_m = [h.position.distance_m(center) if h.position else math.inf for h in scenario.heads]
        roaming_m = (1 + ROAM_SHARE) * max(away_m, default=0.0) + ROAM_M
        self._most_m = settings.max_distance_m or roaming_m

    def fault(self, start: Point, visits: list[Waypoint], sent: Sequence[Position] = ()) -> str:
        """Return why these visits must not be flown, or nothing. `sent` is the tour's own line."""
        if fault := self._too_far([visit.at for visit in visits]):
            return fault
        corners, high_m = self._way(start, visits)
        if self._settings.max_distance_m and (fault := self._too_far(corners)):
            return fault
        most_m = self._settings.max_height_m or high_m + HEADROOM_M
        if (high_m := max([high_m, *(at.z_m for at in sent)])) > most_m:
            return f"the tour goes {high_m:,.0f} m up, and max_height_m allows {most_m:,.0f}"
        return ""

    def extent(self, home: Position, start: Point, visits: list[Waypoint]) -> Extent:
        """Return how far and how high these visits take the UAV from `home`, where it took off."""
        corners, high_m = self._way(start, visits)
        far_m = max(map(ground(home).distance_m, corners))
        return Extent(far_m, high_m - self._scenario.ground_m(ground(home)))

    def _too_far(self, places: list[Point]) -> str:
        far_m = max(map(self._scenario.fusion_center.distance_m, places), default=0.0)
        if far_m <= self._most_m:
            return ""
        return f"the tour goes {far_m:,.0f} m out, and max_distance_m allows {self._most_m:,.0f}"

    def _way(self, start: Point, visits: list[Waypoint]) -> tuple[list[Point], float]:
        """Return every turn of the flight as the UAV would fly it, and its greatest height."""
        scenario = self._scenario
        way = direct_way(scenario, start, [*visits, Waypoint(scenario.fusion_center)])
        corners = [stop.at for stop in way]
        return corners, max(max(leg.heights_m) for leg in legs_over(scenario, [start, *corners]))
