"""A tour whose stops can move, and the best places for them at a price of flight.

For a fixed order and fixed routes that is a convex problem. Each step replaces every cost by a
spring that pulls as hard, and solves the chain of springs, which is tridiagonal.
"""

import math
from typing import NamedTuple

from uav_cluster_collect.model.problem import Flags, Floats, Ints
from uav_cluster_collect.solvers.search.kernels.compiler import helper, kernel
from uav_cluster_collect.solvers.search.kernels.forest import (
    NONE,
    Forest,
    bill,
    reattach,
    relabel,
    spread,
)

SLACKEST = 1e-6  # The least spring that holds a stop, as a share of a usual leg's.
# In units of `Site.step_m`: the least length of a leg's spring, and the distance within which two
# stops become one.
SHORTEST, SHARED = 1e-4, 3e-3


class Site(NamedTuple):
    """What never changes in a search for stops. Places are in metres, along the wind and across."""

    spots: Floats  # The heads, then the end and the start.
    radii: Floats
    per_metre: Floats  # The cost of flight along each axis.
    ramp: float
    settle: float
    detours: Floats  # What the zones add between two spots; empty if there are none.
    visit_cost: Floats
    required: Flags
    near: Ints
    step_m: float  # The heads' usual spacing.
    prices: Floats
    beyond_m2: Floats  # Added to the square of a stop's distance from its spot, for the hop's.
    # A row for each `table_m` of a hop's length. Column 0 is what a bit costs, and column 1 the
    # slope of that cost by the square of the length.
    table: Floats
    table_m: float


class Tour(NamedTuple):
    order: Ints  # The stops from the start to the end; the last entry is their number.
    at: Floats  # Where the UAV stops for each head.
    grip: Floats  # The spring that holds each stop in its range.
    sink: Floats  # What a bit pays to end at each head; infinite if it is not visited.
    forest: Forest
    load: Floats  # The weight that each visited head hands over.
    scratch: Floats


@helper
def cruise(site: Site, x: float, y: float) -> float:
    return math.sqrt((x * site.per_metre[0]) ** 2 + (y * site.per_metre[1]) ** 2)


@helper
def leg_cost(site: Site, a: int, b: int, x: float, y: float) -> float:
    """Return the cost of the leg from the stop of `a` to that of `b`, which is the step (x, y)."""
    level = cruise(site, x, y)
    if level == 0:
        return 0.0
    cost = level + site.ramp if level > site.ramp else 2 * math.sqrt(level * site.ramp)
    return cost + site.settle + (site.detours[a, b] if len(site.detours) else 0.0)


@helper
def hop(site: Site, head: int, off_m2: float, column: int) -> float:
    """Return a column of `Site.table` at the head's price, for a stop `off_m2` from its spot."""
    knots = min(math.sqrt(off_m2 + site.beyond_m2[head]) / site.table_m, len(site.table) - 1.001)
    low, high = site.table[int(knots), column], site.table[int(knots) + 1, column]
    return site.prices[head] * (low + (knots - int(knots)) * (high - low))


@helper
def off_m2(site: Site, at: Floats, head: int) -> float:
    """Return the square of the distance from the head's spot to its stop."""
    return (at[head, 0] - site.spots[head, 0]) ** 2 + (at[head, 1] - site.spots[head, 1]) ** 2


@kernel
def flight_cost(site: Site, tour: Tour) -> float:
    cost, at = 0.0, tour.at
    for place in range(1, tour.order[-1]):
        a, b = tour.order[place - 1], tour.order[place]
        cost += leg_cost(site, a, b, at[b, 0] - at[a, 0], at[b, 1] - at[a, 1]) + site.visit_cost[b]
    return cost


@kernel
def load_of(forest: Forest, head: int) -> float:
    """Return the weight that passes through this head, with its own."""
    queue, links, count, done, load = forest.queue, forest.inbound, 1, 0, 0.0
    queue[0] = head
    while done < count:
        relay, done = queue[done], done + 1
        load += forest.weight[relay]
        for link in range(links.first[relay], links.first[relay + 1]):
            if forest.parent[links.other[link]] == relay:
                queue[count], count = links.other[link], count + 1
    return load


