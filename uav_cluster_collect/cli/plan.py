"""Choose the UAV's tour and the heads' routes."""

import argparse

from uav_cluster_collect.cli.common.field_options import load
from uav_cluster_collect.cli.common.planning import (
    add_planning_arguments,
    note_if_empty,
    solve,
    solve_options,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_planning_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the plan as JSON")


def run(arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.formats.exports.plan_json import plan_to_dict, to_json
    from uav_cluster_collect.report.summary import summary

    options = solve_options(arguments)
    scenario = load(arguments)
    plan = solve(scenario, options, summarised=not arguments.json)
    if arguments.json:
        note_if_empty(scenario, plan)
    print(to_json(plan_to_dict(plan)) if arguments.json else summary(scenario, plan))
