"""Where the field lies in a raster's own coordinates."""

import logging
from pathlib import Path
from typing import Any

import numpy as np
import pyproj

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.model.problem import Floats
from uav_cluster_collect.model.scenario import Scenario

log = logging.getLogger(__name__)

DEGREES = "EPSG:4326"


def file_crs(path: Path, file: Any, scenario: Scenario, field_crs: str) -> str:
    """Return the raster's coordinate system, or "" if it is in the field's own x and y."""
    center, origin = scenario.fusion_center, scenario.origin
    if not origin:
        is_metric = not file.crs or (file.crs.is_projected and file.crs.linear_units_factor[1] == 1)
        if not (is_metric and _holds(file, center.x_m, center.y_m)):
            cause = "the field's x and y do not lie in it; place the field with --crs or --origin"
            raise fault(path, None, cause)
        if file.crs:
            log.info(f"the field's x and y are taken to be in the system of {path}")
        return ""
    if file.crs:
        return file.crs.to_string()
    x_m, y_m = np.array([center.x_m]), np.array([center.y_m])
    for crs in (field_crs, DEGREES) if field_crs else (DEGREES, ""):
        # A grid in metres that starts at 0 would hold any longitude and latitude too. So take
        # degrees only if the cells are small.
        fits = crs != DEGREES or max(file.res) < 0.1
        if fits and _holds(file, *to_file(path, file, scenario, crs, x_m, y_m)):
            taken = crs or "the field's own x and y"
            log.info(f"{path} names no coordinate system, and is taken to be in {taken}")
            return crs
    cause = "it names no coordinate system, and does not lie in the field's"
    raise fault(path, None, f"{cause}; add its .prj, or write terrain: {{file: ..., crs: EPSG:N}}")


def to_file(
    path: Path, file: Any, scenario: Scenario, crs: str, x_m: Floats, y_m: Floats
) -> tuple[Floats, Floats]:
    """Convert points from the field's metres to the raster's coordinate system `crs`."""
    if not crs:
        return x_m, y_m
    if not (origin := scenario.origin):
        raise fault(path, None, "a crs needs a field on the Earth; give it one, or an origin")
    ours = pyproj.CRS(proj="aeqd", lat_0=origin.lat_deg, lon_0=origin.lon_deg, datum="WGS84")
    try:
        theirs = pyproj.CRS(crs)
        east, north = pyproj.Transformer.from_crs(ours, theirs, always_xy=True).transform(x_m, y_m)
    except pyproj.exceptions.ProjError:
        raise fault(path, None, f"{crs[:60]!r} is no map's coordinate system") from None
    if not np.isfinite([east, north]).all():
        raise fault(path, None, f"the field is not in the area of its system, {theirs.name}")
    if theirs.is_geographic:  # It may count longitudes up to 360, or cross the date line.
        middle = (file.bounds.left + file.bounds.right) / 2
        east = (east - middle + 180) % 360 + middle - 180
    return east, north


def rows_and_columns(file: Any, x: Floats | float, y: Floats | float) -> Floats:
    """Return where points lie in the raster, as fractional rows and columns from its corner."""
    to = ~file.transform
    return np.array([to.d * x + to.e * y + to.f, to.a * x + to.b * y + to.c])


def _holds(file: Any, x: Floats | float, y: Floats | float) -> bool:
    row, column = rows_and_columns(file, x, y)
    return bool(np.all((column >= 0) & (column <= file.width) & (row >= 0) & (row <= file.height)))
