"""The links that are kept hold every cheapest path."""

import numpy as np
import pytest
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from uav_cluster_collect.model.links import MAX_SEARCHED_HEADS, hop_costs, useful_links
from uav_cluster_collect.model.radio import Radio

RADIOS = [
    Radio(model="first_order"),
    Radio(model="first_order", max_range_m=60, crossover_m=40),
    Radio(model="first_order", max_range_m=0),
    Radio(receive_j_per_bit=500),
    Radio(delivery=((20, 1), (40, 0), (60, 0.9), (250, 0.6))),
]


@pytest.mark.parametrize("radio", RADIOS)
@pytest.mark.parametrize("kind", ["uniform", "clumped", "grid", "line"])
@pytest.mark.parametrize("size", [60, MAX_SEARCHED_HEADS + 50])
def test_no_path_is_dearer_than_over_all_hops(size, kind, radio):
    rng, nodes = np.random.default_rng(size), np.arange(size + 1)
    points = rng.uniform(0, 1000, (size + 1, 2))
    points = {
        "uniform": points,
        "clumped": points[nodes % 7] + rng.normal(0, 25, points.shape),
        "grid": points // 50 * 50,  # Some share a spot.
        "line": points * (5, 0),
    }[kind]
    nearest = np.hypot(*(points[:20, None] - points).T).argsort(axis=0)[1]
    cuts = [(a, b) for a, b in enumerate(nearest.tolist()) if a != b]
    links = useful_links(radio, points, cuts)
    kept = csr_matrix((links.cost, (links.receiver, links.sender)), shape=(size + 1, size + 1))
    assert kept.nnz == len(links.cost) < size**2 / 3

    every = hop_costs(radio, points, cuts)(nodes, nodes[:, None])
    every[:, size] = np.inf
    graphs = kept, csgraph_from_dense(every, null_value=np.inf)
    for count in (0, 1, 1, 5, 30):
        sinks = [size, *rng.choice(size, count, replace=False)]
        ours, least = (dijkstra(graph, indices=sinks, min_only=True) for graph in graphs)
        np.testing.assert_allclose(ours, least, rtol=1e-11)
