"""Write the plan as a mission for an autopilot, or for a map or a spreadsheet."""

import argparse
import logging
from dataclasses import replace
from pathlib import Path

from uav_cluster_collect.cli.common.field_options import load
from uav_cluster_collect.cli.common.planning import (
    add_planning_arguments,
    note_if_empty,
    solve,
    solve_options,
)
from uav_cluster_collect.model.errors import InputError, NoPlanError

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_planning_arguments(parser)
    add, kinds = parser.add_argument, "a .plan, .waypoints, .geojson, .kml or .csv file"
    add("-o", "--output", type=Path, required=True, metavar="OUT", help=kinds)
    usual = "(default: px4 for .plan, and ardupilot for .waypoints)"
    add("--autopilot", choices=("px4", "ardupilot"), help=usual)


def run(arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.formats.exports.autopilots import cautions, fence_points
    from uav_cluster_collect.formats.exports.export import MISSIONS, check_export, format_export
    from uav_cluster_collect.formats.exports.mission import mission_items
    from uav_cluster_collect.formats.files import write_atomically
    from uav_cluster_collect.report.export_summary import flight_settings
    from uav_cluster_collect.report.grounded import why_grounded
    from uav_cluster_collect.report.summary import headline
    from uav_cluster_collect.report.words import count

    output, options, scenario = arguments.output, solve_options(arguments), load(arguments)
    fences = arguments.geofence or ()
    for source in filter(None, (Path(arguments.file), arguments.terrain, *fences)):
        if output.exists() and source.exists() and output.samefile(source):
            raise InputError(f"{output} is an input; write to another file")
    check_export(scenario, output)
    suffix, uav = output.suffix.lower(), scenario.uav
    if (usual := MISSIONS.get(suffix)) and (uav.link_bps or uav.hover_s % 1):
        scenario = replace(scenario, whole_holds=True)  # ArduPilot would cut off the fraction.
    plan = solve(scenario, options)

    if usual and not plan.tour:
        raise NoPlanError(f"there is no mission to fly: {why_grounded(scenario, plan)}")
    note_if_empty(scenario, plan)
    autopilot = arguments.autopilot or usual or ""
    write_atomically(output, format_export(scenario, plan, output, autopilot))
    print(headline(plan))
    if usual and scenario.origin:
        items = mission_items(scenario, plan, scenario.origin)
        points = fence_points(scenario.zones) if suffix == ".plan" else 0
        held = count(len(items), "item") + (
            f", and {count(points, 'fence point')}" if points else ""
        )
        print(f"For {autopilot}: {flight_settings(scenario, plan)}; {held}")
        for caution in cautions(scenario, items, autopilot, suffix):
            log.warning(caution)
        if not uav.has_battery and not uav.reserve:
            log.warning("a range holds no reserve, climb or hover; --battery-wh or --preset does")
    print(f"Written: {output}")
