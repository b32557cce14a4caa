"""A GeoTIFF, an ESRI grid or an SRTM tile, cut down to the field. It needs rasterio."""

import logging
import math
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.terrain.frames import file_crs, rows_and_columns, to_file
from uav_cluster_collect.model.ground.terrain import Raster
from uav_cluster_collect.model.problem import Floats
from uav_cluster_collect.model.scenario import ELEVATIONS_M, Scenario

log = logging.getLogger(__name__)

# The formats that GDAL may open. Others, such as VRT, can point at further files or at servers.
DRIVERS = ("GTiff", "AAIGrid", "AIG", "EHdr", "SRTMHGT", "USGSDEM", "HFA")
METRES_PER = {"m": 1.0, "ft": 0.3048}
MOST_CELLS = 16_000_000  # To keep no more than this, blocks of cells merge into their highest.
MOST_READ = 2_000_000_000  # A raster with more cells than this around the field is refused.
STRIP_CELLS = 4_000_000  # How many cells are read at a time.
NODES = 65  # The field is mapped onto the raster at a grid of this many points a side.
AROUND_M = 500.0  # Read this far beyond the field, for detours around zones and heads that move.


def read_raster(path: Path, scenario: Scenario, crs: str, field_crs: str, unit: str) -> Raster:
    """Read the part of a raster that lies around the field.

    `crs` and `unit`, if given, overrule the file's own. A file that names no coordinate system may
    be in the field's, `field_crs`.
    """
    try:
        import rasterio
    except ImportError:
        cause = 'terrain needs rasterio: pip install "uav_cluster_collect[terrain]"'
        raise fault(path, None, cause) from None
    if not path.exists():
        raise fault(path, None, "no such file or directory")
    try:
        # GDAL's own cache would grow to a twentieth of the memory.
        with rasterio.Env(GDAL_CACHEMAX=64), warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            with rasterio.io.DatasetReader(path.resolve(), driver=list(DRIVERS)) as file:
                return _read(path, file, scenario, crs, field_crs, unit)
    except rasterio.errors.RasterioError as error:
        cause = "not a whole GeoTIFF, ESRI grid or SRTM tile (which must keep its name)"
        raise fault(path, None, f"{cause}: {error.__cause__ or error}") from None


def write_raster(raster: Raster, path: Path) -> Raster:
    """Write the part that was read, as a GeoTIFF, and return the raster of that file."""
    import rasterio

    rows, columns = raster.cells_m.shape
    shape = {"height": rows, "width": columns, "count": 1, "dtype": "float32", "nodata": math.nan}
    place = {"transform": rasterio.Affine(*raster.transform), "crs": raster.crs or None}
    with rasterio.open(path, "w", "GTiff", compress="deflate", **shape, **place) as file:
        file.write(raster.cells_m, 1)
    return replace(raster, file=path.name, unit="m")


def _read(path: Path, file: Any, scenario: Scenario, crs: str, field_crs: str, unit: str) -> Raster:
    if file.transform.is_identity:
        raise fault(
            path, None, "a picture with no place on the map; terrain has to be georeferenced"
        )
    if file.count >= 3 and file.dtypes[0] == "uint8":
        raise fault(
            path, None, "a colour picture, such as an orthophoto, and not the ground's heights"
        )
    if file.count > 1:
        log.info(f"{path}: of its {file.count} bands, the first is taken as the ground's height")
    crs = crs or file_crs(path, file, scenario, field_crs)
    box = _box(scenario)
    x_m, y_m = np.meshgrid(*np.linspace(box[:2], box[2:], NODES).T, indexing="ij")
    nodes = rows_and_columns(file, *to_file(path, file, scenario, crs, x_m, y_m))

    low = np.clip(np.floor(nodes.min(axis=(1, 2))) - 1, 0, file.shape).astype(int)
    high = np.clip(np.ceil(nodes.max(axis=(1, 2))) + 1, 0, file.shape).astype(int)
    count = math.prod((high - low).tolist())
    if count > MOST_READ:
        raise fault(path, None, f"{count:,} cells lie around the field; the limit is {MOST_READ:,}")
    block, unit = max(1, math.ceil(math.sqrt(count / MOST_CELLS))), unit or _unit(path, file, crs)
    cells_m = _cells_m(file, low, high, block, unit) if count else np.full((1, 1), np.nan, "f4")
    cell_m = _cell_m(box, nodes) * block
    part = np.reshape(file.transform, (3, 3)) @ [[block, 0, low[1]], [0, block, low[0]], [0, 0, 1]]
    transform = tuple(part[:2].ravel().tolist())
    nodes = (nodes - low[:, None, None]) / block - 0.5
    raster = Raster(str(path.resolve()), crs, unit, 0.0, cell_m, cells_m, transform, box, nodes)

    center = scenario.fusion_center
    if math.isnan(home_m := raster.heights_m(np.array([(center.x_m, center.y_m)]))[0]):
        where = f"the fusion center, {scenario.in_words(center)}"
        raise fault(
            path, None, f"it has no data at {where}; is it of this field, and in its system?"
        )
    return replace(raster, home_m=float(home_m))