@kernel
def set_sink(tour: Tour, head: int, cost: float) -> float:
    """Set what a bit pays to end at this head, and return the rise in the heads' bills.

    An infinite cost means that the head is not visited.
    """
    forest, tour.sink[head] = tour.forest, cost
    inbound, queue = forest.inbound, forest.queue
    queue[0], count, done, rise = head, 1, 0, 0.0
    if cost < forest.cost[head]:
        return relabel(forest, head, cost, NONE) + spread(forest, 1)
    if forest.parent[head] != NONE or forest.cost[head] in (cost, forest.no_path):
        return 0.0
    while done < count:  # Every head whose path ended here looks for a new one.
        relay, done = queue[done], done + 1
        rise += relabel(forest, relay, min(tour.sink[relay], forest.no_path), NONE)
        rise -= bill(forest, relay, forest.cost[relay])
        for link in range(inbound.first[relay], inbound.first[relay + 1]):
            if forest.parent[inbound.other[link]] == relay:
                queue[count], count = inbound.other[link], count + 1
    return rise + reattach(forest, count)


@helper
def _spring(site: Site, at: Floats, a: int, b: int) -> float:
    level = cruise(site, at[b, 0] - at[a, 0], at[b, 1] - at[a, 1])
    level = max(level, SHORTEST * site.step_m * site.per_metre[1])
    return (math.sqrt(site.ramp / level) if level < site.ramp else 1.0) / level


@helper
def _pull(site: Site, tour: Tour, first: int, last: int, price: float) -> None:
    """Move the stops from place `first` to `last` to where their springs balance."""
    order, at, rows = tour.order, tour.at, tour.scratch
    for place in range(first, last + 2):
        rows[place, 0] = _spring(site, at, order[place - 1], order[place])
    for place in range(first, last + 1):
        head = order[place]
        own = 2 * tour.load[head] * hop(site, head, off_m2(site, at, head), 1) / price
        rows[place, 1] = max(own, tour.grip[head], SLACKEST * site.per_metre[1] / site.step_m)
    for axis in range(2):
        square, ahead, base = site.per_metre[axis] ** 2, 0.0, at[order[first - 1], axis]
        for place in range(first, last + 1):
            left, right, hold = square * rows[place, 0], square * rows[place + 1, 0], rows[place, 1]
            total = hold + left * (1 - ahead) + right
            ahead, base = (
                right / total,
                (hold * site.spots[order[place], axis] + left * base) / total,
            )
            rows[place, 2], rows[place, 3] = ahead, base
        for place in range(last, first - 1, -1):
            at[order[place], axis] = rows[place, 3] + rows[place, 2] * at[order[place + 1], axis]
    for place in range(first, last + 1):
        head = order[place]
        stretch = off_m2(site, at, head) / max(site.radii[head], 1e-9 * site.step_m) ** 2
        grip = rows[place, 1] * min(stretch, math.sqrt(stretch) * 2)
        least = site.per_metre[1] / site.step_m * min(stretch - 1, 1.0)
        tour.grip[head] = min(max(grip, least), 1e12 * site.per_metre[1] / site.step_m)


@helper
def _into_range(site: Site, head: int, x: float, y: float) -> tuple[float, float]:
    x0, y0, radius = site.spots[head, 0], site.spots[head, 1], site.radii[head]
    away = math.sqrt((x - x0) ** 2 + (y - y0) ** 2)
    if away <= radius:
        return x, y
    share = radius / away * (1 - 1e-4)  # A little further, so that two ranges soon agree.
    return x0 + share * (x - x0), y0 + share * (y - y0)


@helper
def _share_stops(site: Site, tour: Tour, first: int, last: int) -> None:
    """Bring every stop into its range, and merge neighbouring stops that nearly coincide."""
    order, at, place = tour.order, tour.at, first
    while place <= last:
        x, y, end = at[order[place], 0], at[order[place], 1], place
        while end < last and abs(at[order[end + 1], 0] - x) + abs(at[order[end + 1], 1] - y) < (
            SHARED * site.step_m
        ):
            end += 1
        for _ in range(8 if end > place else 0):
            for head in order[place : end + 1]:
                x, y = _into_range(site, head, x, y)
        for head in order[place : end + 1]:
            at[head, 0], at[head, 1] = _into_range(site, head, x, y)
        place = end + 1


@kernel
def relax(site: Site, tour: Tour, first: int, last: int, price: float, steps: int) -> float:
    """Move these stops toward their best places, and return the rise in the heads' bills."""
    forest, rise = tour.forest, 0.0
    for head in tour.order[first : last + 1]:
        tour.load[head] = load_of(forest, head) if forest.parent[head] == NONE else 0.0
    for _ in range(steps):
        _pull(site, tour, first, last, price)
    _share_stops(site, tour, first, last)
    for head in tour.order[first : last + 1]:
        rise += set_sink(tour, head, hop(site, head, off_m2(site, tour.at, head), 0))
    return rise
