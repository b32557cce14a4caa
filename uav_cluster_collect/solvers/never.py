"""The heads that no plan can serve, however long they wait."""

from dataclasses import replace

import numpy as np

from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.problem import ROUNDING, Flags, Problem
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.solvers.bounds import at_best
from uav_cluster_collect.solvers.downloads import (
    may_crowd_out,
    paid_by_the_visit,
    with_downloads_free,
)
from uav_cluster_collect.solvers.exact import MAX_EXACT_HEADS, ExactTables
from uav_cluster_collect.solvers.forwarding import forwarding_costs
from uav_cluster_collect.solvers.subsets import holds_required, members


def never_served(scenario: Scenario, problem: Problem) -> tuple[str, ...]:
    """Return the heads that have no radio path to any sink that a full battery can reach.

    Return none while the UAV is in the air.
    """
    if scenario.uav_height_m or scenario.budget == 0:
        return ()
    full = replace(scenario, charge=1.0, budget=None, later_budget=None)
    if may_crowd_out(scenario, problem):
        problem = paid_by_the_visit(full, with_downloads_free(full), islands_only=True)
    elif full != scenario or any(head.backlog_bits for head in scenario.heads):
        problem = formulate(full)
    costs = forwarding_costs(problem, np.flatnonzero(_can_visit(problem)))
    return tuple(scenario.heads[head].id for head in np.flatnonzero(np.isinf(costs)))


def _can_visit(problem: Problem) -> Flags:
    """Return the heads that fit into a tour with the required ones, and perhaps a few more."""
    possible, heads = at_best(problem)[1], np.arange(problem.size)
    if problem.ranges:
        return possible
    if problem.required.any() and problem.size <= MAX_EXACT_HEADS:
        fits = holds_required(problem) & ExactTables(problem).fits
        return np.isin(heads, members(int(np.bitwise_or.reduce(np.flatnonzero(fits)))))
    if problem.flights > 1:
        return possible
    leg, start, end = problem.leg_cost, problem.start, problem.end
    for required in np.flatnonzero(problem.required).tolist():
        ends = leg(start, heads) + leg(required, end), leg(start, required) + leg(heads, end)
        both = np.minimum(*ends) + leg(heads, required)
        possible &= (both <= problem.limit * (1 + ROUNDING)) | (heads == required)
    return possible
