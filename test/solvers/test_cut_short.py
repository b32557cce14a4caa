"""Ctrl-C, or the planner's clock, may end a search at any moment. What it has found is kept.

A tour that turns out not to fit, for its climbs or its ways around zones, is planned again on a
smaller budget. That has to work with no time left, too.
"""

import itertools
import threading
from dataclasses import replace

import numpy as np
import pytest

from uav_cluster_collect import load_scenario
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.scenario import Head
from uav_cluster_collect.solvers.lifetime.next_round import plan_for_lifetime
from uav_cluster_collect.solvers.planning import make_plan

from fields import with_radii
from hills import hilly

OPTIONS = SolveOptions(iterations=300)


def cut_short(scenario, reports):
    """Plan, and cancel once the search has reported its progress so many times."""
    cancel, counter = threading.Event(), itertools.count(1)
    if not reports:
        cancel.set()

    def report(energy_j, bound_j):
        if next(counter) >= reports:
            cancel.set()

    plan = make_plan(scenario, OPTIONS, cancel=cancel, report=report)
    assert cancel.is_set()
    return plan


@pytest.fixture
def hills(tmp_path):
    places = np.random.default_rng(1).uniform((-150, 0), (420, 330), (40, 2)).tolist()
    heads = tuple(Head(f"h{n}", Point(*at)) for n, at in enumerate(places))
    return replace(hilly(tmp_path, uav="{preset: x500, hover_s: 2, battery_wh: 40}"), heads=heads)


@pytest.mark.parametrize("reports", [2, 4, 6])
def test_stops_beside_a_zone_stay_far_better_than_overhead(reports):
    scenario = with_radii(load_scenario("orchard"), 80)
    assert cut_short(scenario, reports).head_energy_j < 35  # In full 29.5 J, and overhead 57.3 J.


def test_a_replan_with_no_time_left_cuts_down_the_tour_in_force():
    scenario = with_radii(load_scenario("orchard"), 80)
    tour, less = make_plan(scenario, OPTIONS).tour, replace(scenario, charge=0.9)
    late = make_plan(less, SolveOptions(time_limit_s=1e-9), warm_start=tour)
    assert late.head_energy_j < 1.1 * make_plan(less, OPTIONS).head_energy_j


@pytest.mark.parametrize(("radius_m", "flights"), [(0, 1), (40, 1), (0, 2)])
def test_a_tour_over_terrain_is_cut_down_and_not_dropped(hills, radius_m, flights):
    scenario = with_radii(hills, radius_m).with_flights(flights)
    full = make_plan(scenario, OPTIONS)
    for reports in 0, 1, 3:
        assert cut_short(scenario, reports).head_energy_j < 1.5 * full.head_energy_j


def test_a_round_that_is_planned_for_lifetime_has_a_tour(hills):
    scenario = replace(hills, heads=tuple(replace(h, battery_j=1e9) for h in hills.heads))
    cancel = threading.Event()
    cancel.set()
    late = plan_for_lifetime(scenario, OPTIONS, 1, cancel)
    assert late.head_energy_j < 1.5 * make_plan(scenario, OPTIONS).head_energy_j
