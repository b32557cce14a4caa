"""GAMEDF, the paper's Algorithm 2."""

from itertools import combinations, permutations

import numpy as np

from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.problem import Floats, Problem
from uav_cluster_collect.solvers import subsets
from uav_cluster_collect.solvers.base import Effort, NoTourError, Score, Solution
from uav_cluster_collect.solvers.paper.genetic import evolve_tour

MAX_GAMEDF_HEADS = 15


def check_gamedf_size(head_count: int) -> None:
    if head_count > MAX_GAMEDF_HEADS:
        raise InputError(
            f"gamedf tries every subset, so it takes at most {MAX_GAMEDF_HEADS} heads, not "
            f"{head_count}; the solver auto plans fields of any size"
        )


def gamedf(problem: Problem, effort: Effort) -> Solution:
    """Try every subset, largest first, each with a tour from the genetic algorithm.

    A subset is skipped only if it provably cannot win: it costs the heads more than the best plan
    so far, or even a lower bound on its tour is over the budget.
    """
    check_gamedf_size(problem.size)
    leg = problem.leg_matrix()
    unserved, energy = subsets.subset_totals(problem)
    least_cost = _tour_bounds(problem, leg)
    possible = subsets.holds_required(problem) & (least_cost <= problem.limit)

    def evolve(subset: int) -> tuple[list[int], float]:
        rng = np.random.default_rng([effort.seed, subset])
        tour = evolve_tour(leg, problem.start, problem.end, subsets.members(subset), rng)
        return tour, problem.tour_cost(tour)

    def scored(subset: int, cost: float) -> Score:
        return Score(0, unserved[subset], energy[subset], 0, cost)

    # The smallest subset comes first, so that there is a plan whenever time runs out.
    best = subsets.required_subset(problem)
    best_tour, best_cost = evolve(best)
    if best_cost > problem.limit:
        raise NoTourError("visiting the required heads", best_cost, proven=False)

    warnings: tuple[str, ...] = ()
    order = np.lexsort((energy, unserved, -subsets.subset_sizes(problem.size)))
    for subset in order[possible[order]].tolist():
        if scored(best, 0).beats(scored(subset, 0)):
            continue
        if not effort.seconds_left():
            warnings = ("gamedf was stopped before it had tried every subset; auto is faster",)
            break
        tour, cost = evolve(subset)
        new, old = scored(subset, cost), scored(best, best_cost)
        wins = not old.beats(new) if len(tour) > len(best_tour) else new.beats(old)
        if cost <= problem.limit and wins:
            best, best_tour, best_cost = subset, tour, cost
    return Solution(best_tour, warnings=warnings)


def _tour_bounds(problem: Problem, leg: Floats) -> Floats:
    """No tour is shorter than the shortest one over any four of its heads."""
    bounds = np.full(1 << problem.size, leg[problem.start, problem.end])
    for size in range(1, min(4, problem.size) + 1):
        groups = np.array(list(combinations(range(problem.size), size)))
        tours = groups[:, list(permutations(range(size)))]
        between = leg[tours[..., :-1], tours[..., 1:]].sum(axis=-1)
        costs = leg[problem.start, tours[..., 0]] + between + leg[tours[..., -1], problem.end]
        bounds[(1 << groups).sum(axis=1)] = costs.min(axis=1)
    for head in range(problem.size):
        halves = bounds.reshape(-1, 2, 1 << head)  # Without the head, and with it.
        np.maximum(halves[:, 1], halves[:, 0], out=halves[:, 1])
    return bounds
