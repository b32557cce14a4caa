"""Dual ascent: each head grows a moat around its nearest sinks, which the tour pays to cross."""

import math
from typing import NamedTuple

from uav_cluster_collect.model.problem import Flags, Floats, Ints
from uav_cluster_collect.solvers.search.kernels.compiler import helper, kernel
from uav_cluster_collect.solvers.search.kernels.forest import NONE, Adjacency


class Moats(NamedTuple):
    end: int
    legs: Adjacency  # The costs are what is left of each leg's price.
    twin: Ints  # For each leg, the same leg the other way.
    escape: Floats  # The like for each stop, standing for all its longer legs.
    in_reach: Flags
    sinks: Ints  # Each head's nearest sinks, nearest first,
    bills: Floats  # and what it pays with each.
    members: Ints  # The stops inside each head's moat; the last entry is their number.
    passed: Ints  # How many of its sinks those include.
    paid: Floats
    inside: Flags


@kernel
def nearest_sinks(
    links: Adjacency, first_head: int, sinks: Ints, costs: Floats, best: Floats, seen: Ints
) -> None:
    """Fill a row a head by Dijkstra's search. `best` is infinite before and after."""
    for row in range(len(sinks)):
        seen[0], best[first_head + row], count = first_head + row, 0.0, 1
        for rank in range(sinks.shape[1]):
            if rank == count:
                break
            for other in range(rank + 1, count):
                if best[seen[other]] < best[seen[rank]]:
                    seen[rank], seen[other] = seen[other], seen[rank]
            relay = seen[rank]
            sinks[row, rank], costs[row, rank] = relay, best[relay]
            for link in range(links.first[relay], links.first[relay + 1]):
                receiver = links.other[link]
                if best[receiver] == math.inf:
                    seen[count] = receiver
                    count += 1
                best[receiver] = min(best[receiver], best[relay] + links.cost[link])
        for node in seen[:count]:
            best[node] = math.inf


@helper
def _enclose(moats: Moats, members: Ints, stop: int) -> bool:
    """Return whether the moat can go on: it is not full, and holds neither end of the tour."""
    if stop >= moats.end or members[-1] == len(members) - 1:
        return False
    if not moats.inside[stop]:
        members[members[-1]], moats.inside[stop] = stop, True
        members[-1] += 1
    return True


@helper
def _widen(moats: Moats, head: int) -> bool:
    """Raise what the head pays, up to its next sink or until a leg is paid for in full."""
    legs, members, inside = moats.legs, moats.members[head], moats.inside
    while moats.bills[head, moats.passed[head]] <= moats.paid[head]:
        sink = moats.sinks[head, moats.passed[head]]
        moats.passed[head] += 1
        last = moats.passed[head] == moats.sinks.shape[1]
        if last or (moats.in_reach[sink] and not _enclose(moats, members, sink)):
            return False
    done = 0
    while done < members[-1]:
        for leg in range(legs.first[members[done]], legs.first[members[done] + 1]):
            if legs.cost[leg] <= 0 and not _enclose(moats, members, legs.other[leg]):
                return False
        done += 1

    to_next = moats.bills[head, moats.passed[head]] - moats.paid[head]
    width = to_next / 2
    for stop in members[:done]:
        width = min(width, moats.escape[stop])
        for leg in range(legs.first[stop], legs.first[stop + 1]):
            if not inside[legs.other[leg]]:
                width = min(width, legs.cost[leg])
    if not 0 < width < math.inf:
        return False
    for stop in members[:done]:
        moats.escape[stop] -= width
        for leg in range(legs.first[stop], legs.first[stop + 1]):
            if not inside[legs.other[leg]]:
                legs.cost[leg] = legs.cost[moats.twin[leg]] = legs.cost[leg] - width
    moats.paid[head] += 2 * width
    if width == to_next / 2:
        moats.paid[head] = moats.bills[head, moats.passed[head]]
    return True


@kernel
def widen_moats(moats: Moats, heads: Ints) -> None:
    """Give each of `heads` a turn, and replace by NONE those that can go no further."""
    for index in range(len(heads)):
        members = moats.members[heads[index]]
        for stop in members[: members[-1]]:
            moats.inside[stop] = True
        if not _widen(moats, heads[index]):
            heads[index] = NONE
        for stop in members[: members[-1]]:
            moats.inside[stop] = False
