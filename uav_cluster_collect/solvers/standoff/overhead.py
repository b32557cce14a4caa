"""Tours with every stop overhead, which the search for stops starts from and is compared with."""

from collections.abc import Sequence
from dataclasses import replace

from uav_cluster_collect.model.problem import Problem
from uav_cluster_collect.solvers.auto import auto
from uav_cluster_collect.solvers.base import Effort, NoTourError


def tour_overhead(problem: Problem, effort: Effort, stretch: float = 1.0) -> Sequence[int] | None:
    """Return the best tour found on `stretch` times the budgets, or None if none fits.

    It reports no progress, since its figures are not those of the plan.
    """
    first, later = stretch * problem.budget, stretch * problem.later_budget
    plain = replace(problem, ranges=None, budget=first, later_budget=later)
    try:
        return auto(plain, replace(effort, report=Effort.report)).tour
    except NoTourError:
        return None
