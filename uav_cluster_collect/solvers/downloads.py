"""For a field with more data than one flight can download.

A problem's budget allows for downloading all of the round's data, whichever heads are visited. That
may leave nothing to fly with, and then each visit has to pay for what it can bring.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components

from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.problem import Floats, Ints, Problem
from uav_cluster_collect.model.scenario import Scenario


def download_drains(scenario: Scenario) -> Floats:
    """Return what it takes to download each head's data of this round."""
    uav = scenario.uav
    return np.array([uav.download_s(head.round_bits) * uav.hover_rate for head in scenario.heads])


def may_crowd_out(scenario: Scenario, problem: Problem) -> bool:
    """Whether the downloads could keep the UAV from a head that has no other way home."""
    return bool(download_drains(scenario).any() and np.ptp(_groups(problem)))


def with_downloads_free(scenario: Scenario) -> Problem:
    """Return the problem with nothing kept from its budget for downloads."""
    return formulate(scenario.with_less(-float(download_drains(scenario).sum())))


def paid_by_the_visit(scenario: Scenario, free: Problem, *, islands_only: bool = False) -> Problem:
    """Return the problem in which each visit pays to download every head that could forward to it.

    `free` comes from `with_downloads_free`. The charge is too high wherever a group of linked heads
    has two visits. With `islands_only`, the group that is linked to the fusion center pays nothing,
    which is too low.
    """
    drains = download_drains(scenario)
    groups = _groups(free)
    by_group = np.bincount(groups[:-1], drains, minlength=groups.max() + 1)
    if islands_only:
        by_group[groups[-1]] = 0.0
    visit_cost = free.visit_cost + by_group[groups[:-1]]
    return replace(free, visit_cost=visit_cost, overhead=free.overhead - float(drains.sum()))


def _groups(problem: Problem) -> Ints:
    """Return a label for each head and for the fusion center, equal where radio links join them."""
    links, size = problem.links, problem.size + 1
    graph = csr_matrix((np.ones(len(links.cost)), (links.sender, links.receiver)), (size, size))
    return connected_components(graph, directed=False)[1]
