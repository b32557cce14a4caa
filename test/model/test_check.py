from dataclasses import replace

import pytest

from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.model.check import PlanCheckError, check_plan

from support import plan_for

SCENARIO = load_scenario("paper_10")
PLAN = plan_for(SCENARIO)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"tour": (*PLAN.tour, PLAN.tour[0])}, "twice"),
        ({"tour": (*PLAN.tour, "ch4")}, "over the budget"),
        ({"tour_length_m": 1.0}, "length is wrong"),
        ({"head_energy_j": 46.0}, "energy is wrong"),
        ({"lower_bound": 46.0}, "lower bound"),
        ({"lower_bound": 44.0}, "has a gap"),
        ({"routes": {**PLAN.routes, "ch1": ("ch10", "ch1")}}, "broken"),
        ({"routes": {**PLAN.routes, "ch1": ("ch2",)}}, "broken"),
        ({"routes": {**PLAN.routes, "ch1": ()}}, "visited or forward"),
    ],
)
def test_a_wrong_plan_is_caught(change, fault):
    with pytest.raises(PlanCheckError, match=fault):
        check_plan(SCENARIO, replace(PLAN, **change))
