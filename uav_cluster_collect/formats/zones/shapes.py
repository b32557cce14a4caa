"""A file's areas as shapes on the field's map, and the outlines that they give the zones."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from uav_cluster_collect.formats.files import fault, place
from uav_cluster_collect.formats.positions.crs import System
from uav_cluster_collect.formats.positions.maps.features import WGS_84
from uav_cluster_collect.formats.positions.sites import Area, Ring, Survey
from uav_cluster_collect.model.errors import FieldError, InputError, check_number
from uav_cluster_collect.model.ground.place import LatLon, Point
from uav_cluster_collect.model.ground.zones import Outline, circle_outline
from uav_cluster_collect.model.scenario import Scenario

log = logging.getLogger(__name__)

MAX_CORNERS_READ = 200_000
CLOSED_SHARE = 0.05  # A line whose ends are within this share of its length goes around something.
# A polygon whose sides cross is mended, unless that changes its area by this share or more.
FLAW_SHARE = 0.01


@dataclass(frozen=True)
class Shape:
    path: Path
    area: Area
    title: str
    geometry: Any  # Shapely's, in metres. None if it encloses nothing, and then `flaw` says why.
    flaw: str = ""
    center: Point | None = None  # Of a circle.

    @property
    def where(self) -> str:
        return place(self.path, self.area.line)

    def fault(self, cause: str) -> InputError:
        return fault(self.path, self.area.line, cause)

    def distance_m(self, point: Point) -> float:
        return self.geometry.distance(_point(point))

    def room_m(self, point: Point) -> float:
        """Return how far a point is inside the shape's edge. It is negative outside."""
        if outside_m := self.distance_m(point):
            return -outside_m
        return self.geometry.boundary.distance(_point(point))

    def outlines(self, role: str, home: Point) -> tuple[list[Outline], list[Outline]]:
        """Return the outlines to keep out of, and those to keep in, for the shape in this role."""
        from shapely.geometry import Polygon

        if self.center and self.area.radius_m:
            circle = circle_outline(self.center, self.area.radius_m, keep_in=role == "keep_in")
            return ([], [circle]) if role == "keep_in" else ([circle], [])
        parts, at = _polygons(self.geometry), _point(home)
        if role == "keep_in":
            part = min(parts, key=at.distance)
            if len(parts) > 1:
                cause = f"of the {len(parts)} parts of {self.title}, the UAV stays in"
                log.warning(f"{self.where}: {cause} the one that holds the fusion center")
            return [_outline(hole) for hole in part.interiors], [_outline(part.exterior)]
        keep_out, keep_in, filled = [], [], False
        for part in parts:
            # If home is in a hole of a keep-out zone, the UAV must stay in that hole.
            if around := [hole for hole in part.interiors if Polygon(hole).contains(at)]:
                keep_in.append(_outline(around[0]))
            else:
                keep_out.append(_outline(part.exterior))
                filled |= bool(part.interiors)
        if filled:
            log.info(f"{self.where}: the UAV cannot get into the holes of {self.title} either")
        return keep_out, keep_in


def shapes_on_map(path: Path, survey: Survey, scenario: Scenario, crs: str | None) -> list[Shape]:
    """Convert a survey's areas to the field's metres.

    `crs` is for the areas that have none of their own. Without it, they are in the field's x and y
    already.
    """
    count = sum(len(ring) for area in survey.areas for part in area.parts for ring in part)
    if count > MAX_CORNERS_READ:
        raise fault(path, None, f"{count:,} corners; the limit for a file is {MAX_CORNERS_READ:,}")
    system, shapes = cache(System), []
    for number, area in enumerate(survey.areas, start=1):
        own = area.crs or (WGS_84 if survey.in_degrees else crs)
        if own and not scenario.origin:
            cause = "a geofence needs a field in latitude and longitude, or an origin"
            raise fault(path, area.line, cause)

        def to_map(east: float, north: float, own: str | None = own) -> Point:
            if not own or not scenario.origin:
                return Point(east, north)
            at = LatLon(north, east) if own == WGS_84 else system(own).place(east, north)
            return scenario.origin.to_map(at)

        kind = "line" if area.is_line else "polygon" if area.radius_m is None else "circle"
        title = f"the {kind} {area.name[:60]!r}" if area.name else f"{kind} {number}"
        try:
            shapes.append(_shape(path, area, title, to_map))
        except FieldError as error:
            raise fault(path, area.line, f"in {title}, {error}") from None
    return shapes


def _shape(path: Path, area: Area, title: str, to_map: Callable[[float, float], Point]) -> Shape:
    from shapely.geometry import LineString, Polygon
    from shapely.ops import unary_union
    from shapely.validation import make_valid

    def mapped(ring: Ring) -> Ring:
        return [(at.x_m, at.y_m) for at in (to_map(*corner) for corner in ring)]

    if area.radius_m is not None:
        check_number("radius", area.radius_m, 0, above=True)
        center = to_map(*area.parts[0][0][0])
        return Shape(path, area, title, _point(center).buffer(area.radius_m), center=center)
    polygons = []
    for outer, *holes in ([mapped(ring) for ring in part] for part in area.parts):
        if area.is_line and len(outer) > 1:
            gap_m = Point(*outer[0]).distance_m(Point(*outer[-1]))
            if gap_m > CLOSED_SHARE * LineString(outer).length:
                return Shape(path, area, title, None, "it is not closed; draw it as a polygon")
        if len(set(outer)) < 3:
            return Shape(path, area, title, None, "a zone needs at least three corners")
        drawn = Polygon(outer, [hole for hole in holes if len(set(hole)) >= 3])
        mended = [drawn] if drawn.is_valid else _polygons(make_valid(drawn))
        if abs(sum(p.area for p in mended) - drawn.area) >= FLAW_SHARE * drawn.area:
            cause = "the zone's sides cross or overlap; list its corners in order around it"
            return Shape(path, area, title, None, cause)
        polygons += mended
    return Shape(path, area, title, polygons[0] if len(polygons) == 1 else unary_union(polygons))


def _point(point: Point) -> Any:
    from shapely import geometry

    return geometry.Point(point.x_m, point.y_m)


def _polygons(geometry: Any) -> list[Any]:
    if geometry.geom_type == "Polygon":
        return [geometry]
    return [polygon for part in getattr(geometry, "geoms", ()) for polygon in _polygons(part)]


def _outline(ring: Any) -> Outline:
    return tuple(Point(x_m, y_m) for x_m, y_m in list(ring.coords)[:-1])
