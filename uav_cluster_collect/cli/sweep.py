"""Compare head energy across batteries, numbers of flights, and solvers."""

from __future__ import annotations

import argparse
import logging
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from uav_cluster_collect.cli.common import planning
from uav_cluster_collect.cli.common.field_options import amount, load
from uav_cluster_collect.cli.common.progress import progress_line
from uav_cluster_collect.model.errors import InputError

if TYPE_CHECKING:
    from uav_cluster_collect.model.results.sweep import SweepPoint
    from uav_cluster_collect.model.scenario import Scenario

log = logging.getLogger(__name__)

PAPER_SOLVERS = "auto,uav-oriented,wsn-oriented,direct"
RADII_SOLVERS = "auto,overhead"


def _amounts(text: str) -> list[float]:
    """Parse numbers with commas between them, and drop the repeats."""
    return list(dict.fromkeys(amount(part) for part in text.strip(", ").split(",")))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    planning.add_planning_arguments(parser)
    add = parser.add_argument
    about = (
        "the UAV ranges to compare, in metres (default: ten steps up to --range-m, or up to a tour "
        "of all heads; with --flights N, it compares one to N flights on the given battery)"
    )
    add("--ranges", type=_amounts, metavar="5,10,...", help=about)
    about = (
        "the battery capacities to compare, in watt-hours, in place of --ranges; the UAV needs a "
        "battery, as from --preset"
    )
    add("--batteries-wh", type=_amounts, metavar="40,60,...", help=about)
    about = (
        f"the solvers to compare (default: the one of --solver, or else {PAPER_SOLVERS}; if heads "
        f"have a collect radius, {RADII_SOLVERS})"
    )
    add("--solvers", metavar="a,b", help=about)
    add("--json", action="store_true", help="print a list of plans as JSON")
    add("--plot", type=Path, metavar="OUT", help="draw the curves into a .png, .svg or .pdf file")


def _ranges_m(arguments: argparse.Namespace, scenario: Scenario) -> list[float] | None:
    """Return the ranges that the options ask for, or None if they ask for none."""
    from uav_cluster_collect.solvers.sweep import STEPS

    if arguments.batteries_wh:
        if arguments.ranges or not scenario.uav.has_battery:
            raise InputError("--batteries-wh goes with a --preset or the powers, not with ranges")
        return [replace(scenario.uav, battery_wh=wh).reach_m for wh in arguments.batteries_wh]
    if arguments.ranges is None and arguments.range_m:
        return [arguments.range_m * step / STEPS for step in range(1, STEPS + 1)]
    return arguments.ranges


def _solver_names(
    arguments: argparse.Namespace, scenario: Scenario, *, by_flights: bool
) -> list[str]:
    if by_flights:
        usual = "auto"
    elif scenario.has_radii:
        usual = RADII_SOLVERS
    else:
        usual = PAPER_SOLVERS
    names = (arguments.solvers or arguments.solver or usual).replace(",", " ").split()
    return list(dict.fromkeys(names)) or ["auto"]


def _json_row(point: SweepPoint) -> dict[str, Any]:
    from uav_cluster_collect.formats.exports.plan_json import no_plan_to_dict, plan_to_dict

    row = plan_to_dict(point.plan) if point.plan else no_plan_to_dict(point.solver, point.reason)
    row["range_m"] = point.range_m
    if point.battery_wh is not None:
        row["battery_wh"] = point.battery_wh
    if point.flights is not None:
        row["max_flights"] = point.flights
    return row


def run(arguments: argparse.Namespace) -> None:
    from rich.console import Console

    from uav_cluster_collect.formats.exports.plan_json import to_json
    from uav_cluster_collect.formats.files import write_atomically
    from uav_cluster_collect.report.picture import check_picture_name, render
    from uav_cluster_collect.report.summary import score_note
    from uav_cluster_collect.report.sweep_picture import draw_sweep
    from uav_cluster_collect.report.sweep_tables import (
        energy_table,
        flights_needed,
        size_for_all_heads,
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
    names = _solver_names(arguments, scenario, by_flights=by_flights)
    solvers = [replace(options, solver=name) for name in names]
    enough = enough_for_all(scenario)
    ranges_m = None if by_flights else _ranges_m(arguments, scenario) or default_ranges(enough)

    points, answer = [], size_for_all_heads(enough, scenario.uav.flights)
    sizes = len(ranges_m) if ranges_m else scenario.uav.flights
    with planning.interruptible() as cancel, progress_line() as show:
        for point in sweep(scenario, ranges_m, solvers, cancel):
            points.append(point)
            show(f"{len(points)} of {sizes * len(solvers)} plans")
        if by_flights and not cancel.is_set():
            ample = with_packs_to_spare(scenario, options, cancel)
            if not cancel.is_set():
                answer += f"\n{flights_needed(ample)}"
    if cancel.is_set():
        log.warning("interrupted; these are the plans so far")
    first_plans = [p.plan for p in points if p.plan and p.solver == solvers[0].solver]
    for warning in dict.fromkeys(warning for plan in first_plans for warning in plan.warnings):
        log.warning(warning)
    planning.note_if_a_score(scenario)
    is_score = bool(score_note(scenario))

    if arguments.json:
        print(to_json([_json_row(point) for point in points]))
        log.info(answer)
    else:
        energies = energy_table(points, is_score=is_score)
        Console().print(energies, skipped_table(points, solvers[0].solver))
        print(answer)
    if arguments.plot:
        picture = draw_sweep(points, enough, is_score=is_score)
        write_atomically(arguments.plot, render(picture, arguments.plot))
        log.info(f"the picture is {arguments.plot}")
