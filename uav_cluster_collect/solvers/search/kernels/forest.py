"""Every head's cheapest path to a sink, kept current as visits come and go.

A change touches only the heads that it concerns, so neither time nor memory is quadratic. Changes
are tentative until `keep` or `undo`.
"""

from typing import NamedTuple

from uav_cluster_collect.model.problem import Flags, Floats, Ints
from uav_cluster_collect.solvers.search.kernels.compiler import helper

NONE = -1
UNKNOWN = -1.0


class Adjacency(NamedTuple):
    """Node i's links are those from `first[i]` up to `first[i + 1]`."""

    first: Ints
    other: Ints
    cost: Floats


class Forest(NamedTuple):
    """Each head's next hop toward its cheapest sink, with what is needed to undo a change."""

    inbound: Adjacency
    outbound: Adjacency
    weight: Floats
    forfeit: Floats  # What is lost if a head has no path: its worth.
    no_path: float  # Stands for the cost of a head that has no path; above that of any path.
    cost: Floats  # To the nearest sink, for one unit of weight.
    parent: Ints  # The next hop; NONE at a sink, and where there is no path.
    worth: Floats  # The energy that a visit to each head saved when it was last tried, or UNKNOWN.
    changed: Ints  # The heads touched since `keep` or `undo`; the last entry is their number.
    old_cost: Floats  # UNKNOWN for a head that is untouched.
    old_parent: Ints
    queue: Ints
    queued: Flags
    work: Ints  # One entry: the number of calls to `relabel`, as a measure of time.


@helper
def bill(forest: Forest, head: int, cost: float) -> float:
    """Return what the head pays in all, for a path of this cost a unit of weight."""
    return cost * (forest.forfeit[head] if cost == forest.no_path else forest.weight[head])


@helper
def relabel(forest: Forest, head: int, cost: float, parent: int) -> float:
    """Give the head a new path, remember the old one, and return the rise in what it pays."""
    if forest.old_cost[head] == UNKNOWN:
        forest.old_cost[head], forest.old_parent[head] = forest.cost[head], forest.parent[head]
        forest.changed[forest.changed[-1]] = head
        forest.changed[-1] += 1
    forest.work[0] += 1
    rise = bill(forest, head, cost) - bill(forest, head, forest.cost[head])
    forest.cost[head], forest.parent[head] = cost, parent
    return rise


@helper
def spread(forest: Forest, count: int) -> float:
    """Offer the paths of the first `count` queued nodes to their senders, and so on outward."""
    links, queue, queued = forest.inbound, forest.queue, forest.queued
    rise, front, back = 0.0, 0, count
    while front != back:
        relay = queue[front]
        front = front + 1 if front + 1 < len(queue) else 0
        queued[relay] = False
        for link in range(links.first[relay], links.first[relay + 1]):
            sender, cost = links.other[link], forest.cost[relay] + links.cost[link]
            if cost < forest.cost[sender]:
                rise += relabel(forest, sender, cost, relay)
                if not queued[sender]:
                    queue[back], queued[sender] = sender, True
                    back = back + 1 if back + 1 < len(queue) else 0
    return rise


@helper
def add_sink(forest: Forest, head: int) -> float:
    """Make the head a sink, and return the rise in the heads' cost, which is at most zero."""
    forest.queue[0] = head
    return relabel(forest, head, 0.0, NONE) + spread(forest, 1)


@helper
def drop_sink(forest: Forest, head: int) -> float:
    """Send the sink's heads to their second-nearest sinks, and return the rise in cost."""
    inbound, queue = forest.inbound, forest.queue
    queue[0], count, done, rise = head, 1, 0, 0.0
    while done < count:
        relay = queue[done]
        done += 1
        relabel(forest, relay, forest.cost[relay], NONE)
        rise -= bill(forest, relay, forest.cost[relay])
        forest.cost[relay] = forest.no_path
        for link in range(inbound.first[relay], inbound.first[relay + 1]):
            if forest.parent[inbound.other[link]] == relay:
                queue[count] = inbound.other[link]
                count += 1
    return rise + reattach(forest, count)


@helper
def reattach(forest: Forest, count: int) -> float:
    """Find the first `count` queued heads their best paths, and return what they then pay."""
    outbound, rise = forest.outbound, 0.0
    for orphan in forest.queue[:count]:
        for link in range(outbound.first[orphan], outbound.first[orphan + 1]):
            cost = forest.cost[outbound.other[link]] + outbound.cost[link]
            if cost < forest.cost[orphan]:
                forest.cost[orphan], forest.parent[orphan] = cost, outbound.other[link]
        rise += bill(forest, orphan, forest.cost[orphan])
        forest.queued[orphan] = True
    return rise + spread(forest, count)


@helper
def undo(forest: Forest) -> None:
    for head in forest.changed[: forest.changed[-1]]:
        forest.cost[head], forest.parent[head] = forest.old_cost[head], forest.old_parent[head]
        forest.old_cost[head] = UNKNOWN
    forest.changed[-1] = 0


@helper
def keep(forest: Forest) -> tuple[float, float]:
    """Make the changes final. Return the rise in unserved worth, and that in energy."""
    unserved = energy = 0.0
    links = forest.outbound
    for head in forest.changed[: forest.changed[-1]]:
        for cost, sign in ((forest.cost[head], 1.0), (forest.old_cost[head], -1.0)):
            if cost == forest.no_path:
                unserved += sign * forest.forfeit[head]
            else:
                energy += sign * forest.weight[head] * cost
        forest.old_cost[head] = forest.worth[head] = UNKNOWN
        for link in range(links.first[head], links.first[head + 1]):
            forest.worth[links.other[link]] = UNKNOWN
    forest.changed[-1] = 0
    return unserved, energy
