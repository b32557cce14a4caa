"""Each flight as a doubly linked ring: start, its heads, end, and back to start for free."""

import math
from typing import NamedTuple

from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.solvers.search.kernels.compiler import helper
from uav_cluster_collect.solvers.search.kernels.forest import NONE


class Ring(NamedTuple):
    points: Floats
    matrix: Floats  # Of flight costs; empty where they are the distances between `points`.
    ramp: float  # These two are added to those distances, as `Stopping` does.
    settle: float
    end: int  # The number of heads. From here up, each flight has its end and then its start.
    after: Ints  # NONE for a head that is not visited.
    before: Ints
    stops: Ints  # The ring's stops in no order, to draw from; the last entry is their number.
    slot: Ints  # Where each is in `stops`.
    number: Ints  # The flight that each stop belongs to, counted from 0.


@helper
def end_of(ring: Ring, stop: int) -> int:
    return ring.end + 2 * ring.number[stop]


@helper
def flight(ring: Ring, a: int, b: int) -> float:
    """Return the cost of the leg from `a` to `b`."""
    if len(ring.matrix):
        return ring.matrix[a, b]
    east, north = ring.points[a, 0] - ring.points[b, 0], ring.points[a, 1] - ring.points[b, 1]
    cruise = math.sqrt(east * east + north * north)
    if cruise > ring.ramp:
        return cruise + ring.ramp + ring.settle
    return 2 * math.sqrt(cruise * ring.ramp) + ring.settle if cruise else 0.0


@helper
def detour(ring: Ring, a: int, via: int, b: int) -> float:
    return flight(ring, a, via) + flight(ring, via, b) - flight(ring, a, b)


@helper
def join(ring: Ring, a: int, b: int) -> None:
    ring.after[a], ring.before[b] = b, a


@helper
def insert(ring: Ring, head: int, behind: int) -> None:
    join(ring, head, ring.after[behind])
    join(ring, behind, head)
    ring.stops[ring.stops[-1]], ring.slot[head] = head, ring.stops[-1]
    ring.stops[-1] += 1
    ring.number[head] = ring.number[behind]


@helper
def remove(ring: Ring, head: int) -> None:
    join(ring, ring.before[head], ring.after[head])
    ring.after[head] = NONE
    ring.stops[-1] -= 1
    moved = ring.stops[ring.stops[-1]]
    ring.stops[ring.slot[head]], ring.slot[moved] = moved, ring.slot[head]


@helper
def precedes(ring: Ring, a: int, b: int) -> bool:
    """Whether `a` comes before `b`. Walking on from both takes only the stretch between them."""
    from_a, from_b, end = a, b, end_of(ring, a)
    while from_a != b and from_b != end:
        if from_b == a or from_a == end:
            return False
        from_a, from_b = ring.after[from_a], ring.after[from_b]
    return True


@helper
def splice(ring: Ring, a: int, first: int, last: int, b: int) -> None:
    """Let the heads from `first` to `last` be all that comes between `a` and `b`."""
    join(ring, a, first)
    join(ring, last, b)
    while first != b:
        ring.number[first], first = ring.number[a], ring.after[first]


@helper
def reverse(ring: Ring, first: int, last: int) -> None:
    left, right, stop = ring.before[first], ring.after[last], first
    while stop != right:
        following = ring.after[stop]
        ring.after[stop], ring.before[stop] = ring.before[stop], following
        stop = following
    join(ring, left, last)
    join(ring, first, right)
