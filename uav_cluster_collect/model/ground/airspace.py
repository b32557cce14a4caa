"""Where the zones let the UAV fly, and the cheapest ways around them."""

from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np
from shapely import geometry, ops
from shapely.prepared import prep

from uav_cluster_collect.model.ground.geometry import air_metres
from uav_cluster_collect.model.ground.outlines import offset
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.ground.sightlines import Sightlines
from uav_cluster_collect.model.ground.walls import Sides, Walls
from uav_cluster_collect.model.ground.ways import SearchedWays, TabledWays, Ways
from uav_cluster_collect.model.ground.zones import Zones
from uav_cluster_collect.model.problem import Floats
from uav_cluster_collect.model.stopping import Stopping
from uav_cluster_collect.model.wind import Wind

GAP_M = 0.01  # Corners stand this far off the walls, so that no sight line merely grazes one.
# The walls stand this far beyond the last allowed place, so that it is clearly inside.
HAIR_M = 1e-7
WORLD_M = 2e6  # Half the width of the square that stands for an area with no fence.
# Up to this many, a way may turn at any corner. With more, only where it is tangent to a zone.
FEW_CORNERS = 500
KEPT_LEGS = 4096


class Airspace:
    """The allowed area around home, and the cheapest ways within it.

    Lengths are the symmetric part of `air_metres`, with a stop at the end of each leg.
    """

    def __init__(
        self, zones: Zones, home: Point, wind: Wind, airspeed_mps: float, stopping: Stopping
    ) -> None:
        self._zones, self._home, self._flying = zones, home, (wind, airspeed_mps, stopping)
        self._open = _allowed(zones, home, zones.margin_m + GAP_M)
        self._covers = prep(_allowed(zones, home, zones.margin_m + GAP_M / 2)).covers
        self._roughly_covers = prep(_allowed(zones, home, zones.margin_m / 2)).covers
        # The guard asks for the rest of the tour at every step, and a plan may be formulated anew.
        self._turns = lru_cache(KEPT_LEGS)(self._find_turns)
        self._lengths = lru_cache(1)(self._find_lengths)

    def allows(self, point: Point) -> bool:
        """Whether the UAV may be there, and can get home from there."""
        return bool(self._covers(geometry.Point(point.x_m, point.y_m)))

    def is_clear(self, start: Point, goal: Point) -> bool:
        """Whether the straight way keeps at least half the margin."""
        return start == goal or bool(self._roughly_covers(geometry.LineString(_xy([start, goal]))))

    def way_out(self, point: Point) -> tuple[Point, ...]:
        """Return the way to the allowed area, which is empty if the point is in it already.

        The nearest allowed place may lie beyond a keep-out zone. The way then leads around that
        zone, with the widest margin among `_escapes` that the UAV can get to.
        """
        if self.allows(point):
            return ()
        if out := self._straight_out(point):
            return (out,)
        for escape in self._escapes:
            if entry := escape._straight_out(point):
                way = [entry, *escape._turns(entry, self._home)]
                for count, corner in enumerate(way, start=1):
                    if out := self._straight_out(corner):
                        return tuple(dict.fromkeys([*way[:count], out]))
        return (self.nearest(point),)  # The UAV is walled in.

    def prepare_escapes(self) -> None:
        """Do now what the first way around a zone, or out of one, would otherwise wait for."""
        for each in (self, *self._escapes):
            _ = each._ways

    @cached_property
    def _ways(self) -> Ways:
        """Worked out on first use, since a head's node never asks for a way."""
        wind, airspeed_mps, stopping = self._flying
        kind = TabledWays if _has_few_corners(self._zones) else SearchedWays
        sight, _ = _sightlines(self._zones, self._home)
        return kind(sight, air_metres(wind, airspeed_mps)[0], stopping.scaled(airspeed_mps))

    @cached_property
    def _escapes(self) -> list["Airspace"]:
        """The same zones with less and less margin, and at last without the fences."""
        zones = self._zones
        narrow = [replace(zones, margin_m=zones.margin_m * share) for share in (1 / 2, 1 / 8)]
        unfenced = [replace(each, keep_in=()) for each in (zones, *narrow) if zones.keep_in]
        last = replace(zones, keep_in=(), margin_m=0.0)
        return [Airspace(each, self._home, *self._flying) for each in (*narrow, *unfenced, last)]

    def nearest(self, point: Point) -> Point:
        """Return the nearest place where the UAV is allowed."""
        nearest = ops.nearest_points(self._open, geometry.Point(point.x_m, point.y_m))[0]
        return Point(nearest.x, nearest.y)

    def _straight_out(self, point: Point) -> Point | None:
        """Return the nearest allowed place, unless the way there enters a keep-out zone."""
        if self.allows(point):
            return point
        out = self.nearest(point)
        here, line = geometry.Point(point.x_m, point.y_m), geometry.LineString(_xy([point, out]))
        zones = self._zones.keep_out_near(point, out)
        return None if any(line.intersects(z) and not z.covers(here) for z in zones) else out

    def lengths(self, points: list[Point]) -> Floats:
        """Return the length of the way between every two allowed points."""
        return self._lengths(tuple(points))

    def _find_lengths(self, points: tuple[Point, ...]) -> Floats:
        lengths = self._ways.lengths(_xy([*points]) - _xy([self._home]))
        lengths.flags.writeable = False
        return lengths

    def corners(self, start: Point, goal: Point) -> tuple[Point, ...]:
        """Return where to turn on the way to an allowed `goal`."""
        out = self.way_out(start)
        return (*out, *self._turns(out[-1] if out else start, goal))

    def _find_turns(self, start: Point, goal: Point) -> tuple[Point, ...]:
        ends = [start, goal if self.allows(goal) else self.nearest(goal)]
        turns = self._ways.turns(*_xy(ends) - _xy([self._home]))
        return tuple(Point(*self._corners[turn].tolist()) for turn in turns)

    @cached_property
    def _corners(self) -> Floats:
        return _sightlines(self._zones, self._home)[1]


