"""Flights in a world that disagrees with the plan, judged by that world."""

import random
from dataclasses import replace

import pytest
from shapely import geometry

from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.mission.messages import Phase, Position
from uav_cluster_collect.mission.planner import orders
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.ground.zones import Zones
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.scenario import UAV
from uav_cluster_collect.model.uav import PRESETS, Uav
from uav_cluster_collect.model.wind import Wind
from uav_cluster_collect.sim.faults import Faults
from uav_cluster_collect.sim.rehearsal import PLANNER, Rehearsal
from uav_cluster_collect.sim.truth import Truth

from support import box, field, plan_for

X500 = Uav(**PRESETS["x500"])
NO_PLANNER = Faults(outages=((PLANNER, 9, 1e9),))


def with_x500(points, **more):
    return replace(field(points, 0, **more), uav=X500)


NEAR = with_x500([(200, 0), (200, 200)])


def one_round(scenario, faults=None, truth=None, **options):
    flown = Rehearsal(scenario, faults, truth, **options)
    flown.run(lambda: flown.record.landings, limit_s=2000)
    flown.run(lambda: flown.flight.status.phase >= Phase.UNLOADING, flown.time_s + 15)
    assert not flown.world.aircraft.ran_flat
    assert flown.flight.status.phase in (Phase.UNLOADING, Phase.CHARGING)
    return flown


def assert_home(flown):
    assert flown.world.aircraft.landed_home
    assert flown.record.landings[0] >= 0.2


def furthest_m(scenario):
    """Return how far east a lone head may be, and still be visited."""
    return next(
        east_m
        for east_m in range(2200, 0, -20)
        if plan_for(replace(scenario, heads=field([(east_m, 0)], 0).heads)).tour
    )


@pytest.mark.parametrize("holds_ground_speed", [False, True])
@pytest.mark.parametrize("from_deg", [0, 90, 225, 270, 300])
def test_within_the_margin_it_lands_above_its_reserve_with_no_planner(from_deg, holds_ground_speed):
    scenario = with_x500([(furthest_m(NEAR), 0)])
    truth = Truth(Wind(2, from_deg), holds_ground_speed=holds_ground_speed, drag_doubles_mps=20)
    flown = one_round(scenario, NO_PLANNER, truth, step_s=1)
    assert_home(flown)
    assert max(at.x_m for at in flown.record.track) > 500


@pytest.mark.parametrize("margin_mps", [None, 0])
@pytest.mark.parametrize("wind_mps", [2, 3])
def test_a_tailwind_is_seen_in_the_progress_even_beyond_the_margin(wind_mps, margin_mps):
    scenario = with_x500([], wind=Wind(margin_mps=margin_mps))
    scenario = replace(scenario, heads=field([(furthest_m(scenario), 0)], 0).heads)
    for faults in (None, NO_PLANNER):
        flown = one_round(scenario, faults, Truth(Wind(wind_mps, 270)), step_s=1)
        assert_home(flown)
        assert flown.record.plans[0][1].tour


def test_the_default_margin_shrinks_where_the_airspeed_leaves_no_room():
    scenario = replace(NEAR, wind=Wind(3, 0))
    assert (NEAR.wind_margin_mps, scenario.wind_margin_mps) == (2, 1)
    assert replace(NEAR, wind=Wind(4.9, 0)).wind_margin_mps == 0
    assert "margin" in plan_for(scenario).warnings[0]


def test_out_of_reach_of_home_it_lands_outside_the_zones_and_says_so(caplog):
    walls = tuple(box(west, -400, west + 80, -3) for west in range(100, 1500, 100))
    scenario = with_x500([(1600, 0)], zones=Zones(walls))
    flown = one_round(scenario, Faults(lambda now_s: 3 if now_s > 340 else 1), step_s=1)
    assert not flown.world.aircraft.landed_home
    assert flown.record.landings[0] > 0.01
    assert scenario.zones.clearance_m(Point(*flown.world.aircraft.position[:2])) >= 4
    assert flown.flight.status.reason == "home is out of reach"
    assert "LANDING WHERE IT IS" in caplog.text


@pytest.mark.parametrize("start_s", [3, 8, 30, 57, 120, 185, 200])
def test_after_a_gap_in_its_poses_it_goes_on(start_s):
    flown = one_round(NEAR, Faults(pose_gaps_s=((start_s, start_s + 6),)))
    assert_home(flown)
    assert sorted(flown.flight.status.collected) == ["ch1", "ch2"]


def test_with_no_pose_for_good_it_lands_by_the_reserve():
    flown = Rehearsal(NEAR, Faults(pose_gaps_s=((40, 1e9),)), step_s=1)
    (charge,) = flown.run(lambda: flown.record.landings, 2000).landings
    assert 0.2 <= charge < 0.23


