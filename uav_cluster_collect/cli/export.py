"""Write the plan as a mission for an autopilot, or for a map or a spreadsheet."""

from __future__ import annotations

import argparse
import logging
import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from uav_cluster_collect.cli.common.field_options import load
from uav_cluster_collect.cli.common.planning import (
    add_planning_arguments,
    note_if_empty,
    solve,
    solve_lifetime,
    solve_options,
)
from uav_cluster_collect.model.errors import InputError, NoPlanError

if TYPE_CHECKING:
    from uav_cluster_collect.model.plan import Plan
    from uav_cluster_collect.model.scenario import Scenario

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_planning_arguments(parser)
    add, kinds = parser.add_argument, "a .plan, .waypoints, .geojson, .kml or .csv file"
    add("-o", "--output", type=Path, required=True, metavar="OUT", help=kinds)
    usual = "(default: px4 for .plan, and ardupilot for .waypoints)"
    add("--autopilot", choices=("px4", "ardupilot"), help=usual)
    about = "write the plans of the longest lifetime, numbered, and their schedule as CSV"
    add("--lifetime", action="store_true", help=about)


def run(arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.formats.exports.export import MISSIONS, check_export
    from uav_cluster_collect.report.grounded import why_grounded
    from uav_cluster_collect.report.summary import headline

    output, options, scenario = arguments.output, solve_options(arguments), load(arguments)
    _check_is_no_input(output, arguments)
    check_export(scenario, output)
    is_mission, uav = output.suffix.lower() in MISSIONS, scenario.uav
    if is_mission and (uav.link_bps or uav.hover_s % 1):
        scenario = replace(scenario, whole_holds=True)  # ArduPilot would cut off the fraction.
    if arguments.lifetime:
        _export_lifetime(scenario, arguments)
        return
    plan = solve(scenario, options)
    if is_mission and not plan.tour:
        raise NoPlanError(f"there is no mission to fly: {why_grounded(scenario, plan)}")
    note_if_empty(scenario, plan)
    about, cautions = _write(scenario, plan, output, arguments)
    print(headline(plan), *about, sep="\n")
    for caution in cautions:
        log.warning(caution)
    print(f"Written: {output}")


def _export_lifetime(scenario: Scenario, arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.formats.exports.export import MISSIONS, numbered
    from uav_cluster_collect.formats.exports.schedule_csv import format_schedule
    from uav_cluster_collect.formats.files import write_atomically
    from uav_cluster_collect.report.lifetime_summary import headline
    from uav_cluster_collect.report.words import some

    output, uav, planned = arguments.output, scenario.uav, scenario
    if scenario.whole_holds:  # Each plan's routes round its holds anew, so all allow for the worst.
        hover_s = uav.hover_s + 1 if uav.link_bps else math.ceil(uav.hover_s)
        planned = replace(scenario, uav=replace(uav, hover_s=hover_s), whole_holds=False)
    life = solve_lifetime(planned, solve_options(arguments))
    if not life.schedule:
        raise NoPlanError(f"there is no schedule to fly: {headline(life)}")
    paths, table = (
        numbered(output, len(life.plans)),
        output.with_name(f"{output.stem}_schedule.csv"),
    )
    for path in (*paths, table):
        _check_is_no_input(path, arguments)
    files, cautions = list[Path | None](), list[str]()
    for plan, path in zip(life.plans, paths, strict=True):
        files.append(path if plan.tour or output.suffix.lower() not in MISSIONS else None)
        cautions += _write(scenario, plan, path, arguments)[1] if files[-1] else []
    write_atomically(table, format_schedule(life, files))
    print(headline(life))
    for caution in list(dict.fromkeys(cautions))[:5]:
        log.warning(caution)
    print(f"Written: {some([str(path) for path in (table, *files) if path])}")


def _check_is_no_input(output: Path, arguments: argparse.Namespace) -> None:
    for source in filter(
        None, (Path(arguments.file), arguments.terrain, *(arguments.geofence or ()))
    ):
        if output.exists() and source.exists() and output.samefile(source):
            raise InputError(f"{output} is an input; write to another file")


def _write(
    scenario: Scenario, plan: Plan, output: Path, arguments: argparse.Namespace
) -> tuple[list[str], list[str]]:
    """Return what there is to say of a mission, and to warn of."""
    from uav_cluster_collect.formats.exports.autopilots import cautions, fence_points
    from uav_cluster_collect.formats.exports.export import MISSIONS, format_export
    from uav_cluster_collect.formats.exports.mission import mission_items
    from uav_cluster_collect.formats.files import write_atomically
    from uav_cluster_collect.report.export_summary import flight_settings
    from uav_cluster_collect.report.words import count

    suffix = output.suffix.lower()
    autopilot = arguments.autopilot or MISSIONS.get(suffix, "")
    write_atomically(output, format_export(scenario, plan, output, autopilot))
    if suffix not in MISSIONS or not scenario.origin:
        return [], []
    items = mission_items(scenario, plan, scenario.origin)
    held = count(len(items), "item")
    if suffix == ".plan" and (points := fence_points(scenario.zones)):
        held += f", and {count(points, 'fence point')}"
    warnings = [*cautions(scenario, items, autopilot, suffix)]
    if not scenario.uav.has_battery and not scenario.uav.reserve:
        warnings.append("a range holds no reserve, climb or hover; --battery-wh or --preset does")
    return [f"For {autopilot}: {flight_settings(scenario, plan)}; {held}"], warnings
