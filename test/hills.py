"""For several tests: ground whose height is a formula, written as the files that people have."""

import numpy as np
import pyproj
import rasterio

from uav_cluster_collect.formats.scenario.load import load_scenario

LAT, LON, SEA_M = 44.2, 5.1, 400.0
OURS = pyproj.CRS(proj="aeqd", lat_0=LAT, lon_0=LON, datum="WGS84")
HEADS = "[{id: top, x: 400, y: 0}, {id: beyond, x: 420, y: 330}, {id: valley, x: -150, y: 260}]"
UAV = "{preset: x500, hover_s: 2, battery_wh: 90}"


def rolling(x, y):
    """A hill, a ridge and a valley, none steeper than a UAV can follow. It is 0 at home."""

    def raw(x, y):
        hill = 60 * np.exp(-((x - 400) ** 2 + y**2) / 250**2)
        ridge = 25 * np.exp(-((y - 160) ** 2) / 120**2)
        return hill + ridge - 45 * np.exp(-((x + 150) ** 2 + (y - 260) ** 2) / 200**2)

    return raw(x, y) - raw(0.0, 0.0)


def cliff(x, y):
    """A plateau 70 m up, from 20 m before the head `top` on."""
    return 70 * np.clip((x - 360) / 20, 0, 1) + 0 * y


def write_raster(path, ground, crs="EPSG:32631", cell=5.0, driver="GTiff", per_m=1.0, **more):
    """`cell` is in the system's unit, and `per_m` that of the heights."""
    to_file = pyproj.Transformer.from_crs(OURS, crs, always_xy=True)
    east, north = to_file.transform([-700, 1000, -700, 1000], [-700, -700, 1000, 1000])
    xs, ys = np.arange(min(east), max(east), cell), np.arange(max(north), min(north), -cell)
    at = to_file.transform(*np.meshgrid(xs + cell / 2, ys - cell / 2), direction="INVERSE")
    shape = {"width": len(xs), "height": len(ys), "count": 1, "dtype": "float32"}
    place = {"crs": crs, "transform": rasterio.Affine(cell, 0, xs[0], 0, -cell, ys[0])}
    with rasterio.open(path, "w", driver, **shape | place | more) as file:
        file.write(((ground(*at) + SEA_M) * per_m).astype("float32"), 1)
    return path


def write_field(folder, terrain="hills.tif", heads=HEADS, uav=UAV, more=""):
    file = folder / "field.yaml"
    origin = f"origin: {{lat: {LAT}, lon: {LON}}}\nfusion_center: {{x: 0, y: 0}}\n"
    file.write_text(f"{origin}heads: {heads}\nuav: {uav}\nterrain: {terrain}\n{more}")
    return file


def hilly(folder, ground=rolling, **field):
    write_raster(folder / "hills.tif", ground)
    return load_scenario(write_field(folder, **field))


def clearances_m(points, ground):
    """Return the height above `ground` at every metre of a line of x, y and z."""
    points = np.array(points, dtype=float)
    along = np.append(0, np.cumsum(np.hypot(*np.diff(points[:, :2], axis=0).T)))
    x, y, z = (np.interp(np.arange(0, along[-1]), along, part) for part in points.T)
    return z - ground(x, y)
