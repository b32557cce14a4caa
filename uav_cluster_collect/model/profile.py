"""How high to fly along a way over terrain, in metres above the fusion center's ground.

The aim is `altitude_m` above the ground. Where the ground is steeper than the UAV can climb or
descend at its speed, the flight takes the lowest line above that aim which it can fly. The line is
then simplified to few points, and so may sag a little below the aim.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.ground.terrain import Raster, Terrain
from uav_cluster_collect.model.problem import Floats
from uav_cluster_collect.model.scenario import Scenario

# A flight may be below `altitude_m` by the lesser of these metres and this share.
MOST_SAG_M, MOST_SAG_SHARE = 5.0, 0.25
# The share of that sag which a plan uses. The rest is for the aircraft, which lags its line.
PLANNED_SAG = 0.6
MOST_SAMPLES = 200_000  # On one leg.


class NoGroundError(InputError):
    """The terrain has no data under a leg."""


class Leg(NamedTuple):
    """A line of heights, from its start to its end."""

    along_m: tuple[float, ...]
    heights_m: tuple[float, ...]

    @property
    def climb_m(self) -> float:
        return sum(max(0.0, b - a) for a, b in pairwise(self.heights_m))

    def height_m(self, along_m: float) -> float:
        return float(np.interp(along_m, self.along_m, self.heights_m))


class _Way(NamedTuple):
    """All that the heights of one leg depend on, beside those at its ends."""

    terrain: "_Same"
    start: Point
    end: Point
    altitude_m: float
    rise: float  # The steepest climb, in metres a metre.
    fall: float  # The steepest descent.


class _Same:
    """A cache key that compares a terrain by identity, and not by its contents."""

    def __init__(self, terrain: Terrain) -> None:
        self.terrain = terrain

    def __hash__(self) -> int:
        return id(self.terrain)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.terrain is self.terrain


def most_sag_m(altitude_m: float) -> float:
    return min(MOST_SAG_M, MOST_SAG_SHARE * altitude_m)


def legs_over(scenario: Scenario, path: Sequence[Point], height_m: float = 0.0) -> list[Leg]:
    """Return the heights along each leg of the path.

    The first leg starts at least `height_m` above the ground.
    """
    uav = scenario.uav
    if not scenario.terrain:
        level_m = uav.altitude_m, uav.altitude_m
        return [Leg((0.0, a.distance_m(b)), level_m) for a, b in pairwise(path)]
    ways, terrain = [], _Same(scenario.terrain)
    for a, b in pairwise(path):
        speed_mps = scenario.wind.ground_speed_mps(uav.speed_mps, b.x_m - a.x_m, b.y_m - a.y_m)
        slopes = uav.climb_mps / speed_mps, uav.descent_mps / speed_mps
        ways.append(_Way(terrain, a, b, uav.altitude_m, *slopes))

    at_stops_m = [scenario.ground_m(path[0]) + height_m, *[-math.inf] * len(ways)]
    for index, way in enumerate(ways):
        start_m, end_m = _least_ends_m(way)
        at_stops_m[index] = max(at_stops_m[index], start_m)
        fallen_m = at_stops_m[index] - way.fall * way.start.distance_m(way.end)
        at_stops_m[index + 1] = max(end_m, fallen_m)
    for index, way in reversed(list(enumerate(ways))):
        risen_m = way.rise * way.start.distance_m(way.end)
        at_stops_m[index] = max(at_stops_m[index], at_stops_m[index + 1] - risen_m)
    return [_leg(way, *ends_m) for way, ends_m in zip(ways, pairwise(at_stops_m), strict=True)]


def ground_under(terrain: Terrain, start: Point, end: Point) -> tuple[Floats, Floats]:
    """Return distances along a leg, and the ground at each, with NaN where that is unknown."""
    length_m = start.distance_m(end)
    shares = np.linspace(0, 1, min(math.ceil(length_m / terrain.step_m), MOST_SAMPLES) + 2)
    places = np.outer(1 - shares, (start.x_m, start.y_m)) + np.outer(shares, (end.x_m, end.y_m))
    return shares * length_m, terrain.tops_m(places)


def check_ground(scenario: Scenario, stops: Sequence[tuple[str, Point]]) -> None:
    """Raise `NoGroundError` unless the ground is known all the way. A corner has no name."""
    if not scenario.terrain:
        return
    for (name, a), (next_name, b) in pairwise(stops):
        along_m, ground_m = ground_under(scenario.terrain, a, b)
        if len(holes_m := along_m[np.isnan(ground_m)]):
            at = between(a, b, float(holes_m[0]))
            raise NoGroundError(
                f"the terrain has no data at {scenario.in_words(at)}, on the leg from "
                f"{name or 'a corner'} to {next_name or 'a corner'}; give a raster that covers it, "
                "or keep the UAV off that place with a zone"
            )


def between(a: Point, b: Point, along_m: float) -> Point:
    share = along_m / (a.distance_m(b) or 1.0)
    return Point(a.x_m + share * (b.x_m - a.x_m), a.y_m + share * (b.y_m - a.y_m))


def _least_line_m(way: _Way, start_m: float, end_m: float) -> tuple[Floats, Floats]:
    """Return distances along a leg, and the lowest heights there that the UAV can fly."""
    terrain = way.terrain.terrain
    along_m, ground_m = ground_under(terrain, way.start, way.end)
    if np.isnan(ground_m).any():  # No plan goes here, but a way home may have to.
        ground_m = np.nan_to_num(ground_m, nan=terrain.highest_m)
    # A cell's edge may lie anywhere between two samples.
    line_m = maximum_filter1d(ground_m, 3 if isinstance(terrain, Raster) else 1) + way.altitude_m
    line_m[0], line_m[-1] = max(line_m[0], start_m), max(line_m[-1], end_m)
    line_m = np.maximum.accumulate(line_m + way.fall * along_m) - way.fall * along_m
    early_m = np.maximum.accumulate((line_m - way.rise * along_m)[::-1])[::-1]
    return along_m, early_m + way.rise * along_m


@lru_cache(maxsize=8192)
def _least_ends_m(way: _Way) -> tuple[float, float]:
    line_m = _least_line_m(way, -math.inf, -math.inf)[1]
    return float(line_m[0]), float(line_m[-1])


@lru_cache(maxsize=8192)
def _leg(way: _Way, start_m: float, end_m: float) -> Leg:
    """Simplify the lowest line by Douglas and Peucker's rule. That never makes it steeper."""
    along_m, line_m = _least_line_m(way, start_m, end_m)
    kept, spans = {0, len(line_m) - 1}, [(0, len(line_m) - 1)]
    while spans and along_m[-1]:
        first, last = spans.pop()
        chord_m = np.linspace(line_m[first], line_m[last], last - first + 1)
        off_m = abs(line_m[first : last + 1] - chord_m)
        if off_m.max() > PLANNED_SAG * most_sag_m(way.altitude_m):
            kept.add(worst := first + int(off_m.argmax()))
            spans += [(first, worst), (worst, last)]
    order = sorted(kept)
    return Leg(tuple(along_m[order].tolist()), tuple(line_m[order].tolist()))
