"""Stops away from their heads, in each thing that we write."""

import csv
import json
import math
from xml.etree import ElementTree

import pytest
from pymavlink import mavwp
from pyproj import Geod

from uav_cluster_collect.formats.exports.plan_json import plan_from_dict, plan_to_dict

# The range takes it 350 m out, where all three are heard.
FIELD = """\
origin: {lat: 44.2, lon: 5.1}
fusion_center: {x: 0, y: 0}
head_defaults: {collect_radius_m: 90, required: true}
heads: [{id: a, x: 400, y: -30}, {id: b, x: 400, y: 30}, {id: c, x: 430, y: 0}]
uav: {range_m: 700, hover_s: 4}
"""


@pytest.fixture
def export(cli, write, tmp_path):
    def run(name):
        result = cli("export", write("field.yaml", FIELD), "-o", tmp_path / name)
        assert result.status == 0, result.err
        return tmp_path / name

    return run


def from_home_m(lon, lat):
    return Geod(ellps="WGS84").inv(5.1, 44.2, lon, lat)[2]


def test_the_plans_json_and_its_summary(cli, write):
    plan = cli("plan", write("field.yaml", FIELD), "--json").json
    (flight,) = plan["flights"]
    (stop,) = flight["stops"]
    assert (stop["heads"], stop["hold_s"]) == (plan["tour"], 12)
    assert flight["length_m"] == pytest.approx(2 * math.hypot(stop["x"], stop["y"]))
    assert plan_to_dict(plan_from_dict(plan)) == plan
    assert " + ".join(plan["tour"]) in cli("plan", write("field.yaml", FIELD)).out


def test_a_mission_has_one_waypoint_for_a_shared_stop(export):
    loader = mavwp.MAVWPLoader()
    _, *items = (loader.wp(n) for n in range(loader.load(str(export("a.waypoints")))))
    stop, _ = (item for item in items if item.command == 16)
    assert (stop.param1, from_home_m(stop.y, stop.x)) == (12, pytest.approx(350, abs=0.05))


def test_a_table_has_the_stop_and_the_heads(export):
    rows = list(csv.DictReader(export("a.csv").read_text(encoding="utf-8-sig").splitlines()))
    of_c = {row["role"]: round(float(row["x_m"])) for row in rows if row["id"] == "c"}
    assert of_c == {"stop": 350, "visited": 430}
    spent_j = sum(float(row["spent_j"] or 0) for row in rows)
    assert spent_j == pytest.approx(2 * (50**2 + 30**2) + 80**2, rel=1e-3)


def test_maps_have_the_stop_and_each_hand_over(export):
    features = json.loads(export("a.geojson").read_text())["features"]
    roles = [feature["properties"]["role"] for feature in features]
    stop = features[roles.index("stop")]["geometry"]["coordinates"]
    assert (roles.count("handover"), from_home_m(*stop)) == (3, pytest.approx(350, abs=0.05))
    names = [each.text for each in ElementTree.parse(export("a.kml")).findall(".//{*}name")]
    assert "c to the UAV" in names


def test_a_sweep_draws_both_curves(cli, tmp_path):
    options = "--collect-radius-m=4", "--ranges=15,20", "--json", "--plot", tmp_path / "a.svg"
    energy_j = {
        (plan["solver"], plan["range_m"]): plan["head_energy_j"]
        for plan in cli("sweep", "paper_5", *options).json
    }
    assert energy_j["auto", 20] < energy_j["overhead", 20] == 135
    assert energy_j["auto", 15] < energy_j["overhead", 15] == 182
    assert "overhead" in (tmp_path / "a.svg").read_text()
