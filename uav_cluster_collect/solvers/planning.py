"""Scenario in, checked plan out."""

import math
import threading
import time
from collections.abc import Callable

import numpy as np

from uav_cluster_collect.model.check import check_plan
from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.options import DEFAULT_TIME_LIMIT_S, SolveOptions
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.problem import ROUNDING, Ints, Problem
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario
from uav_cluster_collect.solvers import baselines
from uav_cluster_collect.solvers.auto import auto
from uav_cluster_collect.solvers.base import Effort, NoTourError, Solution
from uav_cluster_collect.solvers.bounds import quick_bound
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


def check_solver_fits(scenario: Scenario, options: SolveOptions) -> None:
    """Raise `InputError` if the solver cannot take a field of this size."""
    if options.solver == "gamedf":
        check_gamedf_size(len(scenario.heads))


def make_plan(
    scenario: Scenario, options: SolveOptions, *, cancel: threading.Event | None = None
) -> Plan:
    """Return the best plan found in time, or by the moment that `cancel` is set.

    Raises `InputError` if the request is wrong, and `NoPlanError` if no plan fits the battery.
    """
    started_s = time.monotonic()
    check_solver_fits(scenario, options)
    limit_s = options.time_limit_s or (math.inf if options.iterations else DEFAULT_TIME_LIMIT_S)
    effort = Effort(
        started_s + limit_s, options.iterations, options.seed, cancel or threading.Event()
    )
    problem = formulate(scenario)
    solution = _solve(problem, options.solver, effort)

    tour = list(solution.tour)
    if scenario.start == scenario.fusion_center and tour and tour[0] > tour[-1]:
        tour.reverse()  # Either way costs the same; always choosing one makes plans comparable.
    next_hop = mspdfs(problem, tour) if solution.next_hop is None else solution.next_hop
    ids = [*(head.id for head in scenario.heads), FUSION_CENTER]
    routes, energy_j = _follow(problem, next_hop, ids)
    bound = quick_bound(problem) if solution.lower_bound is None else solution.lower_bound
    optimal = energy_j <= bound * (1 + 10 * ROUNDING)
    stops = np.array([problem.start, *tour, problem.end])

    plan = Plan(
        solver=options.solver,
        tour=tuple(ids[head] for head in tour),
        routes=routes,
        tour_length_m=float(problem.flight_cost(stops[:-1], stops[1:]).sum()),
        head_energy_j=energy_j,
        lower_bound=energy_j if optimal else bound,
        optimal=optimal,
        solve_time_s=time.monotonic() - started_s,
        warnings=solution.warnings,
    )
    check_plan(scenario, plan)
    return plan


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
