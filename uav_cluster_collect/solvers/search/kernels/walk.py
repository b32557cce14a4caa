"""A walk is the state of one annealing run: a tour, its score, and the best tour so far.

The budget is soft. Flight has a price in energy, which rises while a flight is too long and falls
while it is too short. So a walk keeps crossing the budget, and notes the best tour inside it.
"""

import math
from typing import NamedTuple

from uav_cluster_collect.model.problem import Flags, Floats, Ints
from uav_cluster_collect.solvers.search.kernels.compiler import helper, kernel
from uav_cluster_collect.solvers.search.kernels.forest import Forest, add_sink, keep
from uav_cluster_collect.solvers.search.kernels.ring import Ring, detour, flight, insert

# The entries of a score.
EXCESS, UNSERVED, ENERGY, LENGTH = range(4)


class Walk(NamedTuple):
    ring: Ring
    forest: Forest
    near: Ints  # Each stop's nearest stops, nearest first.
    visit_cost: Floats
    pinned: Flags  # The required heads, the starts and the ends.
    in_reach: Flags
    # These three have an entry for each flight.
    limits: Floats
    lengths: Floats
    rates: Floats  # Each flight's own price, as a multiple of `Climate.price`.
    width: float  # This far over its limit, a flight's price is doubled.
    caution: Floats  # One entry: by how many widths the flights aim below their limits.
    score: Floats
    best_score: Floats
    best_after: Ints  # `Ring.after` of the best tour.
    noise: Floats  # Differences in a score that are no more than rounding.


class Climate(NamedTuple):
    """The two settings that decide whether annealing accepts a move."""

    temperature: float  # In units of flight cost. At 0, the budget is hard.
    price: float  # The energy that one unit of flight cost is worth.


@helper
def strain(walk: Walk, number: int, longer: float) -> float:
    """Return by how many widths a flight would be over its aim, if it were `longer` longer."""
    over = (walk.lengths[number] + longer - walk.limits[number]) / walk.width
    return min(4.0, max(-1.0 if len(walk.limits) == 1 else -3.0, over + walk.caution[0]))


@helper
def toll(walk: Walk, climate: Climate, number: int, longer: float) -> float:
    """Return the penalty for adding `longer` to a flight, in units of flight cost.

    That is more than `longer` if the flight is over its aim, and less if it is under.
    """
    if climate.temperature == 0:
        breaks = longer > 0 and walk.lengths[number] + longer > walk.limits[number]
        return math.inf if breaks else longer
    over = strain(walk, number, longer / 2)
    return walk.rates[number] * longer * (1 + over if over > 0 else 1 / (1 - over))


@helper
def allowance(walk: Walk, climate: Climate, luck: float, number: int, longer: float) -> float:
    """Return the rise in energy below which a change that adds `longer` to a flight is taken."""
    return climate.price * (luck - toll(walk, climate, number, longer))


@helper
def commit(walk: Walk, number: int, longer: float) -> None:
    """Make a move final: keep the changes to the forest, and add `longer` to the flight."""
    unserved, energy = keep(walk.forest)
    walk.score[UNSERVED] += unserved
    walk.score[ENERGY] += energy
    walk.lengths[number] += longer


@helper
def note_if_best(walk: Walk) -> None:
    score, best = walk.score, walk.best_score
    score[EXCESS] = score[LENGTH] = 0.0
    for number in range(len(walk.lengths)):
        score[EXCESS] += max(0.0, walk.lengths[number] - walk.limits[number])
        score[LENGTH] += walk.lengths[number]
    entry = EXCESS
    while entry < LENGTH and abs(score[entry] - best[entry]) <= walk.noise[entry]:
        entry += 1
    if score[entry] < best[entry] - walk.noise[entry]:
        for entry in range(len(score)):
            best[entry] = score[entry]
        for stop in range(len(walk.best_after)):
            walk.best_after[stop] = walk.ring.after[stop]


@kernel
def begin(walk: Walk, tour: Ints) -> None:
    """Put the heads of `tour` into a walk that has none, and score it."""
    ring, forest, number = walk.ring, walk.forest, 0
    add_sink(forest, ring.end)
    walk.lengths[0] = flight(ring, ring.end + 1, ring.end)
    for head in tour:
        if head == ring.end:
            number += 1
            continue
        end = ring.end + 2 * number
        walk.lengths[number] += detour(ring, ring.before[end], head, end) + walk.visit_cost[head]
        insert(ring, head, ring.before[end])
        add_sink(forest, head)
    keep(forest)
    for head in range(ring.end):
        if forest.cost[head] == forest.no_path:
            walk.score[UNSERVED] += forest.forfeit[head]
        else:
            walk.score[ENERGY] += forest.weight[head] * forest.cost[head]
    note_if_best(walk)
