"""The testbed's nodes over real DDS, against a stand-in autopilot."""

import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from autopilots import firmware
from autopilots.airfield import FIRMWARES
from autopilots.airframe import Airframe
from uav_cluster_collect.msg import UavStatus

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.ros import qos

from support import UAV_COLLECT

FIELD = """
origin: {lat: 47, lon: 8}
fusion_center: {x: 0, y: 0}
heads: [{id: 007, x: 12, y: 5}]
uav: {range_m: 100, speed_mps: 6, altitude_m: 4}
members_per_head: 0
"""


class Testbed:
    __test__ = False

    def __init__(self, ros, file, kind, align="", *, raw=True, as_shipped=False, waive=""):
        from autopilot import MavrosNode

        parameters = {} if as_shipped else FIRMWARES[kind].SAFE
        self.ros, self.autopilot = ros, FIRMWARES[kind](Airframe(pack_wh=500), parameters)
        self.node = MavrosNode(ros.node, self.autopilot, raw=raw)
        self.mavros, common = self.node.mavros, {"scenario": str(file)}
        for spec in (
            *graph.ground_station(common, SolveOptions()),
            *graph.one_head(common, load_scenario(file), "007"),
            *graph.real_uav(common, kind, align, "/mavros", waive),
        ):
            ros.start(spec.executable, **spec.parameters)
        self.statuses = ros.collect(UavStatus, "uav/status", qos.LATCHED)

    def wait_for_refusal(self, text):
        self.ros.wait_for(lambda: text in self.ros.call("uav/start").message)

    def take_off(self):
        self.wait_for_refusal("it is not armed")
        self.statuses.clear()
        assert self.autopilot.arm()
        self.ros.wait_for(lambda: self.ros.call("uav/start").success)

    def wait_for(self, phase):
        self.ros.wait_for(lambda: any(status.phase == phase for status in self.statuses))

    def assert_silent(self, after_s=0.5):
        since_s, requests = time.time() + after_s, len(self.mavros.requests)
        self.ros.wait_for(lambda: time.time() > since_s + 1)
        assert self.node.setpoints_s[-1] < since_s
        assert len(self.mavros.requests) == requests


@pytest.fixture
def file(write, monkeypatch, need_types):
    monkeypatch.syspath_prepend(Path(__file__).parent)
    need_types("mavros_msgs")
    return write("field.yaml", FIELD)


@pytest.mark.parametrize(
    ("kind", "align", "raw", "requests"),
    [
        ("px4", "", True, ["OFFBOARD", "AUTO.LAND", "POSCTL"]),
        ("ardupilot", "pad", True, ["GUIDED", "takeoff", "LAND", "LOITER"]),
        pytest.param("px4", "", False, ["OFFBOARD", "AUTO.LAND", "POSCTL"], marks=pytest.mark.long),
    ],
)
def test_a_whole_round_within_the_rules(ros, file, kind, align, raw, requests):
    bed = Testbed(ros, file, kind, align, raw=raw)
    bed.wait_for_refusal("it is not armed")
    assert (bed.mavros.requests, bed.node.setpoints_s) == ([], [])
    bed.take_off()
    bed.wait_for(UavStatus.CHARGING)
    ros.wait_for(lambda: len(bed.mavros.requests) == len(requests))
    assert (bed.mavros.requests, bed.autopilot.broken_rules) == (requests, [])
    assert bed.statuses[-1].collected == ["007"]
    track = np.array(bed.node.track)
    assert np.linalg.norm(track - (12, 5, 4), axis=1).min() < 1.1
    assert np.linalg.norm(track[-1]) < 1
    assert track[np.hypot(*track[:, :2].T) > 1.5, 2].min() > 2.9


def test_start_and_doctor_name_what_to_set_and_lapsed_arming_costs_no_round(ros, file):
    bed = Testbed(ros, file, "px4", as_shipped=True, waive="COM_OBL_RC_ACT")
    fix = "COM_LOW_BAT_ACT is 0, and a low battery only warns; set it to 3"
    bed.wait_for_refusal(fix)
    command = [*UAV_COLLECT, "doctor", "--scenario", str(file)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as doctor:
        ros.wait_for(lambda: doctor.poll() is not None)
        said = " ".join(doctor.stdout.read().split())
    assert (doctor.returncode, fix in said, "COM_OBL_RC_ACT" in said) == (1, True, False), said

    bed.autopilot.parameters["COM_LOW_BAT_ACT"] = 3
    bed.take_off()
    bed.autopilot.armed = False
    ros.wait_for(lambda: bed.statuses and bed.statuses[-1].reason == "it is not armed")
    ros.wait_for(lambda: bed.statuses[-1].phase == UavStatus.READY)
    plan_id = bed.statuses[-1].newest_plan_id
    ros.wait_for(bed.autopilot.arm)
    ros.wait_for(lambda: ros.call("uav/start").success)
    bed.wait_for(UavStatus.RETURNING)
    status = bed.statuses[-1]
    assert (status.round, status.plan_id, status.collected) == (1, plan_id, ["007"])


def test_it_does_not_fight_the_pilot_and_comes_back_only_when_told(ros, file):
    bed = Testbed(ros, file, "px4")
    bed.take_off()
    bed.wait_for(UavStatus.FLYING)
    bed.autopilot.set_mode("POSCTL")
    bed.wait_for(UavStatus.SUSPENDED)
    assert bed.statuses[-1].reason == "the pilot or the autopilot has switched to POSCTL"
    bed.assert_silent()
    assert ros.call("uav/return_home").success
    bed.wait_for(UavStatus.CHARGING)
    assert bed.autopilot.broken_rules == []


def test_it_refuses_to_fly_unaligned_and_stops_when_the_pose_goes_stale(ros, file):
    bed = Testbed(ros, file, "ardupilot")
    bed.mavros.has_gps = False
    bed.wait_for_refusal("its origin is not aligned")
    bed.mavros.has_gps = True
    bed.take_off()
    bed.wait_for(UavStatus.FLYING)
    bed.mavros.lost = {firmware.LOCAL_POSITION}
    bed.wait_for(UavStatus.SUSPENDED)
    assert ros.call("uav/return_home").message == "its pose has gone stale"
    bed.assert_silent(after_s=2.5)  # It brakes first.


@pytest.mark.long
@pytest.mark.parametrize("kind", ["px4", "ardupilot"])
def test_it_goes_on_by_itself_after_a_gap_in_the_poses(ros, file, kind):
    bed = Testbed(ros, file, kind)
    bed.take_off()
    bed.wait_for(UavStatus.FLYING)
    bed.mavros.lost = {firmware.LOCAL_POSITION}
    bed.wait_for(UavStatus.SUSPENDED)
    bed.mavros.lost = set()
    bed.wait_for(UavStatus.CHARGING)
    assert (bed.statuses[-1].collected, bed.statuses[-1].reason) == (["007"], "")
    assert bed.autopilot.broken_rules == []
    assert len(bed.mavros.requests) == len(set(bed.mavros.requests))


def test_with_no_mavros_it_says_so(ros, file):
    ros.start("uav", scenario=str(file), vehicle="px4")
    assert "geoid" in ros.call("uav/start").message


def test_a_waiver_of_nothing_known_is_a_bad_parameter(ros, file):
    node = ros.start("uav", scenario=str(file), vehicle="px4", waive="COM_LOW_BAT_ACT, WPNAV_SPEED")
    ros.wait_for(lambda: "waive has 'WPNAV_SPEED'; it takes battery_voltage" in node.output())
