"""What the rest of a flight takes, as both the UAV and the planner reckon it."""

from itertools import pairwise

from uav_cluster_collect.mission.energy.outlook import Outlook
from uav_cluster_collect.mission.messages import Position, ground
from uav_cluster_collect.model.itinerary import Waypoint, direct_way, drain
from uav_cluster_collect.model.scenario import Scenario


class WayHome:
    """The drain from `here`, by `stops` and around the zones, to a landing at the fusion center.

    Drains are in the units of `Uav`.
    """

    def __init__(self, scenario: Scenario, here: Position, stops: list[Waypoint]) -> None:
        start = ground(here)
        way = direct_way(scenario, start, [*stops, Waypoint(scenario.fusion_center)])
        self.planned = drain(scenario, start, max(0.0, here.z_m), way)  # In the forecast's wind.
        places = pairwise([start, *(stop.at for stop in way)])
        self._legs = [(b.x_m - a.x_m, b.y_m - a.y_m) for a, b in places]
        self._scenario = scenario

    def likely(self, outlook: Outlook) -> float:
        extra_s = outlook.likely_extra_s(self._scenario, self._legs)
        return self.planned + extra_s * self._scenario.uav.cruise_rate

    def worst(self, outlook: Outlook) -> float:
        extra_s = outlook.worst_extra_s(self._scenario, self._legs)
        return self.planned + extra_s * self._scenario.uav.cruise_rate
