"""Plan one field on several batteries."""

import math
import threading
from collections.abc import Iterator, Sequence
from dataclasses import replace

from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.results.sweep import Enough, SweepPoint
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.solvers.auto import prepare
from uav_cluster_collect.solvers.base import Effort, NoTourError
from uav_cluster_collect.solvers.paper.baselines import wsn_oriented
from uav_cluster_collect.solvers.planning import check_solver_fits, make_plan

STEPS = 10


def enough_for_all(scenario: Scenario) -> Enough:
    prepare(len(scenario.heads), stands_off=scenario.has_radii)
    problem = formulate(scenario.with_range(1e9))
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
    ranges_m: Sequence[float],
    solvers: Sequence[SolveOptions],
    cancel: threading.Event,
) -> Iterator[SweepPoint]:
    """Once `cancel` is set, this ends with the range that it is working on."""
    for options in solvers:
        check_solver_fits(scenario, options)
    for range_m in ranges_m:
        sized = scenario.with_range(range_m)
        battery_wh = sized.uav.battery_wh and float(f"{sized.uav.battery_wh:.12g}")
        for options in solvers:
            try:
                plan = make_plan(sized, options, cancel=cancel)
                yield SweepPoint(range_m, options.solver, plan, "", battery_wh)
            except NoPlanError as error:
                yield SweepPoint(range_m, options.solver, None, str(error), battery_wh)
        if cancel.is_set():
            return
