"""The testbed's nodes over real DDS, against a stand-in autopilot."""

import time
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from uav_cluster_collect.msg import UavStatus

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.ros import qos

FIELD = """
origin: {lat: 47, lon: 8}
fusion_center: {x: 0, y: 0}
heads: [{id: 007, x: 12, y: 5}]
uav: {range_m: 100, speed_mps: 6, altitude_m: 4}
members_per_head: 0
"""


class Testbed:
    __test__ = False

    def __init__(self, ros, file, kind, align=""):
        from autopilot import Autopilot

        self.ros, self.autopilot = ros, Autopilot(ros.node, kind)
        common = {"scenario": str(file)}
        for spec in (
            *graph.ground_station(common, SolveOptions()),
            *graph.one_head(common, load_scenario(file), "007"),
            *graph.real_uav(common, kind, align, "/mavros"),
        ):
            ros.start(spec.executable, **spec.parameters)
        self.statuses = ros.collect(UavStatus, "uav/status", qos.LATCHED)

    def wait_for_refusal(self, text):
        self.ros.wait_for(lambda: text in self.ros.call("uav/start").message)

    def take_off(self):
        self.wait_for_refusal("it is not armed")
        assert (self.autopilot.requests, self.autopilot.setpoints) == ([], [])
        self.autopilot.armed = True
        self.ros.wait_for(lambda: self.ros.call("uav/start").success)

    def wait_for(self, phase):
        self.ros.wait_for(lambda: any(status.phase == phase for status in self.statuses))

    def assert_silent(self):
        since_s, requests = time.monotonic(), len(self.autopilot.requests)
        self.ros.wait_for(lambda: time.monotonic() - since_s > 1.5)
        assert self.autopilot.setpoints[-1][0] < since_s + 0.5
        assert len(self.autopilot.requests) == requests


@pytest.fixture
def file(write, monkeypatch, need_types):
    monkeypatch.syspath_prepend(Path(__file__).parent)
    need_types("mavros_msgs")
    return write("field.yaml", FIELD)


@pytest.mark.parametrize(
    ("kind", "align", "requests"),
    [("px4", "", ["OFFBOARD", "AUTO.LAND"]), ("ardupilot", "pad", ["GUIDED", "takeoff", "LAND"])],
)
def test_a_whole_round_within_the_rules(ros, file, kind, align, requests):
    bed = Testbed(ros, file, kind, align)
    bed.take_off()
    bed.wait_for(UavStatus.CHARGING)
    autopilot, track = bed.autopilot, np.array(bed.autopilot.track)
    assert (autopilot.requests, autopilot.broken_rules) == (requests, [])
    assert bed.statuses[-1].collected == ["007"]
    assert np.linalg.norm(track - (12, 5, 4), axis=1).min() < 1
    assert np.linalg.norm(track[-1]) < 1
    assert track[np.hypot(*track[:, :2].T) > 1.5, 2].min() > 2.9
    speeds = [
        np.linalg.norm((b - a)[:2]) / (b_s - a_s)
        for (a_s, a), (b_s, b) in pairwise(autopilot.setpoints[::8])
    ]
    assert np.median([speed for speed in speeds if speed > 3]) == pytest.approx(6, rel=0.2)


def test_it_does_not_fight_the_pilot_and_comes_back_only_when_told(ros, file):
    bed = Testbed(ros, file, "px4")
    bed.take_off()
    bed.wait_for(UavStatus.FLYING)
    bed.autopilot.mode = "POSCTL"
    bed.wait_for(UavStatus.SUSPENDED)
    assert bed.statuses[-1].reason == "the pilot or the autopilot has switched to POSCTL"
    bed.assert_silent()
    assert ros.call("uav/return_home").success
    bed.wait_for(UavStatus.CHARGING)
    assert bed.autopilot.broken_rules == []


def test_it_refuses_to_fly_unaligned_and_stops_when_the_pose_goes_stale(ros, file):
    bed = Testbed(ros, file, "ardupilot")
    bed.autopilot.has_fix = False
    bed.wait_for_refusal("its origin is not aligned")
    bed.autopilot.has_fix = True
    bed.take_off()
    bed.wait_for(UavStatus.FLYING)
    bed.autopilot.has_pose = False
    bed.wait_for(UavStatus.SUSPENDED)
    assert ros.call("uav/return_home").message == "its pose has gone stale"
    bed.assert_silent()


@pytest.mark.parametrize("kind", ["px4", pytest.param("ardupilot", marks=pytest.mark.long)])
def test_it_goes_on_by_itself_after_a_gap_in_the_poses(ros, file, kind):
    bed = Testbed(ros, file, kind)
    bed.take_off()
    bed.wait_for(UavStatus.FLYING)
    bed.autopilot.has_pose = False
    bed.wait_for(UavStatus.SUSPENDED)
    bed.autopilot.has_pose = True
    bed.wait_for(UavStatus.CHARGING)
    assert (bed.statuses[-1].collected, bed.statuses[-1].reason) == (["007"], "")
    assert bed.autopilot.broken_rules == []
    assert len(bed.autopilot.requests) == len(set(bed.autopilot.requests))
