"""New moats: sets of heads that a fractional tour does not enter as often as they would like."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from uav_cluster_collect.model.problem import Flags, Floats, Ints
from uav_cluster_collect.solvers.search.kernels.compiler import allocating, helper
from uav_cluster_collect.solvers.search.kernels.forest import NONE, Adjacency

NEARLY = 0.02  # A moat that is entered this nearly once counts as entered.
GROWTH = 1.1  # The least ratio of the sizes of one head's successive moats.


class Tastes(NamedTuple):
    """What each head pays to reach each sink: the radio links, and the heads' weights."""

    outbound: Adjacency
    inbound: Adjacency
    weight: Floats
    required: Flags
    most: float  # The depth that stands for infinity, where a head must have a sink in its moat.


class Envelope(NamedTuple):
    """What the fractional tour leaves each head to pay, by the moats that are known so far.

    A head's entries are sorted by `depth`. It pays the share `owed` of each rise in depth.
    """

    first: Ints
    depth: Floats
    owed: Floats


class Flow(NamedTuple):
    """The fractional tour as a network, and one head's moat in it."""

    legs: Adjacency  # With half of each leg's value as its cost, in both directions.
    twin: Ints  # For each leg, the same leg the other way.
    dry: float  # A leg with less room than this for more flow counts as full.
    sent: Floats  # The flow on each leg.
    came_by: Ints  # The leg by which the search reached each stop, or NONE.
    queue: Ints
    inside: Flags  # The stops of the moat so far.
    touched: Ints  # The legs that may carry flow; the last entry is their number.


@helper
def _flood(flow: Flow, source: int, room: int) -> tuple[int, bool]:
    """Queue the stops that more flow can reach. Return their number, and whether flow gets out.

    Flow gets out at the start or the end. It also counts as out once it has reached more than
    `room` stops, which keeps the search near the head.
    """
    legs, end = flow.legs, len(flow.inside) - 2
    flow.came_by[source], flow.queue[0], count, done = len(flow.twin), source, 1, 0
    while done < count:
        stop = flow.queue[done]
        done += 1
        for leg in range(legs.first[stop], legs.first[stop + 1]):
            other = legs.other[leg]
            is_fresh = flow.came_by[other] == NONE and not flow.inside[other]
            if is_fresh and legs.cost[leg] - flow.sent[leg] > flow.dry:
                flow.came_by[other], flow.queue[count] = leg, other
                count += 1
                if other >= end or count > room:
                    return count, True
    return count, False


@helper
def _push(flow: Flow, source: int, goal: int) -> None:
    """Send as much flow as fits along the path that `_flood` has found."""
    amount, stop = 1.0, goal
    while stop != source:
        leg = flow.came_by[stop]
        amount = min(amount, flow.legs.cost[leg] - flow.sent[leg])
        stop = flow.legs.other[flow.twin[leg]]
    while goal != source:
        leg = flow.came_by[goal]
        flow.sent[leg] += amount
        flow.sent[flow.twin[leg]] -= amount
        flow.touched[flow.touched[-1] % (len(flow.touched) - 1)] = leg
        flow.touched[-1] += 1
        goal = flow.legs.other[flow.twin[leg]]


@helper
def _enclose(flow: Flow, source: int, room: int) -> tuple[int, float]:
    """Add the source's side of a minimum cut to the moat.

    Return the number of stops added, and how much more often the tour now enters the moat.
    """
    count, is_out = 0, True
    while is_out:
        count, is_out = _flood(flow, source, room)
        if is_out:
            _push(flow, source, flow.queue[count - 1])
        for stop in flow.queue[:count]:
            flow.came_by[stop] = NONE
    legs, rise = flow.legs, 0.0
    for stop in flow.queue[:count]:
        flow.inside[stop] = True
        for leg in range(legs.first[stop], legs.first[stop + 1]):
            rise += -legs.cost[leg] if flow.inside[legs.other[leg]] else legs.cost[leg]
    return count, rise


@helper
def _drain(flow: Flow) -> None:
    """Set all flow back to 0."""
    if flow.touched[-1] < len(flow.touched):
        for leg in flow.touched[: flow.touched[-1]]:
            flow.sent[leg] = flow.sent[flow.twin[leg]] = 0.0
    else:
        for leg in range(len(flow.sent)):
            flow.sent[leg] = 0.0
    flow.touched[-1] = 0


@helper
def owed_at(envelope: Envelope, head: int, depth: float) -> float:
    """Return the share that the head already pays at this depth."""
    low, high = envelope.first[head], envelope.first[head + 1]
    while low < high:
        middle = (low + high) // 2
        if envelope.depth[middle] < depth * (1 - 1e-9):
            low = middle + 1
        else:
            high = middle
    return envelope.owed[low] if low < envelope.first[head + 1] else 0.0


