"""Primal-dual steps on the relaxation (Chambolle and Pock 2011), anchored as by Halpern.

A stake is one head's share of one moat; relaxation.py defines moats. The primal has a value for
each leg, and for each stake the share of its depth that the head pays. The dual has the price of
flight and each stake's width.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.solvers.search.kernels.compiler import allocating, helper
from uav_cluster_collect.solvers.search.kernels.forest import Adjacency

# Indexing with unsigned integers is nearly twice as fast, since numba need not check their sign.
Indices = NDArray[np.uint32]

MOST_FLOWN = 2.0  # A leg may be flown there and back.
BALANCE = 4.0  # The size of the primal steps over that of the dual ones.
# A value's step is in proportion to the value plus this seed, so that it can leave 0.
LEG_SEED, PAID_SEED = 0.05, 0.1


class Crossings(NamedTuple):
    """The legs that cross each moat."""

    first: Indices
    leg: Indices


class Stakes(NamedTuple):
    """All stakes. Those of head i begin at `first[i]`, and are sorted by rising depth."""

    first: Indices
    moat: Indices
    depth: Floats


class Point(NamedTuple):
    """A primal and a dual solution together, or a step size for each of their values."""

    flown: Floats
    paid: Floats
    width: Floats
    price: Floats  # One entry.


@allocating
def crossings(first: Ints, members: Ints, legs: Adjacency, number: Ints) -> Crossings:
    """Return the legs that cross each moat.

    `legs` has each leg in both directions, and `number` gives each entry's leg.
    """
    inside, most = np.zeros(len(legs.first), np.bool_), 0
    for stop in members:
        most += legs.first[stop + 1] - legs.first[stop]
    starts, found, count = np.zeros(len(first), np.uint32), np.empty(most, np.uint32), 0
    for moat in range(len(first) - 1):
        for stop in members[first[moat] : first[moat + 1]]:
            inside[stop] = True
        for stop in members[first[moat] : first[moat + 1]]:
            for leg in range(legs.first[stop], legs.first[stop + 1]):
                found[count] = number[leg]
                count += not inside[legs.other[leg]]
        for stop in members[first[moat] : first[moat + 1]]:
            inside[stop] = False
        starts[moat + 1] = count
    return Crossings(starts, found[:count])


@allocating
def entries(across: Crossings, flown: Floats) -> Floats:
    """Return how often the tour enters each moat."""
    times = np.empty(len(across.first) - 1)
    for moat in range(len(times)):
        total = 0.0
        for at in range(across.first[moat], across.first[moat + 1]):
            total += flown[across.leg[at]]
        times[moat] = total / 2
    return times


@allocating
def _charges(across: Crossings, stakes: Stakes, width: Floats, legs: int) -> Floats:
    """Return half the width of the moats that each leg crosses."""
    whole, charges = np.zeros(len(across.first) - 1), np.zeros(legs)
    for stake in range(len(width)):
        whole[stakes.moat[stake]] += width[stake] / 2
    for moat in range(len(whole)):
        if whole[moat]:
            for at in range(across.first[moat], across.first[moat + 1]):
                charges[across.leg[at]] += whole[moat]
    return charges


@allocating
def steps_for(across: Crossings, stakes: Stakes, cost: Floats, at: Point, seeds: Floats) -> Point:
    """Return step sizes that converge (Pock and Chambolle 2011), scaled to the values at hand."""
    flown, width, price = at.flown + LEG_SEED, at.width + seeds, at.price[0]
    charges, times = _charges(across, stakes, width, len(cost)), entries(across, flown)
    steps, length = Point(flown.copy(), width.copy(), width.copy(), at.price.copy()), 1e-300
    for leg in range(len(cost)):
        steps.flown[leg] *= BALANCE / (charges[leg] + price * cost[leg] + 1e-300)
        length += cost[leg] * flown[leg]
    steps.price[0] /= BALANCE * length
    for head in range(len(stakes.first) - 1):
        first, last = int(stakes.first[head]), int(stakes.first[head + 1])
        seed, widths, paid = PAID_SEED / max(1, last - first) ** 0.5, 0.0, 0.0
        for stake in range(first, last):
            widths += width[stake]
            steps.paid[stake] = BALANCE * (at.paid[stake] + seed) / widths
        for stake in range(last - 1, first - 1, -1):
            paid += at.paid[stake] + seed
            steps.width[stake] /= BALANCE * (paid + times[stakes.moat[stake]])
    return steps


@helper
def _anchored(old: float, new: float, anchor: float, pull: float) -> float:
    """Halpern's step: reflect `old` in `new`, and move the share `pull` toward the anchor."""
    return (1 - pull) * (2 * new - old) + pull * anchor


