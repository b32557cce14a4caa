"""The planner alone, fed by `ros2 bag play --clock`."""

from pathlib import Path

from launch import Action, LaunchDescription
from launch.actions import ExecuteProcess

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.bringup.installed import need_package
from uav_cluster_collect.bringup.launching import Given, describe
from uav_cluster_collect.formats.bags.folder import need_rosbags


def actions(given: Given) -> list[Action]:
    need_package("ros2bag", "ros2 bag", "rosbag2")
    need_rosbags()
    from uav_cluster_collect.bringup.playback import play_command

    bag, namespace = Path(given.text["bag"]), given.text["namespace"]
    play = play_command(bag, given.scenario, namespace, loop=given.flag("loop"))
    specs = graph.replay(given.file, given.options(), given.scratch_folder())
    return [*given.rviz(), *given.nodes(specs), ExecuteProcess(cmd=play, output="screen")]


def generate_launch_description() -> LaunchDescription:
    return describe(
        actions, "simulation", bag=None, scenario=None, solver="auto", rviz="false", loop="false"
    )
