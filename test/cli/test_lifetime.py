"""uav-collect lifetime, and the batteries' way in from files and out into missions."""

import csv

import pytest

from uav_cluster_collect import load_scenario
from uav_cluster_collect.formats.exports.plan_json import plan_from_dict
from uav_cluster_collect.model.check import check_plan

PAPER_5 = "paper_5", "--range-m", 30, "--head-battery-j", 100_000
FIELD = "fusion_center: {x: 0, y: 0}\nuav: {range_m: 12}\n"


def test_json(cli):
    life = cli("lifetime", *PAPER_5, "--json").json
    assert (life["version"], life["rounds"], life["repeated_rounds"]) == (1, 2373, 1250)
    assert life["upper_bound"] == pytest.approx(2373.6, abs=0.1)
    assert sum(entry["rounds"] for entry in life["schedule"]) == 2373
    for entry in life["schedule"]:
        check_plan(load_scenario("paper_5", range_m=30), plan_from_dict(entry["plan"]))


def test_the_summary_and_the_picture(cli, tmp_path):
    said = cli("lifetime", *PAPER_5, "--plot", tmp_path / "life.svg").out
    assert "2,373 rounds until a head is empty; proven the longest" in said
    assert "1,250 rounds, so this is 1.90 times as long" in said
    assert "Limited by   ch" in said
    picture = (tmp_path / "life.svg").read_text()
    for words in ("the schedule", "after 2,373", "after 1,250", "uav-oriented", "half dead"):
        assert words in picture


@pytest.mark.parametrize(
    ("head", "words"),
    [
        ("battery_j: 0", "0 rounds: these start empty: a"),
        ("battery_j: 5, harvest_j: 64", "for ever"),
        ("battery_j: 5", "0 rounds until a head is empty"),
    ],
)
def test_plain_answers(cli, write, tmp_path, head, words):
    file = write("a.yaml", f"{FIELD}heads: [{{id: a, x: 8, y: 0, {head}}}]")
    assert words in cli("lifetime", file, "--plot", tmp_path / "a.png").out
    assert cli("lifetime", file, "--json").json["rounds"] == (None if "ever" in words else 0)


def test_refusals(cli, write):
    assert "--head-battery-j" in cli("lifetime", "paper_5").error
    assert "not by gamedf" in cli("lifetime", *PAPER_5, "--solver", "gamedf").error
    file = write("a.yaml", f"{FIELD}heads: [{{id: a, x: 8, y: 0, idle_j: -1}}]")
    assert "idle_j must be at least 0" in cli("lifetime", file).error


@pytest.mark.parametrize(
    "table",
    [
        "id,x,y,battery_j,idle_j,harvest_j\nhome,0,0,,,\na,8,0,7200,0.5,\nb,0,8,,,2",
        "id;x;y;Battery (Wh);Idle [J];harvest kJ\nhome;0;0;;;\na;8;0;2;0,5;\nb;0;8;;;0,002",
        "id,x,y,battery,batteryJ,Idle J,Harvest (J)\nhome,0,0\na,8,0,3.7,7200,.5,NA\nb,0,8,3.9,,,2",
    ],
)
def test_a_table_gives_the_heads_their_batteries(write, table):
    a, b = load_scenario(write("a.csv", table), range_m=12).heads
    assert (a.battery_j, a.idle_j, a.harvest_j, b.battery_j, b.harvest_j) == (7200, 0.5, 0, None, 2)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("full", "must be a number"), ("20.000", "may mark decimals"), ("-5", "at least 0")],
)
def test_a_battery_that_is_unclear_is_refused(cli, write, cell, cause):
    file = write("a.csv", f"id,x,y,battery_j\nhome,0,0,\na,8,0,{cell}")
    assert cause in cli("lifetime", file, "--range-m", 12).error


def test_init_keeps_them(cli, tmp_path):
    assert cli("init", *PAPER_5, "-o", tmp_path / "a.yaml").status == 0
    assert {head.battery_j for head in load_scenario(tmp_path / "a.yaml").heads} == {100_000}


def test_export_writes_a_numbered_mission_for_each_plan_and_when_to_fly_it(cli, write, tmp_path):
    heads = "[{id: a, x: 300, y: 0}, {id: b, x: -290, y: 40}, {id: c, x: 20, y: 60}]"
    uav = "{preset: x500, battery_wh: 22, hover_s: 1.5, link_bps: 1e6}"
    defaults = "{battery_j: 1000, data_bits: 1.3e6}\nradio: {model: first_order}"
    origin = "origin: {lat: 47, lon: 8}\nfusion_center: {x: 0, y: 0}"
    file = write("a.yaml", f"{origin}\nheads: {heads}\nuav: {uav}\nhead_defaults: {defaults}")
    assert cli("export", file, "--lifetime", "-o", tmp_path / "m.plan").status == 0
    rows = list(csv.DictReader((tmp_path / "m_schedule.csv").read_text().splitlines()))
    assert sorted(row["file"] for row in rows) == ["m_1.plan", "m_2.plan"]
    assert int(rows[1]["first_round"]) == int(rows[0]["rounds"]) + 1
    assert sum(int(row["rounds"]) for row in rows) == cli("lifetime", file, "--json").json["rounds"]
    missions = (load_scenario(tmp_path / row["file"], range_m=1) for row in rows)
    reached_m = sorted(max((h.position.x_m for h in m.heads), key=abs) for m in missions)
    assert reached_m == pytest.approx([-290, 300], abs=0.1)
