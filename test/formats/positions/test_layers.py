"""Shapefiles and GeoPackages, as GDAL writes them."""

import numpy as np
import pytest
from pyogrio import raw
from pyproj import Transformer
from shapely.geometry import Point, Polygon

from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.scenario.load import load_scenario

from maps import box, lon_lat, zipped

UTM, DEGREES = "EPSG:32631", "EPSG:4326"


def write_layer(path, shapes, kind, crs, layer=None, **columns):
    geometry = np.array([shape.wkb for shape in shapes], dtype=object)
    values = [
        np.array(v, dtype=object if isinstance(v[0], str) else None) for v in columns.values()
    ]
    raw.write(path, geometry, values, list(columns), geometry_type=kind, crs=crs, layer=layer)
    return path


def projected(crs, corners):
    return list(Transformer.from_crs(DEGREES, crs, always_xy=True).itransform(corners))


def loggers(path, crs, layer=None, east_m=400):
    places = projected(crs, [lon_lat(0, 0), lon_lat(east_m, 0)])
    points = [Point(*at, z) for at, z in zip(places, (412, 431), strict=True)]
    columns = {"name": ["base", "Né"], "data_bits": [np.nan, 9000.0], "required": [0, 1]}
    return write_layer(path, points, "Point Z", crs, layer, **columns)


def barn(path, crs, layer=None):
    shapes = [Polygon(projected(crs, box(150, -50, 250, 50)))]
    return write_layer(path, shapes, "Polygon", crs, layer, name=["barn"])


def check(path, **options):
    scenario = load_scenario(path, Overrides(**options), range_m=10)
    (head,) = scenario.heads
    assert (head.id, head.data_bits, head.required, head.elevation_m) == ("Né", 9000, True, 431)
    assert (head.position.x_m, head.position.y_m) == pytest.approx((400, 0), abs=0.01)
    return scenario


def check_barn(scenario):
    (outline,) = scenario.zones.keep_out
    assert sorted(round(corner.x_m) for corner in outline) == [150, 150, 250, 250]


@pytest.mark.parametrize("crs", [DEGREES, UTM])
@pytest.mark.parametrize("name", ["a.shp", "a.gpkg"])
def test_points_and_a_geofence(tmp_path, name, crs):
    check_barn(check(loggers(tmp_path / name, crs), fences=(barn(tmp_path / f"b{name}", UTM),)))


@pytest.mark.parametrize(("crs", "options"), [(DEGREES, {}), (UTM, {"crs": UTM})])
def test_zipped_with_no_prj(tmp_path, write, crs, options):
    loggers(tmp_path / "a.shp", crs), barn(tmp_path / "b.shp", crs)
    parts = [part for part in tmp_path.iterdir() if part.suffix != ".prj"]
    members = {f"export/{part.name.upper()}": part.read_bytes() for part in parts}
    check_barn(check(write("a.zip", zipped(members | {"__MACOSX/._A.SHP": ""})), **options))


def test_a_geopackages_layers(cli, tmp_path, caplog):
    path = loggers(tmp_path / "a.gpkg", UTM, "old", east_m=90)
    loggers(path, UTM, "new"), barn(path, DEGREES, "buildings")
    check_barn(check(path, layer="new"))
    assert load_scenario(path, range_m=1).heads[0].position.x_m == pytest.approx(90, abs=0.01)
    assert "of 'old', 'new', only the first gives positions" in caplog.text
    assert "'old', 'new'" in cli("plan", path, "--range-m=1", "--layer=x").error


def test_a_broken_file_is_named(cli, tmp_path):
    path, package = loggers(tmp_path / "a.shp", UTM), loggers(tmp_path / "a.gpkg", UTM)
    path.with_suffix(".shx").unlink()
    assert "a.shx is missing" in cli("plan", path, "--range-m=1").error
    for file, message in ((path, "a.shp is cut short"), (package, "a.gpkg cannot be read")):
        file.write_bytes(file.read_bytes()[: file.stat().st_size * 2 // 3])
        assert message in cli("plan", file, "--range-m=1").error
