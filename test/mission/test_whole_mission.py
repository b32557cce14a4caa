"""The ROS-free logic of every robot in the built-in world, with faults."""

from dataclasses import replace

import pytest

from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.mission.messages import Phase, Reading
from uav_cluster_collect.mission.planner import orders
from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.model.errors import RefusedError
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV
from uav_cluster_collect.sim.faults import Faults
from uav_cluster_collect.sim.rehearsal import PLANNER, Rehearsal

from support import field, plan_for

ORCHARD = load_scenario("orchard")
FREE = replace(
    ORCHARD,
    heads=tuple(replace(head, required=False) for head in ORCHARD.heads),
    radio=Radio(model="first_order"),
)
NO_REPLANS = PlannerSettings(replan_in_flight=False)


def flown(scenario, faults=None, **options):
    rehearsal = Rehearsal(scenario, faults, **options)
    rehearsal.run(rehearsal.all_home, limit_s=3000)
    assert rehearsal.all_home()
    assert set(rehearsal.record.delivered.values()) <= {1}
    return rehearsal


def in_flight(scenario, seconds, **options):
    rehearsal = Rehearsal(scenario, **options)
    rehearsal.run(lambda: rehearsal.time_s >= seconds)
    assert not rehearsal.world.aircraft.landed
    return rehearsal


def spare_s(charge, drain_ratio=1.0):
    """Return for how much longer the orchard's UAV could have flown before its reserve."""
    return (charge - 0.2) * ORCHARD.uav.capacity / (drain_ratio * ORCHARD.uav.cruise_rate)


def land(rehearsal):
    (charge,) = rehearsal.run(lambda: rehearsal.record.landings, rehearsal.time_s + 2000).landings
    return charge


@pytest.mark.parametrize("loss", [0, 0.2])
@pytest.mark.parametrize("range_m", [0, 10, 30, 50])
def test_every_reading_arrives_once_at_the_planned_cost(range_m, loss):
    scenario = load_scenario("paper_10", range_m=range_m)
    plan, rehearsal = (
        plan_for(scenario),
        flown(scenario, Faults(loss=loss), sensing_rounds=2, step_s=0.2),
    )
    world, rounds = rehearsal.world, rehearsal.flight.status.round
    assert len(rehearsal.record.delivered) == len(world.members.taken) == 2 * 10 * 3
    assert world.meter.head_energy_j == pytest.approx(2 * plan.head_energy_j)
    assert 0.9 * plan.tour_length_m <= world.aircraft.flown_m / rounds <= plan.tour_length_m + 1e-9


def test_a_tour_that_fits_exactly_is_flown_to_its_end():
    rehearsal = flown(field([(30, 0), (30, 40)], 120))
    assert rehearsal.flight.status.collected == ("ch1", "ch2")
    assert rehearsal.record.landings == [pytest.approx(0, abs=0.01)]


def test_a_physical_flight_keeps_off_the_zone_and_drains_what_was_planned():
    rehearsal, track = Rehearsal(ORCHARD, step_s=0.2), []
    rehearsal.run(
        lambda: track.append(Point(*rehearsal.world.aircraft.position[:2])) or rehearsal.all_home()
    )
    ((_, plan),) = rehearsal.record.plans
    assert rehearsal.world.aircraft.drained == pytest.approx(plan.uav_energy_j, rel=0.02)
    assert rehearsal.world.meter.head_energy_j == pytest.approx(plan.head_energy_j)
    assert 4.5 < ORCHARD.zones.clearance_m(*track) < 8


def test_an_unserved_head_keeps_its_data_and_the_others_are_collected():
    rehearsal = Rehearsal(field([(3, 4), (90, 0)], 10, radio=Radio(max_range_m=20)))
    for number in range(3):
        rehearsal.hand_in("ch2", Reading(str(number), "ch2"))
    record = rehearsal.run(lambda: rehearsal.flight.status.round > 1)
    assert "NOT SERVED: ch2" in record.plans[0][1].warnings[0]
    assert (rehearsal.stores["ch2"].count, rehearsal.stores[FUSION_CENTER].count) == (3, 3)


def test_the_meter_does_not_trust_the_plan():
    scenario = field([(3, 4), (6, 8)], 0)
    plan, rehearsal = plan_for(scenario), Rehearsal(scenario, Faults(outages=((PLANNER, 0, 99),)))
    for route in orders.routes_of(
        replace(plan, routes=dict.fromkeys(plan.routes, (FUSION_CENTER,))), 1, 1
    ):
        rehearsal.heads[route.head_id].on_route(route)
    rehearsal.run(lambda: rehearsal.time_s > 20)
    assert (plan.head_energy_j, rehearsal.world.meter.head_energy_j) == (75, pytest.approx(125))


def test_a_tour_beyond_the_battery_is_refused(caplog):
    scenario = field([(3, 4)], 10)
    rehearsal = Rehearsal(scenario.with_range(9), Faults(outages=((PLANNER, 0, 99),)))
    rehearsal.flight.on_tour(orders.tour_of(scenario, plan_for(scenario), 1, 1))
    rehearsal.run(lambda: rehearsal.time_s > 5)
    assert rehearsal.world.aircraft.landed
    assert caplog.text.count("the tour takes 10.0 m, and it has 9.0 m to give") == 1


