"""A round of several flights, by every robot's own logic in the built-in world."""

from dataclasses import replace

import pytest

from uav_cluster_collect.mission.clock import Now
from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.link.control import Logbook
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Phase, Position, UavStatus
from uav_cluster_collect.mission.planner.answer import answer
from uav_cluster_collect.mission.planner.policy import PlannerPolicy
from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.scenario import UAV
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.sim.faults import Faults
from uav_cluster_collect.sim.rehearsal import PLANNER, Rehearsal

from fields import with_radii
from support import field, plan_for

ARMS = [(300, 0), (330, 30), (-300, 0), (-330, 30), (0, 300), (30, 330)]
QUAD = Uav(battery_wh=11, cruise_power_w=180, speed_mps=10, hover_s=2, flights=3)
STAR = replace(field(ARMS, 0), uav=QUAD)
CUT_OFF = replace(STAR, radio=Radio(max_range_m=20))


def one_round(scenario, faults=None, **options):
    """Return the rehearsal when round 2 is ready to fly."""
    rehearsal = Rehearsal(scenario, faults, **options)
    rehearsal.run(lambda: rehearsal.flight.status.round == 2, limit_s=3000)
    assert rehearsal.flight.status.round == 2
    assert set(rehearsal.record.delivered.values()) == {1}
    assert min(rehearsal.record.landings) >= scenario.uav.reserve_share
    return rehearsal


def causes(rehearsal):
    return [cause for cause, _ in rehearsal.record.plans if cause.startswith("round 1")]


@pytest.mark.parametrize("scenario", [STAR, CUT_OFF, with_radii(STAR, 15)])
def test_the_flights_are_flown_in_turn_within_one_round(scenario):
    assert [len(flight.heads) for flight in plan_for(scenario).flights] == [2, 2, 2]
    rehearsal = one_round(scenario)
    assert len(rehearsal.record.landings) == 3
    assert len(rehearsal.record.delivered) == 6 * 3
    assert causes(rehearsal) == ["round 1", "round 1, flight 2", "round 1, flight 3"]


def test_the_heads_spend_what_the_first_plan_said():
    scenario = STAR.with_flights(2)
    rehearsal, plan = one_round(scenario), plan_for(scenario)
    assert plan.head_energy_j > 0
    assert rehearsal.world.meter.head_energy_j == pytest.approx(plan.head_energy_j)
    assert (len(rehearsal.record.landings), len(rehearsal.record.delivered)) == (2, 6 * 3)


def test_a_round_ends_with_its_last_useful_flight():
    rehearsal = one_round(STAR.with_flights(9))
    assert len(rehearsal.record.landings) == len(causes(rehearsal)) == 3


def test_a_spare_pack_makes_up_for_a_flight_that_was_cut_short():
    scenario = replace(CUT_OFF, heads=CUT_OFF.heads[:2])
    assert len(plan_for(scenario).flights) == 1
    thirsty = Faults(drain_ratio=lambda now_s: 3.0 if 15 < now_s < 40 else 1.0)
    rehearsal = one_round(scenario, thirsty)
    assert len(rehearsal.record.landings) > 1
    assert len(rehearsal.record.delivered) == 2 * 3


def test_the_later_flights_are_replanned_for_a_head_that_has_moved():
    rehearsal = Rehearsal(STAR)
    rehearsal.run(lambda: rehearsal.record.landings)
    last = rehearsal.record.plans[0][1].tour[-1]
    rehearsal.world.place(last, Position(0, -200))
    rehearsal.run(lambda: rehearsal.flight.status.round == 2, limit_s=3000)
    assert min(at.y_m for at in rehearsal.record.track) == pytest.approx(-200, abs=2)
    assert len(rehearsal.record.delivered) == 6 * 3


@pytest.mark.parametrize("who", [UAV, PLANNER])
@pytest.mark.parametrize("phase", [Phase.CHARGING, Phase.READY])
def test_a_restart_between_two_flights_repeats_none(who, phase):
    rehearsal = Rehearsal(CUT_OFF)
    rehearsal.run(lambda: rehearsal.record.landings and rehearsal.flight.status.phase == phase)
    rehearsal.faults = Faults(outages=((who, rehearsal.time_s, rehearsal.time_s + 20),))
    rehearsal.run(lambda: rehearsal.flight.status.round == 2, limit_s=3000)
    assert (len(rehearsal.record.landings), len(rehearsal.record.delivered)) == (3, 6 * 3)


