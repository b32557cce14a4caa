"""What the heads pay at the least if the UAV could visit every head that it can reach singly."""

from typing import NamedTuple

import numpy as np

from uav_cluster_collect.model.problem import ROUNDING, Flags, Floats, Problem
from uav_cluster_collect.solvers.forwarding import forwarding_costs


class Floor(NamedTuple):
    """Holds for every tour that leaves no more worth unserved than was asked about."""

    weight: Floats  # Zero for the heads that such a tour may leave unserved.
    energy: Floats  # Of each head.
    serves_most: bool  # No tour leaves less.


def in_reach(problem: Problem) -> Flags:
    return problem.lone_visit_cost() <= problem.limit * (1 + ROUNDING)


def floor(problem: Problem, unserved: float) -> Floor:
    costs = forwarding_costs(problem, np.flatnonzero(in_reach(problem)))
    served = np.isfinite(costs)
    serves_most = bool(unserved <= problem.worth[~served].sum() * (1 + 10 * ROUNDING))
    if not serves_most:
        served &= np.isfinite(forwarding_costs(problem, np.flatnonzero(problem.required)))
    return Floor(problem.weight * served, problem.weight * np.where(served, costs, 0), serves_most)
