"""The whole mission in Gazebo, Harmonic or later."""

import shutil

from launch import Action, LaunchDescription
from launch.actions import ExecuteProcess, Shutdown

from uav_cluster_collect.bringup.gazebo import write_gazebo_run
from uav_cluster_collect.bringup.launching import Given, describe, need_package
from uav_cluster_collect.model.errors import InputError


def actions(given: Given) -> list[Action]:
    if not shutil.which("gz"):
        raise InputError("Gazebo is not installed: sudo apt install ros-$ROS_DISTRO-ros-gz")
    need_package("ros_gz_bridge", "The bridge to Gazebo", "ros-gz")
    run = write_gazebo_run(
        given.scenario, given.options(), given.scratch_folder(), int(given.number("rounds"))
    )
    gazebo = ["gz", "sim", "-r", *([] if given.flag("gui") else ["-s"]), str(run.world)]
    bridge = [{"config_file": str(run.bridge), "use_sim_time": True}]
    return [
        *given.rviz(),
        ExecuteProcess(cmd=gazebo, output="screen", on_exit=Shutdown()),
        given.node("ros_gz_bridge", "parameter_bridge", parameters=bridge, on_exit=Shutdown()),
        *given.nodes(run.nodes),
    ]


def generate_launch_description() -> LaunchDescription:
    return describe(
        actions, scenario="paper_10", solver="auto", gui="true", rviz="false", rounds="1"
    )
