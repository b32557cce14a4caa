from dataclasses import replace

import pytest

from uav_cluster_collect.mission.messages import Phase, UavStatus
from uav_cluster_collect.mission.planner_policy import PlannerPolicy
from uav_cluster_collect.model.place import Point
from uav_cluster_collect.model.scenario import Head

from support import field, plan_for


def ask(policy, now_s):
    return policy.request(now_s) or policy.request(now_s + 0.25)


@pytest.fixture
def planned():
    """It has planned a tour of 10 m, on 12 m of battery."""
    policy = PlannerPolicy(field([(3, 4)], 20))
    policy.on_battery(0.6, 0)
    request = ask(policy, 5)
    assert policy.accept(request, plan_for(request.scenario))
    return policy


def test_it_waits_for_the_battery_and_for_heads_with_no_position():
    scenario = field([(3, 4)], 20)
    policy = PlannerPolicy(replace(scenario, heads=(*scenario.heads, Head("live"))))
    assert ask(policy, 100) is None
    policy.on_battery(0.5, 100)
    assert policy.missing_poses(101) == ["ch1", "live"]
    assert policy.missing_poses(103) == ["live"]
    assert ask(policy, 103) is None
    policy.on_head_pose("live", Point(1, 1))
    policy.on_head_pose("ch1", Point(2, 2))
    now = ask(policy, 104).scenario
    assert ([h.position for h in now.heads], now.available) == ([Point(2, 2), Point(1, 1)], 10)


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        (lambda p: p.on_head_pose("ch1", Point(3.1, 4.1)), None),
        (lambda p: p.on_head_pose("ch1", Point(4, 4)), "ch1 has moved"),
        (lambda p: p.on_uav_pose(Point(0, 0)), None),
        (lambda p: p.on_uav_pose(Point(0, 2)), "the UAV has moved"),
        (lambda p: p.on_battery(0.5, 9), None),
        (lambda p: p.on_battery(0.49, 9), "the tour no longer fits the battery"),
        (lambda p: p.on_battery(0.9, 9), "the battery has risen"),
        (lambda p: p.on_battery(-0.01, 9), None),
    ],
)
def test_what_makes_it_plan_again(planned, event, cause):
    event(planned)
    request = ask(planned, 10)
    assert (request and request.cause) == cause


def test_a_new_round_needs_a_fresh_battery_reading(planned):
    planned.on_uav_status(UavStatus(Phase.FLYING, 1))
    planned.on_battery(0.1, 6)
    assert ask(planned, 7) is None
    planned.on_uav_status(UavStatus(Phase.READY, 2))
    assert ask(planned, 8) is None
    planned.on_battery(1.0, 9)
    assert ask(planned, 9).round == 2


def test_a_plan_that_comes_after_take_off_is_dropped(planned):
    planned.on_battery(1.0, 6)
    request = ask(planned, 7)
    planned.on_uav_status(UavStatus(Phase.FLYING, 1))
    assert not planned.accept(request, plan_for(request.scenario))
