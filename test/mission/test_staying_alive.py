"""The robots' own logic, flown until a head is empty."""

from dataclasses import replace
from itertools import accumulate

import pytest

import uav_cluster_collect as ucc
from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.head.own_battery import OwnBattery
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Phase
from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.scenario import Head, Scenario
from uav_cluster_collect.model.spending import spending_j
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.sim.faults import Faults
from uav_cluster_collect.sim.rehearsal import Rehearsal
from uav_cluster_collect.sim.truth import Truth


def paper(name, range_m, battery_j):
    scenario = ucc.load_scenario(name, range_m=range_m, head_battery_j=battery_j)
    return replace(scenario, members_per_head=1)


def meadow():
    """A real radio of short range, with heads that idle and harvest."""
    places = (90, 20), (170, -60), (200, 70), (60, 150), (-80, 110), (-130, -30)
    heads = tuple(
        Head(f"ch{n}", Point(*at), 8e6, battery_j=150, idle_j=0.3, harvest_j=0.2 * (n % 2))
        for n, at in enumerate(places, start=1)
    )
    radio = Radio(model="first_order", max_range_m=180)
    return Scenario(Point(0, 0), heads, Uav(520, speed_mps=15), radio, members_per_head=1)


def rehearse(scenario, **how):
    return Rehearsal(scenario, sensing_rounds=10**6, step_s=1, **how)


def rounds_to_the_first_death(rehearsal):
    rehearsal.run(lambda: rehearsal.world.batteries.died_in, limit_s=1e6)
    return min(rehearsal.world.batteries.died_in.values()) - 1


def run_rounds(rehearsal, count):
    status = rehearsal.flight.status
    rehearsal.run(lambda: rehearsal.flight.status.round >= status.round + count, limit_s=1e6)


@pytest.mark.parametrize(
    ("scenario", "has_gauges"),
    [(paper("paper_5", 30, 3000), True), (paper("paper_10", 35, 350), False), (meadow(), True)],
    ids=["paper_5", "paper_10 by the heads' own count", "meadow"],
)
def test_the_network_lasts_as_long_as_lifetime_says(scenario, has_gauges):
    life, ids = ucc.lifetime(scenario), tuple(head.id for head in scenario.heads)
    rehearsal = rehearse(scenario, faults=Faults(without_gauge=() if has_gauges else ids))
    rounds = rounds_to_the_first_death(rehearsal)
    assert rounds == pytest.approx(life.rounds, rel=0.05)
    assert rounds > 1.3 * life.repeated_rounds
    assert len(rehearsal.record.delivered) >= rounds * len(ids)


@pytest.mark.long
def test_with_a_head_that_drains_more_than_its_model_it_outlasts_the_fixed_schedule():
    scenario = paper("paper_10", 35, 350)
    life = ucc.lifetime(scenario)
    spent_j = [spending_j(scenario, plan) for rounds, plan in life.schedule for _ in range(rounds)]
    lasts = sorted(
        (sum(1.3 * so_far_j <= 350 for so_far_j in accumulate(j[head] for j in spent_j)), head)
        for head in life.limiting
    )
    fixed, thirsty = lasts[
        len(lasts) // 2
    ]  # The schedule's order suits some heads, and not others.
    rehearsal = rehearse(scenario, truth=Truth(head_drain_ratios={thirsty: 1.3}))
    rounds = rounds_to_the_first_death(rehearsal)
    heads = tuple(replace(h, battery_j=350 / 1.3) if h.id == thirsty else h for h in scenario.heads)
    best = ucc.lifetime(replace(scenario, heads=heads)).rounds
    assert fixed < 0.95 * best <= rounds
    assert rehearsal.heads[thirsty].battery.drain_ratio == pytest.approx(1.3, abs=0.06)


def test_asked_for_the_least_energy_it_repeats_that_plan():
    scenario = paper("paper_5", 30, 800)
    rehearsal = rehearse(scenario, planner=PlannerSettings(objective="energy"))
    assert rounds_to_the_first_death(rehearsal) == ucc.lifetime(scenario).repeated_rounds == 10


def test_a_fresh_battery_takes_over_the_load_and_the_survivors_of_a_death_are_served():
    rehearsal = rehearse(paper("paper_5", 30, 1500))
    batteries = rehearsal.world.batteries
    run_rounds(rehearsal, 25)
    weakest, other = sorted(batteries.left_j, key=batteries.left_j.get)[:2]
    other_j = batteries.left_j[other]
    batteries.swap(weakest)
    run_rounds(rehearsal, 10)
    assert 1500 - batteries.left_j[weakest] > 2 * (other_j - batteries.left_j[other])

    batteries.drain(other, 1e6)
    run_rounds(rehearsal, 2)
    before = len(rehearsal.record.delivered)
    run_rounds(rehearsal, 3)
    assert list(batteries.died_in) == [other]
    assert len(rehearsal.record.delivered) - before == 3 * 4


def test_a_replan_in_flight_works_and_loses_nothing():
    faults = Faults(drain_ratio=lambda _: 1.4)
    rehearsal = Rehearsal(paper("paper_10", 35, 350), faults, sensing_rounds=2)
    record = rehearsal.run(rehearsal.all_home, 2000)
    assert any("no longer fits" in cause for cause, _ in record.plans)
    assert (len(record.delivered), rehearsal.flight.status.phase) == (20, Phase.CHARGING)


def test_a_heads_own_count_outlasts_a_restart_and_one_word_from_a_driver_resets_it():
    head, store = Head("a", battery_j=100, idle_j=3, harvest_j=1), Store()
    battery = OwnBattery(head, store)
    battery.on_rounds(5)
    battery.spend(20)
    assert OwnBattery(head, store).left_j == battery.left_j == pytest.approx(70)
    battery.on_report(BatteryReport(1.0), 0)
    battery.spend(5)
    assert (battery.left_j, battery.drain_ratio) == (pytest.approx(95), 1)


def test_a_gauge_in_whole_percent_shows_the_drain_and_a_swap_does_not_upset_that():
    battery, left_j = OwnBattery(Head("a", battery_j=1000), Store()), 1000.0
    for second in range(600):
        left_j = 1000 if second == 400 else left_j - 1.5
        battery.spend(1)
        battery.on_report(BatteryReport(round(left_j / 10)), second)
    assert battery.drain_ratio == pytest.approx(1.5, rel=0.07)
    assert battery.left_j == pytest.approx(left_j, abs=6)
