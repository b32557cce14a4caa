"""Compare head energy across batteries, numbers of flights, and solvers."""

from __future__ import annotations

import argparse
import logging
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from uav_cluster_collect.cli.common import planning
from uav_cluster_collect.cli.common.field_options import amount, load
from uav_cluster_collect.cli.common.progress import progress_line
from uav_cluster_collect.model.errors import InputError

if TYPE_CHECKING:
    from uav_cluster_collect.model.scenario import Scenario

log = logging.getLogger(__name__)

PAPER_SOLVERS = "auto,uav-oriented,wsn-oriented,direct"
RADII_SOLVERS = "auto,overhead"


def _ranges(text: str) -> list[float]:
    return list(dict.fromkeys(amount(part) for part in text.strip(", ").split(",")))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    planning.add_planning_arguments(parser)
    add = parser.add_argument
    add(
        "--ranges",
        type=_ranges,
        metavar="5,10,...",
        help="in metres (default: ten steps up to --range-m, or up to a tour of all heads; "
        "with --flights N, one to N flights on the given battery)",
    )
    add("--batteries-wh", type=_ranges, metavar="40,60,...", help="in place of --ranges")
    add(
        "--solvers",
        metavar="a,b",
        help=f"(default: --solver, or {PAPER_SOLVERS}; with radii, {RADII_SOLVERS})",
    )
    add("--json", action="store_true", help="print a list of plans as JSON")
    add("--plot", type=Path, metavar="OUT", help="draw the curves into a .png, .svg or .pdf file")


def _ranges_m(arguments: argparse.Namespace, scenario: Scenario) -> list[float] | None:
    """Return those that the user has asked for."""
    from uav_cluster_collect.solvers.sweep import STEPS

    if arguments.batteries_wh:
        if arguments.ranges or not scenario.uav.has_battery:
            raise InputError("--batteries-wh goes with a --preset or the powers, not with ranges")
        return [replace(scenario.uav, battery_wh=wh).reach_m for wh in arguments.batteries_wh]
    if arguments.ranges is None and arguments.range_m:
        return [arguments.range_m * step / STEPS for step in range(1, STEPS + 1)]
    return arguments.ranges


def run(arguments: argparse.Namespace) -> None:
    from rich.console import Console

    from uav_cluster_collect.formats.exports.plan_json import no_plan_to_dict, plan_to_dict, to_json
    from uav_cluster_collect.formats.files import write_atomically
    from uav_cluster_collect.report.picture import check_picture_name, render
    from uav_cluster_collect.report.summary import score_note
    from uav_cluster_collect.report.sweep_picture import draw_sweep
    from uav_cluster_collect.report.sweep_tables import (
        energy_table,
        in_a_line,
        packs_needed,
        skipped_table,
    )
    from uav_cluster_collect.solvers.sweep import (
        default_ranges,
        enough_for_all,
        sweep,
        with_packs_to_spare,
    )

    if arguments.plot:
        check_picture_name(arguments.plot)
    options, scenario = planning.solve_options(arguments), load(arguments, usual_range_m=0.0)
    by_flights = scenario.uav.flights > 1 and not (arguments.ranges or arguments.batteries_wh)
    if by_flights and not scenario.uav.capacity:
        raise InputError("to compare numbers of flights, give a --range-m or a battery")
    usual = "auto" if by_flights else RADII_SOLVERS if scenario.has_radii else PAPER_SOLVERS
    names = (arguments.solvers or arguments.solver or usual).replace(",", " ").split()
    solvers = [replace(options, solver=name) for name in dict.fromkeys(names or ["auto"])]
    enough = enough_for_all(scenario)
    ranges_m = None if by_flights else _ranges_m(arguments, scenario) or default_ranges(enough)

    points, answer = [], in_a_line(enough, scenario.uav.flights)
    with planning.interruptible() as cancel, progress_line() as show:
        for point in sweep(scenario, ranges_m, solvers, cancel):
            points.append(point)
            sizes = len(ranges_m) if ranges_m else scenario.uav.flights
            show(f"{len(points)} of {sizes * len(solvers)} plans")
        if by_flights and not cancel.is_set():
            ample = with_packs_to_spare(scenario, options, cancel)
            answer = answer if cancel.is_set() else f"{answer}\n{packs_needed(ample)}"
    if cancel.is_set():
        log.warning("interrupted; these are the plans so far")
    for warning in dict.fromkeys(
        w for p in points if p.plan for w in p.plan.warnings if p.solver == solvers[0].solver
    ):
        log.warning(warning)
    planning.note_if_a_score(scenario)
    is_score = bool(score_note(scenario))

    if arguments.json:
        rows = [
            plan_to_dict(p.plan) if p.plan else no_plan_to_dict(p.solver, p.reason) for p in points
        ]
        for row, point in zip(rows, points, strict=True):
            row["range_m"] = point.range_m
            row |= {} if point.battery_wh is None else {"battery_wh": point.battery_wh}
            row |= {} if point.flights is None else {"max_flights": point.flights}
        print(to_json(rows))
        log.info(answer)
    else:
        energies = energy_table(points, is_score=is_score)
        Console().print(energies, skipped_table(points, solvers[0].solver))
        print(answer)
    if arguments.plot:
        picture = draw_sweep(points, enough, is_score=is_score)
        write_atomically(arguments.plot, render(picture, arguments.plot))
        log.info(f"the picture is {arguments.plot}")
