"""The whole mission against the built-in simulator."""

from launch import Action, LaunchDescription

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.bringup.launching import Given, describe


def actions(given: Given) -> list[Action]:
    graph.check_can_simulate(given.scenario)
    folder, rounds, speedup = (
        given.scratch_folder(),
        int(given.number("rounds")),
        given.number("speedup"),
    )
    file = graph.write_simulated(given.scenario, folder)
    heads = len(given.scenario.heads)
    specs = graph.simulation(
        file, given.options(), folder, rounds=rounds, speedup=speedup, head_count=heads
    )
    return [*given.rviz(), *given.nodes(specs)]


def generate_launch_description() -> LaunchDescription:
    return describe(
        actions,
        "simulation",
        scenario="paper_10",
        solver="auto",
        rviz="false",
        rounds="0",
        speedup="1",
    )
