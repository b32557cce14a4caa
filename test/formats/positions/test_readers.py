"""One field in every format that is read, and the public files as they stand."""

import io
import json
import zipfile

import openpyxl
import pytest

from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.model.ground.place import LatLon, Point

from support import public_data

PLACES = {"base": (-35.3625, 149.165), "007": (-35.36, 149.1675), "Né 🛰": (-35.365, 149.1625)}
TABLE = "id,lat,lon\n" + "".join(f"{k},{a},{b}\n" for k, (a, b) in PLACES.items())
KML = '<?xml version="1.0"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Folder>\n{}</Folder></kml>'.format(
    "".join(
        f"<Placemark><name>{k}</name><LookAt><latitude>1</latitude></LookAt>"
        f"<Point><coordinates> {b}, {a},580\n</coordinates></Point></Placemark>\n"
        for k, (a, b) in PLACES.items()
    )
)
FEATURES = [
    {
        "type": "Feature",
        "properties": {"Name": k, "x": None},
        "geometry": {"type": "Point", "coordinates": [b, a]},
    }
    for k, (a, b) in PLACES.items()
]
GEOJSON = json.dumps({"type": "FeatureCollection", "features": FEATURES}, indent=1)
SCENARIO = """\
fusion_center: {lat: -35.3625, lon: 149.165}
heads: [{id: 007, lat: -35.36, lon: 149.1675}, {id: Né 🛰, lat: 35.365 S, lon: 149.1625}]
"""


def workbook(*rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes", 1, 2])
    sheet = book.create_sheet("Field")
    for row in rows:
        sheet.append(row)
    sheet["A5"].number_format = "000"
    book.save(content)
    return content.getvalue()


def zipped(name, text):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, text)
    return content.getvalue()


