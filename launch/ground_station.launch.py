"""The ground station of a testbed: the planner, the fusion center and RViz."""

from launch import Action, LaunchDescription

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.bringup.launching import Given, describe


def actions(given: Given) -> list[Action]:
    specs = graph.ground_station(given.common(), given.options())
    return [*given.rviz(), *given.nodes(specs, respawn=True)]


def generate_launch_description() -> LaunchDescription:
    return describe(
        actions, "ground_station", scenario=None, solver="auto", rviz="true", use_sim_time="false"
    )
