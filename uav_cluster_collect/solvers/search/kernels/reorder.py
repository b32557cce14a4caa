"""A shorter order for the same stops: 3-opt on neighbour lists, with double-bridge kicks.

Annealing moves a few heads at a time, so it cannot swap whole stretches of a tour. This can.
"""

from typing import NamedTuple

from uav_cluster_collect.model.problem import Flags, Ints
from uav_cluster_collect.solvers.search.kernels.compiler import helper, kernel
from uav_cluster_collect.solvers.search.kernels.forest import Adjacency
from uav_cluster_collect.solvers.search.kernels.ring import Ring, flight


class Cycle(NamedTuple):
    """One flight as an array, closed by a leg from its end to its start that is never cut."""

    ring: Ring  # Only for its flight costs.
    near: Adjacency  # Nearest first.
    scale: float  # Above the tour's length.
    order: Ints  # The stops, the start next to the end.
    place: Ints  # Where each stop is in `order`.
    saved: Ints
    stack: Ints  # The stops to look at; the last entry is their number.
    stacked: Flags


@helper
def _leg(cycle: Cycle, a: int, b: int) -> float:
    """Return a leg's cost. That from the end to the start is so low that no move cuts it."""
    return -cycle.scale if min(a, b) >= cycle.ring.end else flight(cycle.ring, a, b)


@helper
def _next(cycle: Cycle, stop: int, way: int) -> int:
    place = cycle.place[stop] + way
    return cycle.order[0 if place == len(cycle.order) else place]


@helper
def _between(cycle: Cycle, first: int, stop: int, last: int, way: int) -> bool:
    """Whether `stop` lies on the way from `first` to `last`, in the direction `way`."""
    a, b, c = way * cycle.place[first], way * cycle.place[stop], way * cycle.place[last]
    return a <= b <= c if a <= c else b >= a or b <= c


@kernel
def _flip(cycle: Cycle, a: int, b: int, c: int, d: int) -> None:
    """Replace the legs a-b and c-d, which point the same way, by a-c and b-d."""
    order, place, size = cycle.order, cycle.place, len(cycle.order)
    i, j = (place[b], place[c]) if _next(cycle, a, 1) == b else (place[c], place[b])
    count = (j - i) % size + 1
    if 2 * count > size:
        i, j, count = (j + 1) % size, (i - 1) % size, size - count
    for _ in range(count // 2):
        order[i], order[j] = order[j], order[i]
        place[order[i]], place[order[j]] = i, j
        i, j = i + 1 if i + 1 < size else 0, j - 1 if j else size - 1
    for stop in (a, b, c, d):
        if not cycle.stacked[stop]:
            cycle.stack[cycle.stack[-1]], cycle.stacked[stop] = stop, True
            cycle.stack[-1] += 1


@helper
def _improve(cycle: Cycle, t1: int, way: int) -> float:
    """Make the first move that cuts t1 from its successor and gains. Stops are named as by Lin."""
    near, noise = cycle.near, cycle.scale * 1e-14
    t2 = _next(cycle, t1, way)
    cut = _leg(cycle, t1, t2)
    for first in range(near.first[t2], near.first[t2 + 1]):
        t3, open_gain = near.other[first], cut - near.cost[first]
        if open_gain <= noise:
            break
        if t3 == t1 or t3 == _next(cycle, t2, way):
            continue
        for side in (-way, way):
            t4 = _next(cycle, t3, side)
            held = open_gain + _leg(cycle, t3, t4)
            gain = held - flight(cycle.ring, t4, t1)
            if side != way and gain > noise:
                _flip(cycle, t1, t2, t4, t3)
                return gain
            for second in range(near.first[t4], near.first[t4 + 1]):
                t5 = near.other[second]
                if near.cost[second] >= held:
                    break
                inside = _between(cycle, t2, t5, t3, way)
                if t5 in (t3, t1) or (side == way and not inside):
                    continue
                for turn in (way, -way):
                    t6 = _next(cycle, t5, turn)
                    if t6 in (t4, t1) or (side != way and (turn == way) != inside):
                        continue
                    gain = held - near.cost[second] + _leg(cycle, t5, t6)
                    gain -= flight(cycle.ring, t6, t1)
                    if gain <= noise:
                        continue
                    if side != way:
                        _flip(cycle, t1, t2, t4, t3)
                        _flip(cycle, t1, t4, t6, t5)
                    elif turn != way:
                        _flip(cycle, t1, t2, t6, t5)
                        _flip(cycle, t2, t5, t3, t4)
                    else:
                        _flip(cycle, t1, t2, t3, t4)
                        _flip(cycle, t1, t3, t6, t5)
                        _flip(cycle, t3, t5, t2, t4)
                    return gain
    return 0.0


@helper
def _double_bridge(cycle: Cycle, cuts: Ints) -> float:
    """Cut after four places, and swap the first stretch with the third. Return the gain."""
    order = cycle.order
    a, b, c, d = order[cuts[0]], order[cuts[1]], order[cuts[2]], order[cuts[3]]
    a2, b2, c2, d2 = _next(cycle, a, 1), _next(cycle, b, 1), _next(cycle, c, 1), _next(cycle, d, 1)
    gain = _leg(cycle, a, a2) + _leg(cycle, b, b2) + _leg(cycle, c, c2) + _leg(cycle, d, d2)
    if gain < 0:
        return 0.0
    for one, other in ((a, c2), (d, b2), (c, a2), (b, d2)):
        gain -= flight(cycle.ring, one, other)
    _flip(cycle, a, a2, d, d2)
    _flip(cycle, a, d, c2, c)
    _flip(cycle, d, c, b2, b)
    _flip(cycle, c, b, a2, d2)
    return gain


@kernel
def reorder(cycle: Cycle, kicks: Ints) -> None:
    """Improve the order by 3-opt, beginning at the stacked stops.

    Then, for each row of `kicks`, make a double bridge at its four stops and improve again. Keep
    the result unless it is longer.
    """
    for kick in range(-1, len(kicks)):
        gain = 0.0
        if kick >= 0:
            cuts = kicks[kick]
            for index in range(4):
                cuts[index] = cycle.place[cuts[index]]
            for i, j in ((0, 1), (2, 3), (0, 2), (1, 3), (1, 2)):
                cuts[i], cuts[j] = min(cuts[i], cuts[j]), max(cuts[i], cuts[j])
            if cuts[0] < cuts[1] < cuts[2] < cuts[3]:
                gain = _double_bridge(cycle, cuts)
        while cycle.stack[-1]:
            cycle.stack[-1] -= 1
            stop = cycle.stack[cycle.stack[-1]]
            cycle.stacked[stop] = False
            for way in (1, -1):
                gain += _improve(cycle, stop, way)
        for place in range(len(cycle.order)):
            if gain >= 0:
                cycle.saved[place] = cycle.order[place]
            else:
                cycle.order[place] = cycle.saved[place]
                cycle.place[cycle.order[place]] = place
