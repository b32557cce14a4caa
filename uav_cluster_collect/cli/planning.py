"""What every command that makes a plan shares: its options, and the solve."""

from __future__ import annotations

import argparse
import logging
import math
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from uav_cluster_collect.cli.progress import progress_line
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.options import DEFAULT_TIME_LIMIT_S, SOLVER_NAMES, SolveOptions

if TYPE_CHECKING:
    from uav_cluster_collect.model.plan import Plan
    from uav_cluster_collect.model.scenario import Scenario

log = logging.getLogger(__name__)


def amount(text: str) -> float:
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a number, at least 0; not {text!r}")


def add_planning_arguments(parser: argparse.ArgumentParser, default_file: str = "") -> None:
    what = "a scenario, a table of positions, or the name of a bundled scenario"
    if default_file:
        what += f" (default: {default_file})"
    nargs = "?" if default_file else None
    parser.add_argument("file", metavar="FILE", nargs=nargs, default=default_file, help=what)

    add = parser.add_argument_group("the field").add_argument
    add("--range-m", type=amount, metavar="R", help="how far the UAV flies on a full battery")
    add("--center", metavar="ID", help="the table's row that is the fusion center (default: first)")

    add = parser.add_argument_group("the solver").add_argument
    add(
        "--solver",
        choices=SOLVER_NAMES,
        metavar="S",
        help=f"{', '.join(SOLVER_NAMES)} (default: auto)",
    )
    add(
        "--time-limit",
        type=amount,
        metavar="SECONDS",
        help=f"for each plan (default: {DEFAULT_TIME_LIMIT_S:g}, or none with --iterations)",
    )
    add("--iterations", type=int, metavar="N", help="search this long, for a repeatable plan")
    add("--seed", type=int, default=0, metavar="N", help="of the random choices (default: 0)")


def load(arguments: argparse.Namespace, range_m: float | None = None) -> Scenario:
    """Load FILE, every head of which must have a position. `range_m` stands in for --range-m."""
    from uav_cluster_collect.formats.load import load_scenario

    range_m = range_m if arguments.range_m is None else arguments.range_m
    scenario = load_scenario(arguments.file, range_m=range_m, center=arguments.center)
    try:
        scenario.positions()
    except InputError as error:
        raise InputError(f"{arguments.file}: {error}") from None
    return scenario


def solve_options(arguments: argparse.Namespace) -> SolveOptions:
    solver = arguments.solver or "auto"
    return SolveOptions(solver, arguments.time_limit, arguments.iterations, arguments.seed)


@contextmanager
def interruptible() -> Iterator[threading.Event]:
    """Make the first Ctrl-C set the event, and only a second one end the program."""
    cancel = threading.Event()

    def on_interrupt(*_: object) -> None:
        if cancel.is_set():
            raise KeyboardInterrupt
        cancel.set()

    before = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield cancel
    finally:
        signal.signal(signal.SIGINT, before)


def solve(scenario: Scenario, options: SolveOptions) -> Plan:
    from uav_cluster_collect.report.summary import progress
    from uav_cluster_collect.solvers.planning import make_plan, prepare_solver

    prepare_solver(scenario, options)
    with interruptible() as cancel, progress_line() as show:
        plan = make_plan(scenario, options, cancel=cancel, report=lambda *j: show(progress(*j)))
    if cancel.is_set():
        log.warning("interrupted; this is the best plan so far")
    for warning in plan.warnings:
        log.warning(warning)
    return plan
