"""Ruin and recreation: take out the visits near some head, add those that pay, and move the stops.

As in the search overhead, the budget is soft, and the price of flight follows the tour's length.
"""

import math
from typing import NamedTuple

from uav_cluster_collect.model.problem import Flags, Floats, Ints
from uav_cluster_collect.solvers.search.kernels.compiler import helper, kernel
from uav_cluster_collect.solvers.search.kernels.forest import NONE, bill, keep, undo
from uav_cluster_collect.solvers.standoff.kernels.basics import (
    copy,
    draw,
    insert,
    place_of,
    remove,
    reverse,
    to_leg,
)
from uav_cluster_collect.solvers.standoff.kernels.stops import (
    Site,
    Tour,
    flight_cost,
    hop,
    leg_cost,
    load_of,
    off_m2,
    relax,
    set_sink,
)

UNSERVED, ENERGY, COST, PRICE = range(4)  # The entries of a score.
MOST_NEAR = 16  # Heads that one step takes out or tries.
# The chance that a step reverses a stretch, and that it adds a visit whether or not that pays.
REVERSING_SHARE, FORCING_SHARE = 0.15, 0.15
OPTIMISM = 1.3  # A visit's gain is underestimated, so it gets a random factor of up to e to this.
SLACK_M = 1e-9  # For the rounding of a place on the very edge of a range.
WINDOW, PULLS = 3, 4  # WINDOW stops on each side of a change are moved, in PULLS steps.


class Rebuilding(NamedTuple):
    """The state of one run beside its `Tour`: the last accepted tour, and the best."""

    limit: float
    width: float  # This far over the limit, the price is doubled.
    agility: float  # How fast the price follows the flight's distance from its limit.
    least_price: float
    noise: float  # A difference in unserved worth that is no more than rounding.
    score: Floats
    saved_order: Ints
    saved_at: Floats
    saved_grip: Floats
    saved_sink: Floats
    best_score: Floats
    best_order: Ints
    best_at: Floats
    touched: Flags  # The stops that this step has added, or whose neighbour it has taken out.
    tried: Ints  # The heads that this step works on.
    luck: Ints  # The state of `draw`.


@helper
def _take_out(tour: Tour, work: Rebuilding, place: int) -> float:
    head = tour.order[place]
    remove(tour.order, place)
    work.touched[tour.order[place - 1]] = work.touched[tour.order[place]] = True
    return set_sink(tour, head, math.inf)


@helper
def _ruin(tour: Tour, work: Rebuilding, count: int) -> float:
    """Take out the first `count` of `tried`. Perhaps join two of the gaps the other way round."""
    rise, first, last = 0.0, len(tour.order), 0
    for head in work.tried[:count]:
        if tour.sink[head] < math.inf:
            place = place_of(tour.order, head)
            rise += _take_out(tour, work, place)
            first, last = min(first, place), max(last - (place < last), place)
    if draw(work.luck) < REVERSING_SHARE:
        reverse(tour.order, first, last - 1)
    return rise


@helper
def _detour(site: Site, at: Floats, a: int, head: int, b: int, x: float, y: float) -> float:
    there = leg_cost(site, a, head, x - at[a, 0], y - at[a, 1])
    return there + leg_cost(site, head, b, at[b, 0] - x, at[b, 1] - y)


@helper
def _best_stop(site: Site, tour: Tour, head: int, weight: float, most: float) -> int:
    """Put the head's stop where it costs least, and return its place in the order.

    Costs are in units of flight, and `weight` converts the hand-over's cost a bit to those. Return
    0 if no place costs less than `most`.
    """
    order, at, radius, best_place = tour.order, tour.at, site.radii[head], 0
    x0, y0, stiffness = site.spots[head, 0], site.spots[head, 1], weight * hop(site, head, 0.0, 1)
    for place in range(1, order[-1]):
        a, b = order[place - 1], order[place]
        out_x, out_y = to_leg(at, a, b, x0, y0)
        leg_x, leg_y = at[b, 0] - at[a, 0], at[b, 1] - at[a, 1]
        # Skip a leg that is too far away: the UAV has to fly, or the head has to send, at least
        # half of the way to it.
        away_m2, flown_m = out_x * out_x + out_y * out_y, most / site.per_metre[1]
        flown_m2 = flown_m * (flown_m + 2 * (abs(leg_x) + abs(leg_y)))
        if away_m2 > flown_m2 and (stiffness * away_m2 > 4 * most or away_m2 > 4 * radius**2):
            continue
        away_m, straight = math.sqrt(away_m2) + 1e-300, leg_cost(site, a, b, leg_x, leg_y)
        slope = (_detour(site, at, a, head, b, x0, y0) - straight) / away_m
        off_m = min(away_m, radius, max(slope, 0.0) / (1.5 * stiffness + 1e-300))
        for x, y in (
            (x0 + out_x * off_m / away_m, y0 + out_y * off_m / away_m),
            (at[a, 0], at[a, 1]),
            (at[b, 0], at[b, 1]),
        ):
            hop_m2 = (x - x0) ** 2 + (y - y0) ** 2
            if hop_m2 <= (radius + SLACK_M) ** 2:
                cost = _detour(site, at, a, head, b, x, y) - straight
                cost += weight * hop(site, head, hop_m2, 0)
                if cost < most:
                    most, best_place, at[head, 0], at[head, 1] = cost, place, x, y
    return best_place


