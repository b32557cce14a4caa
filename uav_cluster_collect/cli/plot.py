"""Draw the field, the tour and the routes."""

import argparse
from pathlib import Path

from uav_cluster_collect.cli.common.field_options import load
from uav_cluster_collect.cli.common.planning import (
    add_planning_arguments,
    note_if_empty,
    solve,
    solve_options,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_planning_arguments(parser)
    about = "the picture to write: a .png, .svg or .pdf file"
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help=about)


def run(arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.formats.files import write_atomically
    from uav_cluster_collect.report.field_picture import draw_field
    from uav_cluster_collect.report.picture import check_picture_name, render
    from uav_cluster_collect.report.summary import headline

    check_picture_name(arguments.output)
    options = solve_options(arguments)
    scenario = load(arguments)
    plan = solve(scenario, options)
    note_if_empty(scenario, plan)
    write_atomically(arguments.output, render(draw_field(scenario, plan), arguments.output))
    print(f"{headline(plan)}\nPicture: {arguments.output}")
