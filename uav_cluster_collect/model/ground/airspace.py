"""The cheapest ways around the zones, over a graph of the corners that can see each other."""

from functools import lru_cache

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra
from shapely import geometry, ops
from shapely.prepared import prep

from uav_cluster_collect.model.ground.geometry import air_metres
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.ground.zones import Zones, polygon
from uav_cluster_collect.model.problem import Flags, Floats
from uav_cluster_collect.model.uav import Wind

GAP_M = 0.01  # Corners stand this far off the walls, so that no sight line merely grazes one.
WORLD_M = 2e6


class Airspace:
    """Lengths are the symmetric part of `air_metres`."""

    def __init__(self, zones: Zones, home: Point, wind: Wind, airspeed_mps: float) -> None:
        self._stretch = air_metres(wind, airspeed_mps)[0]
        self._home = home
        self._open, walled = (_allowed(zones, home, gap_m) for gap_m in (GAP_M, GAP_M / 2))
        self._covers = prep(walled).covers
        self._walls = np.vstack([np.hstack([ring[:-1], ring[1:]]) for ring in _rings(walled)])
        corners = np.vstack([ring[:-1] for ring in _rings(self._open)])
        self._corners = corners[abs(corners - _xy([home])).max(axis=1) < WORLD_M / 2]
        sight = csgraph_from_dense(self._sight(self._corners, self._corners), null_value=np.inf)
        self._between, self._before = dijkstra(sight, return_predecessors=True)

    def allows(self, point: Point) -> bool:
        """Whether the UAV may be there, and can get home from there."""
        return bool(self._covers(geometry.Point(point.x_m, point.y_m)))

    def way_out(self, point: Point) -> Point:
        """Return the nearest place that is allowed."""
        if self.allows(point):
            return point
        nearest = ops.nearest_points(self._open, geometry.Point(point.x_m, point.y_m))[0]
        return Point(nearest.x, nearest.y)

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
        ends, turns = _xy([out, goal]), []
        if np.isinf(self._sight(ends[:1], ends[1:])[0, 0]):
            to_first, to_last = self._sight(ends, self._corners)
            total = to_first[:, None] + self._between + to_last
            first, last = np.unravel_index(total.argmin(), total.shape)
            turns = [last]
            while turns[-1] != first:
                turns.append(self._before[first, turns[-1]])
        way = [Point(*self._corners[turn].tolist()) for turn in reversed(turns)]
        return tuple(way if out == start else [out, *way])

    def _sight(self, a: Floats, b: Floats) -> Floats:
        """Return the straight lengths, with infinity where a wall is in the way."""
        a, b, walls = a - _xy([self._home]), b - _xy([self._home]), self._walls
        walls = walls - np.tile(_xy([self._home]), 2)
        far_a, far_b = a @ self._stretch, b @ self._stretch
        lengths = np.hypot(far_a[:, :1] - far_b[:, 0], far_a[:, 1:] - far_b[:, 1])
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
def airspace(zones: Zones, home: Point, wind: Wind, airspeed_mps: float) -> Airspace:
    return Airspace(zones, home, wind, airspeed_mps)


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
