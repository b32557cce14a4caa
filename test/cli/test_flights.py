"""`--flights` on the command line, and `uav.flights` in a file."""

import csv
import json

import pytest
from pymavlink import mavwp

from uav_cluster_collect import InputError, load_scenario
from uav_cluster_collect.cli.main import main

CROSS = "id,x,y\nhome,0,0\ne,100,0\nn,0,100\nw,-100,0\ns,0,-100\n"


@pytest.fixture
def run(write, capsys):
    field = write("cross.csv", CROSS)

    def run(command, *options):
        assert main([command, str(field), "--range-m=350", *map(str, options)]) == 0
        return capsys.readouterr()

    return run


def test_plan_shows_each_flight(run):
    plan = json.loads(run("plan", "--flights=3", "--json").out)
    assert [len(flight["stops"]) for flight in plan["flights"]] == [2, 2]
    assert plan["tour"] == [stop["heads"][0] for f in plan["flights"] for stop in f["stops"]]
    assert plan["tour_length_m"] == pytest.approx(2 * (200 + 100 * 2**0.5))
    said = run("plan", "--flights=3").out
    for text in ("Tour 1 ", "Tour 2 ", "Flight 2     341.42 m of 350 m", "uses 2 of the 3 flights"):
        assert text in said


def test_export_writes_a_mission_for_each_flight_and_warns_of_a_stale_one(run, tmp_path):
    (tmp_path / "m_3.waypoints").write_text("old")
    said = run("export", "--flights=3", "--origin=47,8", "-o", tmp_path / "m.waypoints")
    assert "m_3.waypoints is from an earlier export" in said.err
    places = set()
    for name in ("m_1.waypoints", "m_2.waypoints"):
        (loader := mavwp.MAVWPLoader()).load(str(tmp_path / name))
        commands = [item.command for item in loader.wpoints[1:]]
        assert (commands[0], commands[-1], commands.count(16)) == (22, 21, 3)
        places |= {(round(i.x, 4), round(i.y, 4)) for i in loader.wpoints if i.command == 16}
    assert len(places) == 5
    assert not (tmp_path / "m.waypoints").exists()


def test_a_map_and_a_table_hold_all_flights(run, tmp_path):
    for name in ("m.geojson", "m.csv", "m.kml"):
        run("export", "--flights=2", "--origin=47,8", "-o", tmp_path / name)
    features = json.loads((tmp_path / "m.geojson").read_text())["features"]
    assert [f["properties"]["flight"] for f in features if f["properties"]["role"] == "tour"] == [
        1,
        2,
    ]
    rows = list(csv.DictReader((tmp_path / "m.csv").read_text().splitlines()))
    assert "".join(row["flight"] for row in rows) == "11112222"
    run("plot", "--flights=2", "-o", tmp_path / "m.svg")
    assert "flight 2" in (tmp_path / "m.svg").read_text()


def test_a_lifetimes_missions_are_numbered_by_plan_and_flight(run, tmp_path):
    options = "--range-m=210", "--flights=2", "--head-battery-j=1e6", "--origin=47,8", "--lifetime"
    run("export", *options, "-o", tmp_path / "m.plan")
    rows = list(csv.DictReader((tmp_path / "m_schedule.csv").read_text().splitlines()))
    assert len(rows) > 1
    for row in rows:
        assert row["file"] == f"m_{row['plan']}_1.plan; m_{row['plan']}_2.plan"
        assert all((tmp_path / name).exists() for name in row["file"].split("; "))


def test_sweep_says_how_many_packs_it_takes(run, tmp_path):
    rows = json.loads(run("sweep", "--range-m=210", "--flights=3", "--json").out)
    assert [(row["max_flights"], row["head_energy_j"]) for row in rows] == [
        (1, 30_000),
        (2, 20_000),
        (3, 10_000),
    ]
    said = run("sweep", "--range-m=210", "--flights=3", "--plot", tmp_path / "s.png").out
    assert "it takes 4 flights to visit 4 of 4 heads, and more gain nothing" in said
    by_range = json.loads(
        run("sweep", "--ranges=210,350", "--flights=2", "--solver=auto", "--json").out
    )
    assert [row["head_energy_j"] for row in by_range] == [20_000, 0]


def test_a_scenario_has_its_flights_and_init_keeps_them(run, write, tmp_path):
    run("init", "--flights=3", "-o", tmp_path / "s.yaml")
    assert load_scenario(tmp_path / "s.yaml").uav.flights == 3
    assert load_scenario(tmp_path / "s.yaml", flights=2).uav.flights == 2
    for wrong in ("2.5", "0", "many"):
        text = (tmp_path / "s.yaml").read_text().replace("flights: 3", f"flights: {wrong}")
        with pytest.raises(InputError, match="flights"):
            load_scenario(write("wrong.yaml", text))
