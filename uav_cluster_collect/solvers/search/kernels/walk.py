"""A tour with its score, and the rule by which a change to it is taken.

The budget is soft. Flight has a price in energy, which rises while the tour is too long and falls
while it is too short, so a walk keeps crossing the budget and notes the best tour inside it.
"""

import math
from typing import NamedTuple

from uav_cluster_collect.model.problem import Flags, Floats, Ints
from uav_cluster_collect.solvers.search.kernels.compiler import helper, kernel
from uav_cluster_collect.solvers.search.kernels.forest import Forest, add_sink, keep
from uav_cluster_collect.solvers.search.kernels.ring import Ring, detour, flight, insert

# The entries of a score.
UNSERVED, ENERGY, LENGTH = range(3)


class Walk(NamedTuple):
    ring: Ring
    forest: Forest
    near: Ints  # Each stop's nearest stops, nearest first.
    visit_cost: Floats
    pinned: Flags  # The required heads, the start and the end.
    in_reach: Flags
    limit: float
    width: float  # This far over the limit, the price is doubled.
    score: Floats
    best_score: Floats
    best_after: Ints
    noise: Floats  # Differences in a score that are no more than rounding.


class Climate(NamedTuple):
    temperature: float  # In units of flight cost. At 0, the budget is hard.
    price: float  # The energy that one unit of flight cost is worth.


@helper
def strain(walk: Walk, length: float) -> float:
    return min(4.0, max(-1.0, (length - walk.limit) / walk.width))


@helper
def allowance(walk: Walk, climate: Climate, luck: float, longer: float) -> float:
    """Return the rise in energy below which a change that adds `longer` to the tour is taken."""
    length = walk.score[LENGTH]
    if climate.temperature == 0 and longer > 0 and length + longer > walk.limit:
        return -math.inf
    over = strain(walk, length + longer / 2)
    return climate.price * (luck - longer * (1 + over if over > 0 else 1 / (1 - over)))


@helper
def commit(walk: Walk, longer: float) -> None:
    unserved, energy = keep(walk.forest)
    walk.score[UNSERVED] += unserved
    walk.score[ENERGY] += energy
    walk.score[LENGTH] += longer


@helper
def note_if_best(walk: Walk) -> None:
    score, best = walk.score, walk.best_score
    if max(score[LENGTH], best[LENGTH]) > walk.limit:
        better = score[LENGTH] < best[LENGTH]
    else:
        entry = UNSERVED
        while entry < LENGTH and abs(score[entry] - best[entry]) <= walk.noise[entry]:
            entry += 1
        better = score[entry] < best[entry] - walk.noise[entry]
    if better:
        for entry in range(len(score)):
            best[entry] = score[entry]
        for stop in range(len(walk.best_after)):
            walk.best_after[stop] = walk.ring.after[stop]


@kernel
def begin(walk: Walk, tour: Ints) -> None:
    """Put the heads of `tour` into a walk that has none, and score it."""
    ring, forest = walk.ring, walk.forest
    add_sink(forest, ring.end)
    walk.score[LENGTH] = flight(ring, ring.end + 1, ring.end)
    for head in tour:
        last = ring.before[ring.end]
        walk.score[LENGTH] += detour(ring, last, head, ring.end) + walk.visit_cost[head]
        insert(ring, head, last)
        add_sink(forest, head)
    keep(forest)
    for head in range(ring.end):
        if forest.cost[head] == forest.no_path:
            walk.score[UNSERVED] += forest.forfeit[head]
        else:
            walk.score[ENERGY] += forest.weight[head] * forest.cost[head]
    note_if_best(walk)
