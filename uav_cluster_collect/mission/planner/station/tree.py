"""The tree of hops along which orders go out and reports come back."""

from collections.abc import Collection, Mapping

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from uav_cluster_collect.model.ground.geometry import delaunay_pairs
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.links import hop_costs
from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.scenario import FUSION_CENTER

NEAREST = 8  # So many of the nearest relays may be a head's uplink, beside the fusion center.


def as_points(places: Mapping[str, Point]) -> Floats:
    seen = [at.seen_from(places[FUSION_CENTER]) for at in places.values()]
    return np.array([(at.x_m, at.y_m) for at in seen])


def near_links(points: Floats, relays: Ints) -> Ints:
    """Return pairs of a head and a relay, a few for each head. The last point is always a relay.

    The pairs include the triangulation of the relays, and so connect whatever the radio's range
    connects.
    """
    center, heads = len(points) - 1, np.arange(len(points) - 1)
    relays = np.union1d(relays, [center]).astype(np.int64)
    ranks = list(range(1, min(NEAREST + 1, len(relays)) + 1))
    nearest = relays[KDTree(points[relays]).query(points[heads], ranks)[1]]
    ends = np.column_stack([nearest, np.full(len(heads), center)])
    pairs = np.column_stack([np.repeat(heads, ends.shape[1]), ends.ravel()])
    pairs = np.unique(np.vstack([pairs, relays[delaunay_pairs(points[relays])]]), axis=0)
    return pairs[(pairs[:, 0] != pairs[:, 1]) & (pairs[:, 0] != center)]


def uplinks(
    radio: Radio,
    places: Mapping[str, Point],
    relays: Collection[str],
    cuts: Collection[tuple[str, str]],
) -> dict[str, str]:
    """Return the first hop of each head that a chain of `relays` reaches, the cheapest way.

    The last of `places` is the fusion center. A head comes after its uplink.
    """
    names, points = list(places), as_points(places)
    if len(names) == 1:
        return {}
    index = {name: number for number, name in enumerate(names)}
    head, relay = near_links(points, np.flatnonzero([name in relays for name in names])).T
    cut = [(index[a], index[b]) for a, b in cuts if a in index and b in index]
    cost = hop_costs(radio, points, cut)(head, relay)
    possible = np.isfinite(cost)
    head, relay, cost = head[possible], relay[possible], cost[possible]
    # A message has to get there and its receipt back, and even a hop of no length is a hop.
    cost = cost / radio.arriving_share(np.square(points[head] - points[relay]).sum(axis=1))
    cost += 1e-9 * (cost.max(initial=0.0) or 1.0)
    graph = csr_matrix((cost, (relay, head)), shape=(len(names), len(names)))
    total, before = dijkstra(graph, indices=len(names) - 1, return_predecessors=True)
    return {names[n]: names[before[n]] for n in np.argsort(total, kind="stable") if before[n] >= 0}