@allocating
def ascend(
    across: Crossings,
    stakes: Stakes,
    cost: Floats,
    budget: float,
    anchor: Point,
    steps: Point,
    count: int,
    leeway: float,
) -> Point:
    """Take `count` steps from `anchor`, in which the price moves by at most the factor `leeway`."""
    now = Point(anchor.flown.copy(), anchor.paid.copy(), anchor.width.copy(), anchor.price.copy())
    new = Point(anchor.flown.copy(), anchor.paid.copy(), anchor.width.copy(), anchor.price.copy())
    flown_ahead, paid_ahead, start = now.flown.copy(), now.paid.copy(), anchor.price[0]
    for step in range(count):
        pull, price, length = 1 / (step + 2), now.price[0], 0.0
        charges = _charges(across, stakes, now.width, len(cost))
        for leg in range(len(cost)):
            old = now.flown[leg]
            flown = old + steps.flown[leg] * (charges[leg] - price * cost[leg])
            flown = new.flown[leg] = min(MOST_FLOWN, max(0.0, flown))
            flown_ahead[leg] = 2 * flown - old
            now.flown[leg] = _anchored(old, flown, anchor.flown[leg], pull)
            length += flown_ahead[leg] * cost[leg]
        wanted = price + steps.price[0] * (length - budget)
        new.price[0] = min(start * leeway, max(start / leeway, wanted))
        now.price[0] = _anchored(price, new.price[0], start, pull)

        times = entries(across, flown_ahead)
        for head in range(len(stakes.first) - 1):
            first, last, widths, covered = stakes.first[head], stakes.first[head + 1], 0.0, 0.0
            for stake in range(first, last):
                old, widths = now.paid[stake], widths + now.width[stake]
                paid = max(0.0, old + steps.paid[stake] * (widths - stakes.depth[stake]))
                new.paid[stake], paid_ahead[stake] = paid, 2 * paid - old
                now.paid[stake] = _anchored(old, paid, anchor.paid[stake], pull)
                covered += paid_ahead[stake]
            for stake in range(first, last):
                old, short = now.width[stake], 1 - covered - times[stakes.moat[stake]]
                width = new.width[stake] = max(0.0, old + steps.width[stake] * short)
                now.width[stake] = _anchored(old, width, anchor.width[stake], pull)
                covered -= paid_ahead[stake]
    return new


@allocating
def affordable(stakes: Stakes, width: Floats) -> Floats:
    """Cut the widths down until no head pays more for moats than the deepest of them costs it."""
    cut = np.zeros(len(width))
    for head in range(len(stakes.first) - 1):
        total = 0.0
        for stake in range(stakes.first[head], stakes.first[head + 1]):
            cut[stake] = max(0.0, min(width[stake], stakes.depth[stake] - total))
            total += cut[stake]
    return cut


@allocating
def owed(stakes: Stakes, times: Floats) -> Floats:
    """Return for each stake the most that the tour misses of its moat, or of a deeper one."""
    shares = np.zeros(len(stakes.moat))
    for head in range(len(stakes.first) - 1):
        most = 0.0
        for stake in range(int(stakes.first[head + 1]) - 1, int(stakes.first[head]) - 1, -1):
            most = shares[stake] = max(most, 1 - times[stakes.moat[stake]])
    return shares