def test_a_fast_drain_drops_visits_and_their_data_still_arrives_in_that_round():
    rehearsal = flown(FREE, Faults(drain_ratio=lambda now_s: 1.4))
    (_, first), *later = rehearsal.record.plans
    assert 1 <= len(later) <= 4
    assert later[0][0].startswith("the tour no longer fits")
    assert 2 <= len(rehearsal.flight.status.collected) < len(first.tour)
    assert (rehearsal.flight.status.round, rehearsal.flight.status.reason) == (1, "")
    assert 0 <= spare_s(rehearsal.record.landings[0], 1.4) < 90


def test_the_next_round_is_planned_for_the_drain_that_was_seen():
    rehearsal = flown(FREE, Faults(drain_ratio=lambda now_s: 1.3), sensing_rounds=2)
    assert rehearsal.record.plans[-1][0] == "round 2"
    assert min(rehearsal.record.landings) >= 0.2


@pytest.mark.parametrize("seed", range(6))
def test_jitter_and_sag_change_no_tour(seed):
    faults = Faults(jitter_m=1.0, battery_noise=0.004, battery_step=0.01, sag=0.03)
    roomy = replace(ORCHARD, uav=replace(ORCHARD.uav, battery_wh=32))
    rehearsal = flown(roomy, faults, planner=PlannerSettings(moved_m=6), seed=seed)
    assert len(rehearsal.record.plans) == 1
    assert len(rehearsal.flight.status.collected) == 11


@pytest.mark.parametrize("ratio", [1.2, 1.4, 2.0])
def test_with_no_planner_the_guard_turns_home_just_in_time(ratio):
    rehearsal = Rehearsal(
        ORCHARD, Faults(drain_ratio=lambda now_s: ratio, outages=((PLANNER, 9, 999),))
    )
    assert 0 <= spare_s(land(rehearsal), ratio) < 90
    assert rehearsal.flight.status.reason == "the energy left is just enough"


def test_a_silent_battery_turns_it_home():
    rehearsal = in_flight(ORCHARD, 60)
    rehearsal.flight.on_battery = lambda *report: None
    assert land(rehearsal) > 0.6
    assert rehearsal.flight.status.reason == "its battery has gone silent"


def test_pause_resume_and_return_home():
    rehearsal = in_flight(FREE, 60, planner=NO_REPLANS)
    flight, aircraft = rehearsal.flight, rehearsal.world.aircraft
    with pytest.raises(RefusedError, match="not paused"):
        flight.resume()
    flight.pause()
    here = aircraft.position
    rehearsal.run(lambda: rehearsal.time_s >= 90)
    assert aircraft.position == here
    flight.resume()
    rehearsal.run(lambda: rehearsal.time_s >= 100)
    assert aircraft.position != here
    flight.return_home()
    assert land(rehearsal) > 0.5
    rehearsal.run(lambda: rehearsal.time_s >= 400)
    assert (flight.status.phase, len(rehearsal.record.landings)) == (Phase.READY, 1)
    flight.start()
    rehearsal.run(rehearsal.all_home)
    assert len(rehearsal.record.landings) == 2


def test_a_pause_that_is_never_lifted_ends_at_home():
    rehearsal = in_flight(ORCHARD, 100)
    rehearsal.flight.pause()
    assert 0 <= spare_s(land(rehearsal)) < 60


def test_a_head_that_falls_silent_is_planned_around_and_back_in_when_it_returns():
    rehearsal = flown(FREE, Faults(outages=(("hives", 20, 80),)))
    (_, first), (fell, without), (back, again), *_ = rehearsal.record.plans
    assert (fell, back) == ("hives has fallen silent", "hives has appeared")
    assert "hives" in first.tour
    assert without.unserved == ("hives",)
    assert "hives" in again.routes


def test_a_dead_head_does_not_keep_the_uav(caplog):
    rehearsal = Rehearsal(
        field([(3, 4), (-3, 4)], 20), Faults(outages=(("ch1", 3, 999),)), planner=NO_REPLANS
    )
    assert land(rehearsal) > 0
    assert rehearsal.flight.status.collected == ("ch2",)
    assert "leaving ch1" in caplog.text


@pytest.mark.parametrize("name", [UAV, PLANNER, FUSION_CENTER, "ridge"])
def test_a_restart_in_mid_flight_loses_nothing(name):
    rehearsal = Rehearsal(FREE, Faults(outages=((name, 150, 153),), clock_resets_s=(120,)))
    for number in range(140):
        rehearsal.run(lambda number=number: rehearsal.time_s > number)
        rehearsal.hand_in("mast", Reading(str(number), "mast"))
    record = rehearsal.run(rehearsal.all_home, 3000)
    assert list(record.delivered.values()) == [1] * (36 + 140)
    assert min(record.landings) >= 0.2
