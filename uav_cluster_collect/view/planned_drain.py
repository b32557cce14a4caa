"""How much of the battery a flight's plan has left to spend, wherever the UAV has got to."""

from itertools import pairwise
from typing import NamedTuple

from shapely import geometry

from uav_cluster_collect.mission.messages import Phase, Position, UavStatus
from uav_cluster_collect.model.itinerary import Waypoint, drain, waypoints
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario


class _Leg(NamedTuple):
    """The way to one stop. Its figures are in the units of `Uav`."""

    line: geometry.LineString
    flying: float
    hold_s: float
    later: float  # From the end of the hold until the UAV has landed.


class PlannedDrain:
    """For the first of a plan's flights. It goes by progress, so a late UAV still compares."""

    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        self._uav = uav = scenario.uav
        self._landing = uav.vertical_drain(uav.altitude_m)
        self._take_off = uav.vertical_drain(0.0) - self._landing
        way = [Waypoint(scenario.start), *waypoints(scenario, plan.only(0))]
        ends = [0, *(index for index, point in enumerate(way) if point.name)]
        self._legs: dict[str, _Leg] = {}
        later = self._landing
        for start, end in reversed(list(pairwise(ends))):
            places, stop = [point.at for point in way[start : end + 1]], way[end]
            with_landing = drain(scenario, places[0], uav.altitude_m, [*map(Waypoint, places[1:])])
            flying = with_landing - self._landing
            line = geometry.LineString([(at.x_m, at.y_m) for at in places])
            self._legs[stop.name] = _Leg(line, flying, stop.hold_s, later)
            later += flying + stop.hold_s * uav.hover_rate
        self._after_take_off = later

    def left_share(self, status: UavStatus, here: Position, in_phase_s: float) -> float | None:
        """Return it as a share of a full battery, or None if the UAV does not follow this plan.

        The height of `here` is above the ground.
        """
        left = None if status.reason else self._left(status, here, in_phase_s)
        return None if left is None or not self._uav.capacity else left / self._uav.capacity

    def _left(self, status: UavStatus, here: Position, in_phase_s: float) -> float | None:
        uav, leg = self._uav, self._legs.get(status.head_id or FUSION_CENTER)
        height_m = min(max(here.z_m, 0.0), uav.altitude_m)
        match status.phase:
            case Phase.TAKING_OFF:
                return self._after_take_off + self._take_off * (1 - height_m / uav.altitude_m)
            case Phase.FLYING | Phase.RETURNING if leg:
                flown_m = leg.line.project(geometry.Point(here.x_m, here.y_m))
                ahead = 1 - flown_m / leg.line.length if leg.line.length else 0.0
                return leg.later + leg.hold_s * uav.hover_rate + leg.flying * ahead
            case Phase.COLLECTING if leg:
                return leg.later + max(0.0, leg.hold_s - in_phase_s) * uav.hover_rate
            case Phase.LANDING:
                return uav.descent_s(height_m) * uav.hover_rate
        return None
