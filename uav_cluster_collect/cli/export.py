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
    add = parser.add_argument
    about = (
        "the file to write, whose name gives the format: a mission for QGroundControl (.plan) or "
        "Mission Planner (.waypoints), a map (.geojson, .kml) or a table (.csv)"
    )
    add("-o", "--output", type=Path, required=True, metavar="OUT", help=about)
    about = (
        "the autopilot that will fly the mission (default: px4 for .plan, and ardupilot for "
        ".waypoints)"
    )
    add("--autopilot", choices=("px4", "ardupilot"), help=about)
    about = (
        "write every plan that `uav-collect lifetime` finds, as numbered files, and a CSV of which "
        "to fly in which rounds"
    )
    add("--lifetime", action="store_true", help=about)


def run(arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.formats.exports.export import MISSIONS, check_export
    from uav_cluster_collect.formats.files import noting_reads
    from uav_cluster_collect.report.grounded import why_grounded
    from uav_cluster_collect.report.summary import headline

    output, options = arguments.output, solve_options(arguments)
    with noting_reads() as inputs:
        scenario = load(arguments)
    arguments.inputs = inputs
    _check_is_no_input(output, arguments)
    check_export(scenario, output)
    is_mission, uav = output.suffix.lower() in MISSIONS, scenario.uav
    if is_mission and (uav.link_bps or uav.hover_s % 1):
        # ArduPilot cuts the fraction of a second off a hold, so plan with whole seconds.
        scenario = replace(scenario, whole_holds=True)
    if arguments.lifetime:
        _export_lifetime(scenario, arguments)
        return
    plan = solve(scenario, options)
    if is_mission and not plan.tour:
        raise NoPlanError(f"there is no mission to fly: {why_grounded(scenario, plan)}")
    note_if_empty(scenario, plan)
    files = _files(scenario, plan, output)
    descriptions, cautions = _write(files, arguments)
    print(headline(plan), *descriptions, sep="\n")
    for caution in cautions:
        log.warning(caution)
    print(f"Written: {', '.join(map(str, files))}")


def _export_lifetime(scenario: Scenario, arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.formats.exports.export import numbered
    from uav_cluster_collect.formats.exports.schedule_csv import format_schedule
    from uav_cluster_collect.formats.files import write_atomically
    from uav_cluster_collect.model.words import some
    from uav_cluster_collect.report.lifetime_summary import headline

    output, uav, planned = arguments.output, scenario.uav, scenario
    # How far a hold is rounded up depends on each plan's routes, so allow for the most.
    if scenario.whole_holds:
        hover_s = uav.hover_s + 1 if uav.link_bps else math.ceil(uav.hover_s)
        planned = replace(scenario, uav=replace(uav, hover_s=hover_s), whole_holds=False)
    life = solve_lifetime(planned, solve_options(arguments))
    if not life.schedule:
        raise NoPlanError(f"there is no schedule to fly: {headline(life)}")
    paths = numbered(output, len(life.plans))
    table = output.with_name(f"{output.stem}_schedule.csv")
    _check_is_no_input(table, arguments)
    files = [_files(scenario, plan, path) for plan, path in zip(life.plans, paths, strict=True)]
    every = {path: content for each in files for path, content in each.items()}
    _, cautions = _write(every, arguments)
    write_atomically(table, format_schedule(life, [list(each) for each in files]))
    print(headline(life))
    for caution in cautions[:5]:
        log.warning(caution)
    print(f"Written: {some([str(path) for path in (table, *every)])}")


def _files(scenario: Scenario, plan: Plan, output: Path) -> dict[Path, tuple[Scenario, Plan]]:
    """Return what goes into which file. A mission is one flight, and a map shows them all."""
    from uav_cluster_collect.formats.exports.export import MISSIONS, numbered
    from uav_cluster_collect.model.itinerary import by_flight

    if output.suffix.lower() not in MISSIONS:
        return {output: (scenario, plan)}
    flights = [(state, flight) for state, flight in by_flight(scenario, plan) if flight.tour]
    paths = numbered(output, scenario.uav.flights) if scenario.uav.flights > 1 else [output]
    for path in paths[len(flights) :]:
        if path.exists():
            log.warning(f"{path} is from an earlier export, and no part of this plan")
    return dict(zip(paths, flights, strict=False))


def _check_is_no_input(output: Path, arguments: argparse.Namespace) -> None:
    """The inputs are FILE, and those that it or an option names."""
    for source in filter(None, [*arguments.inputs, arguments.terrain]):
        if output.exists() and source.exists() and output.samefile(source):
            raise InputError(f"{output} is an input; write to another file")


def _write(
    files: dict[Path, tuple[Scenario, Plan]], arguments: argparse.Namespace
) -> tuple[list[str], list[str]]:
    """Write the files. Return a line that describes each mission, and the warnings about them."""
    from uav_cluster_collect.formats.exports.export import MISSIONS, format_map_or_table
    from uav_cluster_collect.formats.files import write_atomically

    for path in files:
        _check_is_no_input(path, arguments)
    descriptions, warnings = [], []
    for path, (scenario, plan) in files.items():
        if (suffix := path.suffix.lower()) in MISSIONS:
            autopilot = arguments.autopilot or MISSIONS[suffix]
            description, cautions = _write_mission(scenario, plan, path, autopilot)
            descriptions.append(description)
            warnings += cautions
        else:
            write_atomically(path, format_map_or_table(scenario, plan, suffix))
    return descriptions, list(dict.fromkeys(warnings))


def _write_mission(
    scenario: Scenario, plan: Plan, output: Path, autopilot: str
) -> tuple[str, list[str]]:
    """Write one flight. Return a line that describes it, and the warnings about it."""
    from uav_cluster_collect.formats.exports.autopilots import cautions, fence_points
    from uav_cluster_collect.formats.exports.export import format_mission
    from uav_cluster_collect.formats.exports.mission import mission_items
    from uav_cluster_collect.formats.files import write_atomically
    from uav_cluster_collect.model.words import count
    from uav_cluster_collect.report.export_summary import flight_settings

    origin, suffix = scenario.origin, output.suffix.lower()
    assert origin  # `check_export` has refused a field with none.
    items = mission_items(scenario, plan, origin)
    write_atomically(output, format_mission(scenario, origin, items, suffix, autopilot))
    contents = count(len(items), "item")
    if suffix == ".plan" and (points := fence_points(scenario.zones)):
        contents += f", and {count(points, 'fence point')}"
    warnings = [*cautions(scenario, items, autopilot, suffix)]
    if not scenario.uav.has_battery and not scenario.uav.reserve:
        warnings.append("a range holds no reserve, climb or hover; --battery-wh or --preset does")
    return f"For {autopilot}: {flight_settings(scenario, plan)}; {contents}", warnings
