"""What every command that makes a plan shares: its options, and the solve."""

from __future__ import annotations

import argparse
import logging
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from uav_cluster_collect.cli.common.field_options import add_field_arguments, amount
from uav_cluster_collect.cli.common.progress import progress_line
from uav_cluster_collect.model.options import DEFAULT_TIME_LIMIT_S, SOLVER_NAMES, SolveOptions

if TYPE_CHECKING:
    from uav_cluster_collect.model.plan import Plan
    from uav_cluster_collect.model.results.lifetime import Lifetime
    from uav_cluster_collect.model.scenario import Scenario

log = logging.getLogger(__name__)
Result = TypeVar("Result", "Plan", "Lifetime")


def add_planning_arguments(parser: argparse.ArgumentParser, default_file: str = "") -> None:
    add_field_arguments(parser, default_file)
    add_solver_options(parser)


def add_solver_options(parser: argparse.ArgumentParser, *, repeatable: bool = False) -> None:
    about = (
        "By default as recorded. A time limit is turned into iterations." if repeatable else None
    )
    add = parser.add_argument_group("the solver", about).add_argument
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
    add("--seed", type=int, metavar="N", help="of the random choices (default: 0)")


def solve_options(arguments: argparse.Namespace) -> SolveOptions:
    solver = arguments.solver or "auto"
    return SolveOptions(solver, arguments.time_limit, arguments.iterations, arguments.seed or 0)


@contextmanager
def interruptible() -> Iterator[threading.Event]:
    """Make the first Ctrl-C set the event, and only a second one end the program."""
    cancel = threading.Event()

    def on_interrupt(*_: object) -> None:
        # First, since a second Ctrl-C that came back here within set() would deadlock.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        cancel.set()

    before = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield cancel
    finally:
        signal.signal(signal.SIGINT, before)


def note_if_a_score(scenario: Scenario) -> None:
    from uav_cluster_collect.report.summary import score_note

    if note := score_note(scenario):
        log.info(f"the head energy is {note}")


def note_if_empty(scenario: Scenario, plan: Plan) -> None:
    from uav_cluster_collect.report.grounded import why_grounded

    if not plan.tour:
        log.info(f"the tour is empty: {why_grounded(scenario, plan)}")


def solve(scenario: Scenario, options: SolveOptions, *, summarised: bool = False) -> Plan:
    """`summarised` says that the caller prints the plan's summary, which has its own notes."""
    from uav_cluster_collect.report.summary import progress
    from uav_cluster_collect.solvers.planning import make_plan, prepare_solver

    prepare_solver(scenario, options)
    plan = _watched(partial(make_plan, scenario, options), progress, "plan")
    if not summarised:
        note_if_a_score(scenario)
    return plan


def solve_lifetime(scenario: Scenario, options: SolveOptions) -> Lifetime:
    from uav_cluster_collect.report.lifetime_summary import progress
    from uav_cluster_collect.solvers.lifetime.longest import check_lifetime, longest_life
    from uav_cluster_collect.solvers.planning import prepare_solver

    check_lifetime(scenario, options)
    prepare_solver(scenario, options)
    return _watched(partial(longest_life, scenario, options), progress, "schedule")


def _watched(
    search: Callable[..., Result], progress: Callable[[float, float], str], noun: str
) -> Result:
    """Show its progress, let Ctrl-C end it with what it has, and log its warnings."""
    with interruptible() as cancel, progress_line() as show:
        result = search(cancel=cancel, report=lambda *figures: show(progress(*figures)))
    if cancel.is_set():
        log.warning(f"interrupted; this is the best {noun} so far")
    for warning in result.warnings:
        log.warning(warning)
    return result