def _box(scenario: Scenario) -> tuple[float, float, float, float]:
    """Return the west, south, east and north of where the UAV may come."""
    center, reach_m = scenario.fusion_center, scenario.uav.reach_m
    corners = (corner for outline in scenario.zones.keep_out for corner in outline)
    places = [center, *(head.position for head in scenario.heads if head.position)]
    places += [corner for corner in corners if corner.distance_m(center) < reach_m]
    at = np.array([(place.x_m, place.y_m) for place in places])
    is_placed = all(head.position for head in scenario.heads)
    around_m = AROUND_M + (0.0 if is_placed else min(reach_m / 2, 100_000))
    low, high = at.min(axis=0) - around_m, at.max(axis=0) + around_m
    return float(low[0]), float(low[1]), float(high[0]), float(high[1])


def _cell_m(box: tuple[float, float, float, float], nodes: Floats) -> float:
    """Return a cell's shorter side on the ground."""
    apart_m = (np.array(box[2:]) - box[:2]) / (NODES - 1)
    here = nodes[:, NODES // 2, NODES // 2]
    ahead = nodes[:, NODES // 2 + 1, NODES // 2], nodes[:, NODES // 2, NODES // 2 + 1]
    return float(min(apart_m / [np.hypot(*(node - here)) for node in ahead]))


def _unit(path: Path, file: Any, crs: str) -> str:
    """Return the unit of the raster's heights: m or ft."""
    import pyproj

    axes = pyproj.CRS(crs).axis_info if crs else []
    said = [file.units[0] or "", *(axis.unit_name for axis in axes if axis.direction == "up")]
    if named := next(filter(None, said), "").lower():
        return "ft" if any(word in named for word in ("ft", "foot", "feet")) else "m"
    if axes and "foot" in axes[0].unit_name:
        log.warning(
            f"{path}: its x and y are in feet, so its heights are taken to be too; if they are "
            "not, give the scenario terrain: {file: ..., unit: m}"
        )
        return "ft"
    return "m"


def _cells_m(file: Any, low: Any, high: Any, block: int, unit: str) -> NDArray[np.float32]:
    """Read strip by strip, so that a large file never lies in memory whole."""
    width = int(high[1] - low[1])
    strip = block * max(1, STRIP_CELLS // (width * block))
    strips = []
    for row in range(low[0], high[0], strip):
        window = (row, min(row + strip, high[0])), (low[1], high[1])
        read = file.read(1, window=window, masked=True)
        with np.errstate(over="ignore", invalid="ignore"):
            values = read.astype(np.float32).filled(np.nan) * file.scales[0] + file.offsets[0]
            values *= METRES_PER[unit]
            # Many files mark their holes with such as -9999, and do not say so.
            values[(values < ELEVATIONS_M[0]) | (values > ELEVATIONS_M[1])] = np.nan
        # Each block becomes its highest cell. One with a hole stays NaN, since its top is unknown.
        for axis in (0, 1):
            values = np.maximum.reduceat(values, np.arange(0, values.shape[axis], block), axis)
        strips.append(values)
    return np.vstack(strips).astype(np.float32, copy=False)
