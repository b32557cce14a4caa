"""The generated world, the bridge and the nodes agree, and the UAV node steers as Gazebo needs."""

import math
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
import yaml
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from scipy.spatial.transform import Rotation

from uav_cluster_collect.bringup.gazebo import write_gazebo_run
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.mission.uav.steering import in_body_frame
from uav_cluster_collect.model.options import SolveOptions


def run_for(name, folder):
    return write_gazebo_run(load_scenario(name), SolveOptions(), folder, rounds=1)


@pytest.mark.parametrize("name", ["paper_10", "orchard"])
def test_the_real_parser_takes_the_world(name, tmp_path):
    if not (tool := shutil.which("gz") or shutil.which("ign")):
        pytest.skip("needs `gz sdf` or `ign sdf`")
    world = run_for(name, tmp_path).world
    checked = subprocess.run([tool, "sdf", "-k", world], capture_output=True, text=True)
    assert (checked.returncode, checked.stdout.strip()) == (0, "Valid."), checked.stderr
    assert "Warning" not in checked.stderr
    assert "uri" not in world.read_text()


def test_the_bridge_carries_just_what_the_worlds_plugins_use(tmp_path):
    run, offered = run_for("orchard", tmp_path), set()
    for model in ElementTree.parse(run.world).iter("model"):
        for plugin in model.iter("plugin"):
            kind, at, text = (
                plugin.get("name").rpartition("::")[2],
                f"/model/{model.get('name')}",
                plugin.findtext,
            )
            if kind == "OdometryPublisher":
                offered.add((f"{at}/odometry", "Odometry", "GZ_TO_ROS"))
            elif kind == "MulticopterVelocityControl":
                offered.add(
                    (f"/{text('robotNamespace')}/{text('commandSubTopic')}", "Twist", "ROS_TO_GZ")
                )
                offered.add(
                    (f"/{text('robotNamespace')}/{text('enableSubTopic')}", "Boolean", "ROS_TO_GZ")
                )
    bridged = yaml.safe_load(run.bridge.read_text())
    assert offered == {
        (e["gz_topic_name"], e["gz_type_name"].removeprefix("gz.msgs."), e["direction"])
        for e in bridged
    }


def test_the_body_frame_is_scipys():
    turn = Rotation.from_euler("xyz", (0.2, -0.3, 2.0))
    assert in_body_frame((1, 2, 3), tuple(turn.as_quat())) == pytest.approx(
        turn.inv().apply((1, 2, 3))
    )


@pytest.mark.parametrize("ending", ["odometry stops", "the node is stopped"])
def test_the_nodes_meet_the_bridge_and_a_leg_ends_with_zero_velocity(ros, tmp_path, ending):
    run = run_for("paper_5", tmp_path)
    nodes = {
        spec.executable: ros.start(spec.executable, **spec.parameters)
        for spec in run.nodes
        if spec.executable != "gazebo_scene"
    }

    def met(entry):
        look = {
            "GZ_TO_ROS": ros.node.get_subscriptions_info_by_topic,
            "ROS_TO_GZ": ros.node.get_publishers_info_by_topic,
        }
        ends = look[entry["direction"]](f"/{entry['ros_topic_name'].lstrip('/')}")
        return {end.topic_type for end in ends} == {entry["ros_type_name"]}

    ros.wait_for(lambda: all(map(met, yaml.safe_load(run.bridge.read_text()))))

    # Aloft over the pad, with its nose to the north.
    odometry, publishers = Odometry(), [ros.node.create_publisher(Odometry, "uav/odom", 10)]
    odometry.header.frame_id, odometry.pose.pose.position.z = "map", 3.0
    odometry.pose.pose.orientation.z = odometry.pose.pose.orientation.w = math.sqrt(0.5)

    def tick():
        stamp = odometry.header.stamp
        stamp.sec, stamp.nanosec = divmod(stamp.sec * 10**9 + stamp.nanosec + 50_000_000, 10**9)
        for publisher in publishers:
            publisher.publish(odometry)

    ros.node.create_timer(0.05, tick)
    twists = ros.collect(Twist, "uav/cmd_vel", 100)
    ros.wait_for(lambda: twists and twists[-1].linear.x)
    assert (twists[-1].linear.x, twists[-1].linear.y) == pytest.approx(
        (2**0.5, -(2**0.5))
    )  # To (2, 2).
    publishers.clear() if ending == "odometry stops" else nodes["uav"].ask_to_stop()
    ros.wait_for(lambda: twists[-1] == Twist())
