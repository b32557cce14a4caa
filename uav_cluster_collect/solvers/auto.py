"""The default solver: the best method for the size of the field."""

from uav_cluster_collect.model.problem import Problem
from uav_cluster_collect.solvers.base import Effort, NoTourError, Solution
from uav_cluster_collect.solvers.exact import MAX_EXACT_HEADS, ExactTables
from uav_cluster_collect.solvers.search import search


def auto(problem: Problem, effort: Effort) -> Solution:
    if problem.size <= MAX_EXACT_HEADS:
        tables = ExactTables(problem)
        subset = tables.best(tables.feasible())
        return Solution(tables.tour(subset), lower_bound=float(tables.energy[subset]))
    tour = search(problem, effort)
    if (cost := problem.tour_cost(tour)) > problem.limit:
        raise NoTourError("visiting the required heads", cost, proven=False)
    return Solution(tour)
