"""The cheapest multi-hop paths for the heads that the UAV skips."""

from collections.abc import Iterable, Sequence

import networkx as nx
import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from uav_cluster_collect.model.problem import Floats, Ints, Problem
from uav_cluster_collect.solvers.base import Score

NO_HOP = -1


def mspdfs(problem: Problem, visited: Iterable[int]) -> Ints:
    """Return each head's next hop, or NO_HOP if it is visited or has no path: Algorithm 1.

    The paper compares each head's shortest paths to all sinks. One search outward from all sinks at
    once, against the direction of the links, finds the same paths.
    """
    links, sinks = problem.links, [problem.end, *sorted(int(head) for head in visited)]
    # Only the links on cheapest paths go into the graph, which is slow to build.
    cost = np.append(forwarding_costs(problem, sinks[1:]), 0)
    used = links.cost + cost[links.receiver] <= cost[links.sender] * (1 + 1e-9)
    used &= ~np.isin(links.sender, sinks)
    graph = nx.DiGraph()
    graph.add_weighted_edges_from((NO_HOP, sink, 0.0) for sink in sinks)
    ends = (column[used].tolist() for column in (links.receiver, links.sender, links.cost))
    graph.add_weighted_edges_from(zip(*ends, strict=True))
    relays, _ = nx.dijkstra_predecessor_and_distance(graph, NO_HOP)
    return np.array([relays.get(head, [NO_HOP])[0] for head in range(problem.size)], dtype=np.int64)


def path_costs(problem: Problem) -> Floats:
    """Return what a unit of weight pays from head i to sink j, as [j, i]. The last is `end`."""
    return dijkstra(_inbound(problem))[:, : problem.size]


def forwarding_costs(problem: Problem, visited: Iterable[int]) -> Floats:
    """Return what a unit of weight pays from each head under MSPDFS; infinity with no path."""
    costs = dijkstra(_inbound(problem), indices=[problem.end, *visited], min_only=True)
    return costs[: problem.size]


def totals(problem: Problem, costs: Floats) -> tuple[Floats, Floats]:
    """Return the unserved worth and the energy, for heads' costs along the last axis."""
    lost = np.isinf(costs)
    return (lost * problem.worth).sum(-1), (np.where(lost, 0, costs) * problem.weight).sum(-1)


def score(problem: Problem, tour: Sequence[int]) -> Score:
    unserved, energy = totals(problem, forwarding_costs(problem, tour))
    cost = problem.tour_cost(tour)
    return Score(max(0.0, cost - problem.limit), float(unserved), float(energy), cost)


def _inbound(problem: Problem) -> csr_matrix:
    links, nodes = problem.links, problem.size + 1
    return csr_matrix((links.cost, (links.receiver, links.sender)), shape=(nodes, nodes))
