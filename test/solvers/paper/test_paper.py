"""The paper's scenarios and worked examples, with true values from brute force."""

import numpy as np
import pytest

from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.model.check import path_length_m
from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.solvers.forwarding import NO_HOP, forwarding_costs, mspdfs
from uav_cluster_collect.solvers.paper.genetic import evolve_tour

from support import field, plan_for

RANGES = range(5, 55, 5)
OPTIMUM = {
    5: [224, 198, 182, 135, 109, 93, 80, 39, 0, 0],
    7: [234, 172, 172, 74, 40, 15, 0, 0, 0, 0],
    10: [258, 226, 127, 95, 75, 45, 23, 12, 0, 0],
}
MAX_VISIT = {
    5: [224, 198, 182, 169, 169, 93, 80, 80, 0, 0],
    7: [234, 172, 172, 74, 51, 17, 0, 0, 0, 0],
    10: [258, 226, 196, 186, 163, 59, 23, 13, 0, 0],
}
UAV_ORIENTED = {5: [None] + [328] * 9, 7: [None, 213, 213] + [142] * 7, 10: [491] * 10}
EXAMPLE_1 = [(16, 12), (-9, 12), (13, 16), (7, 24), (0, 24), (-6, 32)]
LEMMA_1 = [(24, 32), (48, 25), (72, 32), (72, -7), (48, 0), (48, -25), (24, -32)]


def energies(heads, solver, **options):
    def energy(range_m):
        try:
            scenario = load_scenario(f"paper_{heads}", range_m=range_m)
            return plan_for(scenario, solver, **options).head_energy_j
        except NoPlanError:
            return None

    return [energy(range_m) for range_m in RANGES]


@pytest.mark.parametrize("heads", OPTIMUM)
@pytest.mark.parametrize(("solver", "seed"), [("auto", 0), ("gamedf", 0), ("gamedf", 1)])
def test_all_true_optima(heads, solver, seed):
    assert energies(heads, solver, seed=seed) == OPTIMUM[heads]


@pytest.mark.parametrize("heads", OPTIMUM)
def test_auto_proves_them_and_gamedf_flies_as_short(heads):
    for range_m in RANGES:
        scenario = load_scenario(f"paper_{heads}", range_m=range_m)
        auto, gamedf = plan_for(scenario), plan_for(scenario, "gamedf")
        assert auto.optimal
        assert auto.lower_bound == auto.head_energy_j
        assert gamedf.tour_length_m == pytest.approx(auto.tour_length_m)


@pytest.mark.parametrize(("heads", "direct"), [(5, 296), (7, 480), (10, 461)])
def test_baselines(heads, direct):
    assert energies(heads, "direct") == [direct] * 10
    assert energies(heads, "uav-oriented") == UAV_ORIENTED[heads]
    assert energies(heads, "max-visit") == MAX_VISIT[heads]


@pytest.mark.parametrize(("heads", "full_m"), [(5, 44.29), (7, 34.16), (10, 42.02)])
def test_wsn_oriented_needs_the_full_tour(heads, full_m):
    assert energies(heads, "wsn-oriented") == [0 if r > full_m else None for r in RANGES]
    plan = plan_for(load_scenario(f"paper_{heads}", range_m=50), "wsn-oriented")
    assert plan.tour_length_m == pytest.approx(full_m, abs=0.005)


def test_example_1_forwards_to_the_farther_visited_head():
    problem = formulate(field(EXAMPLE_1, 70))
    assert forwarding_costs(problem, [0, 1]).tolist() == [0, 0, 25, 125, 174, 274]
    assert mspdfs(problem, [0, 1]).tolist() == [NO_HOP, NO_HOP, 0, 2, 3, 4]


def test_proposition_1_more_visits_can_cost_more():
    scenario = field(EXAMPLE_1, 70)
    problem = formulate(scenario)
    for tour, energy in ([0, 2, 3, 1], 198), ([0, 4, 1], 174):
        assert problem.tour_cost(tour) == pytest.approx(70)
        assert forwarding_costs(problem, tour).sum() == energy
    assert plan_for(scenario).head_energy_j == plan_for(scenario, "gamedf").head_energy_j == 125


def test_lemma_1_a_subset_needs_its_own_tour():
    scenario = field(LEMMA_1, 1000)
    assert plan_for(scenario).tour_length_m == pytest.approx(244)
    at = scenario.positions()
    joined = ["fusion_center", "ch1", "ch2", "ch4", "ch5", "ch6", "ch7", "fusion_center"]
    assert path_length_m(at[name] for name in joined) == pytest.approx(220)

    problem = formulate(scenario)
    rng = np.random.default_rng(0)
    tour = evolve_tour(problem.leg_matrix(), problem.start, problem.end, [0, 1, 3, 4, 5, 6], rng)
    assert problem.tour_cost(tour) == pytest.approx(210)
