"""Fit the UAV's powers and timings to logged flights."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "logs",
        nargs="+",
        type=Path,
        metavar="LOG",
        help="a flight log with positions and battery current: a PX4 .ulg, an ArduPilot .bin or "
        ".tlog, a rosbag2, a CSV, or a folder of them",
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def run(arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.calibration.calibrate import calibrate
    from uav_cluster_collect.calibration.report import to_dict, to_text
    from uav_cluster_collect.formats.exports.plan_json import to_json

    calibration = calibrate(arguments.logs)
    print(to_json(to_dict(calibration)) if arguments.json else to_text(calibration))
