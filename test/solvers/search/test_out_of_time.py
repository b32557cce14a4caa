"""Setting up may take all of the time limit. The UAV still gets a fair tour."""

import random
from dataclasses import replace

import pytest

from uav_cluster_collect.model.ground.zones import Zones
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.solvers.planning import make_plan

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
    late, good = plan_for(scenario, time_limit_s=NO_TIME_S), plan_for(scenario, iterations=2000)
    assert late.tour_length_m > 0.95 * 9000
    assert late.head_energy_j < 1.4 * good.head_energy_j


def test_a_warm_start_that_no_longer_fits_leaves_no_empty_tour():
    scenario = uniform(300)
    long = plan_for(scenario, iterations=200).tour
    options = SolveOptions(time_limit_s=NO_TIME_S)
    assert make_plan(scenario.with_range(2000), options, warm_start=long).tour_length_m > 1800


def test_required_heads_are_put_in_an_order_that_fits():
    scenario = uniform(100)
    scenario = replace(scenario, heads=tuple(replace(h, required=True) for h in scenario.heads))
    assert len(plan_for(scenario.with_range(11_000), time_limit_s=NO_TIME_S).tour) == 100
