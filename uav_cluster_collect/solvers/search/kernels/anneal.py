"""Simulated annealing over the visits and their order."""

import math

from uav_cluster_collect.model.problem import Floats
from uav_cluster_collect.solvers.search.kernels.compiler import helper, kernel
from uav_cluster_collect.solvers.search.kernels.forest import NONE
from uav_cluster_collect.solvers.search.kernels.moves import (
    try_add,
    try_cross,
    try_drop,
    try_or_opt,
    try_swap,
    try_two_opt,
)
from uav_cluster_collect.solvers.search.kernels.ring import end_of
from uav_cluster_collect.solvers.search.kernels.walk import (
    EXCESS,
    Climate,
    Walk,
    note_if_best,
    strain,
)

LABELS_A_MOVE = 4  # Updating this many heads' paths takes as long as a move that updates none.
AGILITY = 0.02  # How fast the price of flight follows `strain`. It is updated at every 64th move.
MOST_RATE = 2.0  # A flight's own price is within this factor of the common one.
# Several flights seldom all fit at once. So they aim below their limits, by up to MOST_CAUTION
# widths, until they all fit for this share of the time.
FITTING_SHARE, MOST_CAUTION = 0.2, 3.0
DROP_SHARE = 0.15  # Of all moves, those that try to drop a visit.
SWAP_SHARE = 0.2  # Of the moves that bring in a head.


@helper
def _partner(walk: Walk, a: int, draw: float) -> int:
    """Pick a second stop for a move at `a`: mostly a very near one, and now and then any."""
    ring, known = walk.ring, walk.near.shape[1]
    if draw < 0.8:
        return walk.near[a, int((draw / 0.8) ** 2 * min(10, known))]
    if draw < 0.97:
        return walk.near[a, int((draw - 0.8) / 0.17 * known)]
    if draw < 0.985:
        return ring.stops[int((draw - 0.97) / 0.015 * ring.stops[-1])]
    return int((draw - 0.985) / 0.015 * ring.end)


@helper
def _try_move(walk: Walk, climate: Climate, draws: Floats) -> bool:
    """Try one random move, and return whether it was made."""
    ring, kind, luck = walk.ring, draws[1], climate.temperature * draws[3]
    a = ring.stops[int(float(draws[0]) * ring.stops[-1])]
    flights = len(walk.limits)
    if kind < DROP_SHARE:
        # Reverse the flight, which gives `try_cross` new tails to swap.
        if flights > 1 and a >= ring.end:
            return try_two_opt(walk, climate, luck, a, ring.before[end_of(ring, a)])
        return not walk.pinned[a] and try_drop(walk, climate, luck, a)
    kind, c = (kind - DROP_SHARE) / (1 - DROP_SHARE), _partner(walk, a, float(draws[2]))
    if flights > 1 and c >= ring.end:  # `near` lists only the first flight's pad, so draw a flight.
        c = ring.end + int(float(draws[2]) * 2**20) % (2 * flights)
    if ring.after[c] == NONE:
        if not walk.in_reach[c]:
            return False
        if kind < SWAP_SHARE and not walk.pinned[a]:
            return try_swap(walk, climate, luck, a, c)
        return try_add(walk, climate, luck, a, c)
    if c == a:
        return False
    if kind < 0.5:
        if ring.number[a] != ring.number[c]:
            return try_cross(walk, climate, luck, a, ring.before[c])
        if kind < 0.25:
            a, c = ring.before[a], ring.before[c]
        return try_two_opt(walk, climate, luck, a, c)
    span = int((kind - 0.5) * 12) - 3
    return a < ring.end and try_or_opt(walk, climate, luck, a, c, span + 1 if span >= 0 else span)


@helper
def _pressure(walk: Walk, number: int) -> float:
    return max(-1.0, min(1.0, strain(walk, number, 0.0)))


@helper
def _reprice(walk: Walk) -> float:
    """Return the factor by which the price moves. Each rate follows its own flight's strain."""
    rates, mean = walk.rates, 0.0
    for number in range(len(rates)):
        mean += _pressure(walk, number) / len(rates)
    if len(rates) > 1:
        for number in range(len(rates)):
            rate = rates[number] * math.exp(AGILITY / 2 * (_pressure(walk, number) - mean))
            rates[number] = min(MOST_RATE, max(1 / MOST_RATE, rate))
        caution = walk.caution[0] + AGILITY * (FITTING_SHARE - (walk.score[EXCESS] == 0))
        walk.caution[0] = min(MOST_CAUTION, max(0.0, caution))
    return math.exp(AGILITY * mean)


@kernel
def anneal(walk: Walk, climate: Climate, draws: Floats) -> tuple[float, int]:
    """Try a move for each row of `draws`: three uniform numbers, and an exponential one.

    Return the new price, and the work done, counted in plain moves. The call ends early where moves
    are slow, so that it takes about the same time on any field.
    """
    labels = walk.forest.work
    labels[0] = moves = 0
    while moves < len(draws) and labels[0] < 4 * LABELS_A_MOVE * len(draws):
        if moves % 64 == 0 and climate.temperature > 0:
            climate = Climate(climate.temperature, climate.price * _reprice(walk))
        if _try_move(walk, climate, draws[moves]):
            note_if_best(walk)
        moves += 1
    return climate.price, moves + labels[0] // LABELS_A_MOVE
