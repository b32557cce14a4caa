"""The cheapest multi-hop paths for the heads that the UAV skips."""

from collections.abc import Iterable

import networkx as nx
import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from uav_cluster_collect.model.problem import Floats, Ints, Problem

NO_HOP = -1


def mspdfs(problem: Problem, visited: Iterable[int]) -> Ints:
    """Return each head's next hop, or NO_HOP if it is visited: the paper's Algorithm 1.

    The paper compares each head's shortest paths to all sinks. One search outward from all sinks at
    once, against the direction of the links, finds the same paths.
    """
    links = problem.links
    graph = nx.DiGraph()
    graph.add_nodes_from(range(problem.size + 1))
    graph.add_weighted_edges_from(
        zip(links.receiver.tolist(), links.sender.tolist(), links.cost.tolist(), strict=True)
    )
    sinks = [problem.end, *sorted(int(head) for head in visited)]
    next_hop = np.full(problem.size, NO_HOP)
    for head, path in nx.multi_source_dijkstra_path(graph, sinks).items():
        if len(path) > 1:
            next_hop[head] = path[-2]
    return next_hop


def path_costs(problem: Problem) -> Floats:
    """Return what head i pays to forward to sink j, as [j, i]. The last sink is `end`."""
    return dijkstra(_inbound(problem))[:, : problem.size] * problem.weight


def forwarding_costs(problem: Problem, visited: Iterable[int]) -> Floats:
    """Return what each head pays under MSPDFS, without finding the routes."""
    costs = dijkstra(_inbound(problem), indices=[problem.end, *visited], min_only=True)
    return costs[: problem.size] * problem.weight


def _inbound(problem: Problem) -> csr_matrix:
    links, nodes = problem.links, problem.size + 1
    return csr_matrix((links.cost, (links.receiver, links.sender)), shape=(nodes, nodes))
