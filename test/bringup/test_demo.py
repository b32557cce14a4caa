"""The whole graph over real DDS."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

from uav_cluster_collect.bringup import simulated_mission
from uav_cluster_collect.bringup.processes import NodeProcess

from support import UAV_COLLECT, public_data

pytestmark = pytest.mark.dds


def demo(*arguments):
    command = [*UAV_COLLECT, "demo", "--json", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=180)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def assert_flown_as_planned(outcome, readings, range_m, rounds=1):
    assert outcome["landed_home"]
    assert outcome["readings_sent"] == outcome["readings_delivered"] == readings
    assert outcome["duplicates"] == 0
    assert outcome["flown_m"] <= rounds * range_m
    plan = outcome["plan"]
    assert outcome["flown_m"] == pytest.approx(rounds * plan["tour_length_m"], rel=0.05)
    assert outcome["head_energy_j"] == pytest.approx(rounds * plan["head_energy_j"], rel=0.01)


def test_the_papers_field_for_two_rounds():
    outcome = demo("paper_10", "--solver", "gamedf", "--rounds", 2, "--speedup", 50)
    assert outcome["plan"]["head_energy_j"] == 45
    assert_flown_as_planned(outcome, readings=60, range_m=30, rounds=2)


def test_a_battery_in_wind_around_a_zone_lands_with_the_planned_energy():
    outcome = demo("orchard")
    assert outcome["plan"]["detours"]
    assert_flown_as_planned(outcome, readings=36, range_m=3000)
    assert outcome["uav_energy_j"] == pytest.approx(outcome["plan"]["uav_energy_j"], rel=0.05)


def test_stops_in_radio_range_are_flown_metered_and_replayed(cli, tmp_path):
    # By iterations, since a search that the clock ends on a busy machine cannot be replayed.
    options = "--collect-radius-m=80", "--iterations=500"
    outcome = demo("orchard", *options, "--record", tmp_path / "bag")
    assert outcome["plan"]["head_energy_j"] < 35  # It is 57 J overhead.
    assert_flown_as_planned(outcome, readings=36, range_m=3000)
    assert cli("replay", tmp_path / "bag", "--check").status == 0
    assert (
        cli("replay", tmp_path / "bag", "--json").json[0]["flights"] == outcome["plan"]["flights"]
    )


def test_three_flights_a_round_are_flown_metered_and_replayed(cli, tmp_path):
    options = "--range-m=20", "--flights=3", "--rounds=2", "--speedup=50"
    outcome = demo("paper_10", *options, "--record", tmp_path / "bag")
    assert len(outcome["plan"]["flights"]) == 3
    assert_flown_as_planned(outcome, readings=60, range_m=3 * 20, rounds=2)
    assert cli("replay", tmp_path / "bag", "--check").status == 0
    assert len(cli("replay", tmp_path / "bag", "--json").json) >= 2 * 3


def test_a_fast_drain_is_replanned_in_flight():
    outcome = demo("orchard", "--drain", 1.25, "--speedup", 40)
    assert outcome["replans"] >= 1
    assert outcome["landed_home"]
    assert outcome["uav_energy_j"] <= 0.8 * 24 * 3600
    assert outcome["readings_delivered"] == 36


def test_a_tailwind_that_nobody_forecast_leaves_the_reserve(write):
    field = write("a.csv", "id,x,y\nbase,0,0\nfar,1500,0\n")
    outcome = demo(field, "--preset", "x500", "--true-wind", "3,270", "--gust-mps", 0.3)
    assert outcome["plan"]["tour"] == ["far"]
    assert (outcome["landed_home"], outcome["readings_delivered"]) == (True, 3)
    assert outcome["uav_energy_j"] <= 0.8 * 74 * 3600


@pytest.mark.long
def test_no_uav_runs_until_the_first_plan_is_heard_since_a_replan_would_replace_it(
    cli, monkeypatch
):
    events = []

    def note(kind, method, event):
        real = getattr(kind, method)

        def noting(self, first, *rest):
            events.append(event(first))
            real(self, first, *rest)

        monkeypatch.setattr(kind, method, noting)

    note(NodeProcess, "__init__", lambda spec: spec.executable)
    note(simulated_mission.Observer, "_on_plan", lambda _: "plan")
    assert cli("demo", "paper_5", "--speedup", 50, "--json").json["landed_home"]
    assert events.index("planner") < events.index("plan") < events.index("uav")


def test_it_ends_when_a_head_has_fallen_silent_with_its_readings(write):
    field = write("a.csv", "id,x,y\nbase,0,0\nfar,250,0\n")
    outcome = demo(field, "--range-m", 600, "--mute", "far", "--speedup", 3.5)
    assert (outcome["replans"], outcome["landed_home"]) == (1, True)
    assert (outcome["readings_sent"], outcome["readings_delivered"]) == (3, 0)


@pytest.mark.long
def test_a_real_field_in_utm_metres():
    outcome = demo(public_data("sensors/cookfarm_loggers.csv"), "--range-m", 2000, "--speedup", 500)
    assert_flown_as_planned(outcome, readings=41 * 3, range_m=2000)


@pytest.mark.parametrize(
    ("rows", "range_m", "visited"),
    [
        pytest.param("", 10, 0, marks=pytest.mark.long),
        pytest.param("uav,3,4\n007,6,8\n", 0, 0, marks=pytest.mark.long),
        ("a b,3,4\na-b,3,4\n日本,0,0\nNO,6,8\n", 10, 3),
    ],
)
def test_small_hard_fields(write, rows, range_m, visited):
    outcome = demo(
        write("a field.csv", f"id,x,y\nbase,0,0\n{rows}"), "--range-m", range_m, "--speedup", 50
    )
    assert len(outcome["plan"]["tour"]) == visited
    assert_flown_as_planned(outcome, readings=3 * rows.count("\n"), range_m=range_m)


def test_no_plan_is_status_3():
    done = subprocess.run([*UAV_COLLECT, "demo", "--solver", "wsn-oriented"], capture_output=True)
    assert done.returncode == 3
    assert b"visiting every head takes 42.0" in done.stderr


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize(("signal_", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_an_ended_demo_leaves_no_process_and_no_traceback(signal_, status, tmp_path):
    with subprocess.Popen(
        [*UAV_COLLECT, "demo", "--speedup", "1"],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        env=os.environ | {"TMPDIR": str(tmp_path)},
    ) as process:
        next(line for line in process.stderr if "flying" in line)
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        os.killpg(process.pid, signal_)
        assert "Traceback" not in process.stderr.read()
    assert (process.returncode, len(children)) == (status, 5)
    deadline_s = time.monotonic() + 30
    while any(map(is_running, children)):
        assert time.monotonic() < deadline_s
        time.sleep(0.05)


def test_a_flight_over_terrain_is_recorded_with_its_ground_and_repeats(cli, tmp_path):
    pytest.importorskip("rasterio")
    from hills import hilly

    hilly(tmp_path, heads="[{id: a, x: 150, y: 0}, {id: b, x: -60, y: 130}]")
    outcome = demo(tmp_path / "field.yaml", "--record", tmp_path / "bag")
    assert (outcome["landed_home"], outcome["readings_delivered"]) == (True, 6)
    assert sorted(outcome["collected"]) == ["a", "b"]
    assert outcome["uav_energy_j"] == pytest.approx(outcome["planned_uav_energy_j"], rel=0.08)
    (tmp_path / "hills.tif").unlink()
    checked = cli("replay", tmp_path / "bag", "--check")
    assert (checked.status, "warning" in checked.err) == (0, False)


def test_heads_with_batteries_take_turns_and_the_flight_replays(cli, tmp_path):
    pytest.importorskip("rosbags")
    field = "paper_5", "--range-m", 30, "--head-battery-j", 230
    options = "--rounds", 3, "--speedup", 50, "--record", tmp_path / "bag"
    flown = demo(*field, *options)
    assert flown["readings_delivered"] == flown["readings_sent"] == 45  # One plan lasts 2 rounds.
    assert flown["head_energy_j"] == pytest.approx(flown["planned_head_energy_j"], rel=0.01)
    plans = cli("replay", tmp_path / "bag", "--check", "--json").json
    assert len({tuple(plan["tour"]) for plan in plans}) > 1
