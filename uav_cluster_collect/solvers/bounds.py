"""What the heads pay at the least if the UAV could visit every head that it can reach singly."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from uav_cluster_collect.model.problem import ROUNDING, Flags, Floats, Problem
from uav_cluster_collect.solvers.forwarding import forwarding_costs


class Floor(NamedTuple):
    """A lower bound on each head's energy, for all tours that leave at most some worth unserved."""

    weight: Floats  # Zero for the heads that such a tour may leave unserved.
    energy: Floats  # Of each head.
    serves_most: bool  # No tour leaves less worth unserved than that.


def in_reach(problem: Problem) -> Flags:
    """Return the heads that some flight can visit."""
    reach = problem.lone_visit_cost() <= problem.limit * (1 + ROUNDING)
    if problem.flights > 1:
        heads, end = np.arange(problem.size), problem.end
        round_trips = problem.leg_cost(end, heads) + problem.leg_cost(heads, end)
        reach |= round_trips <= problem.limits[1] * (1 + ROUNDING)
    return reach


def at_best(problem: Problem) -> tuple[Problem, Flags]:
    """Return the problem with the cheapest hand-overs possible, and the heads that can hand over.

    Each head is judged as if the UAV flew for it alone.
    """
    if not (ranges := problem.ranges):
        return problem, in_reach(problem)
    size, metric = problem.size, ranges.axes * ranges.per_metre
    back, out = (np.hypot(*((ranges.heads - end) @ metric).T) for end in ranges.spots[size:])
    over = out + back - problem.limit
    if problem.flights > 1:
        over = np.minimum(over, 2 * back - problem.limits[1])
    # A metre nearer the head lengthens the flight by at most two.
    short_m = (over + problem.visit_cost) / (2 * ranges.per_metre.max())
    off_m2 = np.square(ranges.spots[:size] - ranges.heads).sum(axis=1)
    possible = short_m <= ranges.true_radii * (1 + ROUNDING)
    level_m2 = np.maximum(np.square(np.clip(short_m, 0.0, ranges.true_radii)), off_m2)
    least = ranges.prices * ranges.least_cost(level_m2)
    return replace(problem, sink_cost=least * (1 - ROUNDING)), possible


def floor(problem: Problem, unserved: float) -> Floor:
    """Return the bound for tours that leave at most `unserved` worth unserved."""
    problem, possible = at_best(problem)
    costs = forwarding_costs(problem, np.flatnonzero(possible))
    served = np.isfinite(costs)
    serves_most = bool(unserved <= problem.worth[~served].sum() * (1 + 10 * ROUNDING))
    if not serves_most:
        served &= np.isfinite(forwarding_costs(problem, np.flatnonzero(problem.required)))
    return Floor(problem.weight * served, problem.weight * np.where(served, costs, 0), serves_most)
