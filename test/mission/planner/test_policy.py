"""The planner on the ground. ../test_whole_mission.py has it in flight."""

import random
from dataclasses import replace

import pytest

from uav_cluster_collect.mission.clock import Now
from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Phase, Position, UavStatus
from uav_cluster_collect.mission.planner.answer import answer
from uav_cluster_collect.mission.planner.policy import PlannerPolicy
from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.scenario import Head

from support import field

at = Now.at


def policy_for(scenario, store=None):
    return PlannerPolicy(scenario, store or Store(), PlannerSettings())


def ask(policy, now_s):
    return policy.request(at(now_s)) or policy.request(at(now_s + 1.1))


def battery(policy, charge, now_s):
    policy.on_battery(BatteryReport(charge), at(now_s))


def publishes(policy, now_s):
    request = ask(policy, now_s)
    return policy.accept(request, answer(request, SolveOptions()), at(now_s))


@pytest.fixture
def planned():
    """It has planned a tour of 10 m, on 12 m of battery."""
    policy = policy_for(field([(3, 4)], 20))
    battery(policy, 0.6, 0)
    assert publishes(policy, 5)
    return policy


def test_it_waits_for_the_battery_and_for_heads_with_no_position():
    scenario = field([(3, 4)], 20)
    policy = policy_for(replace(scenario, heads=(*scenario.heads, Head("live"))))
    assert ask(policy, 100) is None
    battery(policy, 0.5, 100)
    assert policy.missing_poses(at(101)) == ["ch1", "live"]
    assert policy.missing_poses(at(103)) == ["live"]
    assert ask(policy, 103) is None
    assert ask(policy, 131).absent == ("live",)
    policy.on_head_pose("live", Position(1, 1), at(133))
    policy.on_head_pose("ch1", Position(2, 2), at(133))
    now = ask(policy, 134).scenario
    assert ([h.position for h in now.heads], now.available) == ([Point(2, 2), Point(1, 1)], 10)


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        (lambda p: p.on_head_pose("ch1", Position(3.1, 4.1), at(9)), None),
        (lambda p: p.on_head_pose("ch1", Position(4, 4), at(9)), "ch1 has moved"),
        (lambda p: p.on_head_pose("ch1", Position(3, 4), at(-1)), "ch1 has fallen silent"),
        (lambda p: p.on_uav_pose(Position(0, 0), at(9)), None),
        (lambda p: p.on_uav_pose(Position(0, 2), at(9)), "the UAV has moved"),
        (lambda p: battery(p, 0.5, 9), None),
        (lambda p: battery(p, 0.49, 9), "the tour no longer fits the battery"),
        (lambda p: battery(p, 0.9, 9), "the battery has risen"),
        (lambda p: battery(p, -0.01, 9), None),
        (lambda p: p.ask_again(), "it was asked to"),
    ],
)
def test_what_makes_it_plan_again(planned, event, cause):
    event(planned)
    request = ask(planned, 10)
    assert (request and request.cause) == cause


def test_the_jitter_of_a_gps_is_no_move_but_a_drive_is():
    rng, policy, causes = random.Random(0), policy_for(field([(30, 40)], 200)), []
    for tick in range(1200):
        now_s, east_m = tick / 5, 30 if tick < 1000 else 60
        battery(policy, 0.9, now_s)
        policy.on_head_pose("ch1", Position(rng.gauss(east_m, 1.5), rng.gauss(40, 1.5)), at(now_s))
        if (request := policy.request(at(now_s))) and policy.accept(
            request, answer(request, SolveOptions()), at(now_s)
        ):
            causes.append((request.cause, tick >= 1000))
    assert causes == [("round 1", False), ("ch1 has moved", True)]


def test_a_trifling_gain_does_not_change_the_tour():
    scenario = field([(10, 0), (0, 1)], 22)
    policy = policy_for(replace(scenario, heads=(*scenario.heads, Head("far", Point(0, -50)))))
    battery(policy, 0.92, 0)
    assert publishes(policy, 5)
    battery(policy, 1.0, 9)
    assert not publishes(policy, 10)


def test_planning_goes_on_when_the_clock_goes_back():
    policy = policy_for(field([(3, 4)], 20))
    policy.on_head_pose("ch1", Position(3, 4), at(120))
    battery(policy, 1.0, 120)
    assert publishes(policy, 120)
    assert ask(policy, 0) is None
    assert ask(policy, 11).cause == "ch1 has fallen silent"


def test_a_restarted_planner_counts_on_from_its_store_or_from_the_uav():
    store, ids = Store(), []
    for kept, newest_id in ((store, 0), (store, 0), (Store(), 70)):
        policy = policy_for(field([(3, 4)], 20), kept)
        policy.on_uav_status(UavStatus(Phase.READY, 1, newest_plan_id=newest_id))
        battery(policy, 1.0, 0)
        assert publishes(policy, 5)
        ids.append(policy.plan_id)
    assert ids == [1, 2, 71]


def test_a_new_round_needs_a_fresh_battery_reading(planned):
    planned.on_uav_status(UavStatus(Phase.FLYING, 1))
    battery(planned, 0.1, 6)
    planned.on_uav_status(UavStatus(Phase.READY, 2))
    assert ask(planned, 8) is None
    battery(planned, 1.0, 10)
    assert ask(planned, 10).round == 2


