"""Take from another tour each stretch in which it is better.

Two good tours of a large field agree in most places, and differ in many that are far apart. Each
such place can be taken or left on its own.
"""

from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.solvers.search.kernels.compiler import helper, kernel
from uav_cluster_collect.solvers.search.kernels.forest import NONE, add_sink, drop_sink, undo
from uav_cluster_collect.solvers.search.kernels.walk import Climate, Walk, allowance, commit


@helper
def _exchange(mine: Ints, theirs: Ints, stops: Ints) -> None:
    for stop in stops:
        for side in range(2):
            mine[stop, side], theirs[stop, side] = theirs[stop, side], mine[stop, side]


@helper
def _trace(sides: Ints, end: int, tour: Ints) -> int:
    """Write the heads met on the way from the start to the end, and return their number."""
    count, previous, stop = -1, end, end + 1
    while stop != end:
        if count >= 0:
            tour[count] = stop
        count += 1
        previous, stop = stop, sides[stop, 0] + sides[stop, 1] - previous
    return count


@kernel
def merge(
    walk: Walk,
    climate: Climate,
    mine: Ints,
    theirs: Ints,
    stops: Ints,
    first: Ints,
    longer: Floats,
    tour: Ints,
) -> int:
    """Write the merged tour to `tour`, and return its size.

    `mine` and `theirs` hold each stop's two neighbours in the two tours. These differ in separate
    places: place k is `stops[first[k]:first[k + 1]]`, and their way through it costs `longer[k]`
    more. `walk` must hold my tour. Afterward only its score and its length are valid.
    """
    forest, end = walk.forest, walk.ring.end
    size = _trace(mine, end, tour)
    for place in range(len(longer)):
        members = stops[first[place] : first[place + 1]]
        rise, new_size = 0.0, size
        for stop in members:
            if mine[stop, 0] == NONE:
                rise += add_sink(forest, stop)
                new_size += 1
        for stop in members:
            if theirs[stop, 0] == NONE:
                rise += drop_sink(forest, stop)
                new_size -= 1
        if rise < allowance(walk, climate, 0.0, 0, longer[place]):
            _exchange(mine, theirs, members)
            if _trace(mine, end, tour) == new_size:  # Or else a loop has been cut off.
                size = new_size
                commit(walk, 0, longer[place])
                continue
            _exchange(mine, theirs, members)
        undo(forest)
    return _trace(mine, end, tour)
