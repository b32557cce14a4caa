"""The radio links that a cheapest path can use."""

from collections.abc import Callable, Collection

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree

from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.ground.geometry import delaunay_pairs
from uav_cluster_collect.model.problem import ROUNDING, Flags, Floats, Ints, Links
from uav_cluster_collect.model.radio import ROUNDING_M, Radio
from uav_cluster_collect.model.scenario import MAX_DENSE_HEADS

HopCost = Callable[[Ints, Ints], Floats]
Cuts = Collection[tuple[int, int]]  # Pairs of points that do not hear each other, however near.

MAX_SEARCHED_HEADS = 400  # Up to here, it pays to search the paths between all pairs.
MAX_LINKS = MAX_DENSE_HEADS**2
DISTRICTS = 200  # The groups of nearby heads in `_unbeaten_by_relays`.
# The relays that are tried for each head under prices, from its nearest to its furthest.
RELAYS = 24
ROWS = 32  # The rows of a matrix that are worked on at once, so that they stay in the cache.


def links_and_costs(
    radio: Radio, points: Floats, cuts: Cuts, prices: Floats, keeping: Flags
) -> tuple[Links, HopCost]:
    """Return the links that a cheapest path can use, and the cost of any hop.

    The last of `points` is the fusion center. Each head's joules count at its price, and a head
    that is `keeping` sends to no other.
    """
    size, is_plain = len(prices), (prices == 1).all() and not keeping.any()
    if is_plain:
        hop_cost = hop_costs(radio, points, cuts)
    else:
        hop_cost = _priced_hop_costs(radio, points, cuts, prices, keeping)
    if size > MAX_DENSE_HEADS and not radio.is_square_law:
        return _links_in_range(hop_cost, points, radio.range_m), hop_cost
    links = useful_links(radio, points, cuts) if is_plain else _priced_links(hop_cost, size)
    return links, hop_cost


def hop_costs(radio: Radio, points: Floats, cuts: Cuts = ()) -> HopCost:
    """Return a function that gives the joules a bit of hops, for sender and receiver together.

    The last of `points` is the fusion center. A hop that cannot be made costs infinity.
    """
    cut = [
        sender * len(points) + receiver for a, b in cuts for sender, receiver in ((a, b), (b, a))
    ]
    east, north = points.T.copy()

    def hop_cost(sender: Ints, receiver: Ints) -> Floats:
        squared = np.square(east[sender] - east[receiver]) + np.square(
            north[sender] - north[receiver]
        )
        paying = (receiver < len(points) - 1) & (receiver != sender)
        cost = radio.send_cost(squared) * (receiver != sender) + radio.receive_cost * paying
        share = radio.arriving_share(squared)
        if cut:
            share = share * ~np.isin(sender * len(points) + receiver, cut)
        return np.divide(cost, share, out=np.full(share.shape, np.inf), where=share > 0)

    return hop_cost


def _priced_hop_costs(
    radio: Radio, points: Floats, cuts: Cuts, prices: Floats, keeping: Flags
) -> HopCost:
    """Like `hop_costs`, at each head's price. A head that is `keeping` sends to no other."""
    plain, price = hop_costs(radio, points, cuts), np.append(prices, 0.0)
    is_mute = np.append(keeping, False)

    def hop_cost(sender: Ints, receiver: Ints) -> Floats:
        both = plain(sender, receiver)
        possible = np.isfinite(both) & ~(is_mute[sender] & (sender != receiver))
        sent = sending_share(radio, points, sender, receiver)
        rate = price[sender] * sent + price[receiver] * (1 - sent)
        return np.multiply(both, rate, out=np.full(both.shape, np.inf), where=possible)

    return hop_cost


def sending_share(radio: Radio, points: Floats, sender: Ints, receiver: Ints) -> Floats:
    """Return the share of a hop's cost that its sender pays. The receiver pays the rest."""
    if not radio.receive_cost:
        return np.ones(np.broadcast(sender, receiver).shape)
    east, north = (part[sender] - part[receiver] for part in points.T)
    send = radio.send_cost(east * east + north * north)
    return np.where(receiver < len(points) - 1, send / (send + radio.receive_cost), 1.0)


def _priced_links(hop_cost: HopCost, size: int) -> Links:
    """Return all hops but those that a known path beats. Under prices, any other may be needed."""
    nodes = np.arange(size + 1)
    cost = hop_cost(nodes[:size, None], nodes)
    path = cost.copy()
    ranks = np.unique(np.geomspace(1, max(1, size - 1), RELAYS).astype(int))[: size - 1]
    for relay in cost[:, :size].argsort(axis=1)[:, ranks[::-1]].T:
        np.minimum(path, cost[nodes[:size], relay][:, None] + path[relay], out=path)
    kept = np.isfinite(cost) & (cost <= np.minimum(path, path[:, [size]]) * (1 + ROUNDING))
    sender, receiver = np.nonzero(kept & ~np.eye(size, size + 1, dtype=bool))
    return Links(sender, receiver, cost[sender, receiver])


