"""The radio links that a cheapest path can use."""

from collections.abc import Callable, Collection

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from uav_cluster_collect.model.ground.geometry import delaunay_pairs
from uav_cluster_collect.model.problem import ROUNDING, Floats, Ints, Links
from uav_cluster_collect.model.radio import Radio

HopCost = Callable[[Ints, Ints], Floats]
Cuts = Collection[tuple[int, int]]  # Pairs of points that do not hear each other, however near.


def hop_costs(radio: Radio, points: Floats, cuts: Cuts = ()) -> HopCost:
    """The last of `points` is the fusion center. A hop that cannot be made costs infinity."""
    cut = [
        sender * len(points) + receiver for a, b in cuts for sender, receiver in ((a, b), (b, a))
    ]

    def hop_cost(sender: Ints, receiver: Ints) -> Floats:
        squared = np.square(points[sender] - points[receiver]).sum(axis=-1)
        paying = (receiver < len(points) - 1) & (receiver != sender)
        cost = radio.send_cost(squared) * (receiver != sender) + radio.receive_cost * paying
        share = radio.arriving_share(squared)
        if cut:
            share = share * ~np.isin(sender * len(points) + receiver, cut)
        return np.divide(cost, share, out=np.full(share.shape, np.inf), where=share > 0)

    return hop_cost


def useful_links(radio: Radio, points: Floats, cuts: Cuts = ()) -> Links:
    """Under the d² cost these are Gabriel edges: a relay in the circle on a hop makes it cheaper.

    Under any other, they are the hops that no path over those edges beats.
    """
    size, hop_cost = len(points) - 1, hop_costs(radio, points, cuts)

    def links(sender: Ints, receiver: Ints) -> Links:
        cost = hop_cost(sender, receiver)
        kept = np.isfinite(cost) & (sender < size) & (sender != receiver)
        return Links(sender[kept], receiver[kept], cost[kept])

    if size < 32:
        return links(*np.indices((size, size + 1)).reshape(2, -1))
    pairs = delaunay_pairs(points, gabriel=radio.is_square_law)
    if cuts:  # The ends of a cut link may need any other link in its place.
        others = np.stack(np.meshgrid(np.unique([*cuts]), np.arange(size + 1)), -1).reshape(-1, 2)
        pairs = np.unique(np.vstack([pairs, others, others[:, ::-1]]), axis=0)
    sparse = links(*pairs.T)
    if radio.is_square_law:
        return sparse

    # Any head is nearly as good a relay as any other, so also hop in strides of each usual length.
    nodes = np.arange(size + 1)
    cost = hop_cost(nodes[:size, None], nodes)
    ranks = np.unique(np.geomspace(1, size, 24).astype(int))
    strides = links(np.repeat(nodes[:size], len(ranks)), cost.argsort(axis=1)[:, ranks].ravel())
    known = np.zeros(cost.shape, bool)
    known[sparse.sender, sparse.receiver] = known[strides.sender, strides.receiver] = True
    known[:, size] = np.isfinite(cost[:, size])
    graph = csr_matrix((cost[known], np.nonzero(known)), shape=(size + 1, size + 1))
    path = dijkstra(graph)[:size]
    return links(*np.nonzero(cost <= np.minimum(path, path[:, [size]]) * (1 + ROUNDING)))
