"""A plan as it is flown: every turn, every hold, and what they drain."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario


class Waypoint(NamedTuple):
    at: Point
    name: str = ""  # A head's id or FUSION_CENTER; empty at a corner.
    hold_s: float = 0.0


def waypoints(scenario: Scenario, plan: Plan) -> list[Waypoint]:
    """Return all that comes after the start. The last is the fusion center."""
    at, uav, sources = scenario.positions(), scenario.uav, plan.sources()
    bits = {head.id: head.round_bits for head in scenario.heads}
    way = []
    for stop in (*plan.tour, FUSION_CENTER):
        way += [Waypoint(corner) for corner in plan.detours.get(stop, ())]
        hold_s = 0.0
        if stop != FUSION_CENTER:
            download_s = uav.download_s(sum(bits[h] for h in (stop, *sources.get(stop, ()))))
            hold_s = uav.hover_s + download_s + plan.backlog_hold_s.get(stop, 0.0)
        way.append(Waypoint(at[stop], stop, hold_s))
    return way


def path_length_m(points: Iterable[Point]) -> float:
    return math.fsum(a.distance_m(b) for a, b in pairwise(points))


def drain(scenario: Scenario, start: Point, height_m: float, way: Sequence[Waypoint]) -> float:
    """Return what it takes, in the units of `Uav`, to fly this way and land at its end."""
    uav, center, stopping = scenario.uav, scenario.fusion_center, scenario.uav.stopping
    parts = [uav.vertical_drain(height_m), *(stop.hold_s * uav.hover_rate for stop in way)]
    for a, b in pairwise(point.seen_from(center) for point in (start, *(stop.at for stop in way))):
        leg = uav.speed_mps, b.x_m - a.x_m, b.y_m - a.y_m
        parts.append(a.distance_m(b) * (uav.cruise_rate / scenario.wind.ground_speed_mps(*leg)))
        if any(stopping):
            parts.append(stopping.extra(scenario.wind.mean_leg_s(*leg)) * uav.cruise_rate)
    return math.fsum(parts)


def direct_way(scenario: Scenario, start: Point, stops: Sequence[Waypoint]) -> list[Waypoint]:
    """Return `stops`, with the corners that the zones call for."""
    way = []
    for stop in stops:
        way += [*map(Waypoint, scenario.corners(start, stop.at)), stop]
        start = stop.at
    return way
