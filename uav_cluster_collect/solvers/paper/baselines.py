"""The strategies that the paper compares GAMEDF with."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.problem import ROUNDING, Ints, Links, Problem
from uav_cluster_collect.solvers.auto import auto
from uav_cluster_collect.solvers.base import Effort, NoTourError, Solution
from uav_cluster_collect.solvers.exact import MAX_EXACT_HEADS, ExactTables
from uav_cluster_collect.solvers.forwarding import NO_HOP, forwarding_costs, totals


def direct(problem: Problem, effort: Effort) -> Solution:
    """No flight: every head sends to the fusion center in one hop."""
    if problem.required.any():
        raise NoPlanError("direct visits no head, but the scenario has required heads")
    return Solution([], next_hop=_one_hop(problem, problem.end))


def uav_oriented(problem: Problem, effort: Effort) -> Solution:
    """Visit the one head in reach to which all others send most cheaply, each in one hop."""
    if not problem.size:
        return Solution([])
    if problem.required.sum() > 1:
        raise NoPlanError("uav-oriented visits one head, but the scenario requires several")
    heads = np.arange(problem.size)
    allowed = heads[problem.required] if problem.required.any() else heads
    cost = problem.lone_visit_cost()
    sinks = allowed[cost[allowed] <= problem.limit]
    if not sinks.size:
        raise NoTourError("visiting one head", float(cost[allowed].min()))

    figures = np.array([totals(problem, problem.hop_cost(heads, sink)) for sink in sinks]).T
    best = np.ones(len(sinks), dtype=bool)
    for figure in (*figures, cost[sinks]):
        best &= figure <= figure[best].min() * (1 + ROUNDING)
    sink = int(sinks[best.argmax()])
    return Solution([sink], next_hop=_one_hop(problem, sink))


def _one_hop(problem: Problem, sink: int) -> Ints:
    heads = np.arange(problem.size)
    sends = (heads != sink) & np.isfinite(problem.hop_cost(heads, np.full_like(heads, sink)))
    return np.where(sends, sink, NO_HOP)


def wsn_oriented(problem: Problem, effort: Effort) -> Solution:
    """Visit every head that can be visited at all."""
    with visiting_all(problem) as all_required:
        return auto(all_required, effort)


@contextmanager
def visiting_all(problem: Problem) -> Iterator[Problem]:
    """Yield the problem with every possible visit required, and word a failure to match."""
    try:
        yield replace(problem, required=np.isfinite(problem.visit_cost))
    except NoTourError as error:
        raise NoTourError("visiting every head", error.needed, proven=error.proven) from None


def max_visit(problem: Problem, effort: Effort) -> Solution:
    """Visit as many heads as fit; of such tours, take the one of least head energy."""
    if problem.size <= MAX_EXACT_HEADS:
        tables = ExactTables(problem)
        fits = tables.feasible()
        subset = tables.best(fits & (tables.size == tables.size[fits].max()))
        return Solution(tables.tour(subset))

    # Each skipped head costs 1, and a little more the dearer its forwarding is with no flight.
    grounded = problem.weight * np.nan_to_num(forwarding_costs(problem, []), posinf=0)
    cost = 1 + grounded / (2 * grounded.sum() or 1)
    links = Links(np.arange(problem.size), np.full(problem.size, problem.end), cost)
    ones = np.ones(problem.size)
    counting = replace(problem, links=links, weight=ones, worth=ones, sink_cost=None)
    solution = auto(counting, replace(effort, report=Effort.report))
    return Solution(solution.tour, warnings=solution.warnings)
