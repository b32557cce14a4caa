"""The whole mission against the built-in simulator."""

import tempfile
from pathlib import Path

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch_ros.actions import Node

from uav_cluster_collect.formats.bundled import config_folder, find_scenario
from uav_cluster_collect.formats.load import load_scenario
from uav_cluster_collect.model.options import SOLVER_NAMES, SolveOptions
from uav_cluster_collect.nodes import graph
from uav_cluster_collect.nodes.launching import mission_node, number_argument, rviz_node
from uav_cluster_collect.solvers.planning import check_solver_fits


def nodes(context: LaunchContext) -> list[Node]:
    given = context.launch_configurations
    file = find_scenario(given["scenario"]).resolve()
    scenario, options = load_scenario(file), SolveOptions(given["solver"])
    check_solver_fits(scenario, options)
    graph.check_can_simulate(scenario)
    folder = (
        Path(given["store_dir"] or tempfile.mkdtemp(prefix="uav-collect-")).expanduser().resolve()
    )
    specs = graph.simulation(
        graph.write_simulated(scenario, folder),
        options,
        folder,
        rounds=int(number_argument(given, "rounds")),
        speedup=number_argument(given, "speedup"),
    )
    actions = [mission_node(spec, given["namespace"]) for spec in specs]
    if given["rviz"].lower() == "true":
        actions.append(rviz_node(config_folder() / "mission.rviz", given["namespace"]))
    return actions


def generate_launch_description() -> LaunchDescription:
    argument = DeclareLaunchArgument
    return LaunchDescription(
        [
            argument("scenario", default_value="paper_10", description="A file, or a bundled name"),
            argument(
                "solver", default_value="auto", choices=SOLVER_NAMES, description="The solver"
            ),
            argument("namespace", default_value="", description="For every node and topic"),
            argument(
                "rviz",
                default_value="false",
                choices=["true", "false", "True", "False"],
                description="Start RViz too",
            ),
            argument("rounds", default_value="0", description="How many to fly; 0 has no end"),
            argument("speedup", default_value="1", description="Over real time"),
            argument(
                "store_dir", default_value="", description="For the stores; by default a new one"
            ),
            OpaqueFunction(function=nodes),
        ]
    )
