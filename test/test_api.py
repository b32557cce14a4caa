import pytest

import uav_cluster_collect as ucc

from support import brute_force


def test_load_plan_and_read():
    scenario = ucc.load_scenario("paper_7", range_m=25)
    plan = ucc.plan(scenario, solver="gamedf", seed=3)
    assert (type(scenario), type(plan)) == (ucc.Scenario, ucc.Plan)
    assert (plan.head_energy_j, plan.tour_length_m) == pytest.approx(brute_force(scenario))


def test_each_failure_has_its_class():
    scenario = ucc.load_scenario("paper_7", range_m=1)
    with pytest.raises(ucc.NoPlanError, match="visiting every head takes"):
        ucc.plan(scenario, solver="wsn-oriented")
    with pytest.raises(ucc.InputError, match="iterations must be a whole number"):
        ucc.plan(scenario, iterations=1.5)
    with pytest.raises(ucc.InputError, match=r"^range_m must be at least 0"):
        ucc.load_scenario("paper_7", range_m=-1)
    with pytest.raises(TypeError, match="what load_scenario returns"):
        ucc.plan("paper_7")
