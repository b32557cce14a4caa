"""The small changes to a tour. Each `try_` makes its move if annealing accepts it, and says so.

`luck` is the random amount of flight cost by which a move may be worse and still be accepted.
`Forest.worth` remembers what each visit saved when it was last tried. That may be out of date, so
it only serves to refuse moves without a path search.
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
    end_of,
    flight,
    insert,
    join,
    precedes,
    remove,
    reverse,
    splice,
)
from uav_cluster_collect.solvers.search.kernels.walk import Climate, Walk, allowance, commit, toll


@helper
def _gain(forest: Forest, head: int) -> float:
    """Return the energy that a visit to this head would save."""
    if forest.worth[head] == UNKNOWN:
        forest.worth[head] = max(0.0, -add_sink(forest, head))
        undo(forest)
    return forest.worth[head]


@helper
def try_add(walk: Walk, climate: Climate, luck: float, beside: int, head: int) -> bool:
    """Visit `head` just before or just after the stop `beside`."""
    ring, forest = walk.ring, walk.forest
    behind, longer = beside, math.inf
    for a in (ring.before[beside], beside):
        cost = detour(ring, a, head, ring.after[a])
        if a != end_of(ring, a) and cost < longer:
            behind, longer = a, cost
    longer += walk.visit_cost[head]
    allowed = allowance(walk, climate, luck, ring.number[behind], longer)
    if forest.worth[head] != UNKNOWN and -forest.worth[head] >= allowed:
        return False
    rise = add_sink(forest, head)
    if rise < allowed:
        insert(ring, head, behind)
        commit(walk, ring.number[behind], longer)
    else:
        undo(forest)
    forest.worth[head] = max(0.0, -rise)
    return rise < allowed


@helper
def try_drop(walk: Walk, climate: Climate, luck: float, head: int) -> bool:
    ring, forest = walk.ring, walk.forest
    longer = -detour(ring, ring.before[head], head, ring.after[head]) - walk.visit_cost[head]
    allowed = allowance(walk, climate, luck, ring.number[head], longer)
    if forest.worth[head] != UNKNOWN and forest.worth[head] >= allowed:
        return False
    rise = drop_sink(forest, head)
    if rise < allowed:
        remove(ring, head)
        commit(walk, ring.number[head], longer)
    else:
        undo(forest)
    forest.worth[head] = max(0.0, rise)
    return rise < allowed


@helper
def try_swap(walk: Walk, climate: Climate, luck: float, old: int, new: int) -> bool:
    """Visit `new` in place of `old`."""
    ring, forest = walk.ring, walk.forest
    a, b = ring.before[old], ring.after[old]
    longer = flight(ring, a, new) + flight(ring, new, b) + walk.visit_cost[new]
    longer -= flight(ring, a, old) + flight(ring, old, b) + walk.visit_cost[old]
    allowed = allowance(walk, climate, luck, ring.number[old], longer)
    if -_gain(forest, new) >= allowed:
        return False
    if add_sink(forest, new) + drop_sink(forest, old) >= allowed:
        undo(forest)
        return False
    remove(ring, old)
    insert(ring, new, a)
    commit(walk, ring.number[old], longer)
    return True


@helper
def try_two_opt(walk: Walk, climate: Climate, luck: float, a: int, c: int) -> bool:
    """Within one flight, join `a` to `c`, and the stops after them to each other."""
    ring, number = walk.ring, walk.ring.number[a]
    b, d, end = ring.after[a], ring.after[c], end_of(ring, a)
    if end in (a, c) or a == c or b == c or d == a:
        return False
    longer = flight(ring, a, c) + flight(ring, b, d) - flight(ring, a, b) - flight(ring, c, d)
    if toll(walk, climate, number, longer) >= luck:
        return False
    if precedes(ring, a, c):
        reverse(ring, b, c)
    else:
        reverse(ring, d, a)
    walk.lengths[number] += longer
    return True


@helper
def _stretch_cost(walk: Walk, first: int, stop: int) -> float:
    """Return what it takes from arriving at `first` until arriving at `stop`."""
    cost = 0.0
    while first != stop:
        cost += walk.visit_cost[first] + flight(walk.ring, first, walk.ring.after[first])
        first = walk.ring.after[first]
    return cost


@helper
def try_cross(walk: Walk, climate: Climate, luck: float, a: int, c: int) -> bool:
    """Let two flights swap all that comes after `a` in one, and after `c` in the other."""
    ring = walk.ring
    b, d, my_end, their_end = ring.after[a], ring.after[c], end_of(ring, a), end_of(ring, c)
    if a == my_end or c == their_end:
        return False
    mine, theirs = flight(ring, a, d) - flight(ring, a, b), flight(ring, c, b) - flight(ring, c, d)
    if mine + theirs >= luck:
        return False
    given, taken = _stretch_cost(walk, b, my_end), _stretch_cost(walk, d, their_end)
    if not _shift(walk, climate, luck, a, mine + taken - given, c, theirs + given - taken):
        return False
    one, other = ring.number[a], ring.number[c]
    if 2 * (given + taken) > walk.lengths[one] + walk.lengths[other]:  # Rates go with the heads.
        walk.rates[one], walk.rates[other] = walk.rates[other], walk.rates[one]
    my_last, their_last = ring.before[my_end], ring.before[their_end]
    for stop, first, last, end in ((a, d, their_last, my_end), (c, b, my_last, their_end)):
        if first < ring.end:
            splice(ring, stop, first, last, end)
        else:
            join(ring, stop, end)
    return True


@helper
def _shift(
    walk: Walk, climate: Climate, luck: float, a: int, mine: float, c: int, theirs: float
) -> bool:
    """Add `mine` to the flight of `a` and `theirs` to that of `c`, if annealing accepts that."""
    one, other = walk.ring.number[a], walk.ring.number[c]
    if one == other:
        mine, theirs = mine + theirs, 0.0
    counts = toll(walk, climate, one, mine)
    if (counts + toll(walk, climate, other, theirs) if theirs else counts) >= luck:
        return False
    walk.lengths[one] += mine
    walk.lengths[other] += theirs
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
        if leg_from != end_of(ring, c) and other != first and other != last:
            cost = flight(ring, far, other) - flight(ring, c, other)
            if cost < longer:
                behind, longer = leg_from, cost
    if behind == NONE:
        return False
    saved = flight(ring, left, first) + flight(ring, last, right) - flight(ring, left, right)
    moved = 0.0
    if ring.number[a] != ring.number[c]:
        moved = _stretch_cost(walk, first, last) + walk.visit_cost[last]
    if not _shift(walk, climate, luck, a, -saved - moved, c, longer + flight(ring, c, a) + moved):
        return False
    join(ring, left, right)
    splice(ring, behind, first, last, ring.after[behind])
    if (behind == c) != (first == a):
        reverse(ring, first, last)
    return True
