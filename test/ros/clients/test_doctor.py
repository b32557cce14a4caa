import re
import subprocess

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Header
from uav_cluster_collect.msg import Tour, UavStatus

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.ros import qos

from support import UAV_COLLECT


def doctor(ros, scenario, *options):
    command = [*UAV_COLLECT, "doctor", "--scenario", scenario, "--seconds=5", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as run:
        ros.wait_for(lambda: run.poll() is not None)
        return run.returncode, " ".join(run.stdout.read().split())


def test_a_sound_graph_is_ready(ros, tmp_path):
    file = graph.write_simulated(load_scenario("paper_5"), tmp_path)
    for spec in graph.simulation(file, SolveOptions(), tmp_path, rounds=1, speedup=1):
        ros.start(
            spec.executable, "site", **spec.parameters | {"autostart": False, "battery_scale": 1}
        )
    statuses = ros.collect(UavStatus, "site/uav/status", qos.LATCHED)
    ros.wait_for(lambda: statuses and statuses[-1].newest_plan_id)
    status, said = doctor(ros, file, "--namespace=site")
    assert status == 0, said
    assert "100% by percentage, from 0 to 1" in said
    assert "frame 'map', at (2.0, 2.0)" in said
    # Routes wait for the take-off, unless the first plan was made before the UAV's node was up.
    route = "(no route yet|has its route)"
    assert re.search(rf"/site/ch5/status answers, heard \d+ s ago, over \d hops?, {route}", said)


def test_each_fault_comes_with_its_fix(ros, write):
    file = write(
        "a.yaml",
        "fusion_center: {x: 0, y: 0}\nheads: [{id: a}, {id: b}, {id: c}]\nuav: {range_m: 9}",
    )
    ros.stream("a/pose", Odometry(), 10)
    ros.stream("b/pose", PoseStamped(header=Header(frame_id="odom")), 10)
    ros.stream("robot3/pose", PoseStamped(), 10)
    ros.stream("uav/battery", BatteryState(percentage=-0.01), 10)
    ros.stream("tour", Tour(), 10)
    status, said = doctor(ros, file)
    assert status == 1
    for text in (
        "set its pose's type to Odometry",
        "give this robot's pose an offset",
        "/c/pose missing fix: start its driver",
        "the graph has /robot3/pose",
        "set battery_empty_v",
        "QoS does not match",
        "start cluster_head.launch.py id:=b",
    ):
        assert text in said
