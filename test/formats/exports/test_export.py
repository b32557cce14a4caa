import csv
import json
import math
from dataclasses import replace
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from pymavlink import mavwp
from pyproj import Geod
from shapely import geometry

from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.formats.scenario.writer import format_scenario
from uav_cluster_collect.model.check import check_plan

from support import plan_for, public_data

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


def test_it_does_not_write_over_a_fence_that_the_scenario_names(cli, write):
    ring = [[8.002, 47.002], [8.003, 47.002], [8.003, 47.003], [8.002, 47.002]]
    fence = write("f.geojson", text := json.dumps({"type": "Polygon", "coordinates": [ring]}))
    field = "fusion_center: {lat: 47, lon: 8}\nheads: [{id: a, x: 9, y: 9}]\nuav: {range_m: 99}\n"
    scenario = write("s.yaml", field + "geofence: {file: f.geojson, role: keep_out}")
    assert "is an input" in cli("export", scenario, "-o", fence).error
    assert fence.read_text() == text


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


def plan_file(path):
    return json.loads(path.read_text())


def test_holds_are_whole_seconds_and_the_battery_pays_for_them(cli, write, tmp_path):
    heads = ", ".join(f"{{id: h{n}, x: {20 * n}, y: 9, data_bits: 1.0e+5}}" for n in range(1, 13))
    text = FIELD.split("heads")[0] + f"heads: [{heads}]\nuav: {{preset: x500, link_bps: 2.0e+6}}"
    field, out, are_fewer = write("a.yaml", text), tmp_path / "a.waypoints", []
    for battery_wh in [15 + tenths / 5 for tenths in range(8)]:
        said = cli("export", field, "-o", out, "--battery-wh", battery_wh).out
        *holds, _ = (item.param1 for item in loaded(out)[1:] if item.command == 16)
        assert (set(holds), "holding 1 s at each head" in said) == ({1}, True)
        scenario = load_scenario(field)
        scenario = replace(scenario, uav=replace(scenario.uav, battery_wh=battery_wh))
        plan = plan_for(replace(scenario, whole_holds=True))
        by_hover = replace(scenario, uav=replace(scenario.uav, link_bps=None, hover_s=1))
        check_plan(by_hover, plan)
        are_fewer.append(len(holds) < len(plan_for(scenario).tour))
    assert any(are_fewer)


def test_circles_and_rally_points_stay_what_they_are(export, write):
    circles = [
        {
            "inclusion": False,
            "version": 1,
            "circle": {"center": [-17.0003, -179.999], "radius": 12},
        },
        {"inclusion": True, "version": 1, "circle": {"center": [-17.0, 179.999], "radius": 900}},
    ]
    write("masts.plan", json.dumps({"fileType": "Plan", "geoFence": {"circles": circles}}))
    text = FIELD + "geofence: masts.plan\nrally_points: [{lat: -17.001, lon: 179.998, alt: 30}]"
    for scenario in (text, format_scenario(load_scenario(write("a.yaml", text)), for_editing=True)):
        plan = plan_file(export("a.plan", text=scenario))
        for ours, theirs in zip(plan["geoFence"]["circles"], circles, strict=True):
            assert (ours["inclusion"], ours["circle"]["radius"]) == (
                theirs["inclusion"],
                theirs["circle"]["radius"],
            )
            assert apart_m(ours["circle"]["center"], theirs["circle"]["center"]) < 0.01
        assert len(plan["geoFence"]["polygons"]) == 1
        assert plan["rallyPoints"]["points"] == [[-17.001, 179.998, 30]]


def grid(count, side_m):
    rows = (f"p{n},{side_m * (n % 25)},{side_m * (n // 25)}" for n in range(count + 1))
    return "id,x,y\n" + "\n".join(rows)


@pytest.mark.parametrize(("side_m", "most"), [(10, 1), (200, 41)])
def test_a_speed_is_written_only_where_it_matters(cli, write, tmp_path, side_m, most):
    options = "--origin=44,5", "--preset=mavic3", "--battery-wh=900", "--wind=3,270"
    field = write("a.csv", grid(49, side_m))
    assert cli("export", field, *options, "--iterations=50", "-o", tmp_path / "a.plan").status == 0
    items = plan_file(tmp_path / "a.plan")["mission"]["items"]
    assert (side_m > 10) < sum(item["command"] == 178 for item in items) <= most


@pytest.mark.parametrize(
    ("name", "options", "cautions"),
    [
        ("a.plan", "", []),
        ("a.plan", "--speed-mps 13", ["PX4's default is 12 m/s"]),
        (
            "a.plan",
            "--autopilot ardupilot --speed-mps 8 --wind 3,270",
            ["WPNAV_SPEED", "circle of 300 m"],
        ),
        ("a.waypoints", "--altitude-m 120", ["no geofence", "circle of 300 m", "ends at 100 m"]),
        ("a.waypoints", "--autopilot px4", ["no geofence", "PX4 rejects"]),
    ],
)
def test_it_warns_of_what_the_autopilot_would_not_take(
    cli, write, tmp_path, name, options, cautions
):
    done = cli("export", write("a.yaml", FIELD), "-o", tmp_path / name, *options.split())
    warnings = [line for line in done.err.splitlines() if line.startswith("warning")]
    assert all(text in line for text, line in zip(cautions, warnings, strict=True))


def test_it_counts_items_and_fence_points(cli, write, tmp_path):
    options = "--origin=44,5", "--range-m=99000", "--iterations=300", "-o", tmp_path / "a.plan"
    done = cli("export", write("a.csv", grid(520, 10)), *options)
    assert "524 items" in done.out
    assert "524 items, and many PX4 boards hold only 500" in done.err
    assert "items" not in cli("export", tmp_path / "a.csv", *options, "--autopilot=ardupilot").err
    ring = ", ".join(
        f"{{x: {900 * math.cos(n / 11)}, y: {900 * math.sin(n / 11)}}}" for n in range(66)
    )
    done = cli("export", write("a.yaml", f"{FIELD}keep_in: [[{ring}]]"), "-o", tmp_path / "a.plan")
    assert "70 points, and many PX4 boards hold only 64" in done.err
