"""From a mix to a schedule: few plans, whole rounds, and an order in which nobody runs empty."""

import math

import numpy as np

from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.solvers.lifetime.mixing import Mix, central_mix, corner_mix
from uav_cluster_collect.solvers.lifetime.reserves import SLACK, Reserves

Order = list[tuple[int, int]]  # Rounds in a row, and the plan that is flown in them.

MOST_ROUNDS = 10**12
MOST_PLANS = 150
# The share of the life that may be given up for a schedule of fewer plans. It is FEWER_OF_MANY for
# a mix of more than MANY_PLANS, and otherwise FEWER_OF_FEW.
MANY_PLANS, FEWER_OF_MANY, FEWER_OF_FEW = 20, 0.003, 1e-4
FEWER_STINTS = 0.003  # The same, for a schedule that changes plan less often.
DROPPED = 0.12  # The share of the plans that is dropped at a time.
MOST_MOVES = 2000
TAPER = 3.0  # The middle turn is about a hundred times as long as the first.
NEARLY_EMPTY = 0.02  # Added to each battery's share, so that an empty one has a finite strain.
GIVERS = 6  # How many plans are tried as the one that loses a round.
# The lengths, in rounds, that are tried for a cycle with no end.
CYCLES = (*range(1, 64), *(2**power for power in range(6, 17)))


def few_plans(loads: Floats) -> tuple[Ints, Mix]:
    """Return the plans to keep, and their mix."""
    plans = np.arange(len(loads))
    if len(plans) > 2 * MOST_PLANS:  # The exact program is slow, so it gets only the likely ones.
        rough = central_mix(loads, 0.002 * abs(float(loads.mean())))
        plans = np.argsort(-rough.shares, kind="stable")[: 2 * MOST_PLANS]
    best = corner_mix(loads[plans])
    plans, mix = plans[best.shares > 0], best._replace(shares=best.shares[best.shares > 0])
    allowed = (FEWER_OF_MANY if len(plans) > MANY_PLANS else FEWER_OF_FEW) * abs(best.worst_load)
    while len(plans) > 1:
        kept = np.argsort(mix.shares, kind="stable")[math.ceil(DROPPED * len(plans)) :]
        fewer = central_mix(loads[plans[kept]], allowed / 1000)
        if fewer.worst_load > best.worst_load + allowed and len(plans) <= MOST_PLANS:
            break
        plans, mix = plans[kept], fewer
    return plans, mix._replace(prices=best.prices)


def whole_rounds(loads: Floats, mix: Mix) -> Ints:
    """Return each plan's whole rounds, with as many in all as were found to fit the batteries."""
    total = math.floor((1 + 1e-6) / max(mix.worst_load, 1 / MOST_ROUNDS))
    counts = _apportioned(mix.shares, total)
    for _ in range(MOST_MOVES):
        over = counts @ loads - (1 + SLACK / 2)
        if (excess := float(_excess(over))) == 0:
            return counts
        # One round goes from one plan to another, or if that does not help, it goes altogether.
        without = np.where(counts > 0, _excess(over - loads), np.inf)
        givers = np.argsort(without, kind="stable")[: min(GIVERS, np.count_nonzero(counts))]
        moved = _excess(over - loads[givers, None] + loads)
        giver, taker = np.unravel_index(moved.argmin(), moved.shape)
        if moved[giver, taker] < 0.999 * excess:
            counts[givers[giver]] -= 1
            counts[taker] += 1
        else:
            counts[givers[0]] -= 1
    return (counts / max(1.0, float((counts @ loads).max()))).astype(np.int64)


def in_order(reserves: Reserves, losses_j: Floats, counts: Ints, most_stints: int) -> Order:
    """Return an order in which to fly as many of these rounds as possible.

    With no harvest any order will do. With harvest, a head must get its light rounds before it is
    empty, and not all of them while it is full. So the plans take ever more turns until that works.
    """
    tried, turns = list[Order](), 1
    while True:
        tried.append(order := _flown(reserves, losses_j, _in_turns(counts, _tapering(turns))))
        is_enough = rounds_in(order) >= (1 - FEWER_STINTS) * counts.sum()
        if is_enough or turns >= 2 * TAPER * counts.max() or 2 * len(order) > most_stints:
            enough = (1 - FEWER_STINTS) * max(map(rounds_in, tried))
            return next(order for order in tried if rounds_in(order) >= enough)
        turns *= 2


def rounds_in(order: Order) -> int:
    return sum(rounds for rounds, _ in order)


def endless_cycle(reserves: Reserves, losses_j: Floats, mix: Mix, most_stints: int) -> Order:
    """Return rounds that can be flown over and over, or none."""
    for total in CYCLES:
        counts = _apportioned(mix.shares, total)
        if (counts @ losses_j > SLACK * abs(losses_j).max(axis=0)).any():
            continue
        turns = max(1, min(int(counts.max()), most_stints // len(counts)))
        order = _in_turns(counts, np.linspace(0, 1, turns + 1))
        # No battery ends the second time round lower than it began it, nor any later time.
        twice = ((rounds, losses_j[plan]) for rounds, plan in order * 2)
        if reserves.fly(twice, reserves.left_j)[0] == 2 * total:
            return order
    return []


def _excess(over: Floats) -> Floats:
    return np.square(np.maximum(over, 0.0)).sum(axis=-1)


def _apportioned(shares: Floats, total: int) -> Ints:
    """Split `total` into whole numbers by these shares, by the largest remainders."""
    exact = shares / shares.sum() * total
    counts = np.floor(exact).astype(np.int64)
    counts[np.argsort(counts - exact, kind="stable")[: total - counts.sum()]] += 1
    return counts


def _tapering(turns: int) -> Floats:
    """Return where each turn ends, from 0 to 1.

    Turns are short at first and at last, when the batteries are nearly full or nearly empty.
    """
    cuts = np.tanh(np.linspace(-TAPER, TAPER, turns + 1))
    return (cuts - cuts[0]) / (cuts[-1] - cuts[0])


def _in_turns(counts: Ints, cuts: Floats) -> Order:
    """Each plan gets its share of each turn. `cuts` rise from 0 to 1, and end the turns."""
    order, plans = Order(), np.argsort(-counts, kind="stable")
    for turn in np.diff(np.rint(np.outer(cuts, counts[plans])), axis=0).astype(np.int64).tolist():
        for rounds, plan in zip(turn, plans.tolist(), strict=True):
            _extend(order, rounds, plan)
    return order


def _flown(reserves: Reserves, losses_j: Floats, wanted: Order) -> Order:
    """Cut short each stint that would empty a head, and then add single rounds while any fits."""
    order, level_j = Order(), reserves.left_j
    for rounds, plan in wanted:
        rounds, level_j = reserves.fly([(rounds, losses_j[plan])], level_j)
        _extend(order, rounds, plan)
    for _ in range(MOST_MOVES):
        after = reserves.after(level_j, losses_j, 1) / reserves.full_j
        if not (fits := after.min(axis=1) >= -SLACK).any():
            break
        strain = np.where(fits, (1 / (abs(after) + NEARLY_EMPTY)).sum(axis=1), np.inf)
        _extend(order, 1, plan := int(strain.argmin()))
        level_j = reserves.after(level_j, losses_j[plan], 1)
    return order


def _extend(order: Order, rounds: int, plan: int) -> None:
    if order and order[-1][1] == plan:
        rounds += order.pop()[0]
    if rounds:
        order.append((rounds, plan))
