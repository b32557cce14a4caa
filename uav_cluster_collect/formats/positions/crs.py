"""Coordinate systems (CRS): from a file's x and y to latitude and longitude, with checks."""

import logging
import math

from uav_cluster_collect.model.errors import FieldError
from uav_cluster_collect.model.ground.place import LatLon

log = logging.getLogger(__name__)

EDGE_DEG = 0.5  # This near to a system's area of use counts as in it.
OUTSIDE_DEG = 3  # A place further outside the area than this is refused, and not just warned of.
OUTSIDE_UTM_DEG = 10  # People do use a UTM zone some way beyond its edge.


class System:
    """A coordinate system. Its methods take east and then north, whatever order it defines."""

    def __init__(self, name: str, swap_hint: str = "swap x and y") -> None:
        import pyproj

        try:
            crs = pyproj.CRS.from_user_input(name)
            self._transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        except pyproj.exceptions.ProjError:
            crs = None
        if crs is None or not (crs.is_projected or crs.is_geographic):
            cause = f"{name[:60]!r} is no map's coordinate system; try such as EPSG:32611"
            raise FieldError(("crs",), cause)
        self.name, self.is_projected = crs.name, crs.is_projected
        self.unit_m = crs.axis_info[0].unit_conversion_factor if crs.is_projected else 1.0
        self.north_first = [axis.direction for axis in crs.axis_info[:2]] == ["north", "east"]
        self._area = crs.area_of_use if crs.is_projected else None
        if crs.is_projected and not self._area and (code := crs.to_epsg()):
            self._area = pyproj.CRS.from_epsg(code).area_of_use  # A .prj file states none.
        self._most_outside_deg = OUTSIDE_UTM_DEG if crs.utm_zone else OUTSIDE_DEG
        self._swap_hint, self._warned = swap_hint, False

    def in_own_unit(self, value: float, unit_m: float | None) -> float:
        # People write "ft" for either foot, and two parts in a million are metres on a state plane.
        if unit_m is None or math.isclose(unit_m, self.unit_m, rel_tol=1e-5):
            return value
        return value * unit_m / self.unit_m

    def holds(self, east: float, north: float) -> bool:
        """Whether the point is in the area that the system is meant for."""
        return self._outside_deg(east, north) <= EDGE_DEG

    def place(self, east: float, north: float) -> LatLon:
        """Return the place, however far from the area of use it is."""
        lon_deg, lat_deg = self._transformer.transform(east, north)
        return LatLon(lat_deg, lon_deg)

    def checked_place(self, east: float, north: float) -> LatLon:
        """Return the place. Outside the area of use, warn or refuse, and name a likely cause."""
        if (outside_deg := self._outside_deg(east, north)) > EDGE_DEG:
            cause = f"({east:.10g}, {north:.10g}) is not in the area of {self.name}"
            if self.holds(north, east):
                cause += f", but is with north first; {self._swap_hint}"
                raise FieldError(("x",), cause)
            if self.holds(1000 * east, 1000 * north):
                cause += ", but is at 1,000 times that; are they kilometres, as in a column x (km)"
                raise FieldError(("x",), f"{cause}, or do points mark thousands (--decimal comma)?")
            question = "is that the right system and unit, with easting as x?"
            if outside_deg > self._most_outside_deg:
                raise FieldError(("x",), f"{cause}; {question}")
            if not self._warned:
                log.warning(f"{cause}, but at {lat_lon_text(self.place(east, north))}; {question}")
                self._warned = True
        return self.place(east, north)

    def _outside_deg(self, east: float, north: float) -> float:
        lon_deg, lat_deg = self._transformer.transform(east, north)
        if not (math.isfinite(lon_deg) and abs(lat_deg) <= 90):
            return math.inf
        if not (area := self._area):
            return 0.0
        width_deg = (area.east - area.west) % 360 or 360
        across_deg = abs((lon_deg - area.west - width_deg / 2 + 180) % 360 - 180) - width_deg / 2
        return max(0.0, across_deg, area.south - lat_deg, lat_deg - area.north)


def lat_lon_text(place: LatLon) -> str:
    north = "S" if place.lat_deg < 0 else "N"
    east = "W" if place.lon_deg < 0 else "E"
    return f"{abs(place.lat_deg):.5f} {north} {abs(place.lon_deg):.5f} {east}"
