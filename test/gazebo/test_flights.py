"""The whole graph in a real Gazebo, headless. The track and the poses are Gazebo's own."""

import json
import math
import os
import subprocess

import numpy as np
import pytest
from nav_msgs.msg import Odometry
from sensor_msgs.msg import BatteryState
from shapely import geometry
from std_msgs.msg import String
from uav_cluster_collect.msg import SimReport, UavStatus

from uav_cluster_collect.bringup.gazebo import write_gazebo_run
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.gazebo.programs import need_gazebo
from uav_cluster_collect.gazebo.services import ByCommand
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.ros import qos

from hills import clearances_m, write_field, write_raster
from support import UAV_COLLECT

pytestmark = pytest.mark.gazebo

WINDY = """
fusion_center: {x: 0, y: 0}
heads:
  - {id: a, x: 110, y: 0}
  - {id: b, x: 100, y: 70}
  - {id: c, x: 10, y: 80}
  - {id: far, x: 60, y: 500}
uav: {battery_wh: 11, speed_mps: 8, cruise_power_w: 180, hover_power_w: 200, hover_s: 2,
      altitude_m: 12}
wind: {speed_mps: 3, from_deg: 250}
keep_out: [[{x: 40, y: -20}, {x: 70, y: -20}, {x: 70, y: 25}, {x: 40, y: 25}]]
"""
AFAR = """
fusion_center: {x: 0, y: 0}
head_defaults: {collect_radius_m: 40}
heads: [{id: a, x: 130, y: 0}, {id: b, x: 110, y: 90}]
uav: {battery_wh: 6.7, speed_mps: 8, cruise_power_w: 180, hover_power_w: 200, hover_s: 2,
      altitude_m: 12}
"""
SMALL = """
fusion_center: {x: 0, y: 0}
heads: [{id: near, x: 30, y: 0}, {id: 007, x: 20, y: 30}]
uav: {range_m: 140, altitude_m: 4}
"""


class Flight:
    def __init__(self, ros, file, folder, *, rounds=1, namespace="", faults=None):
        self.ros, self.gazebo = ros, need_gazebo()
        run = write_gazebo_run(
            load_scenario(file), SolveOptions(), folder, rounds, speedup=3, faults=faults
        )

        def collect(kind, topic, profile):
            return ros.collect(kind, f"{namespace}/{topic}", profile)

        self.statuses = collect(UavStatus, "uav/status", qos.LATCHED)
        self.reports = collect(SimReport, "sim/report", qos.LATCHED)
        self.batteries = collect(BatteryState, "uav/battery", qos.EVERY_STREAMED)
        self.odometry = collect(Odometry, "uav/odom", qos.EVERY_STREAMED)
        self._plans = collect(String, "plan", qos.RESULTS)
        server = run.commands(self.gazebo)["gazebo"]
        self.processes = [ros.start_program("gazebo", server, self.gazebo.environment())]
        self.processes += [
            ros.start_spec(spec, namespace) for spec in (*run.nodes, run.bridge_node())
        ]

    @property
    def plans(self):
        return [json.loads(plan.data) for plan in self._plans]

    @property
    def track(self):
        places = (message.pose.pose.position for message in self.odometry)
        return [(at.x, at.y, at.z) for at in places]

    def wait_for(self, phase, round_=1):
        def has_come():
            return any((each.round, each.phase) == (round_, phase) for each in self.statuses)

        self.ros.wait_for(has_come, 240)

    def assert_passed_over(self, *places):
        for place in places:
            assert min(math.dist(at, place) for at in self.track) < 0.6

    def assert_landed_on_the_pad(self):
        assert math.hypot(*self.track[-1]) < 0.5

    def model_place(self, name):
        said = subprocess.run(
            [
                self.gazebo.program,
                "topic",
                "-e",
                "-n1",
                "--json-output",
                "-t",
                "/world/field/pose/info",
            ],
            capture_output=True,
            text=True,
            env=os.environ | self.gazebo.environment(),
            timeout=30,
        ).stdout
        poses = json.loads(said.splitlines()[0])["pose"]
        at = next(pose["position"] for pose in poses if pose["name"] == name)
        return at.get("x", 0), at.get("y", 0)


