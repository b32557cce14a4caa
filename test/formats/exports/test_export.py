import csv
import json
import math
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from pymavlink import mavwp
from pyproj import Geod
from shapely import geometry

from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.formats.scenario.writer import format_scenario

from support import public_data

FIELD = """\
origin: {lat: -17.0, lon: 179.999, alt: 536}
fusion_center: {x: 0, y: 0}
heads:
  - {id: "=1+1", x: 400, y: 10}
  - {id: "<b>&é", x: 200, y: 0}
uav: {preset: x500, hover_s: 10}
keep_out: [[{x: 150, y: -80}, {x: 250, y: -80}, {x: 250, y: 40}, {x: 150, y: 40}]]
"""


def apart_m(a, b):
    return Geod(ellps="WGS84").inv(a[1], a[0], b[1], b[0])[2]


@pytest.fixture
def export(cli, write, tmp_path):
    def run(name, *options, text=FIELD):
        result = cli("export", write("field.yaml", text), "-o", tmp_path / name, *options)
        assert result.status == 0, result.err
        return tmp_path / name

    return run


def loaded(path):
    loader = mavwp.MAVWPLoader()
    return [loader.wp(index) for index in range(loader.load(str(path)))]


def test_pymavlink_loads_the_waypoints(export):
    path = export("a.waypoints")
    home, *items = loaded(path)
    assert "\n\n" not in path.read_text()
    assert (home.frame, home.x, home.y, home.z) == (0, -17, 179.999, 536)
    assert [item.command for item in items] == [22, 178, 16, 16, 16, 16, 16, 16, 21]
    flown = [item for item in items if item.command == 16]
    assert {(item.frame, item.z) for item in [items[0], *flown]} == {(3, 20)}
    assert [item.param1 for item in flown] == [0, 0, 10, 0, 0, 0]
    assert apart_m((home.x, home.y), (flown[2].x, flown[2].y)) == pytest.approx(
        math.hypot(400, 10), abs=0.01
    )
    assert flown[2].y < 0 < home.y
    assert (items[1].param1, items[1].param2, items[-1].x) == (1, 5, -17)


@pytest.mark.parametrize(("autopilot", "firmware"), [("px4", 12), ("ardupilot", 3)])
def test_the_plan_is_strict_json_with_the_same_items(export, autopilot, firmware):
    plan = json.loads(
        export("a.plan", "--autopilot", autopilot).read_text(), parse_constant=pytest.fail
    )
    assert plan["mission"]["firmwareType"] == firmware
    theirs = loaded(export("a.waypoints", "--autopilot", autopilot))[1:]
    for item, row in zip(plan["mission"]["items"], theirs, strict=True):
        assert (item["command"], item["frame"]) == (row.command, row.frame)
        assert item["params"][4:] == pytest.approx([row.x, row.y, row.z], abs=1e-7)


def test_our_geofence_and_scenario_read_back(export, write):
    ours = load_scenario(write("a.yaml", FIELD))
    assert load_scenario(write("b.yaml", format_scenario(ours))) == ours
    export("fence.plan")
    fenced = load_scenario(write("c.yaml", FIELD.split("keep_out")[0] + "geofence: fence.plan"))
    for a, b in zip(fenced.zones.keep_out[0], ours.zones.keep_out[0], strict=True):
        assert a.distance_m(b) < 1e-3


def test_in_wind_each_leg_gets_the_ground_speed_of_the_planned_airspeed(export):
    text = FIELD.split("keep_out")[0].replace("y: 10", "y: 0")
    items = loaded(export("a.waypoints", "--wind", "3,270", text=text))
    assert [item.param2 for item in items if item.command == 178] == [8, 2]


def test_the_plan_has_the_structure_of_a_real_one(export):
    ours = json.loads(export("a.plan").read_text())
    real = json.loads(public_data("missions/qgroundcontrol_sample.plan").read_text())
    fence = json.loads(public_data("missions/simple.plan").read_text())["geoFence"]["polygons"][0]

    def shape(value):
        return (
            {key: shape(part) for key, part in value.items()}
            if isinstance(value, dict)
            else type(value) is list
        )

    assert shape(ours) == shape(real)
    assert shape(ours["geoFence"]["polygons"][0]) == shape(fence)
    by_frame = {item["frame"]: shape(item) for item in real["mission"]["items"]}
    assert all(shape(item) == by_frame[item["frame"]] for item in ours["mission"]["items"])
    theirs, mine = (
        p.read_text().splitlines()
        for p in (public_data("missions/CMAC-circuit.txt"), export("a.waypoints"))
    )
    assert mine[0] == theirs[0]
    assert {len(line.split("\t")) for line in [*mine[1:], *theirs[1:]]} == {12}


def test_maps_keep_ids_as_text_and_the_tour_off_the_zone(export):
    features = json.loads(export("a.geojson").read_text())["features"]
    by_role = {f["properties"]["role"]: geometry.shape(f["geometry"]) for f in features}
    assert by_role["tour"].disjoint(by_role["keep_out"])
    assert all(abs(a[0] - b[0]) < 1 for a, b in pairwise(by_role["tour"].coords))
    names = [
        e.text
        for e in ElementTree.parse(export("a.kml")).iter("{http://www.opengis.net/kml/2.2}name")
    ]
    assert names[:3] == ["fusion_center", "=1+1", "<b>&é"]
    for name in ("a.geojson", "a.kml"):
        heads = load_scenario(export(name), range_m=1).heads
        assert [(h.id, round(h.position.x_m, 2)) for h in heads] == [("=1+1", 400), ("<b>&é", 200)]


def test_a_spreadsheet_runs_no_id(export):
    rows = list(csv.DictReader(export("a.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["id"], row["role"]) for row in rows if row["role"] in ("visited", "forwards")] == [
        ("'=1+1", "visited"),
        ("<b>&é", "forwards"),
    ]


def test_refusals_leave_the_old_file(cli, write):
    old, table = write("old.plan", "old"), write("a.csv", "id,x,y\na,0,0\nb,30,40\n")
    assert "--origin LAT,LON" in cli("export", table, "--range-m", 200, "-o", old).error
    assert "is an input" in cli("export", table, "--range-m", 200, "-o", table).error
    grounded = cli("export", table, "--range-m", 20, "--origin", "-35,149", "-o", old)
    assert (grounded.status, old.read_text()) == (3, "old")
    done = cli("export", table, "--range-m", 200, "--origin", "-35,149", "-o", old)
    assert "20 m above home (--altitude-m), at 5 m/s" in done.out


def test_the_waypoints_lie_on_the_sensors_of_los_angeles(cli, tmp_path):
    table, options = (
        public_data("sensors/metr_la_locations.csv"),
        ("--range-m=40000", "--iterations=300"),
    )
    sensors = {
        r["sensor_id"]: (float(r["latitude"]), float(r["longitude"]))
        for r in csv.DictReader(table.read_text().splitlines())
    }
    tour = cli("plan", table, *options, "--json").json["tour"]
    assert cli("export", table, *options, "-o", tmp_path / "la.plan").status == 0
    items = json.loads((tmp_path / "la.plan").read_text())["mission"]["items"]
    flown = [item["params"][4:6] for item in items if item["command"] == 16]
    assert len(tour) > 20
    assert (
        max(apart_m(at, sensors[s]) for at, s in zip(flown, [*tour, "773869"], strict=True)) < 0.01
    )