ROWS = [
    ["Survey"],
    [],
    ["ID", "Latitude", "Longitude"],
    *([7 if k == "007" else k, *p] for k, p in PLACES.items()),
]
SAME = {
    "a.csv": TABLE,
    "semicolons.csv": TABLE.replace(",", ";").replace(".", ",").replace("-", "\u2212"),
    "tabs.tsv": TABLE.replace(",", "\t").replace(".", ",").encode("utf-16"),
    "units.csv": TABLE.replace("lat,lon", "Latitude (°),LNG [decimal degrees]"),
    "gis.csv": TABLE.replace("lat,lon", "Y (deg),X (deg)"),
    "sides.csv": TABLE.replace("-35.3625", "35°21'45\"S").replace("149.165\n", "E 149 9.9\n"),
    "bare.csv": TABLE.removeprefix("id,lat,lon\n"),
    "lon_first.csv": "".join(f"{k},{b},{a}\n" for k, (a, b) in PLACES.items()),
    "both.csv": TABLE.replace("\n", ",1,2\n").replace("lon,1,2", "lon,x,y"),
    "a.xlsx": workbook(*ROWS),
    "a.kml": KML,
    "blank_first.kml": "\n" + KML,
    "a.kmz": zipped("doc.kml", KML),
    "a.geojson": GEOJSON,
    "noted.geojson": "// From the survey\n" + GEOJSON,
    "geojson.txt": GEOJSON,
    "map.json": json.dumps({k: {"lat": a, "lng": b} for k, (a, b) in PLACES.items()}),
    "list.json": json.dumps([{"id": k, "lat": a, "lon": b} for k, (a, b) in PLACES.items()]),
    "a.yaml": SCENARIO,
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_field(write, name):
    scenario = load_scenario(write(name, SAME[name]), range_m=10)
    assert (scenario.origin.lat_deg, scenario.origin.lon_deg) == pytest.approx(PLACES["base"])
    assert scenario.fusion_center == Point(0, 0)
    assert {h.id: (h.position.x_m, h.position.y_m) for h in scenario.heads} == {
        "007": pytest.approx((227.2, 277.4), abs=0.1),
        "Né 🛰": pytest.approx((-227.2, -277.4), abs=0.1),
    }


FAULTS = [
    (
        "a.csv",
        TABLE.replace("lat,lon", "lon,lat"),
        "line 2: the latitude 149.165 is beyond a pole; are",
    ),
    ("a.csv", "id,lat,lon\na,47.1,8.5\nb,8.51,47.1\n", "are its latitude and longitude swapped?"),
    ("a.csv", TABLE + "nofix,0,0\n", "line 5: head 'nofix' is out of range"),
    ("a.csv", TABLE + "half,-35.3,\n", "line 5: lon is empty"),
    ("a.csv", TABLE + "a,35°61'S,149\n", "line 5: lat must be degrees"),
    ("a.csv", TABLE + "a,-35 S,149\n", "line 5: lat must be degrees"),
    ("a.csv", TABLE + "a,35 E,149\n", "line 5: lat must be degrees"),
    ("a.csv", TABLE.replace("lat,", "lat (rad),"), "the unit of 'lat (rad)'"),
    ("a.csv", TABLE.replace("lat,lon", "y,x"), "look like degrees; give --coords"),
    (
        "a.json",
        '{"a": {"x": 1, "y": 2},\n"a": {"x": 1, "y": 3}}',
        "line 2: the key 'a' is repeated",
    ),
    ("a.json", '{"a": {"x": 1, "y": 2},\n"b": {"x": 1, "y": null}}', "line 2: it has no y"),
    ("a.json", '{"a": {"x": 1, "y": 2},\n"b": {"lat": 1, "lon": 2}}', "line 2: it mixes"),
    ("a.json", json.dumps(PLACES), "look like degrees; give --coords"),
    ("a.geojson", GEOJSON[:-30], "not valid JSON"),
    ("a.kml", KML[:-20], "not valid XML"),
    ("a.kml", KML.replace("149.165,", "149,165,"), "line 4: a point must be longitude,latitude"),
    (
        "a.kml",
        KML.replace("\n", '\n<!DOCTYPE kml [<!ENTITY a "b">]>', 1),
        "line 2: it declares an XML entity",
    ),
    ("a.kml", KML.replace("<Folder>", "<Folder>" * 100), "nested deeper"),
    ("a.kmz", zipped("doc.kml", " " * (129 << 20)), "unpacked, the file is over the limit"),
    ("a.xlsx", workbook(*ROWS)[:900], "damaged or cut short"),
    ("a.xlsx", workbook(*ROWS, ["f", "=B4", "=C4"]), "line 7: Longitude must be degrees"),
    ("a.xls", b"\xd0\xcf\x11\xe0\0\0", "save it as plain .xlsx"),
    ("a.waypoints", "QGC WPL 110\n0 1 0 16 0 0 0 0 47 8\n", "line 2: a mission item must be 12"),
    (
        "a.yaml",
        SCENARIO.replace("lat: -35.3625, lon", "x: 0, y"),
        "line 2: lat and lon need an origin",
    ),
    (
        "a.yaml",
        SCENARIO + "wind: {speed_mps: 5, from_deg: 0}",
        "line 3: the wind, 5 m/s, is not below",
    ),
    (
        "a.yaml",
        SCENARIO + "uav: {battery_wh: 90}",
        "line 3: a UAV with battery_wh needs cruise_power_w",
    ),
    ("a.yaml", SCENARIO + "uav: {preset: x500, reserve: 20}", "reserve must be a share"),
    ("a.yaml", SCENARIO + "radio: {crossover_m: 9}", "belongs to the radio model first_order"),
    (
        "a.yaml",
        SCENARIO + "keep_out: [[{x: 9, y: 9}, {x: 20, y: 9}]]",
        "line 3: a zone needs at least",
    ),
    (
        "a.yaml",
        SCENARIO + "keep_out: [[{x: -9, y: -9}, {x: 9, y: -9}, {x: 0, y: 9}]]",
        "may not fly",
    ),
    ("a.yaml", SCENARIO + "crs: EPSG:1", "line 3: 'EPSG:1' is no map's coordinate system"),
]


@pytest.mark.parametrize(("name", "content", "message"), FAULTS, ids=[fault[2] for fault in FAULTS])
def test_a_fault_is_named(cli, write, name, content, message):
    error = cli("plan", write(name, content), "--range-m", 10).error
    assert name in error
    assert message in error


def test_numbers_with_no_header_are_degrees_if_they_look_it_and_it_says_so(cli, write):
    path = write("a.csv", SAME["bare.csv"])
    assert "read as id, latitude, longitude" in cli("plan", path, "--range-m", 1).err
    assert load_scenario(path, Overrides(coords="xy"), range_m=1).origin is None
    assert (
        load_scenario(write("lab.txt", "0.125 1.5\n3.962 7.931\n2.5 4.339\n"), range_m=1).origin
        is None
    )


def test_a_projected_table(cli, write):
    path = write("a.csv", "id,easting,northing\na,500000,0\nb,500000,1000\n")
    scenario = load_scenario(path, Overrides(crs="EPSG:32611"), range_m=1)
    assert (scenario.origin.lat_deg, scenario.origin.lon_deg) == pytest.approx((0, -117))
    assert scenario.heads[0].position.y_m == pytest.approx(1000 / 0.9996, abs=0.01)
    swapped = write("b.csv", "id,x,y\na,5180586,493383\n")
    assert (
        "line 2: (5180586, 493383) is not in the area"
        in cli("plan", swapped, "--range-m=1", "--crs=EPSG:26911").error
    )


def test_init_writes_a_scenario_of_the_same_field(cli, write, tmp_path):
    table, out = write("a.csv", TABLE), tmp_path / "field.yaml"
    assert cli("init", table, "--preset", "x500", "-o", out).status == 0
    made, read = load_scenario(out), load_scenario(table, Overrides(preset="x500"))
    assert made == read
    assert "lat: -35.36," in out.read_text()
    assert "# Either range_m" in cli("init", table).out
    assert "exists already" in cli("init", table, "-o", out).error


@pytest.mark.parametrize(
    ("name", "heads"),
    [
        ("sensors/cookfarm_loggers.csv", 41),
        ("sensors/mote_locs.txt", 53),
        ("sensors/metr_la_locations.csv", 206),
        ("sensors/pems_bay_locations.csv", 324),
        ("sensors/iotlab_toulouse_positions.json", None),
        ("missions/wrestrc_waypoints.kml", 26),
        ("missions/qgroundcontrol_sample.plan", 3),
        ("missions/qgroundcontrol_sample_with_survey.plan", 8),
        ("missions/simple.plan", 8),
        ("missions/MissionPlanner.waypoints", 5),
        ("missions/CMAC-circuit.txt", 5),
    ],
)
def test_a_public_file_plans_as_it_stands(cli, name, heads):
    heads = (
        heads
        or sum(at["x"] != "-" for at in json.loads(public_data(name).read_text()).values()) - 1
    )
    plan = cli("plan", public_data(name), "--range-m", 900, "--iterations", 50, "--json").json
    assert len(plan["routes"]) == heads


def test_every_tsplib_file_plans(cli):
    for path in public_data("tsplib").glob("*.tsp"):
        plan = cli("plan", path, "--range-m", 900, "--iterations", 20, "--json").json
        assert path.stem.endswith(str(len(plan["routes"]) + 1))


def test_a_continent_is_refused_with_its_extent(cli):
    error = cli("plan", public_data("missions/us_cities.geojson"), "--range-m", 900).error
    assert "the field's extent is" in error


def test_a_real_geofence_is_kept():
    scenario = load_scenario(public_data("missions/simple.plan"), range_m=900)
    assert scenario.origin == LatLon(-35.3632621, 149.1652374, 585)
    assert [len(outline) for outline in scenario.zones.keep_in] == [4, 24]