def test_with_batteries_in_the_heads_too():
    heads = tuple(replace(head, battery_j=1e9) for head in STAR.heads)
    rehearsal = one_round(replace(STAR, heads=heads).with_flights(2))
    assert (len(rehearsal.record.landings), len(rehearsal.record.delivered)) == (2, 6 * 3)


def planned(policy, now_s):
    policy.on_battery(BatteryReport(1.0), Now.at(now_s))
    request = policy.request(Now.at(now_s)) or policy.request(Now.at(now_s + 1))
    plan = answer(request, SolveOptions())
    assert policy.accept(request, plan, Now.at(now_s + 1))
    return request, plan


def test_a_uav_that_no_node_flies_gets_its_flights_in_turn():
    policy, now_s, flown = PlannerPolicy(STAR, Store(), PlannerSettings(head_timeout_s=0)), 10, []
    policy.on_battery(BatteryReport(1.0), Now.at(0))
    for _ in range(4):
        request, plan = planned(policy, now_s)
        flown.append((request.round, request.flight, len(plan.tour)))
        stops = [Position(s.at.x_m, s.at.y_m, 20) for s in plan.flights[0].stops]
        for at in (Position(0, 0, 20), *stops, Position(0, 0, 0)):
            policy.on_uav_pose(at, Now.at(now_s := now_s + 2))
    assert flown == [(1, 1, 6), (1, 2, 4), (1, 3, 2), (2, 1, 6)]


def test_a_bag_that_loops_in_mid_round_starts_the_round_again():
    policy = PlannerPolicy(STAR, Store(), PlannerSettings(head_timeout_s=0))
    policy.on_battery(BatteryReport(1.0), Now.at(0))
    _, first = planned(policy, 10)
    done = first.flights[0].heads
    for phase in (Phase.FLYING, Phase.CHARGING, Phase.READY):
        policy.on_uav_status(UavStatus(phase, 1, policy.plan_id, collected=done))
    assert planned(policy, 20)[0].flight == 2
    policy.on_uav_status(UavStatus(Phase.READY, 1))
    request, again = planned(policy, 30)
    assert (request.flight, again.tour) == (1, first.tour)


def guessing_the_second_flight():
    """Return a planner that has ordered flight 2 before it has heard the UAV's node."""
    policy = PlannerPolicy(STAR, Store(), PlannerSettings(head_timeout_s=0))
    policy.on_battery(BatteryReport(1.0), Now.at(0))
    planned(policy, 10)
    for now_s, height_m in ((12, 20), (14, 0)):
        policy.on_uav_pose(Position(0, 0, height_m), Now.at(now_s))
    assert planned(policy, 14)[0].flight == 2
    return policy


def test_a_flight_that_is_ordered_early_is_not_taken_for_one_that_has_turned_home():
    policy = guessing_the_second_flight()
    policy.on_logbook(Logbook(round=1, flights=1))
    policy.on_uav_status(UavStatus(Phase.CHARGING, 1, plan_id=1))
    assert [policy.request(Now.at(now_s)) for now_s in range(16, 60)] == [None] * 44


def test_a_take_off_with_no_ready_before_it_is_the_next_flight_and_no_loop():
    policy = guessing_the_second_flight()
    for flights, phase in ((1, Phase.CHARGING), (2, Phase.TAKING_OFF), (2, Phase.READY)):
        policy.on_logbook(Logbook(round=1, flights=flights))
        policy.on_uav_status(UavStatus(phase, 1, plan_id=flights))
        if phase == Phase.TAKING_OFF:
            policy.on_uav_pose(Position(0, 0, 20), Now.at(16))
            assert not [r for s in (16, 18) if (r := policy.request(Now.at(s)))]
    assert planned(policy, 20)[0].flight == 3


def test_the_uavs_count_of_flights_outlasts_what_was_guessed():
    policy = guessing_the_second_flight()
    policy.on_logbook(Logbook(round=1, flights=2))
    for now_s in range(16, 24):  # Its poses lead the planner on, into round 2.
        policy.on_uav_pose(Position(0, 0, 0 if now_s % 2 else 20), Now.at(now_s))
        if now_s % 2:
            planned(policy, now_s)
    policy.on_uav_status(UavStatus(Phase.READY, 1, plan_id=2))
    request, _ = planned(policy, 30)
    assert (request.round, request.flight) == (1, 3)
