"""Local search for fields too large to enumerate: ruin and recreate, with annealing."""

import numpy as np

from uav_cluster_collect.model.problem import Floats, Problem
from uav_cluster_collect.solvers.base import Effort
from uav_cluster_collect.solvers.forwarding import path_costs

DEFAULT_ITERATIONS = 3000


def search(problem: Problem, effort: Effort) -> list[int]:
    """Return a good tour. It is over the budget only if the required heads alone are."""
    rng = np.random.default_rng(effort.seed)
    leg, to_sink = problem.leg_matrix(), path_costs(problem)

    def score(stops: list[int]) -> tuple[float, float, float]:
        cost = problem.tour_cost(stops[1:-1])
        return max(0.0, cost - problem.limit), float(to_sink[stops[1:]].min(axis=0).sum()), cost

    best = current = _recreate(problem, leg, to_sink, [problem.start, problem.end], rng)
    iterations = effort.iterations or DEFAULT_ITERATIONS
    for iteration in range(iterations):
        if not effort.seconds_left():
            break
        nearest = np.argsort(leg[rng.integers(problem.size), current[1:-1]])
        ruined = {current[1 + place] for place in nearest[: rng.integers(1, 12)]}
        trial = _recreate(problem, leg, to_sink, [s for s in current if s not in ruined], rng)
        over, energy, cost = score(trial)
        slack = 1 + 0.03 * (1 - iteration / iterations) * rng.exponential()
        if (over, energy / slack, cost) <= score(current):
            current = trial
            best = min(best, trial, key=score)
    return best[1:-1]


def _recreate(
    problem: Problem, leg: Floats, to_sink: Floats, stops: list[int], rng: np.random.Generator
) -> list[int]:
    """Insert the required heads, and then those that save the most energy a metre."""
    heads = np.arange(problem.size)
    greed, noise = rng.uniform(0.2, 1.0), rng.lognormal(0, 0.4, problem.size)
    shortened = False
    while True:
        a, b = np.array(stops[:-1]), np.array(stops[1:])
        detours = leg[a, : problem.size] + leg[b, : problem.size] - leg[a, b][:, None]
        detour = np.maximum(detours.min(axis=0), 1e-12)
        missing = problem.required & ~np.isin(heads, stops)
        if missing.any():
            merit = missing * noise
        else:
            saving = np.maximum(to_sink[b].min(axis=0) - to_sink[heads], 0).sum(axis=1)
            merit = (detour <= problem.budget - leg[a, b].sum()) * saving * noise / detour**greed
        if merit.any():
            head = int(merit.argmax())
            stops.insert(1 + int(detours[:, head].argmin()), head)
        elif shortened:
            return stops
        else:
            stops, shortened = _two_opt(leg, stops), True


def _two_opt(leg: Floats, stops: list[int]) -> list[int]:
    while True:
        a, b = np.array(stops[:-1]), np.array(stops[1:])
        old = leg[a, b]
        gain = np.triu(old[:, None] + old - leg[np.ix_(a, a)] - leg[np.ix_(b, b)], k=2)
        i, j = np.unravel_index(gain.argmax(), gain.shape)
        if gain[i, j] <= 1e-12 * old.sum():
            return stops
        stops[i + 1 : j + 1] = stops[j:i:-1]
