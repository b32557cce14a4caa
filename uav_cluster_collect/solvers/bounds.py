"""A lower bound that any solver can quote."""

import numpy as np

from uav_cluster_collect.model.problem import Problem
from uav_cluster_collect.solvers.forwarding import forwarding_costs


def quick_bound(problem: Problem) -> float:
    """Return the energy if the UAV could visit every head that it can reach singly."""
    reachable = np.flatnonzero(problem.lone_visit_cost() <= problem.limit)
    return float(forwarding_costs(problem, reachable).sum())
