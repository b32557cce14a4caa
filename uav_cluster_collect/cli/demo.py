"""Fly the mission on real ROS 2 nodes, in the built-in simulator or in Gazebo."""

from __future__ import annotations

import argparse
import logging
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from uav_cluster_collect.cli.common import planning
from uav_cluster_collect.cli.common.browser import announce, has_screen
from uav_cluster_collect.cli.common.field_options import amount, load, pair
from uav_cluster_collect.cli.common.progress import progress_line
from uav_cluster_collect.model.errors import InputError, check_number

if TYPE_CHECKING:
    from uav_cluster_collect.model.results.outcome import Outcome
    from uav_cluster_collect.model.scenario import Scenario
    from uav_cluster_collect.view.server import Feed

log = logging.getLogger(__name__)

GAZEBO_SPEEDUP = 2.0  # With no window.


def add_arguments(parser: argparse.ArgumentParser) -> None:
    planning.add_planning_arguments(parser, default_file="paper_10")
    add = parser.add_argument
    add("--view", action="store_true", help="show it in a browser, and keep the page until Ctrl-C")
    add("--gazebo", action="store_true", help="fly in Gazebo, in place of the built-in simulator")
    add("--gui", action="store_true", help="open Gazebo's window")
    add("--rounds", type=int, default=1, metavar="N", help="collection rounds (default: 1)")
    add(
        "--speedup",
        type=float,
        metavar="X",
        help="simulated seconds in a real one (default: brisk)",
    )
    add(
        "--drain",
        type=float,
        default=1.0,
        metavar="X",
        help="the battery drains X times as planned",
    )
    add("--true-wind", type=pair, metavar="MPS,FROM", help="a wind that the plan does not know")
    add("--gust-mps", type=amount, default=0.0, metavar="G", help="the gusts' standard deviation")
    add("--mute", metavar="ID", help="a head that falls silent at take-off")
    add("--record", type=Path, metavar="DIR", help="write a rosbag2 into this new folder")
    add("--storage", choices=("sqlite3", "mcap"), help="the bag's format (default: sqlite3)")
    add("--json", action="store_true", help="print the outcome as JSON")
    add("--plot", type=Path, metavar="OUT", help="draw the plan into a .png, .svg or .pdf file")


def _faults(arguments: argparse.Namespace) -> dict[str, str | float | bool]:
    """Return the simulator's parameters."""
    check_number("--drain", arguments.drain, 0.1, 10)
    check_number("--gust-mps", arguments.gust_mps, 0, 100)
    faults = {"drain_ratio": arguments.drain}
    if not arguments.gazebo:
        faults |= {"mute_head": arguments.mute or "", "gust_mps": arguments.gust_mps}
    elif arguments.mute or arguments.gust_mps:
        raise InputError("--mute and --gust-mps are for the built-in simulator, not for --gazebo")
    if arguments.true_wind:
        speed_mps, from_deg = arguments.true_wind
        check_number("the speed of --true-wind", speed_mps, 0, 1000)
        check_number("the direction of --true-wind", from_deg, 0, 360)
        faults |= {"true_wind_mps": speed_mps, "true_wind_from_deg": from_deg}
    return faults


def _check_options(arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.report.picture import check_picture_name

    check_number("--rounds", arguments.rounds, 1, 1e6)
    if arguments.speedup is not None:
        check_number("--speedup", arguments.speedup, 0.01, 1e6)
    if arguments.plot:
        check_picture_name(arguments.plot)
    if arguments.storage and not arguments.record:
        raise InputError("--storage is for --record")
    if arguments.gui and not arguments.gazebo:
        raise InputError("--gui is for --gazebo")
    if arguments.gui and not has_screen():
        raise InputError("--gui needs a screen, and DISPLAY is not set")


def run(arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.bringup.graph import Recorder, check_can_simulate
    from uav_cluster_collect.cli.common.ros import need_ros
    from uav_cluster_collect.gazebo.programs import need_gazebo
    from uav_cluster_collect.solvers.planning import prepare_solver

    _check_options(arguments)
    faults = _faults(arguments)
    recorder = None
    if arguments.record:
        recorder = Recorder(arguments.record.expanduser(), arguments.storage or "sqlite3")
    options = planning.solve_options(arguments)
    scenario = load(arguments)
    check_can_simulate(scenario)
    if arguments.mute and arguments.mute not in (head.id for head in scenario.heads):
        raise InputError(f"--mute: the scenario has no head {arguments.mute!r}")
    gazebo = need_gazebo() if arguments.gazebo else None
    need_ros("the demo")
    prepare_solver(scenario, options)
    from uav_cluster_collect.bringup.simulated_mission import Simulation, brisk_speedup, fly

    brisk = GAZEBO_SPEEDUP if gazebo else brisk_speedup(scenario, is_watched=arguments.view)
    speedup = arguments.speedup or (1.0 if arguments.gui else brisk)
    with ExitStack() as stack:
        feed = _serve_page(stack, scenario, arguments.file) if arguments.view else None
        how = Simulation(arguments.rounds, speedup, faults, recorder, gazebo, arguments.gui, feed)
        with planning.interruptible() as cancel, progress_line() as show:
            outcome = fly(scenario, options, how, show, cancel)
        if recorder and (recorder.folder / "metadata.yaml").exists():
            log.info(f"the bag is in {recorder.folder}")
        if outcome is None:
            raise KeyboardInterrupt
        _report(arguments, scenario, outcome)
        if feed and not cancel.is_set():
            _wait_for_ctrl_c()


def _serve_page(stack: ExitStack, scenario: Scenario, file: str) -> Feed:
    from uav_cluster_collect.view.server import Feed, serving

    feed = Feed.of(scenario, file)
    announce(stack.enter_context(serving(feed)))
    return feed


def _wait_for_ctrl_c() -> None:
    sys.stdout.flush()
    with planning.interruptible() as stop:
        log.info("the page can still play the mission; Ctrl-C ends it")
        while not stop.is_set():
            time.sleep(0.1)


def _report(arguments: argparse.Namespace, scenario: Scenario, outcome: Outcome) -> None:
    from uav_cluster_collect.formats.exports.plan_json import outcome_to_dict, to_json
    from uav_cluster_collect.model.words import labelled
    from uav_cluster_collect.report.mission_summary import mission_summary
    from uav_cluster_collect.report.summary import summary

    for warning in outcome.plan.warnings:
        log.warning(warning)
    if arguments.json:
        print(to_json(outcome_to_dict(outcome)))
    else:
        print(f"{summary(scenario, outcome.plan)}\n\n{mission_summary(outcome, scenario.radio)}")
    if arguments.plot:
        from uav_cluster_collect.formats.files import write_atomically
        from uav_cluster_collect.report.field_picture import draw_field
        from uav_cluster_collect.report.picture import render

        write_atomically(arguments.plot, render(draw_field(scenario, outcome.plan), arguments.plot))
        if not arguments.json:
            print(labelled(("Picture", str(arguments.plot.resolve()))))
