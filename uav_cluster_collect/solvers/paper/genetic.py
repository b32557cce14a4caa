"""The genetic algorithm that GAMEDF runs for the tour of one subset."""

import numpy as np

from uav_cluster_collect.model.problem import Floats, Ints

POPULATION = 64
CHILDREN = 256
PATIENCE = 12  # The search ends after this many generations without a shorter tour.


def evolve_tour(
    leg: Floats, start: int, end: int, heads: list[int], rng: np.random.Generator
) -> list[int]:
    """Return a short order in which to fly from `start` over `heads` to `end`.

    Tournament selection, order crossover and inversion; the best distinct tours survive.
    """
    if len(heads) < 2:
        return heads
    stops = np.array(heads)

    def fittest(orders: Ints) -> tuple[Ints, float]:
        tours = stops[orders]
        between = leg[tours[:, :-1], tours[:, 1:]].sum(axis=1)
        costs = leg[start, tours[:, 0]] + between + leg[tours[:, -1], end]
        # Keeping one tour of each cost stops clones from taking over.
        ranked = np.unique(costs.astype(np.float32), return_index=True)[1][:POPULATION]
        return orders[ranked], float(costs[ranked[0]])

    population, best = fittest(rng.random((CHILDREN, len(heads))).argsort(axis=1))
    stalled = 0
    while stalled < PATIENCE:
        # The population is sorted, so the lower of two places wins its tournament.
        mothers, fathers = population[rng.integers(len(population), size=(2, 2, CHILDREN)).min(0)]
        children = _invert(_order_crossover(mothers, fathers, rng), rng)
        population, cost = fittest(np.vstack([population, children]))
        best, stalled = (cost, 0) if cost < best else (best, stalled + 1)
    return stops[population[0]].tolist()


def _random_slices(rows: int, genes: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
    first, last = np.sort(rng.integers(genes, size=(2, rows, 1)), axis=0)
    return first, last


def _order_crossover(mothers: Ints, fathers: Ints, rng: np.random.Generator) -> Ints:
    """Keep a slice of the mother in place, and fill in the rest in the father's order."""
    rows, genes = mothers.shape
    first, last = _random_slices(rows, genes, rng)
    kept = (first <= np.arange(genes)) & (np.arange(genes) <= last)
    row = np.arange(rows)[:, None]
    taken = np.empty_like(kept)
    taken[row, mothers] = kept
    children = mothers.copy()
    children[~kept] = fathers[~taken[row, fathers]]
    return children


def _invert(orders: Ints, rng: np.random.Generator) -> Ints:
    """Reverse a slice in about half of the orders."""
    rows, genes = orders.shape
    first, last = _random_slices(rows, genes, rng)
    place = np.arange(genes)
    reversed_ = (first <= place) & (place <= last) & (rng.random((rows, 1)) < 0.5)
    return np.take_along_axis(orders, np.where(reversed_, first + last - place, place), axis=1)
