"""The small changes to a tour. Each is made if the climate allows it, and says whether it was.

`luck` is the flight cost that the move is forgiven. A head's `worth` from its last trial settles
most moves with no path search; it may be stale, so it only ever refuses one.
"""

import math

from uav_cluster_collect.solvers.search.kernels.compiler import helper
from uav_cluster_collect.solvers.search.kernels.forest import (
    NONE,
    UNKNOWN,
    Forest,
    add_sink,
    drop_sink,
    undo,
)
from uav_cluster_collect.solvers.search.kernels.ring import (
    detour,
    flight,
    insert,
    join,
    precedes,
    remove,
    reverse,
)
from uav_cluster_collect.solvers.search.kernels.walk import LENGTH, Climate, Walk, allowance, commit


@helper
def _gain(forest: Forest, head: int) -> float:
    if forest.worth[head] == UNKNOWN:
        forest.worth[head] = max(0.0, -add_sink(forest, head))
        undo(forest)
    return forest.worth[head]


@helper
def try_add(walk: Walk, climate: Climate, luck: float, beside: int, head: int) -> bool:
    ring, forest = walk.ring, walk.forest
    behind, longer = beside, math.inf
    for a in (ring.before[beside], beside):
        cost = detour(ring, a, head, ring.after[a])
        if a != ring.end and cost < longer:
            behind, longer = a, cost
    longer += walk.visit_cost[head]
    allowed = allowance(walk, climate, luck, longer)
    if forest.worth[head] != UNKNOWN and -forest.worth[head] >= allowed:
        return False
    rise = add_sink(forest, head)
    if rise < allowed:
        insert(ring, head, behind)
        commit(walk, longer)
    else:
        undo(forest)
    forest.worth[head] = max(0.0, -rise)
    return rise < allowed


@helper
def try_drop(walk: Walk, climate: Climate, luck: float, head: int) -> bool:
    ring, forest = walk.ring, walk.forest
    longer = -detour(ring, ring.before[head], head, ring.after[head]) - walk.visit_cost[head]
    allowed = allowance(walk, climate, luck, longer)
    if forest.worth[head] != UNKNOWN and forest.worth[head] >= allowed:
        return False
    rise = drop_sink(forest, head)
    if rise < allowed:
        remove(ring, head)
        commit(walk, longer)
    else:
        undo(forest)
    forest.worth[head] = max(0.0, rise)
    return rise < allowed


@helper
def try_swap(walk: Walk, climate: Climate, luck: float, old: int, new: int) -> bool:
    ring, forest = walk.ring, walk.forest
    a, b = ring.before[old], ring.after[old]
    longer = flight(ring, a, new) + flight(ring, new, b) + walk.visit_cost[new]
    longer -= flight(ring, a, old) + flight(ring, old, b) + walk.visit_cost[old]
    allowed = allowance(walk, climate, luck, longer)
    if -_gain(forest, new) >= allowed:
        return False
    if add_sink(forest, new) + drop_sink(forest, old) >= allowed:
        undo(forest)
        return False
    remove(ring, old)
    insert(ring, new, a)
    commit(walk, longer)
    return True


@helper
def try_two_opt(walk: Walk, climate: Climate, luck: float, a: int, c: int) -> bool:
    """Join `a` to `c`, and the stops after them to each other."""
    ring = walk.ring
    b, d = ring.after[a], ring.after[c]
    if a == ring.end or c == ring.end or b == c or d == a:
        return False
    longer = flight(ring, a, c) + flight(ring, b, d) - flight(ring, a, b) - flight(ring, c, d)
    if allowance(walk, climate, luck, longer) <= 0:
        return False
    if precedes(ring, a, c):
        reverse(ring, b, c)
    else:
        reverse(ring, d, a)
    walk.score[LENGTH] += longer
    return True


@helper
def try_or_opt(walk: Walk, climate: Climate, luck: float, a: int, c: int, span: int) -> bool:
    """Move the `span` heads that begin at `a`, or end there if it is negative, next to `c`."""
    ring = walk.ring
    far = a
    for _ in range(abs(span) - 1):
        further = ring.after[far] if span > 0 else ring.before[far]
        if further >= ring.end or further == c:
            break
        far = further
    first, last = (a, far) if span > 0 else (far, a)
    left, right = ring.before[first], ring.after[last]
    behind, longer = NONE, math.inf
    for other in (ring.after[c], ring.before[c]):
        leg_from = c if other == ring.after[c] else other
        if leg_from != ring.end and other != first and other != last:
            cost = flight(ring, far, other) - flight(ring, c, other)
            if cost < longer:
                behind, longer = leg_from, cost
    if behind == NONE:
        return False
    longer += flight(ring, c, a) + flight(ring, left, right)
    longer -= flight(ring, left, first) + flight(ring, last, right)
    if allowance(walk, climate, luck, longer) <= 0:
        return False
    join(ring, left, right)
    join(ring, last, ring.after[behind])
    join(ring, behind, first)
    if (behind == c) != (first == a):
        reverse(ring, first, last)
    walk.score[LENGTH] += longer
    return True
