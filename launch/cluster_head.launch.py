"""One cluster head of a testbed."""

from launch import Action, LaunchDescription

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.bringup.launching import Given, describe


def actions(given: Given) -> list[Action]:
    return given.nodes(
        graph.one_head(given.common(), given.scenario, given.text["id"]), respawn=True
    )


def generate_launch_description() -> LaunchDescription:
    return describe(actions, "head", scenario=None, id=None, use_sim_time="false")