@allocating
def grow_moats(
    tastes: Tastes, flow: Flow, envelope: Envelope, heads: Ints, rooms: Ints, least_gain: float
) -> tuple[Ints, Ints]:
    """Return the sizes of new moats, and their members one moat after another.

    A head's moat grows by its sinks, nearest first, until the tour enters the moat or the moat has
    as many members as the head's entry in `rooms`.
    """
    links, end = tastes.outbound, len(tastes.weight)
    away = np.full(end + 1, math.inf)
    sizes, out, members, seen = [0], [0], [0], [0]  # numba infers their types from these.
    for index in range(len(heads)):
        head, room = heads[index], rooms[index]
        members.clear()
        seen.clear()
        seen.append(head)
        heap, away[head] = [(0.0, head), (math.inf, end)], 0.0
        entered, depth, gain, written = 0.0, 0.0, 0.0, 0
        while entered < 1 - NEARLY:
            cost, sink = heapq.heappop(heap)
            if cost > away[sink]:
                continue
            if members and not flow.inside[sink]:
                is_needed = tastes.required[head] or cost == math.inf
                deeper = tastes.most if is_needed else cost * tastes.weight[head]
                short = 1 - entered - owed_at(envelope, head, deeper)
                gain, depth = gain + max(short, 0.0) * (deeper - depth), deeper
                # The other members stand to gain about as much.
                is_worth = short > NEARLY and gain * len(members) > least_gain
                if is_worth and len(members) >= GROWTH * written:
                    out.extend(members)
                    sizes.append(len(members))
                    gain, written = 0.0, len(members)
                if is_needed or sink == end or len(members) >= room:
                    break
            if not flow.inside[sink]:
                count, rise = _enclose(flow, sink, room - len(members))
                entered += rise
                for stop in flow.queue[:count]:
                    members.append(stop)
            for link in range(links.first[sink], links.first[sink + 1]):
                other = links.other[link]
                if cost + links.cost[link] < away[other]:
                    away[other] = cost + links.cost[link]
                    seen.append(other)
                    heapq.heappush(heap, (away[other], other))
        for stop in seen:
            away[stop] = math.inf
        for stop in members:
            flow.inside[stop] = False
        _drain(flow)
    return np.array(sizes)[1:], np.array(out)[1:]


@allocating
def depths(tastes: Tastes, first: Ints, members: Ints) -> Floats:
    """Return what each member of each moat pays at the least, if the tour does not enter that."""
    outbound, inbound, end = tastes.outbound, tastes.inbound, len(tastes.weight)
    bills, cost = np.zeros(len(members)), np.zeros(end + 1)
    queue, queued = np.zeros(end + 1, np.int64), np.zeros(end + 1, np.bool_)
    for moat in range(len(first) - 1):
        inside, front, back = members[first[moat] : first[moat + 1]], 0, 0
        for head in inside:
            cost[head] = math.inf
        for head in inside[::-1]:
            for link in range(outbound.first[head], outbound.first[head + 1]):
                cost[head] = min(cost[head], cost[outbound.other[link]] + outbound.cost[link])
            queue[back], queued[head], back = head, True, back + 1
        while front != back:
            relay, front = queue[front], (front + 1) % len(queue)
            queued[relay] = False
            for link in range(inbound.first[relay], inbound.first[relay + 1]):
                sender = inbound.other[link]
                if cost[relay] + inbound.cost[link] < cost[sender]:
                    cost[sender] = cost[relay] + inbound.cost[link]
                    if not queued[sender]:
                        queue[back], queued[sender], back = sender, True, (back + 1) % len(queue)
        for at in range(first[moat], first[moat + 1]):
            head = members[at]
            if tastes.required[head] or (cost[head] == math.inf and tastes.weight[head]):
                bills[at] = tastes.most
            elif tastes.weight[head]:
                bills[at] = cost[head] * tastes.weight[head]
            cost[head] = 0.0
    return bills


@allocating
def promising(envelope: Envelope, members: Ints, depth: Floats, missed: Floats) -> Flags:
    """Return which members would pay more by a stake in their moat than they do already.

    `missed` is the share by which the tour fails to enter each member's moat.
    """
    wanted = np.zeros(len(members), np.bool_)
    for at in range(len(members)):
        if missed[at] > 0 and depth[at] > 0:
            wanted[at] = missed[at] > owed_at(envelope, members[at], depth[at])
    return wanted
