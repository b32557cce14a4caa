"""Plan one field on several batteries."""

import math
import threading
from collections.abc import Iterator, Sequence
from dataclasses import replace

from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.sweep import SweepPoint
from uav_cluster_collect.solvers.auto import prepare
from uav_cluster_collect.solvers.base import Effort, NoTourError
from uav_cluster_collect.solvers.baselines import wsn_oriented
from uav_cluster_collect.solvers.planning import check_solver_fits, make_plan

STEPS = 10


def default_ranges(scenario: Scenario) -> list[float]:
    """Return round, even steps up to a range that visits every head."""
    prepare(len(scenario.heads))
    problem = replace(formulate(scenario), budget=0.0)
    try:
        full_m = problem.tour_cost(
            wsn_oriented(problem, Effort(iterations=200 + problem.size)).tour
        )
    except NoTourError as error:
        full_m = error.needed
    if not full_m:
        return [0.0]
    decade = 10.0 ** math.floor(math.log10(full_m / STEPS))
    step_m = next(k * decade for k in (1, 2, 2.5, 5, 10) if k * decade * STEPS >= full_m)
    return [float(f"{step_m * k:.6g}") for k in range(1, STEPS + 1)]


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
        for options in solvers:
            try:
                plan = make_plan(scenario.with_range(range_m), options, cancel=cancel)
                yield SweepPoint(range_m, options.solver, plan)
            except NoPlanError as error:
                yield SweepPoint(range_m, options.solver, None, str(error))
        if cancel.is_set():
            return
