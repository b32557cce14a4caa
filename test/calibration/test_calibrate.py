import json

import numpy as np
import pytest
import yaml

from logged import TRIANGLE, Aircraft, as_csv, energy_j

AIRCRAFT = Aircraft()
FLIGHTS = [
    AIRCRAFT.fly(speed_mps=4, height_m=20),
    AIRCRAFT.fly(speed_mps=8, height_m=40, hold_s=12),
    AIRCRAFT.fly(speed_mps=12, height_m=70),
    AIRCRAFT.fly(((0, 200), (0, 0)), speed_mps=6, height_m=50),
]


@pytest.fixture
def logs(write):
    return lambda *flights: [write(f"{n}.csv", as_csv(rows)) for n, rows in enumerate(flights)]


def noisy(rows, seed=0):
    """Add a receiver's jitter and one stray fix, a barometer's drift, and a sensor's noise."""
    rows = rows + np.random.default_rng(seed).normal(0, [0, 0.05, 0.05, 0.1, 15], rows.shape)
    rows[:, 3] += np.linspace(100, 96, len(rows))
    rows[len(rows) // 2, 1] += 300
    return rows


@pytest.mark.parametrize("spoil", [np.array, noisy, lambda rows: rows[::10]])
def test_it_finds_the_aircraft(cli, logs, spoil):
    result = cli("calibrate", *logs(*map(spoil, FLIGHTS)), "--json").json
    uav = result["uav"]
    assert (result["version"], result["not_fitted"]) == (1, ["battery_wh"])
    powers = [uav[f"{stage}_power_w"] for stage in ("cruise", "hover", "climb")]
    assert powers == pytest.approx([210, 230, 300], rel=0.02)
    assert [uav["climb_mps"], uav["descent_mps"]] == pytest.approx([3, 2], rel=0.05)
    assert uav["accel_mps2"] == pytest.approx(2.5, rel=0.2)
    assert uav["settle_s"] == pytest.approx(2, abs=0.6)
    assert uav["takeoff_s"] == pytest.approx(3, abs=1)
    assert uav["landing_s"] == pytest.approx(5 / 0.7 - 5 / 2, abs=1.5)
    assert result["held_out"]["flights"] == 4
    assert result["held_out"]["mean_abs_error"] < 0.01


@pytest.mark.parametrize(
    "corners",
    [TRIANGLE, ((80, 0), (160, 0), (240, 0), (0, 0)), ((90, 0), (90, 12), (0, 12), (0, 0))],
    ids=["triangle", "stops along a line", "a short leg"],
)
def test_it_recovers_the_route(cli, logs, corners):
    rows = AIRCRAFT.fly(corners, speed_mps=7, height_m=35, hold_s=10)
    (flight,) = cli("calibrate", *logs(noisy(rows)), "--json").json["flights"]
    length_m = np.hypot(*np.diff([(0, 0), *corners], axis=0).T).sum()
    assert flight["legs"] == len(corners)
    found = [flight[key] for key in ("length_m", "speed_mps", "altitude_m", "logged_j")]
    assert found == pytest.approx([length_m, 7, 35, energy_j(rows)], rel=0.02)
    assert flight["hold_s"] == pytest.approx((10 + 2) * (len(corners) - 1), rel=0.1)


def test_the_pasted_block_plans_a_flight_unlike_those_logged(cli, logs, write):
    text = cli("calibrate", *logs(*FLIGHTS)).out
    block = yaml.safe_load(text[text.index("\nuav:") :])
    assert block["uav"] == cli("calibrate", *logs(*FLIGHTS), "--json").json["uav"]

    turns = np.linspace(0, 2 * np.pi, 13)[1:-1]
    ring = np.column_stack([40 * np.sin(turns), 40 - 40 * np.cos(turns)]).tolist()
    block["uav"] |= {"battery_wh": 100, "speed_mps": 10, "altitude_m": 15, "hover_s": 3}
    heads = [{"id": f"h{n}", "x": x, "y": y, "required": True} for n, (x, y) in enumerate(ring)]
    scenario = block | {"fusion_center": {"x": 0, "y": 0}, "heads": heads}
    plan = cli("plan", write("ring.yaml", yaml.safe_dump(scenario)), "--json").json
    flown = AIRCRAFT.fly([*ring, (0, 0)], speed_mps=10, height_m=15, hold_s=3)
    assert plan["uav_energy_j"] == pytest.approx(energy_j(flown), rel=0.02)


def test_a_flight_has_no_part_in_the_keys_that_plan_it(cli, logs):
    def last(watts_factor):
        rows = AIRCRAFT.fly() * [1, 1, 1, 1, watts_factor]
        return cli("calibrate", *logs(*FLIGHTS, rows), "--json").json["flights"][-1]

    usual, laden = last(1), last(1.25)
    assert laden["planned_j"] == usual["planned_j"]
    assert laden["error"] == pytest.approx(-0.2, abs=0.01)


def test_one_flight_has_no_error_and_a_copy_does_not_give_it_one(cli, logs):
    paths = logs(FLIGHTS[0], FLIGHTS[0])
    result = cli("calibrate", *paths)
    assert "1.csv: it repeats an earlier log" in result.err
    assert "No flight could be left out" in result.out
    assert "# hover_power_w keeps its default, 210: it never hovered" in result.out
    assert cli("calibrate", *paths, "--json").json["held_out"] is None


def test_a_hover_gives_no_keys_of_legs(cli, logs):
    result = cli("calibrate", *logs(AIRCRAFT.fly((), hold_s=60)), "--json").json
    assert result["uav"]["cruise_power_w"] == result["uav"]["hover_power_w"] == 230
    assert {"cruise_power_w", "speed_mps", "accel_mps2", "settle_s"} < set(result["not_fitted"])


def test_motors_that_idle_on_the_ground_are_no_hover(cli, logs):
    idling = AIRCRAFT.fly((), height_m=5, hold_s=300) * [1, 1, 1, 0.3, 0.2]
    result = cli("calibrate", *logs(*FLIGHTS, idling), "--json")
    assert "4.csv: it draws too little to be hovering" in result.err
    assert result.json["uav"]["hover_power_w"] == 230


def test_a_log_may_hold_several_flights_and_hours_of_standing_by(cli, logs):
    first, second = FLIGHTS[0][::5], FLIGHTS[2][::5]
    rows = np.concatenate([first, np.tile([0, 0, 0, 0, 25.0], (15_000, 1)), second])
    rows[:, 0] = np.arange(len(rows)) / 2
    flights = cli("calibrate", *logs(rows), "--json").json["flights"]
    assert [flight["log"][-2:] for flight in flights] == ["#1", "#2"]
    expected_j = [energy_j(FLIGHTS[0]), energy_j(FLIGHTS[2])]
    assert [flight["logged_j"] for flight in flights] == pytest.approx(expected_j, rel=0.015)


def test_a_log_may_be_cut_to_the_flight_or_in_the_air(cli, logs):
    cut = AIRCRAFT.fly(standby_s=0)
    assert "landing_s" in cli("calibrate", *logs(cut), "--json").json["uav"]

    aloft = cut[cut[:, 3] == 30]
    alone = cli("calibrate", *logs(aloft), "--json").json
    assert {"altitude_m", "takeoff_s", "landing_s"} < set(alone["not_fitted"])
    for flight in cli("calibrate", *logs(*FLIGHTS, cut, aloft), "--json").json["flights"]:
        assert abs(flight["error"]) < 0.015


def test_a_folder_is_read_and_what_is_no_flight_is_passed_over(cli, logs, write, tmp_path):
    logs(*FLIGHTS[:2])
    write("index.csv", "flight,speed\n1,4\n")
    readme = write("README.md", "Two flights.")
    for arguments in ([tmp_path], tmp_path.iterdir()):
        result = cli("calibrate", *arguments, "--json")
        assert len(json.loads(result.out)["flights"]) == 2
        assert "note: passed over" in result.err
        assert "index.csv: not a flight log" in result.err
    assert "none of the 2 files" in cli("calibrate", readme, tmp_path / "index.csv").error


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (FLIGHTS[0][:30], "no flight: it never moves"),
        (FLIGHTS[0] * [1, 0, 0, 0, 1], "no flight: it never moves"),
        (FLIGHTS[0] * [1, 1, 1, 1, 0.02], "on over 15 W"),
        (FLIGHTS[0] * [1, 1, 1, -1, 1], "heights must count upward"),
        (FLIGHTS[0] * [1, 100, 100, 100, 1], "not in metres"),
        (np.delete(FLIGHTS[0], slice(300, 600), axis=0), "30 s of the flight are missing"),
    ],
)
def test_it_says_why_a_log_is_of_no_use(cli, logs, rows, cause):
    assert cause in cli("calibrate", *logs(rows)).error


def test_it_says_why_a_path_is_of_no_use(cli, tmp_path, write):
    assert "no flight log in this folder" in cli("calibrate", tmp_path).error
    assert "gone.ulg: no such file" in cli("calibrate", tmp_path / "gone.ulg").error
    assert "not a flight log, which is a .ulg" in cli("calibrate", write("a.pdf", "%PDF")).error
