"""Turn a file of positions into a commented scenario to start from."""

import argparse
import logging
import math
import sys
from pathlib import Path

from uav_cluster_collect.cli.common.field_options import add_field_arguments, load
from uav_cluster_collect.model.errors import InputError

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_field_arguments(parser)
    about = "write the scenario to this new .yaml file (default: print it)"
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help=about)


def run(arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.formats.files import write_atomically
    from uav_cluster_collect.formats.scenario.writer import format_scenario

    if arguments.output and arguments.output.exists():
        raise InputError(f"{arguments.output} exists already; remove it, or name another file")
    scenario = load(arguments, usual_range_m=0.0)
    if not scenario.uav.capacity and arguments.range_m is None:
        far_m = max(at.distance_m(scenario.fusion_center) for at in scenario.positions().values())
        scenario = scenario.with_range(math.ceil(2 * far_m))
        log.info("the range is only a stand-in, to the furthest head and back; put in your UAV's")
    text = format_scenario(scenario, for_editing=True)
    if arguments.output:
        write_atomically(arguments.output, text)
        print(f"Written: {arguments.output}")
    else:
        sys.stdout.buffer.write(text.encode())  # A scenario is UTF-8 in any locale.
