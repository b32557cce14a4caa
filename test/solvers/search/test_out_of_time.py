"""Setting up may take all of the time limit. The UAV still gets a fair tour."""

import random
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import cdist

from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.ground.zones import Zones
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.solvers.planning import make_plan
from uav_cluster_collect.solvers.unforeseen import in_time

from support import box, field, plan_for

NO_TIME_S = 1e-9


def uniform(count, **more):
    rng = random.Random(count)
    return field([(rng.uniform(0, 1000), rng.uniform(0, 1000)) for _ in range(count)], 9000, **more)


@pytest.mark.parametrize(
    "scenario",
    [
        uniform(2000, radio=Radio(model="first_order")),
        uniform(500, zones=Zones(tuple(box(x, x, x + 9, x + 9) for x in range(20, 1000, 8)))),
    ],
)
def test_a_fair_tour_with_no_time_left(scenario):
    late, good = plan_for(scenario, time_limit_s=NO_TIME_S), plan_for(scenario, iterations=800)
    assert late.tour_length_m > 0.95 * 9000
    assert late.head_energy_j < 1.4 * good.head_energy_j


@pytest.mark.parametrize("seed", range(12))
def test_a_run_that_ends_over_the_budget_is_cut_down(seed):
    uav = Uav(battery_wh=20 + 5 * seed, cruise_power_w=180, speed_mps=10)
    plan = plan_for(replace(uniform(1000), uav=uav), time_limit_s=NO_TIME_S, seed=seed)
    assert plan.uav_energy_j > 0.7 * uav.usable(1)


def test_a_warm_start_that_no_longer_fits_leaves_no_empty_tour():
    scenario = uniform(300)
    long = plan_for(scenario, iterations=200).tour
    options = SolveOptions(time_limit_s=NO_TIME_S)
    assert make_plan(scenario.with_range(2000), options, warm_start=long).tour_length_m > 1800


def test_required_heads_are_put_in_an_order_that_fits():
    scenario = uniform(100)
    scenario = replace(scenario, heads=tuple(replace(h, required=True) for h in scenario.heads))
    assert len(plan_for(scenario.with_range(11_000), time_limit_s=NO_TIME_S).tour) == 100


def test_with_no_time_for_all_ways_only_the_tours_go_round_the_zones():
    walls = Zones(tuple(box(x, x, x + 60, x + 5) for x in range(20, 1000, 8)), margin_m=0.5)
    scenario = uniform(700, zones=walls)
    assert in_time(scenario, 0.1).straight_legs
    assert not in_time(scenario, 10).straight_legs
    late, good = plan_for(scenario, time_limit_s=0.1), plan_for(scenario, iterations=300)
    assert late.detours
    assert late.lower_bound <= good.head_energy_j
    assert late.head_energy_j < 1.6 * good.head_energy_j


def test_a_radio_of_short_range_takes_more_heads_than_have_all_pairs_tried():
    scenario = uniform(2100, radio=Radio(model="first_order", max_range_m=60))
    plan = plan_for(scenario, iterations=100)
    # Dijkstra over every pair, by the model as published.
    at = np.array([(p.x_m, p.y_m) for p in scenario.positions().values()])
    metres = cdist(at, at)
    hops = np.where(metres <= 60, 50e-9 + 10e-12 * metres**2 + 50e-9 * (np.arange(2101) < 2100), 0)
    sinks = [2100, *(int(name[2:]) - 1 for name in plan.tour)]
    costs = dijkstra(csr_matrix(hops.T), indices=sinks, min_only=True)
    assert plan.head_energy_j == pytest.approx(costs[np.isfinite(costs)].sum(), rel=1e-9, abs=0)
    with pytest.raises(InputError, match="give a shorter max_range_m"):
        plan_for(replace(scenario, radio=Radio(model="first_order", max_range_m=2000)))
    with pytest.raises(InputError, match="the limit is 2,000"):
        replace(scenario, radio=Radio(model="first_order"))
