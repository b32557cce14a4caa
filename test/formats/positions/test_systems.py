"""Projected numbers: their unit, and which of them is north."""

import pytest
from pyproj import Transformer

from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.model.errors import InputError

# A system, a place in it, and the metres in its unit.
UTM = "EPSG:32631", (44.199, 5.1), 1.0
DUTCH = "EPSG:28992", (51.96, 5.64), 1.0
POLISH = "EPSG:2180", (52.166, 19.967), 1.0
GERMAN = "EPSG:31467", (50.1, 9.2), 1.0
CALIFORNIAN = "EPSG:2227", (37.4, -122.1), 1200 / 3937


@pytest.fixture
def load(write):
    def read(system, header, row, unit_m=None, **options):
        """Read two points that are 100 m apart, written as `row`."""
        crs, (lat_deg, lon_deg), own_m = system
        e, n = Transformer.from_crs(4326, crs, always_xy=True).transform(lon_deg, lat_deg)
        scale = own_m / (unit_m or own_m)
        rows = [
            row.format(id=name, e=f"{(e + east_m / own_m) * scale:.6f}", n=f"{n * scale:.6f}")
            for name, east_m in ((2, 0), (5, 100))
        ]
        path = write("a.csv", "\n".join([header, *rows]))
        return load_scenario(path, Overrides(crs=crs, **options), range_m=1)

    return read


def check(scenario, system):
    assert (scenario.origin.lat_deg, scenario.origin.lon_deg) == pytest.approx(system[1], abs=1e-6)
    (head,) = scenario.heads
    assert (head.id, head.position.x_m) == ("5", pytest.approx(100, abs=0.3))


@pytest.mark.parametrize(
    ("system", "header", "unit_m"),
    [
        (UTM, "id,Easting (km),Northing (km)", 1000),
        (UTM, "id,x,y\n,km,km", 1000),
        (UTM, "id,x_ft,y_ft", 0.3048),
        (UTM, "id,Easting (UTM 31N),Northing (UTM 31N)", None),
        (CALIFORNIAN, "id,x (m),y (m)", 1),
        (CALIFORNIAN, "id,x (ft),y (ft)", None),
        (CALIFORNIAN, "id,x (US survey feet),y (US survey feet)", None),
        (CALIFORNIAN, "id,x,y", None),
    ],
)
def test_a_columns_unit_becomes_the_systems(load, system, header, unit_m):
    check(load(system, header, "{id},{e},{n}", unit_m), system)


@pytest.mark.parametrize("system", [UTM, DUTCH, GERMAN, CALIFORNIAN], ids=lambda s: s[0])
@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Point,Northing,Easting,Elevation,Description", "{id},{n},{e},412.1,PAD"),
        ("Point,X (North),Y_easting,Z,", "{id},{n},{e},412.1,"),
        ("", "{id},{n},{e},412.1,101"),
        ("P,N,E,Z,D", "{id},{n},{e},412.1,PAD"),
        ("", "{id},{n},{e},412.1,PAD"),
        ("", "{id} {n} {e} 412.1 IRON PIN"),
        ("", "{id},{e},{n},412.1,PAD"),
        ("", "{id},{n},{e},412.1"),
    ],
)
def test_a_surveys_export(load, system, header, row):
    scenario = load(system, header, row)
    check(scenario, system)
    assert scenario.heads[0].elevation_m == pytest.approx(412.1 * system[2])


@pytest.mark.parametrize(("system", "header"), [(DUTCH, ""), (GERMAN, "Nr,X,Y")])
def test_where_only_north_first_fits_it_is_taken(load, caplog, system, header):
    check(load(system, header, "{id},{n},{e}"), system)
    assert "taken the other way round" in caplog.text


def test_a_header_that_is_the_wrong_way_round_is_refused(load):
    with pytest.raises(InputError, match=r"line 2: .* is with north first; --coords yx swaps"):
        load(DUTCH, "id,x,y", "{id},{n},{e}")
    check(load(DUTCH, "id,x,y", "{id},{n},{e}", coords="yx"), DUTCH)


def test_where_x_is_north_and_both_fit_it_warns(load, caplog):
    check(load(POLISH, "Nr,X,Y", "{id},{n},{e}", coords="yx"), POLISH)
    check(load(POLISH, "Nr,northing,easting", "{id},{n},{e}"), POLISH)
    assert "X is north" not in caplog.text
    load(POLISH, "Nr,X,Y", "{id},{n},{e}")
    assert "X is north" in caplog.text
    assert "swapped, at 52.16600 N 19.96700 E; give --coords yx" in caplog.text


def test_kilometres_with_no_unit_are_refused(load):
    with pytest.raises(InputError, match="are they kilometres"):
        load(UTM, "id,x,y", "{id},{e},{n}", 1000)


def test_some_way_beyond_a_zone_it_warns(load, caplog):
    beyond = "EPSG:32631", (44.2, 7.0), 1.0
    check(load(beyond, "id,x,y", "{id},{e},{n}"), beyond)
    assert "is not in the area of WGS 84 / UTM zone 31N" in caplog.text


def test_degrees_are_not_projected(cli, write):
    path = write("a.csv", "id,x,y\na,5.1001,44.2\nb,5.105,44.2\n")
    assert "look like degrees" in cli("plan", path, "--range-m=1", "--crs=EPSG:3857").error