@helper
def _recreate(site: Site, tour: Tour, work: Rebuilding, count: int, price: float) -> float:
    """Add each of the first `count` of `tried` that pays. Return the rise in the heads' bills."""
    forest, tried, luck, rise = tour.forest, work.tried, work.luck, 0.0
    for index in range(count):
        other = index + int(draw(luck) * (count - index))
        tried[index], tried[other] = tried[other], tried[index]
        head = tried[index]
        if tour.sink[head] < math.inf or site.visit_cost[head] == math.inf:
            continue
        load, hope = load_of(forest, head), math.exp(OPTIMISM * draw(luck))
        paid = max(load * forest.cost[head], bill(forest, head, forest.cost[head]))
        most = hope * paid / price - site.visit_cost[head]
        if site.required[head] or (index == 0 and draw(luck) < FORCING_SHARE):
            most = math.inf
        place = _best_stop(site, tour, head, hope * load / price, most) if most > 0 else 0
        if place:
            insert(tour.order, place, head)
            work.touched[head] = True
            rise += set_sink(tour, head, hop(site, head, off_m2(site, tour.at, head), 0))
    return rise


@helper
def _relax_touched(site: Site, tour: Tour, work: Rebuilding, price: float) -> float:
    """Move the stops around each change. Return the rise in the heads' bills."""
    order, rise, first, last = tour.order, 0.0, 1, 0
    for place in range(order[-1] - 2, 0, -1):  # A head that would rather forward is not visited.
        if tour.forest.parent[order[place]] != NONE and not site.required[order[place]]:
            rise += _take_out(tour, work, place)
    for place in range(order[-1]):
        if work.touched[order[place]]:
            work.touched[order[place]] = False
            if place - WINDOW > last + 1:
                rise += relax(site, tour, first, last, price, PULLS)
                first = _start_of_stop(tour, place - WINDOW)
            last = _end_of_stop(tour, min(place + WINDOW, order[-1] - 2))
    return rise + relax(site, tour, first, last, price, PULLS)


@helper
def _is_shared(tour: Tour, place: int) -> bool:
    """Whether the heads at this place of the order and at the next have the same stop."""
    a, b = tour.order[place], tour.order[place + 1]
    return tour.at[a, 0] == tour.at[b, 0] and tour.at[a, 1] == tour.at[b, 1]


@helper
def _start_of_stop(tour: Tour, place: int) -> int:
    while place > 1 and _is_shared(tour, place - 1):
        place -= 1
    return place


@helper
def _end_of_stop(tour: Tour, place: int) -> int:
    while 0 < place < tour.order[-1] - 2 and _is_shared(tour, place):
        place += 1
    return place


@helper
def _strain(work: Rebuilding, cost: float) -> float:
    return min(4.0, max(-1.0, (cost - work.limit) / work.width))


@helper
def _price_at(work: Rebuilding, cost: float) -> float:
    over = _strain(work, cost)
    return work.score[PRICE] * (1 + over if over > 0 else 1 / (1 - over))


@kernel
def note(site: Site, tour: Tour, work: Rebuilding) -> None:
    """Accept the tour as it is now, and record it if it is the best so far."""
    score, best = work.score, work.best_score
    unserved, energy = keep(tour.forest)
    score[UNSERVED], score[ENERGY] = score[UNSERVED] + unserved, score[ENERGY] + energy
    score[COST] = flight_cost(site, tour)
    copy(tour.order, tour.at, work.saved_order, work.saved_at)
    for head in range(len(tour.sink)):
        work.saved_sink[head], work.saved_grip[head] = tour.sink[head], tour.grip[head]
    if max(score[COST], best[COST]) > work.limit or work.noise == 0:
        better = score[COST] < best[COST]
    elif abs(score[UNSERVED] - best[UNSERVED]) > work.noise:
        better = score[UNSERVED] < best[UNSERVED]
    else:
        better = score[ENERGY] < best[ENERGY]
    if better:
        for entry in range(len(score)):
            best[entry] = score[entry]
        copy(tour.order, tour.at, work.best_order, work.best_at)


@kernel
def rebuild(site: Site, tour: Tour, work: Rebuilding, temperature: float, steps: int) -> None:
    """Anneal for this many steps of ruin and recreate. `temperature` is in units of flight."""
    score, luck, order = work.score, work.luck, tour.order
    for _ in range(steps):
        seed = int(draw(luck) * len(site.near))
        if order[-1] > 2 and draw(luck) < 0.6:
            seed = order[1 + int(draw(luck) * (order[-1] - 2))]
        count = 1 + int(draw(luck) * min(MOST_NEAR, site.near.shape[1]))
        for index in range(count):
            work.tried[index] = site.near[seed, index]
        price = _price_at(work, score[COST])
        rise = _ruin(tour, work, 1 + int(draw(luck) * count))
        rise += _recreate(site, tour, work, count, price)
        rise += _relax_touched(site, tour, work, price)

        longer = flight_cost(site, tour) - score[COST]
        forgiven = -temperature * math.log(draw(luck))
        if rise < _price_at(work, score[COST] + longer / 2) * (forgiven - longer):
            note(site, tour, work)
        else:
            undo(tour.forest)
            copy(work.saved_order, work.saved_at, order, tour.at)
            for head in range(len(tour.sink)):
                tour.sink[head], tour.grip[head] = work.saved_sink[head], work.saved_grip[head]
        price = score[PRICE] * math.exp(work.agility * min(1.0, _strain(work, score[COST])))
        score[PRICE] = min(max(price, work.least_price), 1e200)