@lru_cache(maxsize=4)
def airspace(
    zones: Zones, home: Point, wind: Wind, airspeed_mps: float, stopping: Stopping
) -> Airspace:
    return Airspace(zones, home, wind, airspeed_mps, stopping)


@lru_cache(maxsize=8)
def _sightlines(zones: Zones, home: Point) -> tuple[Sightlines, Floats]:
    """Return the sight lines in metres from home, and their corners on the map.

    No wind changes either, so all winds share them.
    """
    rings = _rings(_allowed(zones, home, zones.margin_m + GAP_M))
    walled = _rings(_allowed(zones, home, zones.margin_m + GAP_M / 2 - HAIR_M))
    sides, walls = (Sides([ring - _xy([home]) for ring in each]) for each in (rings, walled))
    usable = abs(sides.corners).max(axis=1) < WORLD_M / 2
    sight = Sightlines(sides, usable, Walls(walls), taut=not _has_few_corners(zones))
    return sight, np.vstack(rings)[sight.numbers]


def _has_few_corners(zones: Zones) -> bool:
    return zones.corner_count <= FEW_CORNERS


@lru_cache(maxsize=8)
def _allowed(zones: Zones, home: Point, margin_m: float) -> geometry.Polygon:
    """Return the piece of the allowed area that is nearest to home."""
    center = geometry.Point(home.x_m, home.y_m)
    area = center.buffer(WORLD_M).envelope
    for fence in zones.keep_in_areas:
        area = area.intersection(offset(fence, -margin_m))
    grown = [offset(zone, margin_m) for zone in zones.keep_out_areas]
    # Subtracting the zones one by one takes quadratic time. It is kept for few corners, since the
    # corners' order settles ties between ways, and recorded flights depend on those.
    for zone in grown if _has_few_corners(zones) else [ops.unary_union(grown)]:
        area = area.difference(zone)
    pieces = [piece for piece in getattr(area, "geoms", [area]) if piece.area]
    return min(pieces, key=center.distance, default=geometry.box(-2, -2, -1, -1))


def _rings(area: geometry.Polygon) -> list[Floats]:
    return [np.array(ring.coords)[:-1] for ring in (area.exterior, *area.interiors)]


def _xy(points: list[Point]) -> Floats:
    return np.array([(point.x_m, point.y_m) for point in points], dtype=float)
