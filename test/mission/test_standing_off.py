"""Whole flights that collect from radio range, in a world that has its own ranges."""

from dataclasses import replace

import pytest

from uav_cluster_collect import load_scenario
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.sim.faults import Faults
from uav_cluster_collect.sim.rehearsal import PLANNER, Rehearsal
from uav_cluster_collect.sim.truth import Truth

from fields import with_radii
from support import field, plan_for


def off_m(scenario, plan):
    at = scenario.positions()
    return {head: at[head].distance_m(stop) for head, stop in plan.places().items()}


@pytest.mark.parametrize(
    ("name", "radius_m", "step_s"),
    [("paper_5", 5, 0.1), ("paper_10", 3, 0.1), ("orchard", 80, 0.5)],
)
def test_planned_and_metered_energy_agree_within_one_percent(name, radius_m, step_s):
    rehearsal = Rehearsal(load_scenario(name, collect_radius_m=radius_m), step_s=step_s)
    record = rehearsal.run(rehearsal.all_home, 2000)
    assert rehearsal.all_home()
    ((_, plan),) = record.plans
    assert max(off_m(rehearsal.scenario, plan).values()) > radius_m / 2
    assert rehearsal.world.meter.head_energy_j == pytest.approx(plan.head_energy_j, rel=0.01)


def lone_head(range_m):
    """It has no other way home, and is planned to be heard from as far as the range calls for."""
    scenario = field([(400, 0)], 0, radio=Radio(max_range_m=150))
    return replace(with_radii(scenario, 100), uav=Uav(range_m, speed_mps=10))


def fly_rounds(rehearsal, rounds):
    rehearsal.run(lambda: rehearsal.flight.status.round > rounds, 5000)
    assert rehearsal.flight.status.round > rounds
    return [plan for cause, plan in rehearsal.record.plans if cause.startswith("round")]


@pytest.mark.parametrize("outages", [(), ((PLANNER, 150, 152),)])
def test_it_goes_nearer_to_a_deaf_head_and_the_planner_remembers(outages):
    orchard = load_scenario("orchard", collect_radius_m=80)
    farthest = off_m(orchard, plan_for(orchard, iterations=300))
    deaf = max(farthest, key=farthest.get)
    truth = Truth(collect_radii_m={deaf: farthest[deaf] * 0.6})
    rehearsal = Rehearsal(orchard, Faults(outages=outages), truth, sensing_rounds=2)
    first, *_, last = fly_rounds(rehearsal, 2)
    assert off_m(orchard, first)[deaf] > truth.collect_radii_m[deaf] + 5
    assert off_m(orchard, last).get(deaf, 0) <= truth.collect_radii_m[deaf]
    assert rehearsal.record.accepted == rehearsal.record.delivered.keys()
    assert min(rehearsal.record.landings) >= 0.2


def test_it_goes_no_nearer_than_the_battery_allows():
    rehearsal = Rehearsal(lone_head(640), truth=Truth(collect_radii_m={"ch1": 20}))
    (first,) = fly_rounds(rehearsal, 1)
    *_, (_, last) = rehearsal.run(lambda: False, rehearsal.time_s + 10).plans
    assert off_m(rehearsal.scenario, first)["ch1"] == pytest.approx(80, abs=0.1)
    assert max(at.x_m for at in rehearsal.record.track) < 320.1
    assert rehearsal.world.aircraft.landed_home
    assert not rehearsal.record.delivered
    assert last.unserved == ("ch1",)


def test_every_head_of_a_shared_stop_is_polled():
    scenario = field([(400, -30), (400, 30), (430, 0)], 0, radio=Radio(max_range_m=100))
    heads = (replace(head, required=True) for head in with_radii(scenario, 90).heads)
    rehearsal = Rehearsal(replace(scenario, heads=tuple(heads), uav=Uav(700, speed_mps=10)))
    (_, plan), *_ = rehearsal.run(rehearsal.all_home, 1000).plans
    ((stop,),) = (flight.stops for flight in plan.flights)
    assert sorted(stop.heads) == sorted(rehearsal.flight.status.collected) == ["ch1", "ch2", "ch3"]
    assert len(rehearsal.record.delivered) == 9
