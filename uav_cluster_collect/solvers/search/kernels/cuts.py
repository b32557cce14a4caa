"""Minimum cuts between each head's nearest sinks and the ends of a fractional tour."""

from typing import NamedTuple

from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.solvers.search.kernels.compiler import helper, kernel
from uav_cluster_collect.solvers.search.kernels.forest import NONE, Adjacency

DRY = 1e-9  # Less flow than this counts as none.
WHOLE = 1 - 1e-7  # This much flow counts as a whole tour.


class Network(NamedTuple):
    """A fractional tour as a flow network, with scratch space for the search."""

    legs: Adjacency  # With half of each leg's value as its cost, in both directions.
    end: int
    flow: Floats  # From stop to stop.
    came_from: Ints
    queue: Ints


@helper
def _flood(network: Network, source: int, joined: Floats) -> int:
    """Queue the stops that have room for more flow, up to the start or the end, and count them."""
    legs, came_from, queue = network.legs, network.came_from, network.queue
    came_from[source], queue[0], count, done = source, source, 1, 0
    while done < count:
        stop = queue[done]
        done += 1
        for leg in range(legs.first[stop], legs.first[stop + 1]):
            other = legs.other[leg]
            fresh = came_from[other] == NONE and joined[other] < 0
            if fresh and legs.cost[leg] - network.flow[stop, other] > DRY:
                came_from[other], queue[count] = stop, other
                count += 1
                if other >= network.end:
                    return count
    return count


@helper
def _push(network: Network, goal: int) -> float:
    """Send as much flow as fits along the path that `_flood` has found, and return the amount."""
    legs, came_from, flow = network.legs, network.came_from, network.flow
    amount, stop = 1.0, goal
    while came_from[stop] != stop:
        for leg in range(legs.first[stop], legs.first[stop + 1]):
            if legs.other[leg] == came_from[stop]:
                amount = min(amount, legs.cost[leg] - flow[came_from[stop], stop])
        stop = came_from[stop]
    stop = goal
    while came_from[stop] != stop:
        flow[came_from[stop], stop] += amount
        flow[stop, came_from[stop]] -= amount
        stop = came_from[stop]
    return amount


@kernel
def grow_sets(network: Network, level: Floats, order: Ints, enclosed: Floats) -> None:
    """For each row of `level`, make its stops sources in `order`, until one unit of flow gets out.

    Flow gets out at the start or the end. `enclosed` gets the level at which each stop came inside
    the minimum cut, or else the last level.
    """
    legs = network.legs
    for row in range(len(level)):
        joined, sent, top = enclosed[row], 0.0, 0.0
        for stop in range(len(joined)):
            joined[stop] = -1.0
            for leg in range(legs.first[stop], legs.first[stop + 1]):
                network.flow[stop, legs.other[leg]] = 0.0
        for source in order[row]:
            top = level[row, source]
            while source < network.end and joined[source] < 0 and sent < WHOLE:
                flooded = network.queue[: _flood(network, source, joined)]
                if flooded[-1] >= network.end:
                    sent += _push(network, flooded[-1])
                for stop in flooded:
                    network.came_from[stop] = NONE
                    if flooded[-1] < network.end:
                        joined[stop] = top
            if source >= network.end or sent >= WHOLE:
                break
        for stop in range(len(joined)):
            if joined[stop] < 0:
                joined[stop] = top
