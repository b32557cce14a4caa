"""Turns and backlog, over whole missions."""

import cmath
import math
import random
from dataclasses import replace
from itertools import pairwise

import pytest

from uav_cluster_collect.mission.messages import Phase
from uav_cluster_collect.mission.uav.collection.triage import without_the_lesser
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.itinerary import Waypoint
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.sim.faults import Faults
from uav_cluster_collect.sim.rehearsal import PLANNER, Rehearsal
from uav_cluster_collect.sim.truth import Truth

from support import field

QUAD = Uav(speed_mps=10, battery_wh=24, cruise_power_w=180, hover_power_w=200, link_bps=2e6)


def tours(rehearsal, rounds):
    rehearsal.run(lambda: rehearsal.flight.status.round > rounds, 20_000)
    return [plan.tour for cause, plan in rehearsal.record.plans if cause.startswith("round")][
        :rounds
    ]


def east_and_west(**west):
    scenario = field([(300, 0), (-310, 0)], 700, radio=Radio(max_range_m=100))
    return replace(scenario, heads=(scenario.heads[0], replace(scenario.heads[1], **west)))


def test_two_heads_that_one_flight_cannot_serve_take_turns_through_a_restart():
    faults = Faults(outages=((PLANNER, 330, 332),))
    rehearsal = Rehearsal(east_and_west(), faults, sensing_rounds=5, step_s=1)
    assert tours(rehearsal, 6) == [("ch1",), ("ch2",)] * 3
    assert len(rehearsal.record.delivered) == 2 * 5 * 3


def test_a_head_of_little_worth_waits_longer_but_not_for_ever():
    flown = tours(Rehearsal(east_and_west(accuracy=0.01), sensing_rounds=12, step_s=1), 12)
    # After n rounds it holds n + 1 rounds' data, at 2^n times the worth: over 100 at n = 5.
    assert [n for n, tour in enumerate(flown) if tour == ("ch2",)] == [5, 11]


@pytest.mark.parametrize("seed", range(4))
def test_every_head_in_reach_is_served_within_the_bound(seed):
    rng = random.Random(seed)
    ends = [cmath.rect(rng.uniform(40, 49), n * math.tau / 5) for n in range(5)]  # One a flight.
    points = [*((at.real, at.imag) for at in ends), (70, 70)]
    scenario = field(points, 100, radio=Radio(max_range_m=5), members_per_head=1)
    heads = [
        replace(h, data_bits=rng.uniform(1, 20), accuracy=rng.uniform(0.1, 1))
        for h in scenario.heads
    ]
    rehearsal = Rehearsal(replace(scenario, heads=tuple(heads)), sensing_rounds=30, step_s=1)
    flown = tours(rehearsal, 30)
    worth = {head.id: head.data_bits * head.accuracy for head in heads[:5]}
    for name, own in worth.items():
        turns = [-1, *(n for n, tour in enumerate(flown) if name in tour), len(flown)]
        longest = max(b - a for a, b in pairwise(turns))
        assert longest <= len(worth) + math.log2(sum(worth.values()) / own)
    assert {plan.never_served for _, plan in rehearsal.record.plans} == {("ch6",)}


def test_a_head_that_the_uav_never_gets_to_blocks_no_other():
    scenario = east_and_west(data_bits=5.0)
    rehearsal = Rehearsal(scenario, sensing_rounds=8, step_s=1)

    def turn_back_in_the_west():
        if rehearsal.world.aircraft.position.x_m < -200 and rehearsal.flight.status.head_id:
            rehearsal.flight.return_home()
        elif rehearsal.flight.status.phase == Phase.READY:
            rehearsal.flight.start()
        return rehearsal.record.delivered

    assert rehearsal.run(turn_back_in_the_west, 3000).delivered
    assert rehearsal.record.plans[0][1].tour == ("ch2",)


def ring(max_range_m):
    points = [(200 * math.cos(n), 200 * math.sin(n)) for n in range(6)]
    scenario = field(points, 0, radio=Radio(model="first_order", max_range_m=max_range_m))
    return replace(
        scenario, uav=QUAD, heads=tuple(replace(h, data_bits=8e6) for h in scenario.heads)
    )


@pytest.mark.parametrize("backlog_at", ["ch1", "ch6"])
def test_a_backlog_that_nobody_knew_of_takes_no_other_heads_share(backlog_at):
    rehearsal = Rehearsal(ring(50), truth=Truth(link_bps=2e6), sensing_rounds=4)
    rehearsal.hand_in_some(backlog_at, 120, size_bits=8e6 / 3)
    rehearsal.run(lambda: rehearsal.record.landings)
    assert len(rehearsal.flight.logbook().visited) == 6
    assert set(rehearsal.flight.status.collected) >= rehearsal.heads.keys() - {backlog_at}
    record = rehearsal.run(lambda: len(rehearsal.record.delivered) == 120 + 4 * 18, 3000)
    assert (len(record.delivered), min(record.landings) >= 0.2) == (120 + 4 * 18, True)
    second = next(plan for cause, plan in record.plans if cause == "round 2")
    assert second.backlog_hold_s[backlog_at] > 20


def test_a_backlog_that_is_reported_is_planned_for_before_the_first_flight():
    scenario = ring(210)
    scenario = replace(scenario, heads=tuple(replace(h, required=True) for h in scenario.heads))
    rehearsal = Rehearsal(scenario, truth=Truth(link_bps=2e6))
    rehearsal.hand_in_some("ch1", 30, size_bits=8e6 / 3)
    rehearsal.run(lambda: rehearsal.record.landings)
    assert rehearsal.record.plans[0][1].backlog_hold_s == {"ch1": pytest.approx(40)}
    assert len(rehearsal.flight.status.collected) == 6


@pytest.mark.parametrize(
    ("essential", "room", "left"),
    [
        ("", 1, "abcd"),
        ("dc", 3, "abcd"),
        ("dc", 2, "cd"),
        ("dc", 1, "d"),
        ("cd", 1, "cd"),
        ("d", 0, "abcd"),  # Nothing is given up for a visit that is out of reach anyway.
    ],
)
def test_the_uav_gives_up_the_lesser_visits_first(essential, room, left):
    coming = [Waypoint(Point(0, 0), name) for name in "abcd"]
    kept = without_the_lesser(coming, essential, lambda visits: len(visits) <= room)
    assert "".join(visit.name for visit in kept) == left


def test_a_field_with_more_data_than_one_flight_takes_is_served_in_turn():
    scenario = ring(50)
    scenario = replace(scenario, heads=tuple(replace(h, data_bits=8e7) for h in scenario.heads))
    rehearsal = Rehearsal(scenario, sensing_rounds=1, step_s=1)
    flown = tours(rehearsal, 2)
    assert (len(flown[0]), len({*flown[0], *flown[1]})) == (4, 6)
    assert {plan.never_served for _, plan in rehearsal.record.plans} == {()}


def test_one_bad_flight_does_not_ground_the_uav_for_good():
    scenario = field([(300, 0)], 700, radio=Radio(max_range_m=100))
    rehearsal = Rehearsal(scenario, Faults(lambda now_s: 1.2 if now_s < 100 else 1.0), step_s=1)
    assert len(rehearsal.run(rehearsal.all_home, 1000).delivered) == 3


def test_an_island_that_should_gather_nothing_is_still_looked_at():
    scenario = east_and_west(data_bits=0.0).with_range(1300)
    rehearsal = Rehearsal(scenario, sensing_rounds=0, step_s=1)
    rehearsal.hand_in_some("ch2", 5)
    assert len(rehearsal.run(lambda: rehearsal.record.delivered, 1000).delivered) == 5
