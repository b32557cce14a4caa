"""Write the plan as a mission for an autopilot, or for a map or a spreadsheet."""

import argparse
import logging
from pathlib import Path

from uav_cluster_collect.cli.common.field_options import load
from uav_cluster_collect.cli.common.planning import add_planning_arguments, solve, solve_options
from uav_cluster_collect.model.errors import InputError, NoPlanError

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_planning_arguments(parser)
    add, kinds = parser.add_argument, "a .plan, .waypoints, .geojson, .kml or .csv file"
    add("-o", "--output", type=Path, required=True, metavar="OUT", help=kinds)
    usual = "(default: px4 for .plan, and ardupilot for .waypoints)"
    add("--autopilot", choices=("px4", "ardupilot"), help=usual)


def run(arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.formats.exports.export import MISSIONS, check_export, format_export
    from uav_cluster_collect.formats.files import write_atomically
    from uav_cluster_collect.report.summary import flight_settings, headline, why_grounded

    output, options, scenario = arguments.output, solve_options(arguments), load(arguments)
    for source in filter(None, (Path(arguments.file), arguments.geofence)):
        if output.exists() and source.exists() and output.samefile(source):
            raise InputError(f"{output} is an input; write to another file")
    check_export(scenario, output)
    plan = solve(scenario, options)

    usual = MISSIONS.get(output.suffix.lower())
    if usual and not plan.tour:
        raise NoPlanError(f"there is no mission to fly: {why_grounded(scenario, plan)}")
    autopilot = arguments.autopilot or usual or ""
    write_atomically(output, format_export(scenario, plan, output, autopilot))
    print(headline(plan))
    if usual:
        print(f"For {autopilot}: {flight_settings(scenario)}")
        if not scenario.uav.has_battery and not scenario.uav.reserve:
            log.warning("a range holds no reserve, climb or hover; --battery-wh or --preset does")
    print(f"Written: {output}")
