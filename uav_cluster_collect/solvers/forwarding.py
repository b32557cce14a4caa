"""The cheapest multi-hop paths for the heads that the UAV skips."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import networkx as nx
import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from uav_cluster_collect.model.problem import ROUNDING, Floats, Ints, Links, Problem
from uav_cluster_collect.solvers.base import Score

NO_HOP = -1


def mspdfs(problem: Problem, visited: Iterable[int]) -> Ints:
    """Return each head's next hop, or NO_HOP if it is visited or has no path: Algorithm 1.

    The paper compares each head's shortest paths to all sinks. One search outward from all sinks at
    once, against the direction of the links, finds the same paths.
    """
    links, sinks = problem.links, [problem.end, *sorted(set(map(int, visited)) - {problem.end})]
    if problem.sink_cost is not None:
        return next_hops(problem, [sinks[1:]])[0]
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


def next_hops(
    problem: Problem, tours: Sequence[Sequence[int]], sink_costs: Floats | None = None
) -> Ints:
    """Return a row like that of `mspdfs` for each tour.

    One search covers them all, on a graph with a copy of the field for each tour. `sink_costs` has
    a row for each tour, in place of the problem's `sink_cost`.
    """
    links, nodes = problem.links, problem.size + 1
    is_sink = np.zeros((len(tours), nodes), bool)
    is_sink[:, problem.end] = True
    for row, tour in zip(is_sink, tours, strict=True):
        row[list(tour)] = True
    (copy, link), sinks = np.nonzero(~is_sink[:, links.sender]), np.flatnonzero(is_sink)
    inbound = Links(
        copy * nodes + links.sender[link], copy * nodes + links.receiver[link], links.cost[link]
    )
    ends = problem.end_costs if sink_costs is None else np.pad(sink_costs, ((0, 0), (0, 1)))
    graph = _with_source(
        inbound, is_sink.size, sinks, np.broadcast_to(ends, is_sink.shape)[is_sink]
    )
    relays = dijkstra(graph, indices=is_sink.size, return_predecessors=True)[1][:-1]
    hops = np.where((relays < 0) | (relays == is_sink.size), NO_HOP, relays % nodes)
    return hops.reshape(is_sink.shape)[:, : problem.size].astype(np.int64)


def worthwhile(problem: Problem, tour: Sequence[int]) -> list[int]:
    """Return the tour without the heads that would rather forward than hand over."""
    costs, end_costs = forwarding_costs(problem, tour), problem.end_costs
    stays = problem.required | (costs >= end_costs[:-1] * (1 - ROUNDING))
    return problem.joined([[h for h in flight if stays[h]] for flight in problem.split(tour)])


def beside_sinks(problem: Problem, sinks: Sequence[int], costs: Floats) -> Problem:
    """Return the problem of one flight, given that other flights visit `sinks`.

    Each of those heads gets a link to the fusion center at its entry in `costs`, and cannot be
    visited again.
    """
    links, is_sink = problem.links, np.isin(np.arange(problem.size), sinks)
    home = np.where(is_sink, costs, np.inf)
    to_end = links.receiver == problem.end
    np.minimum.at(home, links.sender[to_end], links.cost[to_end])
    senders = np.flatnonzero(np.isfinite(home))
    links = Links(
        np.append(links.sender[~to_end], senders),
        np.append(links.receiver[~to_end], np.full(len(senders), problem.end)),
        np.append(links.cost[~to_end], home[senders]),
    )
    visit_cost = np.where(is_sink, np.inf, problem.visit_cost)
    return replace(
        problem, links=links, visit_cost=visit_cost, required=problem.required & ~is_sink
    )


def with_sinks_free(problem: Problem, possible: Iterable[int]) -> tuple[Links, Floats]:
    """Move the sinks' costs into the links, for solvers that know only free sinks.

    Return those links, and what each head pays on top of its path. This is exact unless one sink
    among `possible` would rather forward to another. Costs are then a little too low, so a bound on
    these links still holds.
    """
    if problem.sink_cost is None:
        return problem.links, np.zeros(problem.size)
    return above_the_least(problem, possible)


def above_the_least(problem: Problem, possible: Iterable[int]) -> tuple[Links, Floats]:
    """Return links that cost only what they add to each head's least cost, and those least costs.

    A head's least cost is what it pays if all of `possible` are visited.
    """
    links = problem.links
    least = np.append(forwarding_costs(problem, possible), 0.0)
    leads_somewhere = np.isfinite(least[links.receiver])
    sender, receiver = links.sender[leads_somewhere], links.receiver[leads_somewhere]
    cost = np.maximum(links.cost[leads_somewhere] + least[receiver] - least[sender], 0.0)
    return Links(sender, receiver, cost), np.nan_to_num(least[:-1], posinf=0.0)


def path_costs(problem: Problem) -> Floats:
    """Return what a unit of weight pays from head i to sink j, as [j, i]. The last is `end`."""
    return dijkstra(_inbound(problem))[:, : problem.size] + problem.end_costs[:, None]


def forwarding_costs(problem: Problem, visited: Iterable[int]) -> Floats:
    """Return what a unit of weight pays from each head under MSPDFS; infinity with no path."""
    sinks, nodes = np.unique([problem.end, *visited]), problem.size + 1
    if problem.sink_cost is None:
        return dijkstra(_inbound(problem), indices=sinks, min_only=True)[: problem.size]
    graph = _with_source(problem.links, nodes, sinks, problem.end_costs[sinks])
    return dijkstra(graph, indices=nodes)[: problem.size]


def totals(problem: Problem, costs: Floats) -> tuple[Floats, Floats]:
    """Return the unserved worth and the energy, for heads' costs along the last axis."""
    lost = np.isinf(costs)
    return (lost * problem.worth).sum(-1), (np.where(lost, 0, costs) * problem.weight).sum(-1)


def score(problem: Problem, tour: Sequence[int], costs: Floats | None = None) -> Score:
    """Score a tour. Give each flight's cost in `costs` if the stops are not overhead."""
    unserved, energy = totals(problem, forwarding_costs(problem, tour))
    costs = problem.flight_costs(tour) if costs is None else costs
    landings, cost = len(costs) - 1, float(costs.sum())
    return Score(problem.excess(costs), float(unserved), float(energy), landings, cost)


def _inbound(problem: Problem) -> csr_matrix:
    links, nodes = problem.links, problem.size + 1
    return csr_matrix((links.cost, (links.receiver, links.sender)), shape=(nodes, nodes))


def _with_source(links: Links, nodes: int, sinks: Ints, costs: Floats) -> csr_matrix:
    """Return the links turned round, and one more node that leads to each sink at its cost."""
    ends = np.append(links.receiver, np.full(len(sinks), nodes)), np.append(links.sender, sinks)
    return csr_matrix((np.append(links.cost, costs), ends), shape=(nodes + 1, nodes + 1))