def test_the_papers_field_from_one_command():
    command = [*UAV_COLLECT, "demo", "paper_10", "--gazebo", "--json"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    outcome = json.loads(done.stdout)
    assert outcome["collected"] == outcome["plan"]["tour"] != []
    assert (outcome["landed_home"], outcome["replans"]) == (True, 0)
    assert outcome["flown_m"] == pytest.approx(outcome["planned_m"], rel=0.03)
    assert (outcome["readings_delivered"], outcome["head_energy_j"]) == (30, pytest.approx(45))


def test_hand_overs_from_radio_range_are_metered_from_gazebos_poses(write):
    command = [*UAV_COLLECT, "demo", write("afar.yaml", AFAR), "--gazebo", "--json"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    outcome = json.loads(done.stdout)
    assert (outcome["landed_home"], outcome["readings_delivered"]) == (True, 6)
    assert outcome["plan"]["head_energy_j"] > 2 * 20**2  # Both stops are well off their heads.
    assert outcome["head_energy_j"] == pytest.approx(outcome["plan"]["head_energy_j"], rel=0.01)


def test_on_the_papers_field_the_battery_matters_and_the_members_drive(ros, tmp_path, series_of):
    view = ["view", "--scenario", "paper_10", "--port", "0", "-o", str(tmp_path / "seen.html")]
    viewer = ros.start_program("view", [*UAV_COLLECT, *view], {})
    ros.wait_for(lambda: "watching" in viewer.output())
    flight, field = Flight(ros, "paper_10", tmp_path), load_scenario("paper_10")
    flight.wait_for(UavStatus.FINISHED)
    (plan,), at = flight.plans, field.positions()
    flight.assert_passed_over(*((at[h].x_m, at[h].y_m, field.uav.altitude_m) for h in plan["tour"]))
    flight.assert_landed_on_the_pad()
    least = min(battery.percentage for battery in flight.batteries)
    assert least == pytest.approx(100 * (1 - plan["tour_length_m"] / 30), abs=2)
    member, head = flight.model_place("member_ch1_m1"), (at["ch1"].x_m, at["ch1"].y_m)
    assert math.dist(member, head) == pytest.approx(1.5, abs=0.05)
    viewer.ask_to_stop()
    assert viewer.wait(30) == 0
    track = [at for _, at in series_of(tmp_path / "seen.html")["track"] if at]
    assert max(math.hypot(x_m, y_m) for x_m, y_m, _ in track) > 8  # The page has seen it fly.


def test_a_battery_in_wind_around_a_zone(ros, write, tmp_path):
    flight = Flight(ros, write("windy.yaml", WINDY), tmp_path)
    flight.wait_for(UavStatus.FINISHED)
    (plan,), last = flight.plans, flight.statuses[-1]
    assert (sorted(plan["tour"]), last.collected, last.reason) == (
        ["a", "b", "c"],
        plan["tour"],
        "",
    )
    flight.assert_passed_over((110, 0, 12), (100, 70, 12), (10, 80, 12))
    flight.assert_landed_on_the_pad()
    line = geometry.LineString([at[:2] for at in flight.track])
    assert 4 < line.distance(geometry.box(40, -20, 70, 25)) < 8
    assert flight.reports[-1].uav_energy_j == pytest.approx(plan["uav_energy_j"], rel=0.1)
    # On its way down, the wind from the west holds it east of the pad.
    assert all(x_m > 0.02 for x_m, _, z_m in flight.track[-600:] if 2 < z_m < 6)


def test_a_head_that_is_dragged_in_flight_and_a_second_round_in_a_namespace(ros, write, tmp_path):
    flight = Flight(ros, write("small.yaml", SMALL), tmp_path, rounds=2, namespace="farm")
    flight.wait_for(UavStatus.TAKING_OFF)
    assert ros.call("farm/uav/pause").success
    drag = 'pose {name: "head_head_007" position {x: 5 y: 35} orientation {w: 1}}'
    ros.wait_for(lambda: ByCommand().call("/world/field/set_pose_vector", "Pose_V", drag))
    ros.wait_for(lambda: any(plan["cause"] == "007 has moved" for plan in flight.plans))
    assert ros.call("farm/uav/resume").success
    flight.wait_for(UavStatus.CHARGING)
    assert sorted(flight.statuses[-1].collected) == ["007", "near"]
    flight.assert_passed_over((30, 0, 4), (5, 35, 4))
    assert min(math.dist(at[:2], (20, 30)) for at in flight.track) > 3

    flight.wait_for(UavStatus.TAKING_OFF, round_=2)
    assert flight.batteries[-1].percentage > 99.5
    flight.odometry.clear()
    flight.wait_for(UavStatus.FINISHED, round_=2)
    assert sorted(flight.statuses[-1].collected) == ["007", "near"]
    flight.assert_passed_over((30, 0, 4), (5, 35, 4))
    flight.assert_landed_on_the_pad()


def test_a_run_on_the_stores_of_one_that_was_stopped_in_flight_flies(ros, tmp_path):
    stopped = Flight(ros, "paper_5", tmp_path)
    stopped.wait_for(UavStatus.FLYING)
    for process in stopped.processes:
        process.ask_to_stop()
    assert [process.wait(30) for process in stopped.processes] == [0] * len(stopped.processes)
    again = Flight(ros, "paper_5", tmp_path)
    again.wait_for(UavStatus.FINISHED, round_=2)
    assert again.statuses[-1].collected == again.plans[-1]["tour"] != []


def test_over_a_hill_and_down_into_a_valley(ros, tmp_path):
    def ground(x, y):
        return 22 * np.exp(-((x - 70) ** 2 + y**2) / 35**2) * (x > 5) - y.clip(5, 90) / 5 + 1

    write_raster(tmp_path / "hills.tif", ground, cell=2)
    heads = "[{id: a, x: 140, y: 0}, {id: b, x: 40, y: 90}]"
    file = write_field(tmp_path, heads=heads, uav="{preset: x500, altitude_m: 12, hover_s: 1}")
    flight = Flight(ros, file, tmp_path)
    flight.wait_for(UavStatus.FINISHED)
    (plan,), last = flight.plans, flight.statuses[-1]
    assert (sorted(last.collected), last.reason) == (["a", "b"], "")
    flight.assert_landed_on_the_pad()
    assert clearances_m([at for at in flight.track if math.hypot(*at[:2]) > 3], ground).min() >= 9
    assert min(z_m for _, _, z_m in flight.track) < -3
    assert flight.reports[-1].uav_energy_j == pytest.approx(plan["uav_energy_j"], rel=0.1)
