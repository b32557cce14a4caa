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
    """`repeatable` is for a replay, whose defaults come from the bag."""
    about = None
    if repeatable:
        about = "These default to what was recorded. A time limit is turned into iterations."
    add = parser.add_argument_group("the solver", about).add_argument
    others = ", ".join(name for name in SOLVER_NAMES if name != "auto")
    about = (
        "the planning method: auto searches for the plan of least head energy, and these are "
        f"there to compare it with: {others} (default: auto)"
    )
    add("--solver", choices=SOLVER_NAMES, metavar="S", help=about)
    about = (
        "the longest that the solver may take for each plan "
        f"(default: {DEFAULT_TIME_LIMIT_S:g}, or no limit with --iterations)"
    )
    add("--time-limit", type=amount, metavar="SECONDS", help=about)
    about = "end the search after N steps; unlike a time limit, this gives the same plan every time"
    add("--iterations", type=int, metavar="N", help=about)
    add(
        "--seed", type=int, metavar="N", help="the seed of the solver's random choices (default: 0)"
    )


def solve_options(arguments: argparse.Namespace) -> SolveOptions:
    solver = arguments.solver or "auto"
    return SolveOptions(solver, arguments.time_limit, arguments.iterations, arguments.seed or 0)


@contextmanager
def interruptible() -> Iterator[threading.Event]:
    """Make the first Ctrl-C set the event, and only a second one end the program."""
    cancel = threading.Event()

    def on_interrupt(*_: object) -> None:
        # Swap the handler first. If a second Ctrl-C ran this one inside set(), it would deadlock.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        cancel.set()

    before = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield cancel
    finally:
        signal.signal(signal.SIGINT, before)


def note_if_a_score(scenario: Scenario) -> None:
    """Tell the user if the head energy is only a score, and not real joules."""
    from uav_cluster_collect.report.summary import score_note

    if note := score_note(scenario):
        log.info(f"the head energy is {note}")


def note_if_empty(scenario: Scenario, plan: Plan) -> None:
    from uav_cluster_collect.report.grounded import why_grounded

    if not plan.tour:
        log.info(f"the tour is empty: {why_grounded(scenario, plan)}")


def solve(scenario: Scenario, options: SolveOptions, *, summarised: bool = False) -> Plan:
    """Make a plan, with progress on the terminal.

    `summarised` says that the caller will print the plan's summary. The note on a score is then
    left out, since the summary has it.
    """
    from uav_cluster_collect.report.summary import progress
    from uav_cluster_collect.solvers.planning import make_plan, prepare_solver

    prepare_solver(scenario, options)
    plan = _run_search(partial(make_plan, scenario, options), progress, "plan")
    if not summarised:
        note_if_a_score(scenario)
    return plan


def solve_lifetime(scenario: Scenario, options: SolveOptions) -> Lifetime:
    from uav_cluster_collect.report.lifetime_summary import progress
    from uav_cluster_collect.solvers.lifetime.longest import check_lifetime, longest_life
    from uav_cluster_collect.solvers.planning import prepare_solver

    check_lifetime(scenario, options)
    prepare_solver(scenario, options)
    return _run_search(partial(longest_life, scenario, options), progress, "schedule")


def _run_search(
    search: Callable[..., Result], progress: Callable[[float, float], str], noun: str
) -> Result:
    """Run a search with a progress line, and log its warnings. Ctrl-C gives the best so far."""
    with interruptible() as cancel, progress_line() as show:
        result = search(cancel=cancel, report=lambda *figures: show(progress(*figures)))
    if cancel.is_set():
        log.warning(f"interrupted; this is the best {noun} so far")
    for warning in result.warnings:
        log.warning(warning)
    return result
