"""Print the readings in a fusion center's store, or in any other robot's."""

import argparse
import sys
from itertools import chain, islice
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("store", type=Path, metavar="DB", help="such as fusion_center.sqlite3")
    parser.add_argument("--json", action="store_true", help="one JSON object a line, and not CSV")


def run(arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.formats.exports.readings_table import reading_lines
    from uav_cluster_collect.mission.link.store import stored_readings

    readings = stored_readings(arguments.store.expanduser())
    first = list(islice(readings, 1))  # So that a wrong file is refused before anything is printed.
    for line in reading_lines(chain(first, readings), as_json=arguments.json):
        sys.stdout.buffer.write(line.encode())
