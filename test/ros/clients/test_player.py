"""Playing a bag to a running planner."""

import json
import subprocess

import pytest
from sensor_msgs.msg import BatteryState
from uav_cluster_collect.msg import PlannerStatus

from uav_cluster_collect.ros import qos

from bagging import BAGS, CAUSES, rewritten, without
from support import UAV_COLLECT


def planner_for(ros, name, **parameters):
    ros.start(
        "planner", scenario=str(BAGS / name / "scenario.yaml"), use_sim_time=True, **parameters
    )
    statuses = ros.collect(PlannerStatus, "planner/status", qos.LATCHED)
    ros.wait_for(lambda: statuses)


def play(name, *options):
    command = [*UAV_COLLECT, "replay", BAGS / name, "--live", "--json", *options]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def played(name, *options):
    done = play(name, *options)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_the_plain_mission(ros, tmp_path):
    planner_for(ros, "plain")
    (plan,) = played("plain", "--speedup=3")
    assert (plan["tour"], plan["head_energy_j"]) == (["ch2", "ch4"], 182)
    assert (
        "restart the planner" in play(rewritten("plain", tmp_path / "b", without("status"))).stderr
    )


@pytest.mark.long
def test_a_fast_drain_twice_over_as_in_a_loop(ros):
    planner_for(ros, "fast_drain")
    for _ in range(2):
        first, second, *_ = played("fast_drain")
        assert (first["cause"], len(first["tour"])) == ("round 1", 9)
        assert second["cause"].startswith("the tour no longer fits")
        assert second["in_flight"]


@pytest.mark.long
def test_a_head_that_falls_silent(ros):
    planner_for(ros, "silent_head", head_timeout_s=2.5)
    plans = played("silent_head", "--speedup=2")
    assert [plan["cause"] for plan in plans[:2]] == CAUSES["silent_head"]
    assert plans[1]["unserved"] == ["ch9"]


def test_it_will_not_play_to_the_planner_of_a_live_uav(ros):
    ros.node.create_publisher(BatteryState, "uav/battery", 1)
    planner_for(ros, "plain")
    done = play("plain")
    assert (done.returncode, "a UAV is live" in done.stderr) == (1, True)
