"""The UAV's companion computer. MAVROS is started apart, with the link to the autopilot."""

from launch import Action, LaunchDescription

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.bringup.installed import mavros_warnings, need_package
from uav_cluster_collect.bringup.launching import Given, describe, warn
from uav_cluster_collect.mission.uav.autopilot.offboard import MODES


def actions(given: Given) -> list[Action]:
    names = "vehicle", "align", "mavros_namespace", "waive"
    settings = {name: given.text[name] for name in names}
    specs = graph.real_uav(given.common(), **settings)
    if settings["vehicle"] in MODES:
        need_package("mavros_msgs", "MAVROS", "mavros")
        warn(mavros_warnings())
    return given.nodes(specs, respawn=True)


def generate_launch_description() -> LaunchDescription:
    return describe(
        actions,
        "uav",
        scenario=None,
        vehicle="px4",
        align="",
        mavros_namespace="/mavros",
        waive="",
        use_sim_time="false",
    )
