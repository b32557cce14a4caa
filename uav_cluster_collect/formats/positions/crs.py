"""Projected coordinates."""

import math
from collections.abc import Callable

from uav_cluster_collect.model.errors import FieldError
from uav_cluster_collect.model.ground.place import LatLon

OUTSIDE_DEG = 10  # People do use a UTM zone some way beyond its edge.


def unprojector(name: str) -> Callable[[float, float], LatLon]:
    """Return a function of easting and northing, in the units of the system called `name`."""
    import pyproj

    try:
        crs = pyproj.CRS.from_user_input(name)
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        crs = None
    if crs is None or not (crs.is_projected or crs.is_geographic):
        raise FieldError(
            ("crs",), f"{name!r} is no map's coordinate system; try such as EPSG:32611"
        )

    def unproject(east: float, north: float) -> LatLon:
        lon_deg, lat_deg = transformer.transform(east, north)
        inside = math.isfinite(lon_deg) and math.isfinite(lat_deg)
        if inside and crs.is_projected and (area := crs.area_of_use):
            width_deg = (area.east - area.west) % 360 or 360
            inside = (lon_deg - area.west + OUTSIDE_DEG) % 360 <= width_deg + 2 * OUTSIDE_DEG
            inside &= area.south - OUTSIDE_DEG <= lat_deg <= area.north + OUTSIDE_DEG
        if not inside:
            cause = f"({east:.10g}, {north:.10g}) is not in the area of {crs.name}"
            raise FieldError(("x",), f"{cause}; is that the right system, with easting as x?")
        return LatLon(lat_deg, lon_deg)

    return unproject