def test_a_ground_plan_that_comes_after_take_off_is_dropped(planned):
    planned.on_head_pose("ch1", Position(4, 4), at(6))
    request = ask(planned, 7)
    planned.on_uav_status(UavStatus(Phase.FLYING, 1))
    assert not planned.accept(request, answer(request, SolveOptions()), at(8))


def test_with_no_status_it_follows_the_flight_by_its_poses():
    policy = policy_for(field([(100, 0), (100, 100), (0, 100)], 420))
    battery(policy, 1.0, 0)
    assert publishes(policy, 5)
    for metre in range(140):
        now = at(10 + metre / 5)
        policy.on_uav_pose(Position(min(metre, 100), max(0, metre - 100), 20), now)
        policy.on_battery(BatteryReport(1 - metre / 420 * 1.3), now)
    request = ask(policy, 38)
    assert request.cause.startswith("the tour no longer fits")
    assert (request.warm_start, request.scenario.start) == (("ch2", "ch3"), Point(100, 39))
    assert request.scenario.heads[0].bits_to_send == 0
    # It says what it means, and changes neither the charge nor the head's size to steer.
    assert request.scenario.heads[0].data_bits == 1
    assert request.scenario.charge == pytest.approx(1 - 139 / 420 * 1.3)
    assert request.scenario.budget == pytest.approx((420 - 139 * 1.3) / 1.3 - 4.2, abs=0.1)


@pytest.mark.parametrize("phase", [Phase.FLYING, Phase.FINISHED])
def test_a_bag_that_loops_gets_the_same_plan_again(planned, phase):
    planned.on_uav_status(UavStatus(phase, 1, collected=("ch1",)))
    planned.on_uav_status(UavStatus(Phase.READY, 1))
    battery(planned, 0.6, 10)
    assert publishes(planned, 10)
    assert planned.plan_id == 2


def test_a_bag_that_loops_into_mid_flight_is_planned_for_again(planned):
    planned.on_uav_status(UavStatus(Phase.FINISHED, 1, collected=("ch1",)))
    planned.on_uav_status(UavStatus(Phase.FLYING, 1))
    planned.on_uav_pose(Position(1, 1, 20), at(10))
    assert answer(ask(planned, 10), SolveOptions()).tour == ("ch1",)


def test_a_plan_for_a_head_that_was_just_left_is_made_again(planned):
    planned.on_uav_status(UavStatus(Phase.FLYING, 1))
    planned.on_uav_pose(Position(1, 1, 20), at(10))
    planned.ask_again()
    request = ask(planned, 10)
    planned.on_uav_status(UavStatus(Phase.FLYING, 1, collected=("ch1",)))
    assert not planned.accept(request, answer(request, SolveOptions()), at(11))
    assert answer(ask(planned, 12), SolveOptions()).tour == ()


def test_a_tours_routes_hold_once_the_uav_has_left_or_where_no_uav_node_runs(planned):
    assert planned.is_in_force(uav_node_runs=False)
    assert not planned.is_in_force(uav_node_runs=True)
    planned.on_uav_status(UavStatus(Phase.TAKING_OFF, 1, plan_id=planned.plan_id))
    assert planned.is_in_force(uav_node_runs=True)


@pytest.mark.parametrize(("charge", "in_force"), [(1.0, True), (0.5, False)])
def test_a_plan_with_no_flight_holds_at_once_only_on_a_full_battery(charge, in_force):
    policy = policy_for(field([(300, 400)], 20))
    battery(policy, charge, 0)
    assert publishes(policy, 5)
    assert policy.is_in_force(uav_node_runs=True) == in_force


def test_a_latched_pose_and_battery_do_for_a_plan_on_the_ground():
    policy = policy_for(field([(3, 4)], 20))
    policy.on_kept_battery(BatteryReport(0.7), at(0))
    policy.on_kept_uav_pose(Position(1, 0), at(0))
    policy.on_kept_uav_pose(Position(9, 9, 20), at(0))  # Left over from a flight.
    assert ask(policy, 0) is None
    scenario = ask(policy, 5).scenario
    assert (scenario.charge, scenario.start) == (0.7, Point(1, 0))


@pytest.mark.parametrize("status_first", [True, False])
@pytest.mark.parametrize("old", ["pose", "battery"])
def test_but_not_for_one_in_flight(old, status_first):
    policy, flying = policy_for(field([(3, 4)], 20)), UavStatus(Phase.FLYING, 1)
    fresh = {
        "pose": lambda now_s: policy.on_uav_pose(Position(1, 1, 20), at(now_s)),
        "battery": lambda now_s: battery(policy, 0.6, now_s),
    }
    if status_first:
        policy.on_uav_status(flying)
    policy.on_kept_uav_pose(Position(0, 0), at(0))
    policy.on_kept_battery(BatteryReport(1.0), at(0))
    policy.on_uav_status(flying)
    hear_old = fresh.pop(old)
    (hear_other,) = fresh.values()
    for now_s in (0, 3):
        hear_other(now_s)
        assert ask(policy, now_s) is None
    hear_old(4.5)
    hear_other(7)
    request = ask(policy, 7)
    assert (request.scenario.charge, request.scenario.start) == (0.6, Point(1, 1))
