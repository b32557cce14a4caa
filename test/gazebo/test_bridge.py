"""Our bridge, against Gazebo's own tools. What is expected is from ros_gz_bridge's source."""

import math
import os
import subprocess

import pytest
from geometry_msgs.msg import Twist, Vector3
from nav_msgs.msg import Odometry
from rclpy.qos import DurabilityPolicy, ReliabilityPolicy
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import BatteryState

from uav_cluster_collect.gazebo.bridge_file import KINDS, Crossing, format_bridge
from uav_cluster_collect.gazebo.programs import find_bindings, need_gazebo

pytestmark = [
    pytest.mark.gazebo,
    pytest.mark.skipif(not find_bindings(), reason="needs gz-transport's Python bindings"),
]

HEADER = """header {stamp {sec: 7 nsec: 8} data {key: "frame_id" value: "a::b"}
            data {key: "child_frame_id" value: "c::d"}}"""


def gz_topic(*arguments):
    gazebo = need_gazebo()
    env = os.environ | gazebo.environment()
    return subprocess.Popen(
        [gazebo.program, "topic", *arguments], env=env, stdout=subprocess.PIPE, text=True
    )


def test_each_type_crosses_field_for_field(ros, write):
    names = {kind: kind.rpartition("/")[2].lower() for kind in KINDS}
    crossings = [Crossing.of(name, f"/gz/{name}", kind) for kind, name in names.items()]
    ros.start("gazebo_bridge", config_file=str(write("bridge.yaml", format_bridge(crossings))))

    def from_gazebo(kind, text):
        name = kind.__name__
        heard = ros.collect(kind, name.lower(), 10)
        ros.wait_for(lambda: ros.node.count_publishers(f"/{name.lower()}"))

        def has_come():
            if not heard:
                gz_topic(
                    "-t", f"/gz/{name.lower()}", "-m", f"gz.msgs.{name}", "-p", text
                ).communicate()
            return heard

        ros.wait_for(has_come)
        return heard[0]

    clock = from_gazebo(Clock, "sim {sec: 3 nsec: 4} real {sec: 9}").clock
    assert (clock.sec, clock.nanosec) == (3, 4)

    pose = "pose {position {x: 1 y: 2 z: 3} orientation {x: 0.1 y: 0.2 z: 0.3 w: 0.4}}"
    odometry = from_gazebo(Odometry, f"{HEADER} {pose} twist {{linear {{y: 5}} angular {{z: 6}}}}")
    at, turn = odometry.pose.pose.position, odometry.pose.pose.orientation
    assert (at.x, at.y, at.z, turn.x, turn.y, turn.z, turn.w) == (1, 2, 3, 0.1, 0.2, 0.3, 0.4)
    assert odometry.twist.twist == Twist(linear=Vector3(y=5.0), angular=Vector3(z=6.0))
    assert (odometry.header.frame_id, odometry.child_frame_id) == ("a/b", "c/d")
    assert (odometry.header.stamp.sec, odometry.header.stamp.nanosec) == (7, 8)

    figures = "voltage: 16 current: 2 charge: 3 capacity: 4 percentage: 75"
    battery = from_gazebo(BatteryState, f"{figures} power_supply_status: NOT_CHARGING")
    assert (battery.voltage, battery.current, battery.charge, battery.capacity) == (16, 2, 3, 4)
    assert (battery.percentage, battery.present, math.isnan(battery.design_capacity)) == (
        75,
        True,
        True,
    )
    assert battery.power_supply_status == BatteryState.POWER_SUPPLY_STATUS_NOT_CHARGING

    ros.stream("twist", Twist(linear=Vector3(x=1.5), angular=Vector3(z=-2.5)), 10)
    with gz_topic("-e", "-n1", "--json-output", "-t", "/gz/twist") as echo:
        try:
            ros.wait_for(lambda: echo.poll() is not None)
        finally:
            echo.kill()
        assert '"linear":{"x":1.5},"angular":{"z":-2.5}' in echo.stdout.read()

    ends = [
        *ros.node.get_publishers_info_by_topic("/odometry"),
        *ros.node.get_subscriptions_info_by_topic("/twist"),
    ]
    assert [(end.qos_profile.reliability, end.qos_profile.durability) for end in ends] == [
        (ReliabilityPolicy.RELIABLE, DurabilityPolicy.VOLATILE)
    ] * 2
