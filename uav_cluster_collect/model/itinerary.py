"""A plan as it is flown: every turn, every hold, and what they drain."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.plan import Plan, Stop
from uav_cluster_collect.model.profile import between, legs_over
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario


class Waypoint(NamedTuple):
    at: Point
    name: str = ""  # A head's id or FUSION_CENTER; empty at a corner.
    hold_s: float = 0.0


class Aloft(NamedTuple):
    """A point of a flight, with its height."""

    stop: Waypoint
    z_m: float  # Above the fusion center's ground.
    is_on_the_way: bool = False  # The point only sets a height, and the UAV flies through it.


def by_flight(scenario: Scenario, plan: Plan) -> list[tuple[Scenario, Plan]]:
    """Return each flight as a plan of its own, with the scenario as it stands at its take-off.

    There is always at least one, even if the UAV stays down.
    """
    if len(plan.flights) < 2:
        return [(scenario, plan)]
    later = scenario.later_flight()
    return [(later if n else scenario, plan.only(n)) for n in range(len(plan.flights))]


def waypoints(scenario: Scenario, plan: Plan) -> list[Waypoint]:
    """Return the corners and visits after the start, and last the fusion center.

    A stop has a waypoint for each of its heads. `plan` must have one flight; see `by_flight`.
    """
    assert len(plan.flights) < 2
    at, uav, sources = scenario.positions() | plan.places(), scenario.uav, plan.sources()
    bits = {head.id: head.round_bits for head in scenario.heads}
    way = []
    for stop in (*plan.tour, FUSION_CENTER):
        way += [Waypoint(corner) for corner in plan.detours.get(stop, ())]
        hold_s = 0.0
        if stop != FUSION_CENTER:
            download_s = uav.download_s(sum(bits[h] for h in (stop, *sources.get(stop, ()))))
            hold_s = uav.hover_s + download_s + plan.backlog_hold_s.get(stop, 0.0)
            hold_s = math.ceil(round(hold_s, 6)) if scenario.whole_holds else hold_s
        way.append(Waypoint(at[stop], stop, hold_s))
    return way


def stops_of(way: Iterable[Waypoint]) -> tuple[Stop, ...]:
    """Return the way's stops. Visits in a row at the same place are one stop."""
    visits = (each for each in way if each.name not in ("", FUSION_CENTER))
    at_one_place = ([*group] for _, group in groupby(visits, key=lambda visit: visit.at))
    return tuple(
        Stop(each[0].at, tuple(v.name for v in each), math.fsum(v.hold_s for v in each))
        for each in at_one_place
    )


def flight_line(scenario: Scenario, plan: Plan) -> list[Aloft]:
    """Return the start, every waypoint, and between them the points that terrain calls for."""
    stops = [Waypoint(scenario.start), *waypoints(scenario, plan)]
    legs = legs_over(scenario, [stop.at for stop in stops], scenario.uav_height_m)
    line = [Aloft(stops[0], legs[0].heights_m[0])]
    for (a, b), leg in zip(pairwise(stops), legs, strict=True):
        inner = zip(leg.along_m[1:-1], leg.heights_m[1:-1], strict=True)
        line += [Aloft(Waypoint(between(a.at, b.at, along_m)), z_m, True) for along_m, z_m in inner]
        line.append(Aloft(b, leg.heights_m[-1]))
    return line


def path_length_m(points: Iterable[Point]) -> float:
    return math.fsum(a.distance_m(b) for a, b in pairwise(points))


def drain(scenario: Scenario, start: Point, height_m: float, way: Sequence[Waypoint]) -> float:
    """Return what it takes, in the units of `Uav`, to fly this way and land at its end."""
    if not scenario.terrain or not scenario.uav.has_battery:
        return level_drain(scenario, start, height_m, way)
    uav, path = scenario.uav, [start, *(stop.at for stop in way or [Waypoint(start)])]
    legs = legs_over(scenario, path, height_m)
    first_m = legs[0].heights_m[0] - scenario.ground_m(start)
    last_m = legs[-1].heights_m[-1] - scenario.ground_m(path[-1])
    # A climb on the way takes no more time, only more power. Those at the ends take both.
    more_rate = max(0.0, uav.climb_rate - uav.hover_rate)
    climbs = sum(leg.climb_m for leg in legs) / uav.climb_mps * more_rate
    climbs += (first_m - max(height_m, uav.altitude_m)) / uav.climb_mps * uav.climb_rate
    landing = (uav.descent_s(last_m) - uav.descent_s(uav.altitude_m)) * uav.hover_rate
    return level_drain(scenario, start, height_m, way) + max(0.0, climbs) + max(0.0, landing)


def level_drain(
    scenario: Scenario, start: Point, height_m: float, way: Sequence[Waypoint]
) -> float:
    """Like `drain`, but with no climbs over terrain, and so never more."""
    height_m = min(height_m, scenario.uav.altitude_m) if scenario.terrain else height_m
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
