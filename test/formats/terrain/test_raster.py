"""Rasters as they come, held to the formula that they were made from."""

import sys
import zipfile

import numpy as np
import pytest
import rasterio

from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.formats.scenario.writer import format_scenario
from uav_cluster_collect.formats.terrain import raster
from uav_cluster_collect.model.ground.place import Point

from hills import LAT, LON, OURS, SEA_M, hilly, rolling, write_field, write_raster

PLACES = np.random.default_rng(0).uniform(-300, 600, (200, 2))
FEET = "+proj=utm +zone=31 +datum=WGS84 +units=ft"


def assert_is_rolling(scenario, within_m=0.1):
    heights_m = [scenario.ground_m(Point(*at)) for at in PLACES.tolist()]
    assert heights_m == pytest.approx(rolling(*PLACES.T), abs=within_m)
    assert scenario.origin.alt_m == pytest.approx(SEA_M, abs=within_m)


@pytest.mark.parametrize(
    ("name", "how"),
    [
        ("utm.tif", {}),
        ("lambert.tif", {"crs": "EPSG:2154"}),
        ("north_first.tif", {"crs": "EPSG:3035"}),
        ("mercator.tif", {"crs": "EPSG:3857", "tiled": True, "compress": "lzw"}),
        ("degrees.tif", {"crs": "EPSG:4326", "cell": 1e-4}),
        ("feet.tif", {"crs": FEET, "cell": 16, "per_m": 1 / 0.3048}),
        ("grid.asc", {"driver": "AAIGrid"}),
        ("grid.txt", {"driver": "AAIGrid", "crs": "EPSG:4326", "cell": 1e-4}),
    ],
)
def test_any_projection_gives_the_same_ground(tmp_path, name, how):
    write_raster(tmp_path / name, rolling, **how)
    if name == "grid.txt":
        (tmp_path / "grid.prj").unlink()
    scenario = load_scenario(write_field(tmp_path, name))
    assert_is_rolling(scenario)
    (again := tmp_path / "elsewhere" / "a.yaml").parent.mkdir()
    again.write_text(format_scenario(scenario))
    assert load_scenario(again) == scenario


@pytest.mark.parametrize("zipped", [False, True])
def test_an_srtm_tile(tmp_path, zipped):
    import pyproj

    lon, lat = np.meshgrid(np.linspace(5, 6, 1201), np.linspace(45, 44, 1201))
    at = pyproj.Transformer.from_crs("EPSG:4326", OURS, always_xy=True).transform(lon, lat)
    (tile := tmp_path / "N44E005.hgt").write_bytes(
        (rolling(*at) + SEA_M).round().astype(">i2").tobytes()
    )
    if zipped:
        with zipfile.ZipFile(tmp_path / "N44E005.hgt.zip", "w") as archive:
            archive.write(tile, tile.name)
    assert_is_rolling(load_scenario(write_field(tmp_path, tile.name + ".zip" * zipped)), 6)


def test_a_grid_with_no_system_is_in_the_fields_or_the_one_that_is_named(cli, tmp_path):
    write_raster(tmp_path / "a.asc", rolling, driver="AAIGrid")
    (tmp_path / "a.prj").unlink()
    assert "names no coordinate system" in cli("plan", write_field(tmp_path, "a.asc")).error
    assert_is_rolling(load_scenario(write_field(tmp_path, "{file: a.asc, crs: 'EPSG:32631'}")))
    (table := tmp_path / "a.csv").write_text("id,x,y\nbase,667810,4896120\na,668200,4896130\n")
    for crs in ([], ["--crs", "EPSG:32631"]):
        options = "--preset", "x500", "--terrain", tmp_path / "a.asc", *crs
        assert cli("plan", table, *options, "--json").json["tour"] == ["a"]


def test_a_large_raster_is_thinned_to_its_highest_cells(tmp_path, monkeypatch):
    monkeypatch.setattr(raster, "MOST_CELLS", 10_000)
    monkeypatch.setattr(raster, "STRIP_CELLS", 5_000)
    terrain = hilly(tmp_path, lambda x, y: 50.0 * (np.hypot(x - 200, y) < 4)).terrain
    assert terrain.cells_m.size < 11_000
    assert terrain.tops_m(np.array([(200.0, 0.0), (300.0, 0.0)])).tolist() == [50, 0]


def test_the_part_that_was_read_is_written_and_read_alike(tmp_path):
    scenario = hilly(tmp_path)
    raster.write_raster(scenario.terrain, tmp_path / "part.tif")
    again = load_scenario(write_field(tmp_path, "part.tif"))
    assert again.terrain.tops_m(PLACES) == pytest.approx(scenario.terrain.tops_m(PLACES), abs=1e-6)


@pytest.mark.parametrize("marked", [{"nodata": -9999}, {}])
def test_a_small_hole_is_bridged_from_above_and_a_large_one_is_named(cli, tmp_path, marked):
    def with_hole(radius_m):
        return lambda x, y: np.where(np.hypot(x - 400, y) < radius_m, -9999 - SEA_M, rolling(x, y))

    write_raster(tmp_path / "hills.tif", with_hole(20), **marked)
    file = write_field(tmp_path)
    assert 0 <= load_scenario(file).ground_m(Point(400, 0)) - rolling(400, 0) < 8
    assert len(cli("plan", file, "--json").json["tour"]) == 3
    write_raster(tmp_path / "hills.tif", with_hole(80), **marked)
    error = cli("plan", file).error
    assert "no data at latitude 44.20000, longitude 5.104" in error
    assert "on the leg from the start to top" in error


def test_what_is_no_terrain_of_this_field_is_refused_with_the_cause(
    cli, write, tmp_path, monkeypatch
):
    def error(name):
        return cli("plan", write_field(tmp_path, name)).error

    whole = write_raster(tmp_path / "hills.tif", rolling).read_bytes()
    write("cut.tif", whole[: len(whole) // 2])
    write("words.tif", "id,x,y\n")
    write("a.vrt", '<VRTDataset rasterXSize="2" rasterYSize="2"><VRTRasterBand/></VRTDataset>')
    assert all("not a whole GeoTIFF" in error(name) for name in ("cut.tif", "words.tif", "a.vrt"))
    assert "no such file" in error("gone.tif")
    assert "m or ft" in error("{file: hills.tif, unit: yards}")
    assert "no map's coordinate system" in error("{file: hills.tif, crs: UTM}")
    with rasterio.open(tmp_path / "hills.tif") as file:
        photo = file.profile | {"count": 3, "dtype": "uint8"}
    rasterio.open(tmp_path / "photo.tif", "w", **photo).close()
    assert "orthophoto" in error("photo.tif")
    far = write_field(tmp_path).read_text().replace(str(LAT), "45.2")
    assert (
        f"no data at the fusion center, latitude 45.20000, longitude {LON}"
        in cli("plan", write("far.yaml", far)).error
    )
    monkeypatch.setitem(sys.modules, "rasterio", None)
    assert "uav_cluster_collect[terrain]" in error("hills.tif")


def test_elevations_that_the_terrain_lies_far_under_are_refused(cli, tmp_path):
    write_raster(tmp_path / "hills.tif", rolling)
    text = write_field(tmp_path, heads="[{id: a, x: -150, y: 260, elevation_m: 410}]").read_text()
    (tmp_path / "field.yaml").write_text(text.replace("y: 0}", "y: 0, elevation_m: 400}"))
    assert "so the flight could be under it" in cli("plan", tmp_path / "field.yaml").error
