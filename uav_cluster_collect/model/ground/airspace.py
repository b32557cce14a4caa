"""The cheapest ways around the zones, over a graph of the corners that can see each other."""

from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra
from shapely import geometry, ops
from shapely.prepared import prep

from uav_cluster_collect.model.ground.geometry import air_metres
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.ground.zones import Zones, polygon
from uav_cluster_collect.model.problem import Flags, Floats
from uav_cluster_collect.model.stopping import Stopping
from uav_cluster_collect.model.wind import Wind

GAP_M = 0.01  # Corners stand this far off the walls, so that no sight line merely grazes one.
WORLD_M = 2e6


class Airspace:
    """Lengths are the symmetric part of `air_metres`, with a stop at the end of each leg."""

    def __init__(
        self, zones: Zones, home: Point, wind: Wind, airspeed_mps: float, stopping: Stopping
    ) -> None:
        self._zones, self._flying = zones, (wind, airspeed_mps, stopping)
        self._stopping_m = stopping.scaled(airspeed_mps)
        self._stretch = air_metres(wind, airspeed_mps)[0]
        self._home = home
        self._open, walled = (_allowed(zones, home, gap_m) for gap_m in (GAP_M, GAP_M / 2))
        self._covers = prep(walled).covers
        half = replace(zones, margin_m=zones.margin_m / 2)
        self._roughly_covers = prep(_allowed(half, home, 0.0)).covers
        self._walls = np.vstack([np.hstack([ring[:-1], ring[1:]]) for ring in _rings(walled)])
        corners = np.vstack([ring[:-1] for ring in _rings(self._open)])
        self._corners = corners[abs(corners - _xy([home])).max(axis=1) < WORLD_M / 2]
        sight = csgraph_from_dense(self._sight(self._corners, self._corners), null_value=np.inf)
        self._between, self._before = dijkstra(sight, return_predecessors=True)

    def allows(self, point: Point) -> bool:
        """Whether the UAV may be there, and can get home from there."""
        return bool(self._covers(geometry.Point(point.x_m, point.y_m)))

    def is_clear(self, start: Point, goal: Point) -> bool:
        """Whether the straight way keeps at least half the margin."""
        return start == goal or bool(self._roughly_covers(geometry.LineString(_xy([start, goal]))))

    def way_out(self, point: Point) -> tuple[Point, ...]:
        """Return the way to where the UAV is allowed, which is empty if it is there already.

        The nearest such place may lie beyond a keep-out zone. Then it goes around that zone, by the
        widest of the `_escapes` that it can get to.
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
        return (self._nearest(point),)  # It is walled in.

    def prepare_escapes(self) -> None:
        """Do now what the first `way_out` around a zone would otherwise wait for."""
        _ = self._escapes

    @cached_property
    def _escapes(self) -> list["Airspace"]:
        """The same zones with less and less margin, and at last without the fences."""
        zones = self._zones
        narrow = [replace(zones, margin_m=zones.margin_m * share) for share in (1 / 2, 1 / 8)]
        unfenced = [replace(each, keep_in=()) for each in (zones, *narrow) if zones.keep_in]
        last = replace(zones, keep_in=(), margin_m=0.0)
        return [Airspace(each, self._home, *self._flying) for each in (*narrow, *unfenced, last)]

    def _nearest(self, point: Point) -> Point:
        nearest = ops.nearest_points(self._open, geometry.Point(point.x_m, point.y_m))[0]
        return Point(nearest.x, nearest.y)

    def _straight_out(self, point: Point) -> Point | None:
        """Return the nearest allowed place, unless the way there enters a keep-out zone."""
        if self.allows(point):
            return point
        out = self._nearest(point)
        here, line = geometry.Point(point.x_m, point.y_m), geometry.LineString(_xy([point, out]))
        zones = map(polygon, self._zones.keep_out)
        return None if any(line.intersects(z) and not z.covers(here) for z in zones) else out

    def lengths(self, points: list[Point]) -> Floats:
        """Return the length of the way between every two allowed points."""
        at = _xy(points)
        lengths, to_corner = self._sight(at, at), self._sight(at, self._corners)
        for row in np.flatnonzero(np.isinf(lengths).any(axis=1)):
            seen, hidden = (
                np.isfinite(to_corner[row]),
                row + np.flatnonzero(np.isinf(lengths[row, row:])),
            )
            to_last = (to_corner[row, seen, None] + self._between[seen]).min(axis=0)
            lengths[row, hidden] = lengths[hidden, row] = (to_last + to_corner[hidden]).min(axis=1)
        return np.minimum(lengths, lengths.T)

    def corners(self, start: Point, goal: Point) -> tuple[Point, ...]:
        """Return where to turn on the way to an allowed `goal`."""
        out = self.way_out(start)
        return (*out, *self._turns(out[-1] if out else start, goal))

    def _turns(self, start: Point, goal: Point) -> list[Point]:
        ends, turns = _xy([start, goal]), []
        if np.isinf(self._sight(ends[:1], ends[1:])[0, 0]):
            to_first, to_last = self._sight(ends, self._corners)
            total = to_first[:, None] + self._between + to_last
            first, last = np.unravel_index(total.argmin(), total.shape)
            turns = [last]
            while turns[-1] != first:
                turns.append(self._before[first, turns[-1]])
        return [Point(*self._corners[turn].tolist()) for turn in reversed(turns)]

    def _sight(self, a: Floats, b: Floats) -> Floats:
        """Return the straight lengths, with infinity where a wall is in the way."""
        a, b, walls = a - _xy([self._home]), b - _xy([self._home]), self._walls
        walls = walls - np.tile(_xy([self._home]), 2)
        far_a, far_b = a @ self._stretch, b @ self._stretch
        lengths = np.hypot(far_a[:, :1] - far_b[:, 0], far_a[:, 1:] - far_b[:, 1])
        lengths = self._stopping_m.added_to(lengths)
        if len(a) == len(b) == 1:  # One line: all walls at once.
            tail, tip = walls[:, :2], walls[:, 2:]
            apart = _left(tail, tip, a) != _left(tail, tip, b)
            return np.where(
                (apart & (_left(a, b, tail) != _left(a, b, tip))).any(), np.inf, lengths
            )
        for tail, tip in zip(walls[:, :2], walls[:, 2:], strict=True):
            a_left, b_left = _left(tail, tip, a), _left(tail, tip, b)
            for rows, columns in ((a_left, ~b_left), (~a_left, b_left)):
                one, other = a[rows, None], b[columns]
                row, column = np.nonzero(_left(one, other, tail) != _left(one, other, tip))
                lengths[np.flatnonzero(rows)[row], np.flatnonzero(columns)[column]] = np.inf
        return lengths


@lru_cache(maxsize=4)
def airspace(
    zones: Zones, home: Point, wind: Wind, airspeed_mps: float, stopping: Stopping
) -> Airspace:
    return Airspace(zones, home, wind, airspeed_mps, stopping)


def _allowed(zones: Zones, home: Point, gap_m: float) -> geometry.Polygon:
    """Return the piece of the allowed area that is nearest to home."""
    center, margin_m = geometry.Point(home.x_m, home.y_m), zones.margin_m + gap_m
    area = center.buffer(WORLD_M).envelope
    mitred = {"join_style": 2, "mitre_limit": 2.0}
    for outline in zones.keep_in:
        area = area.intersection(polygon(outline).buffer(-margin_m, **mitred))
    for outline in zones.keep_out:
        area = area.difference(polygon(outline).buffer(margin_m, **mitred))
    pieces = [piece for piece in getattr(area, "geoms", [area]) if piece.area]
    return min(pieces, key=center.distance, default=geometry.box(-2, -2, -1, -1))


def _rings(area: geometry.Polygon) -> list[Floats]:
    return [np.array(ring.coords) for ring in (area.exterior, *area.interiors)]


def _xy(points: list[Point]) -> Floats:
    return np.array([(point.x_m, point.y_m) for point in points], dtype=float)


def _left(tail: Floats, tip: Floats, point: Floats) -> Flags:
    east, north = tip[..., 0] - tail[..., 0], tip[..., 1] - tail[..., 1]
    return east * (point[..., 1] - tail[..., 1]) > north * (point[..., 0] - tail[..., 0])
