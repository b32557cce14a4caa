"""Scenario in, checked plan out."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from uav_cluster_collect.model.check import check_plan
from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.options import DEFAULT_TIME_LIMIT_S, SolveOptions
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.problem import ROUNDING, Ints, Problem
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario
from uav_cluster_collect.solvers import baselines
from uav_cluster_collect.solvers.auto import auto, prepare
from uav_cluster_collect.solvers.base import Effort, NoTourError, Solution
from uav_cluster_collect.solvers.bounds import floor
from uav_cluster_collect.solvers.exact import MAX_EXACT_HEADS, ExactTables
from uav_cluster_collect.solvers.forwarding import NO_HOP, mspdfs
from uav_cluster_collect.solvers.gamedf import check_gamedf_size, gamedf

SOLVERS: dict[str, Callable[[Problem, Effort], Solution]] = {
    "auto": auto,
    "gamedf": gamedf,
    "direct": baselines.direct,
    "uav-oriented": baselines.uav_oriented,
    "wsn-oriented": baselines.wsn_oriented,
    "max-visit": baselines.max_visit,
}
FINISHING_S_A_HEAD = 7e-5  # For the routes and the check.


def check_solver_fits(scenario: Scenario, options: SolveOptions) -> None:
    """Raise `InputError` if the solver cannot take a field of this size."""
    if options.solver == "gamedf":
        check_gamedf_size(len(scenario.heads))


def prepare_solver(scenario: Scenario, options: SolveOptions) -> None:
    """Do now the loading and compiling that the first plan would otherwise wait for."""
    check_solver_fits(scenario, options)
    if options.solver in ("auto", "wsn-oriented", "max-visit"):
        prepare(len(scenario.heads))


def make_plan(
    scenario: Scenario,
    options: SolveOptions,
    *,
    cancel: threading.Event | None = None,
    warm_start: Sequence[str] = (),
    report: Callable[[float, float], None] = Effort.report,
) -> Plan:
    """Return the best plan found in time, or by the moment that `cancel` is set.

    With `auto` it is no worse than the tour `warm_start`, if that fits. `report` is called, from
    any thread, with the best energy and bound so far.

    Raises `InputError` if the request is wrong, and `NoPlanError` if no plan fits the battery.
    """
    prepare_solver(scenario, options)
    started_s = time.monotonic()
    limit_s = options.time_limit_s or (math.inf if options.iterations else DEFAULT_TIME_LIMIT_S)
    index = {head.id: number for number, head in enumerate(scenario.heads)}
    effort = Effort(
        started_s + limit_s - FINISHING_S_A_HEAD * len(index),
        options.iterations,
        options.seed,
        cancel or threading.Event(),
        [index[head] for head in dict.fromkeys(warm_start) if head in index],
        report,
    )
    problem = formulate(scenario)
    solution = _solve(problem, options.solver, effort)

    tour = list(solution.tour)
    if scenario.start == scenario.fusion_center and tour and tour[0] > tour[-1]:
        tour.reverse()  # Either way costs the same; always choosing one makes plans comparable.
    next_hop = mspdfs(problem, tour) if solution.next_hop is None else solution.next_hop
    ids = [*(head.id for head in scenario.heads), FUSION_CENTER]
    routes, energy_j = _follow(problem, next_hop, ids)
    bound, serves_most = solution.lower_bound, solution.serves_most
    if bound is None:
        bound, serves_most = _plain_bound(problem, 0.0)
    closed = energy_j <= bound * (1 + 10 * ROUNDING)
    stops = np.array([problem.start, *tour, problem.end])

    plan = Plan(
        solver=options.solver,
        tour=tuple(ids[head] for head in tour),
        routes=routes,
        tour_length_m=float(problem.flight_cost(stops[:-1], stops[1:]).sum()),
        head_energy_j=energy_j,
        lower_bound=energy_j if closed else bound,
        optimal=closed and serves_most,
        solve_time_s=0.0,
        warnings=solution.warnings,
    )
    check_plan(scenario, plan)
    return replace(plan, solve_time_s=time.monotonic() - started_s)


def _plain_bound(problem: Problem, unserved: float) -> tuple[float, bool]:
    """For the solvers that have none: a bound, and whether no tour leaves less unserved."""
    if problem.size > MAX_EXACT_HEADS:
        least = floor(problem, unserved)
        return float(least.energy.sum()), least.serves_most
    tables = ExactTables(problem)
    fits, slack = tables.feasible(), 1 + 10 * ROUNDING
    bound = tables.energy[fits & (tables.unserved <= unserved * slack)].min()
    return float(bound), bool(unserved <= tables.unserved[fits].min() * slack)


def _solve(problem: Problem, solver: str, effort: Effort) -> Solution:
    try:
        if (home := problem.tour_cost([])) > problem.limit:
            raise NoTourError("flying straight to the fusion center", home)
        return SOLVERS[solver](problem, effort)
    except NoTourError as error:
        takes = "takes" if error.proven else "takes, by the shortest tour found,"
        # Enough digits that a near miss does not read as a fit.
        digits = 15 if math.isclose(error.needed, problem.budget, rel_tol=1e-4) else 6
        raise NoPlanError(
            f"{solver} has no plan: {error.goal} {takes} {error.needed:.{digits}g} m, "
            f"and the range is {problem.budget:.{digits}g} m"
        ) from None


def _follow(
    problem: Problem, next_hop: Ints, ids: list[str]
) -> tuple[dict[str, tuple[str, ...]], float]:
    """Follow next hops to their sinks. Return each head's route, and the energy of them all."""
    hop_cost = problem.hop_cost(np.arange(problem.size), next_hop).tolist()
    after = [*next_hop.tolist(), NO_HOP]
    route: dict[int, tuple[str, ...]] = {i: () for i, hop in enumerate(after) if hop == NO_HOP}
    cost = [0.0] * len(after)
    for head in range(problem.size):
        chain = [head]
        while chain[-1] not in route:
            chain.append(after[chain[-1]])
        for sender in reversed(chain[:-1]):
            route[sender] = (ids[after[sender]], *route[after[sender]])
            cost[sender] = hop_cost[sender] + cost[after[sender]]
    routes = {ids[head]: route[head] for head in range(problem.size)}
    return routes, math.fsum(problem.weight * cost[:-1])
