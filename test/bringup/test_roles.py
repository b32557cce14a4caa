"""Each machine works with what its own install line gives it."""

import ast
import re
import subprocess
import sys

import pytest

from uav_cluster_collect.bringup import installed

from roles import absent_for, installed_for, python_of
from support import ROOT

# It names files that a head does not have.
FIELD = """
origin: {lat: 47, lon: 8}
fusion_center: {x: 0, y: 0, elevation_m: 400}
heads:
  - {id: near, x: 30, y: 0, elevation_m: 410, pose: {topic: /odom, type: Odometry}}
  - {id: far, lat: 47.0005, lon: 8.0005, pose: {topic: /fix, type: NavSatFix}}
members_per_head: 0
uav: {preset: x500}
radio: {model: first_order, max_range_m: 250}
keep_out: [[{x: 100, y: 100}, {x: 140, y: 100}, {x: 140, y: 130}]]
geofence: fence.kml
terrain: hills.tif
"""


def run(role, code):
    return subprocess.run(python_of(role, code), capture_output=True, text=True)


@pytest.mark.parametrize(
    ("role", "large"),
    [
        ("head", set()),
        ("uav", {"mavros", "mavros_msgs"}),
        ("ground_station", {"rviz2", "python3-numba"}),
        ("simulation", {"rviz2", "python3-numba", "ros_gz_sim"}),
        ("", {"rviz2", "python3-numba", "ros_gz_sim", "mavros_msgs"}),
    ],
)
def test_only_the_role_that_uses_a_large_package_gets_it(role, large):
    every_large = {"mavros", "mavros_msgs", "rviz2", "python3-numba", "ros_gz_sim"}
    assert installed_for(role) & every_large == large


@pytest.mark.parametrize("role", installed.LIBRARIES)
def test_the_line_that_a_launch_advises_is_documented_and_enough(role):
    assert installed.install_line(role) in (ROOT / "docs" / "install.md").read_text("utf-8")
    assert not absent_for(role) & set(installed.LIBRARIES[role])


def test_heads_relay_with_only_their_install_and_load_no_more_where_there_is(ros, write, tmp_path):
    from uav_cluster_collect.msg import Packet, Reading, Route

    from uav_cluster_collect.ros import qos

    module = "uav_cluster_collect.nodes.cluster_head"
    commands = {
        "far": python_of("head", f"from {module} import main; sys.exit(main())"),
        "near": [sys.executable, "-X", "importtime", "-m", module],
    }
    given = ["-p", f"scenario:={write('field.yaml', FIELD)}", "-p", f"store_dir:={tmp_path}"]
    heads = {
        head: ros.start_program(head, [*line, "--ros-args", *given, "-p", f"head_ids:={head}"], {})
        for head, line in commands.items()
    }
    for head, hops in (("far", ["near", "fusion_center"]), ("near", ["fusion_center"])):
        route = Route(plan_id=1, round=1, head_id=head, hops=hops)
        ros.stream(f"{head}/route", route, qos.LATCHED)
    ros.stream("far/readings", Reading(id="one", payload=[7]), qos.EVENTS).stamp.sec = 1
    packets = ros.collect(Packet, "fusion_center/inbox", qos.EVENTS)

    def has_come():
        for head in heads.values():
            head.check_running()
        return any(packet.parcels and packet.sender == "near" for packet in packets)

    ros.wait_for(has_come)
    loaded = set(re.findall(r"^import time:.*\| +(\w+)", heads["near"].output(), re.M))
    assert "rclpy" in loaded
    assert loaded & absent_for("head") == set()


def test_a_heads_launch_needs_no_more_than_its_node(write):
    """`launch` has no wheel, so this takes what the launch file and launching.py use of ours."""
    files = "launch/cluster_head.launch.py", "uav_cluster_collect/bringup/launching.py"
    imports = [
        ast.unparse(line)
        for file in files
        for line in ast.parse((ROOT / file).read_text("utf-8")).body
        if isinstance(line, ast.ImportFrom) and "launch" not in line.module
    ]
    scenario = f"load_for_head({str(write('field.yaml', FIELD))!r})"
    done = run("head", "\n".join([*imports, f"print(graph.one_head({{}}, {scenario}, 'far'))"]))
    assert "cluster_head_far" in done.stdout, done.stderr


def test_the_uav_starts_with_only_its_install(ros, need_types, tmp_path):
    need_types("mavros_msgs")
    from uav_cluster_collect.msg import UavStatus

    from uav_cluster_collect.ros import qos

    line = python_of("uav", "from uav_cluster_collect.nodes.uav import main; sys.exit(main())")
    given = ["-p", "scenario:=orchard", "-p", "vehicle:=px4", "-p", f"store_dir:={tmp_path}"]
    uav = ros.start_program("uav", [*line, "--ros-args", *given], {})
    statuses = ros.collect(UavStatus, "uav/status", qos.LATCHED)
    ros.wait_for(lambda: statuses or uav.status is not None)
    assert uav.status is None, uav.output()


def test_on_a_head_what_needs_more_says_what_to_install():
    launch = "from uav_cluster_collect.bringup.installed import *; need_libraries('ground_station')"
    assert installed.install_line("ground_station") in run("head", launch).stderr
    command = "from uav_cluster_collect.cli.main import main; sys.exit(main(['plan', 'paper_5']))"
    done = run("head", command)
    assert done.returncode == 1
    assert re.fullmatch(r"error: .*sudo apt install python3-\w+\n", done.stderr)
