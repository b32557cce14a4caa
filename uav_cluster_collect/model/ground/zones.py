"""Where the UAV may not fly."""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING

import numpy as np

from uav_cluster_collect.model.errors import FieldError, check_number
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.problem import Floats

if TYPE_CHECKING:
    from shapely.geometry import Polygon

log = logging.getLogger(__name__)

MAX_CORNERS = 10_000  # Of all zones together.
MAX_OUTLINE_CORNERS = 500  # `zones_within_limit` simplifies an outline of more.
FEWEST_OUTLINE_CORNERS = 8  # The fewest corners that it simplifies an outline to.
CIRCLE_SIDES = 24

Outline = tuple[Point, ...]


@dataclass(frozen=True)
class Zones:
    """The UAV stays `margin_m` outside each of `keep_out`, and as far inside all of `keep_in`."""

    keep_out: tuple[Outline, ...] = ()
    keep_in: tuple[Outline, ...] = ()
    margin_m: float = 5.0

    def __post_init__(self) -> None:
        check_number("keep_out_margin_m", self.margin_m, 0, 10_000)
        if self.corner_count > MAX_CORNERS:
            cause = f"{self.corner_count:,} corners of zones; the limit is {MAX_CORNERS:,}"
            raise FieldError(("keep_out",), cause)
        for name, areas in (("keep_out", self.keep_out_areas), ("keep_in", self.keep_in_areas)):
            for index, area in enumerate(areas):
                _check_area(name, index, area)
        _check_overlap(self.keep_in_areas)

    def __bool__(self) -> bool:
        return bool(self.keep_out or self.keep_in)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Cached, since every question about the airspace looks the airspace up by its zones."""
        return hash((self.keep_out, self.keep_in, self.margin_m))

    @property
    def corner_count(self) -> int:
        return sum(map(len, (*self.keep_out, *self.keep_in)))

    @cached_property
    def keep_out_areas(self) -> list["Polygon"]:
        return _areas("keep_out", self.keep_out)

    @cached_property
    def keep_in_areas(self) -> list["Polygon"]:
        return _areas("keep_in", self.keep_in)

    @cached_property
    def _keep_out_bounds(self) -> Floats:
        return np.array([area.bounds for area in self.keep_out_areas]).reshape(-1, 4)

    def clearance_m(self, *path: Point) -> float:
        """Return how near a point or a path comes to where it may not be; 0 if it is there."""
        from shapely import geometry

        xy = np.array([(point.x_m, point.y_m) for point in path], dtype=float)
        shape = geometry.LineString(xy) if len(set(path)) > 1 else geometry.Point(xy[0])
        inside = (f.exterior.distance(shape) if f.covers(shape) else 0 for f in self.keep_in_areas)
        least_m = min(inside, default=math.inf)
        boxes_m = self._boxes_m(xy)
        for index in boxes_m.argsort():
            if boxes_m[index] >= least_m:
                break
            least_m = min(least_m, self.keep_out_areas[index].distance(shape))
        return float(least_m)

    def keep_out_near(self, *path: Point) -> list["Polygon"]:
        """Return the keep-out zones that a path might touch."""
        boxes_m = self._boxes_m(np.array([(point.x_m, point.y_m) for point in path], dtype=float))
        return [self.keep_out_areas[index] for index in np.flatnonzero(boxes_m == 0)]

    def _boxes_m(self, xy: Floats) -> Floats:
        """Return the distance from the path's bounding box to each keep-out zone's.

        No zone is nearer than that, which spares measuring most of them.
        """
        low, high = self._keep_out_bounds[:, :2], self._keep_out_bounds[:, 2:]
        return np.hypot(*np.maximum(low - xy.max(axis=0), xy.min(axis=0) - high).clip(0).T)


def zones_within_limit(
    keep_out: Sequence[Outline],
    keep_in: Sequence[Outline],
    margin_m: float = Zones.margin_m,
    home: Point | None = None,
) -> Zones:
    """Return the zones, with outlines of many corners simplified on the safe side.

    A keep-out zone only grows, and a fence only shrinks. One that falls apart at a narrow neck
    keeps the piece at `home`, or else its largest.
    """
    counts = np.array([len(outline) for outline in (*keep_out, *keep_in)], dtype=int)
    circles = [as_circle(outline, keep_in=False) is not None for outline in (*keep_out, *keep_in)]
    most = MAX_OUTLINE_CORNERS
    while np.where(circles, counts, counts.clip(max=most)).sum() > MAX_CORNERS:
        if (most := most - 1) < FEWEST_OUTLINE_CORNERS:
            cause = (
                f"{len(counts):,} zones with {counts.sum():,} corners are too many to simplify to "
                f"the limit of {MAX_CORNERS:,}; leave out those that are far from the field"
            )
            raise FieldError(("keep_out",), cause)
    return Zones(
        _with_fewer_corners("keep_out", keep_out, most, home),
        _with_fewer_corners("keep_in", keep_in, most, home),
        margin_m,
    )


def _with_fewer_corners(
    name: str, outlines: Sequence[Outline], most: int, home: Point | None
) -> tuple[Outline, ...]:
    keep_in, result = name == "keep_in", list(outlines)
    long = [
        i for i, o in enumerate(outlines) if len(o) > most and not as_circle(o, keep_in=keep_in)
    ]
    if not long:
        return tuple(result)

    from shapely import geometry

    from uav_cluster_collect.model.ground.outlines import simplified

    areas, off_m = _areas(name, outlines), 0.0
    at = geometry.Point(home.x_m, home.y_m) if home else None
    for index in long:
        _check_area(name, index, areas[index])
        ring = simplified(areas[index], most, keep_in=keep_in, home=at).exterior
        result[index] = tuple(Point(*xy) for xy in ring.coords[:-1])
        off_m = max(off_m, ring.hausdorff_distance(areas[index].exterior))
    before, after = (sum(len(each[index]) for index in long) for each in (outlines, result))
    kind, side = ("fence", "inside") if keep_in else ("keep-out zone", "outside")
    which = f"{len(long):,} {kind}s" if len(long) > 1 else f"a {kind}"
    log.warning(
        f"simplified {which} from {before:,} corners to {after:,}, on the safe side: "
        f"up to about {off_m:,.2f} m {side} the given line"
    )
    return tuple(result)


def _areas(name: str, outlines: Sequence[Outline]) -> list["Polygon"]:
    for index, outline in enumerate(outlines):
        if len(set(outline)) < 3:
            raise FieldError((name, index), "a zone needs at least three corners")
    return [polygon(outline) for outline in outlines]


def _check_area(name: str, index: int, area: "Polygon") -> None:
    if not area.is_valid:
        cause = "the zone's sides cross or overlap; list its corners in order around it"
        raise FieldError((name, index), cause)


def _check_overlap(fences: Sequence["Polygon"]) -> None:
    for index, shared in enumerate(accumulate(fences, lambda a, b: a.intersection(b).buffer(0))):
        if not shared.area:
            cause = (
                "the keep-in fences do not overlap, and the UAV has to stay inside all of them; "
                "keep only the one around this field"
            )
            raise FieldError(("keep_in", index), cause)


def polygon(outline: Outline) -> "Polygon":
    from shapely.geometry import Polygon

    return Polygon([(corner.x_m, corner.y_m) for corner in outline])


def circle_outline(center: Point, radius_m: float, *, keep_in: bool) -> Outline:
    """Return a polygon on the circle's safe side."""
    radius_m /= 1 if keep_in else math.cos(math.pi / CIRCLE_SIDES)
    angles = (math.tau * side / CIRCLE_SIDES for side in range(CIRCLE_SIDES))
    return tuple(
        Point(center.x_m + radius_m * math.cos(angle), center.y_m + radius_m * math.sin(angle))
        for angle in angles
    )


def as_circle(outline: Outline, *, keep_in: bool) -> tuple[Point, float] | None:
    """Return the center and the radius, if `circle_outline` would give this outline."""
    if len(outline) != CIRCLE_SIDES:
        return None
    east, west = outline[0], outline[CIRCLE_SIDES // 2]
    center = Point((east.x_m + west.x_m) / 2, (east.y_m + west.y_m) / 2)
    radius_m = center.distance_m(east) * (1 if keep_in else math.cos(math.pi / CIRCLE_SIDES))
    corners = zip(outline, circle_outline(center, radius_m, keep_in=keep_in), strict=True)
    return (center, radius_m) if all(a.distance_m(b) < 1e-3 for a, b in corners) else None
