"""Plan one field on several batteries."""

import math
import threading
from collections.abc import Iterator, Sequence
from dataclasses import replace

from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.results.sweep import Enough, SweepPoint
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.uav import MAX_FLIGHTS
from uav_cluster_collect.solvers.auto import prepare
from uav_cluster_collect.solvers.base import Effort, NoTourError
from uav_cluster_collect.solvers.paper.baselines import wsn_oriented
from uav_cluster_collect.solvers.planning import check_solver_fits, make_plan

STEPS = 10


def enough_for_all(scenario: Scenario) -> Enough:
    """Return the least range or battery with which one flight visits every head that it may."""
    prepare(len(scenario.heads), stands_off=scenario.has_radii)
    problem = formulate(scenario.with_range(1e9).with_flights(1))
    effort = Effort(iterations=min(400 + 10 * problem.size, 20_000))
    try:
        if problem.ranges:
            from uav_cluster_collect.solvers.standoff.search import hearing_all

            tour = hearing_all(replace(problem, budget=0.0), effort).tour
        else:
            tour = wsn_oriented(replace(problem, budget=0.0), effort).tour
        needed, proven = (problem.overhead if tour else 0.0), True
    except NoTourError as error:
        needed, proven = error.needed + problem.overhead, error.proven
    uav = scenario.uav.with_reach(1.0)
    uav = uav.with_reach(needed / uav.usable(1.0))
    return Enough(uav.reach_m, uav.battery_wh, proven)


def default_ranges(enough: Enough) -> list[float]:
    """Return ranges up to one that visits every head, in round steps of metres or watt-hours."""
    if not (full := enough.battery_wh or enough.range_m):
        return [0.0]
    decade = 10.0 ** math.floor(math.log10(full / STEPS))
    step = next(k * decade for k in (1, 2, 2.5, 5, 10) if k * decade * STEPS >= full)
    return [float(f"{step * k:.6g}") * (enough.range_m / full) for k in range(1, STEPS + 1)]


def sweep(
    scenario: Scenario,
    ranges_m: Sequence[float] | None,
    solvers: Sequence[SolveOptions],
    cancel: threading.Event,
) -> Iterator[SweepPoint]:
    """Yield each solver's plan at each range.

    With no ranges, keep the battery and go from one flight up to the scenario's number. Once
    `cancel` is set, end after the present range or number of flights.
    """
    for options in solvers:
        check_solver_fits(scenario, options)
    sizes: list[tuple[float, int | None]] = [(range_m, None) for range_m in ranges_m or ()]
    sizes = sizes or [(scenario.uav.reach_m, n) for n in range(1, scenario.uav.flights + 1)]
    last: dict[str, Sequence[str]] = {}  # Warm starts, so that one more flight is never worse.
    for range_m, flights in sizes:
        sized = scenario.with_flights(flights) if flights else scenario.with_range(range_m)
        battery_wh = sized.uav.battery_wh and float(f"{sized.uav.battery_wh:.12g}")
        for options in solvers:
            point = SweepPoint(range_m, options.solver, None, "", battery_wh, flights)
            try:
                plan = make_plan(
                    sized, options, cancel=cancel, warm_start=last.get(point.solver, ())
                )
            except NoPlanError as error:
                yield replace(point, reason=str(error))
            else:
                last[point.solver] = plan.sequence if flights else ()
                yield replace(point, plan=plan)
        if cancel.is_set():
            return


def with_packs_to_spare(
    scenario: Scenario, options: SolveOptions, cancel: threading.Event
) -> Plan | None:
    """Return the plan with as many flights as still gain something, or None if there is no plan."""
    try:
        return make_plan(
            scenario.with_flights(MAX_FLIGHTS), replace(options, solver="auto"), cancel=cancel
        )
    except NoPlanError:
        return None
