"""Print or export the readings in a fusion center's store, or in any other robot's."""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from uav_cluster_collect.model.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    about = "a robot's store: the SQLite file of its readings, such as fusion_center.sqlite3"
    add("store", type=Path, metavar="DB", help=about)
    add("--json", action="store_true", help="give one JSON object a line, in place of CSV")
    about = "write to this new file in place of printing; a .json or .jsonl name implies --json"
    add("-o", "--output", type=Path, metavar="FILE", help=about)
    about = "once FILE is written, delete the readings in it from the store, to make room; needs -o"
    add("--prune", action="store_true", help=about)


def run(arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.formats.exports.readings_table import reading_lines
    from uav_cluster_collect.formats.files import write_atomically
    from uav_cluster_collect.mission.center.archive import move_out
    from uav_cluster_collect.mission.link.store import stored_readings
    from uav_cluster_collect.model.words import count

    store, output = arguments.store.expanduser(), arguments.output
    if arguments.prune and not output:
        raise InputError("--prune needs -o FILE, to keep what it takes out")
    # An earlier export may be the only copy of its readings.
    if output and (output := output.expanduser()).exists():
        raise InputError(f"{output}: it exists, and an export never replaces a file")
    as_json = arguments.json or bool(output and output.suffix.lower() in (".json", ".jsonl"))

    def write(readings: Iterator[Any]) -> Path:
        write_atomically(output, reading_lines(readings, as_json=as_json))
        return Path(output)

    # Read one reading now, so that a file which is no store is refused before any writing.
    next(stored_readings(store), None)
    if arguments.prune:
        print(f"Moved {count(move_out(store, write), 'reading')} to {output}")
    elif output:
        write(stored_readings(store))
    else:
        for line in reading_lines(stored_readings(store), as_json=as_json):
            sys.stdout.buffer.write(line.encode())
