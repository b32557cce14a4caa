"""Where the UAV may not fly."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from uav_cluster_collect.model.errors import FieldError, check_number
from uav_cluster_collect.model.ground.place import Point

if TYPE_CHECKING:
    from shapely.geometry import Polygon

MAX_CORNERS = 500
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
        if (count := sum(map(len, (*self.keep_out, *self.keep_in)))) > MAX_CORNERS:
            raise FieldError(("keep_out",), f"{count} corners of zones; the limit is {MAX_CORNERS}")
        for name in ("keep_out", "keep_in"):
            for index, outline in enumerate(getattr(self, name)):
                if len(set(outline)) < 3:
                    raise FieldError((name, index), "a zone needs at least three corners")
                if not polygon(outline).is_valid:
                    cause = "the zone's sides cross or overlap; list its corners in order around it"
                    raise FieldError((name, index), cause)

    def __bool__(self) -> bool:
        return bool(self.keep_out or self.keep_in)

    def clearance_m(self, *path: Point) -> float:
        """Return how near a point or a path comes to where it may not be; 0 if it is there."""
        from shapely import geometry

        at = list(dict.fromkeys(path))
        xy = [(point.x_m, point.y_m) for point in path]
        shape = geometry.LineString(xy) if len(at) > 1 else geometry.Point(xy[0])
        fences = [polygon(outline) for outline in self.keep_in]
        inside = [f.exterior.distance(shape) if f.covers(shape) else 0.0 for f in fences]
        return min([*inside, *(polygon(outline).distance(shape) for outline in self.keep_out)])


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
