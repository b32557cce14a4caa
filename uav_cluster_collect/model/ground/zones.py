"""Where the UAV may not fly."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from uav_cluster_collect.model.errors import FieldError, check_number
from uav_cluster_collect.model.ground.place import Point

if TYPE_CHECKING:
    from shapely.geometry import Polygon

MAX_CORNERS = 500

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
