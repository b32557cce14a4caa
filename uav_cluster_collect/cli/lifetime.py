"""Find the schedule of plans that keeps every head alive longest."""

import argparse
import logging
from pathlib import Path

from uav_cluster_collect.cli.common.field_options import load
from uav_cluster_collect.cli.common.planning import (
    add_planning_arguments,
    note_if_a_score,
    solve_lifetime,
    solve_options,
)

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_planning_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the schedule as JSON")
    about = "draw each head's battery over the rounds into a .png, .svg or .pdf file"
    parser.add_argument("--plot", type=Path, metavar="OUT", help=about)


def run(arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.formats.exports.plan_json import lifetime_to_dict, to_json
    from uav_cluster_collect.report.lifetime_summary import summary

    if arguments.plot:
        from uav_cluster_collect.report.picture import check_picture_name

        check_picture_name(arguments.plot)
    options = solve_options(arguments)
    scenario = load(arguments)
    life = solve_lifetime(scenario, options)
    if arguments.json:
        note_if_a_score(scenario)
    print(to_json(lifetime_to_dict(life)) if arguments.json else summary(scenario, life))
    if arguments.plot:
        from uav_cluster_collect.formats.files import write_atomically
        from uav_cluster_collect.report.lifetime_picture import draw_declines
        from uav_cluster_collect.report.picture import render
        from uav_cluster_collect.solvers.lifetime.decline import declines

        picture = draw_declines([*declines(scenario, life)])
        write_atomically(arguments.plot, render(picture, arguments.plot))
        log.info(f"the picture is {arguments.plot}")