@pytest.mark.parametrize("start_s", [30, 57])
def test_a_clock_that_stops_for_good_does_not_stop_the_flight(start_s):
    holding = replace(NEAR, uav=replace(X500, hover_s=10))
    assert_home(one_round(holding, Faults(clock_stalls_s=((start_s, 1e9),))))


def test_with_no_clock_it_does_not_take_off():
    flown = Rehearsal(NEAR, Faults(clock_stalls_s=((0, 1e9),)))
    flown.run(lambda: flown.time_s > 30)
    assert (flown.record.track, len(flown.record.plans)) == ([], 1)
    assert "its clock stands still" in flown.flight.why_not_ready()


@pytest.mark.parametrize("off", [Position(1.2, 0), Position(-2, 2), Position(0, 0, 1.2)])
def test_an_aircraft_that_holds_off_every_setpoint_flies_its_tour(off):
    flown = one_round(NEAR, truth=Truth(hold_error_m=off))
    assert_home(flown)
    assert len(flown.flight.status.collected) == 2
    assert flown.world.aircraft.drained < 1.1 * plan_for(NEAR).uav_energy_j


@pytest.mark.parametrize("height_m", [-1.5, -0.3, 0.1, 0.3, 1.5, 4])
def test_touchdown_is_seen_whatever_the_height_reads(height_m):
    flown = one_round(NEAR, truth=Truth(pose_error_m=Position(0, 0, height_m)))
    flown.run(flown.all_home, flown.time_s + 10)
    assert flown.all_home()


def test_a_forced_landing_ends_on_ground_that_is_much_lower_than_the_pad():
    flown = Rehearsal(NEAR, Faults(pose_gaps_s=((50, 1e9),)), Truth(slope=(-0.05, 0)), step_s=1)
    flown.run(lambda: flown.flight.status.phase == Phase.CHARGING, 2000)
    assert flown.flight.status.phase == Phase.CHARGING
    assert flown.world.aircraft.landed
    assert flown.world.aircraft.position.z_m < -5


@pytest.mark.parametrize("east_m", [403, 399])
def test_from_between_a_fence_and_a_keep_out_it_goes_around(east_m):
    keep_out = box(360, -100, 398, 100)
    scenario = with_x500([(300, 0)], zones=Zones((keep_out,), (box(-100, -300, 400, 300),)))
    way = [Point(east_m, 0), *scenario.corners(Point(east_m, 0), Point(0, 0)), Point(0, 0)]
    line = geometry.LineString([(at.x_m, at.y_m) for at in way])
    assert not line.intersects(geometry.box(360, -100, 398, 100))
    assert line.length < 600


@pytest.mark.parametrize("charge", [0.5, 0.8])
def test_a_restart_while_charging_costs_the_heads_nothing(charge):
    orchard = replace(load_scenario("orchard"), radio=Radio(model="first_order"))
    flown = Rehearsal(orchard, sensing_rounds=2)
    flown.run(lambda: flown.record.landings and flown.world.aircraft.charge > charge)
    flown.faults = Faults(outages=((UAV, flown.time_s, flown.time_s + 1),))
    flown.run(flown.all_home)
    assert flown.world.meter.head_energy_j == pytest.approx(2 * plan_for(orchard).head_energy_j)


@pytest.mark.parametrize(("count", "hover_s"), [(10, 5), (60, 5), (300, 0)])
def test_with_no_fault_it_flies_its_first_plan(count, hover_s):
    rng = random.Random(count)
    points = [(rng.uniform(-500, 500), rng.uniform(-500, 500)) for _ in range(count)]
    scenario = replace(field(points, 0, members_per_head=1), uav=replace(X500, hover_s=hover_s))
    flown = one_round(scenario)
    ((_, plan),) = flown.record.plans
    assert_home(flown)
    assert (flown.flight.status.collected, flown.flight.status.reason) == (plan.tour, "")
    assert flown.world.meter.head_energy_j == pytest.approx(plan.head_energy_j, rel=0.01)
    assert flown.world.aircraft.drained == pytest.approx(plan.uav_energy_j, rel=0.03)


@pytest.mark.parametrize("turn_s", range(23, 29))
def test_a_turn_at_speed_does_not_swing_through_a_zone(turn_s):
    beside = box(100, 6, 400, 60)
    fast = replace(NEAR, uav=replace(X500, speed_mps=15), zones=Zones((beside,)))
    flown = Rehearsal(replace(fast, heads=field([(600, 0)], 0).heads), NO_PLANNER)
    flown.run(lambda: flown.time_s >= turn_s)
    elsewhere = replace(fast, heads=field([(0, 300)], 0).heads)
    flown.flight.on_tour(orders.tour_of(elsewhere, plan_for(elsewhere), 99, 1))
    track = flown.run(lambda: flown.record.landings).track
    assert max(at.y_m for at in track) == pytest.approx(300, abs=1)
    assert fast.zones.clearance_m(*(Point(*at[:2]) for at in track)) > 2