def useful_links(radio: Radio, points: Floats, cuts: Cuts = ()) -> Links:
    """Return the links that a cheapest path can use, where no head has a price.

    Under the d² cost these are the Gabriel edges, since a relay inside the circle on a hop makes it
    cheaper. Under any other cost, they are the hops that no path is known to beat. Finding those
    takes the cost of every pair of heads.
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

    nodes = np.arange(size + 1)
    cost = np.vstack([hop_cost(nodes[rows, None], nodes) for rows in _blocks(size)])
    if size <= MAX_SEARCHED_HEADS:
        return links(*np.nonzero(_unbeaten_by_paths(cost, sparse)))
    return links(*_unbeaten_by_relays(cost, points[:size]))


def _links_in_range(hop_cost: HopCost, points: Floats, range_m: float) -> Links:
    """Return every hop in range, for a field that is too large to try every pair.

    Raises `InputError` if there are too many of those.
    """
    size, tree, range_m = len(points) - 1, cKDTree(points), range_m + ROUNDING_M
    if (count := int(tree.count_neighbors(tree, range_m)) - len(points)) > MAX_LINKS:
        raise InputError(
            f"{size:,} heads have {count:,} radio links within {range_m:g} m, and the limit is "
            f"{MAX_LINKS:,}; give a shorter max_range_m, or at most {MAX_DENSE_HEADS:,} heads"
        )
    a, b = tree.query_pairs(range_m, output_type="ndarray").astype(np.int64).T
    sender, receiver = np.append(a, b), np.append(b, a)
    cost = hop_cost(sender, receiver)
    kept = np.isfinite(cost) & (sender < size)
    return Links(sender[kept], receiver[kept], cost[kept])


def _unbeaten_by_paths(cost: Floats, sparse: Links) -> Flags:
    """Return which hops no path beats, over the `sparse` links and a few longer hops."""
    # A relay is nearly as good as its neighbours, so one hop of each length from a head will do.
    size = len(cost)
    ranks = np.unique(np.geomspace(1, size, 24).astype(int))
    known = np.zeros(cost.shape, bool)
    known[np.arange(size)[:, None], cost.argsort(axis=1)[:, ranks]] = True
    known[sparse.sender, sparse.receiver] = known[:, size] = True
    known &= np.isfinite(cost) & ~np.eye(size, size + 1, dtype=bool)
    graph = csr_matrix((cost[known], np.nonzero(known)), shape=(size + 1, size + 1))
    path = dijkstra(graph)[:size]
    return cost <= np.minimum(path, path[:, [size]]) * (1 + ROUNDING)


def _unbeaten_by_relays(cost: Floats, heads: Floats) -> tuple[Ints, Ints]:
    """Return the hops that are beaten neither by a relay half way, nor by a path to the center."""
    size, tree = len(heads), cKDTree(heads)
    # First roughly, with one relay for each pair of districts.
    seats = heads[:: size // DISTRICTS]
    district = cKDTree(seats).query(heads)[1]
    relays = tree.query((seats[:, None] + seats) / 2)[1][:, district]
    onward = cost[relays, np.arange(size)]
    kept = np.zeros((size, size), bool)
    for rows in _blocks(size):
        relayed = np.take_along_axis(cost[rows], relays[district[rows]], 1) + onward[district[rows]]
        kept[rows] = np.isfinite(cost[rows, :size]) & (
            cost[rows, :size] <= relayed * (1 + ROUNDING)
        )
    np.fill_diagonal(kept, False)
    a, b = np.nonzero(kept & kept.T & (cost[:, :size] <= cost[:, [size]] * (1 + ROUNDING)))

    doubtful = np.flatnonzero(cost[a, b] > 2 * cost[a, b].min(initial=np.inf))
    sender, receiver = a[doubtful], b[doubtful]
    relay = tree.query((heads[sender] + heads[receiver]) / 2)[1]
    beaten = cost[sender, receiver] > (cost[sender, relay] + cost[relay, receiver]) * (1 + ROUNDING)
    a = np.append(np.delete(a, doubtful[beaten]), np.arange(size))
    b = np.append(np.delete(b, doubtful[beaten]), np.full(size, size))

    inbound = csr_matrix((cost[a, b], (b, a)), shape=(size + 1, size + 1))
    useful = cost[a, b] <= dijkstra(inbound, indices=size)[a] * (1 + ROUNDING)
    return a[useful], b[useful]


def _blocks(size: int) -> list[slice]:
    return [slice(first, min(first + ROWS, size)) for first in range(0, size, ROWS)]
