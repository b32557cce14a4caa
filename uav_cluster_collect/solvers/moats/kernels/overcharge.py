"""Of all legs, those on which the moats charge more than the flight is worth."""

from typing import NamedTuple

import numpy as np

from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.solvers.search.kernels.compiler import allocating, helper
from uav_cluster_collect.solvers.search.kernels.forest import NONE
from uav_cluster_collect.solvers.search.kernels.ring import Ring, flight


class Worst(NamedTuple):
    """For each head, the two legs that are overcharged most, and by how much."""

    other: Ints
    over: Floats


@helper
def _note(worst: Worst, head: int, other: int, over: float) -> None:
    if over > worst.over[head, 0]:
        worst.other[head, 1], worst.over[head, 1] = worst.other[head, 0], worst.over[head, 0]
        worst.other[head, 0], worst.over[head, 0] = other, over
    elif over > worst.over[head, 1]:
        worst.other[head, 1], worst.over[head, 1] = other, over


@allocating
def overcharges(
    ring: Ring,
    visit_cost: Floats,
    heads: Ints,
    first: Ints,
    members: Ints,
    width: Floats,
    price: float,
) -> Worst:
    """Return each head's two most overcharged legs.

    `heads` are those in reach, from west to east. `first`, `members` and `width` are the moats.
    """
    around, starts = np.zeros(ring.end), np.zeros(ring.end + 2, np.int64)
    for head in members:
        starts[head + 2] += 1
    for head in range(ring.end):
        starts[head + 2] += starts[head + 1]
    moats = np.zeros(len(members), np.int64)  # Those that each head is in.
    for moat in range(len(width)):
        for head in members[first[moat] : first[moat + 1]]:
            around[head] += width[moat]
            moats[starts[head + 1]] = moat
            starts[head + 1] += 1

    worst = Worst(np.full((ring.end, 2), NONE), np.zeros((ring.end, 2)))
    for place in range(len(heads)):
        a, shared = heads[place], np.zeros(ring.end)
        for moat in moats[starts[a] : starts[a + 1]]:
            each = width[moat]
            for at in range(np.uint64(first[moat]), np.uint64(first[moat + 1])):
                shared[np.uint64(members[at])] += each
        # A leg to the pad has no second head to answer for it, and may be flown there and back.
        for pad in (ring.end, ring.end, ring.end + 1):
            _note(worst, a, pad, around[a] - price * (2 * flight(ring, a, pad) + visit_cost[a]))
        # Each leg is tried from the end with the greater total width around it. The scan stops
        # where a leg would cost more than that width.
        for way in (-1, 1):
            for other in range(place + way, len(heads) if way > 0 else -1, way):
                b = heads[other]
                apart = 0.0 if len(ring.matrix) else abs(ring.points[a, 0] - ring.points[b, 0])
                if price * apart >= around[a]:
                    break
                charge = (around[a] + around[b]) / 2 - shared[b]
                if charge > price * apart and (around[a], a) > (around[b], b):
                    cost = flight(ring, a, b) + (visit_cost[a] + visit_cost[b]) / 2
                    _note(worst, a, b, charge - price * cost)
                    _note(worst, b, a, charge - price * cost)
    return worst
