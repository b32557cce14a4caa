"""Places on the ground: in metres, and on the Earth."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import TYPE_CHECKING

from uav_cluster_collect.model.errors import FieldError, check_number

if TYPE_CHECKING:
    from pyproj import Geod


@dataclass(frozen=True)
class Point:
    """A place on the ground, in metres east and north in the `map` frame."""

    x_m: float
    y_m: float

    def __post_init__(self) -> None:
        check_number("x", self.x_m)
        check_number("y", self.y_m)

    def distance_m(self, other: Point) -> float:
        return math.hypot(self.x_m - other.x_m, self.y_m - other.y_m)

    def seen_from(self, origin: Point) -> Point:
        """Subtract in decimal, so that a field gives the same numbers wherever it lies."""

        def minus(a: float, b: float) -> float:
            return float(Decimal(str(a)) - Decimal(str(b))) if b else float(a)

        return Point(minus(self.x_m, origin.x_m), minus(self.y_m, origin.y_m))


@dataclass(frozen=True)
class LatLon:
    """A place in WGS 84, and the origin of an azimuthal equidistant map around it.

    That map has no zone, date line or hemisphere to get wrong. Its distances are true to 0.001%
    within 50 km of the origin, and to 0.1% within 490 km.
    """

    lat_deg: float
    lon_deg: float
    alt_m: float = 0.0  # Of the ground, above sea level.

    def __post_init__(self) -> None:
        if 90 < abs(self.lat_deg) <= 180 and abs(self.lon_deg) <= 90:
            cause = f"the latitude {self.lat_deg:g} is beyond a pole"
            raise FieldError(("lat",), f"{cause}; are latitude and longitude swapped?")
        check_number("lat", self.lat_deg, -90, 90)
        check_number("lon", self.lon_deg, -180, 360)
        check_number("alt", self.alt_m, -500, 9000)

    def to_map(self, place: LatLon) -> Point:
        ends = self.lon_deg, self.lat_deg, place.lon_deg, place.lat_deg
        bearing_deg, _, distance_m = _ellipsoid().inv(*ends)
        east, north = math.sin(math.radians(bearing_deg)), math.cos(math.radians(bearing_deg))
        return Point(round(distance_m * east, 6) + 0.0, round(distance_m * north, 6) + 0.0)

    def from_map(self, point: Point) -> LatLon:
        bearing_deg = math.degrees(math.atan2(point.x_m, point.y_m))
        way = bearing_deg, math.hypot(point.x_m, point.y_m)
        lon_deg, lat_deg, _ = _ellipsoid().fwd(self.lon_deg, self.lat_deg, *way)
        return LatLon(round(lat_deg, 9), round(lon_deg, 9), self.alt_m)


@cache
def _ellipsoid() -> Geod:
    from pyproj import Geod

    return Geod(ellps="WGS84")
