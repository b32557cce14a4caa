"""Compare head energy across batteries and solvers."""

import argparse
import logging
from dataclasses import replace
from pathlib import Path

from uav_cluster_collect.cli import planning
from uav_cluster_collect.cli.progress import progress_line

log = logging.getLogger(__name__)

PAPER_SOLVERS = "auto,uav-oriented,wsn-oriented,direct"


def _ranges(text: str) -> list[float]:
    return list(dict.fromkeys(planning.amount(part) for part in text.strip(", ").split(",")))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    planning.add_planning_arguments(parser)
    add = parser.add_argument
    add(
        "--ranges",
        type=_ranges,
        metavar="5,10,...",
        help="in metres (default: ten steps up to --range-m, or up to a tour of all heads)",
    )
    add("--solvers", metavar="a,b", help=f"(default: --solver, or {PAPER_SOLVERS})")
    add("--json", action="store_true", help="print a list of plans as JSON")
    add("--plot", type=Path, metavar="OUT", help="draw the curves into a .png, .svg or .pdf file")


def run(arguments: argparse.Namespace) -> None:
    from rich.console import Console

    from uav_cluster_collect.formats.files import write_atomically
    from uav_cluster_collect.formats.plan_json import no_plan_to_dict, plan_to_dict, to_json
    from uav_cluster_collect.report.picture import check_picture_name, render
    from uav_cluster_collect.report.sweep_picture import draw_sweep
    from uav_cluster_collect.report.sweep_tables import energy_table, skipped_table
    from uav_cluster_collect.solvers.sweep import STEPS, default_ranges, sweep

    if arguments.plot:
        check_picture_name(arguments.plot)
    names = (arguments.solvers or arguments.solver or PAPER_SOLVERS).replace(",", " ").split()
    options = planning.solve_options(arguments)
    solvers = [replace(options, solver=name) for name in dict.fromkeys(names or ["auto"])]
    scenario = planning.load(arguments, range_m=0.0)
    ranges_m = arguments.ranges
    if ranges_m is None and arguments.range_m:
        ranges_m = [arguments.range_m * step / STEPS for step in range(1, STEPS + 1)]
    ranges_m = ranges_m or default_ranges(scenario)

    points = []
    with planning.interruptible() as cancel, progress_line() as show:
        for point in sweep(scenario, ranges_m, solvers, cancel):
            points.append(point)
            show(f"{len(points)} of {len(ranges_m) * len(solvers)} plans")
    if cancel.is_set():
        log.warning("interrupted; these are the plans so far")
    for warning in dict.fromkeys(w for p in points if p.plan for w in p.plan.warnings):
        log.warning(warning)

    if arguments.json:
        rows = [
            plan_to_dict(p.plan) if p.plan else no_plan_to_dict(p.solver, p.reason) for p in points
        ]
        print(to_json([row | {"range_m": p.range_m} for row, p in zip(rows, points, strict=True)]))
    else:
        Console().print(energy_table(points), skipped_table(points, solvers[0].solver))
    if arguments.plot:
        write_atomically(arguments.plot, render(draw_sweep(points), arguments.plot))
        log.info(f"the picture is {arguments.plot}")
