"""The default solver: the best method for the size of the field."""

from uav_cluster_collect.model.problem import Problem
from uav_cluster_collect.solvers.base import Effort, Solution
from uav_cluster_collect.solvers.exact import MAX_EXACT_HEADS, ExactTables


def prepare(head_count: int, *, stands_off: bool = False) -> None:
    """Compile or load all that a field of this size needs, so that no plan has to wait for it."""
    if head_count > MAX_EXACT_HEADS:
        from uav_cluster_collect.solvers import anytime

        anytime.warm_up()
    if stands_off:
        from uav_cluster_collect.solvers.standoff import search

        search.warm_up()


def auto(problem: Problem, effort: Effort) -> Solution:
    if problem.size <= MAX_EXACT_HEADS:
        tables = ExactTables(problem)
        subset = tables.best(tables.feasible())
        return Solution(tables.tour(subset), float(tables.energy[subset]), serves_most=True)

    # Importing numba takes longer than a small field does.
    from uav_cluster_collect.solvers.anytime import anytime

    return anytime(problem, effort)
