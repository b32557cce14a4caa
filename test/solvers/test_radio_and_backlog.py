"""Lossy and cut links, the worth of a head, and backlog."""

import math
import random
from dataclasses import replace

import pytest

from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.formats.scenario.writer import format_scenario
from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.itinerary import waypoints
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.scenario import FUSION_CENTER
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.solvers.forwarding import forwarding_costs

from fields import generated
from support import all_pairs, field, plan_for

CURVE = ((50, 1.0), (250, 0.6))
QUAD = Uav(battery_wh=24, speed_mps=10, cruise_power_w=180, hover_power_w=200, link_bps=2e6)
FILE = "fusion_center: {x: 0, y: 0}\nheads: [{id: a, x: 9, y: 0}]\nuav: {range_m: 0}\n"


def changed(scenario, **by_head):
    return replace(
        scenario, heads=tuple(replace(h, **by_head.get(h.id, {})) for h in scenario.heads)
    )


@pytest.mark.parametrize(("distance_m", "share"), [(20, 1), (150, 0.8), (250, 0.6)])
def test_a_hop_costs_its_expected_repeats(distance_m, share):
    plan = plan_for(field([(distance_m, 0)], 0, radio=Radio(delivery=CURVE)))
    assert plan.head_energy_j == pytest.approx(distance_m**2 / share)


@pytest.mark.parametrize("curve", [CURVE, ((0, 1), (251, 0), (900, 0))])
def test_there_is_no_link_where_nothing_arrives(curve):
    assert plan_for(field([(251, 0)], 0, radio=Radio(delivery=curve))).unserved == ("ch1",)


def test_loss_makes_a_relay_worth_its_cost():
    scenario = field([(20, 0), (40, 0)], 0, radio=Radio(model="first_order"))
    lossy = replace(scenario, radio=Radio(model="first_order", delivery=((20, 1), (40, 0.2))))
    assert plan_for(scenario).routes["ch2"] == (FUSION_CENTER,)
    assert plan_for(lossy).routes["ch2"] == ("ch1", FUSION_CENTER)


@pytest.mark.parametrize("curve", [(), ((10, 1), (30, 0.3), (45, 0.5), (60, 0.1))])
def test_the_links_hold_every_cheapest_path_around_the_cuts(curve):
    rng, radio = random.Random(1), Radio(delivery=curve)
    points = [(rng.uniform(-60, 60), rng.uniform(-60, 60)) for _ in range(50)]
    scenario = field(points, 0, radio=radio)
    cuts = {head: {"cut_from": hops[:1]} for head, hops in plan_for(scenario).routes.items()}
    scenario = changed(scenario, **dict(list(cuts.items())[::4]))
    at = [*points, (0, 0)]
    squares = [[math.dist(a, b) ** 2 for b in at] for a in at]
    cost = [[d2 / s if (s := radio.arriving_share(d2)) else math.inf for d2 in r] for r in squares]
    for a, b in scenario.cuts():
        cost[a][b] = cost[b][a] = math.inf
    expected = [row[-1] for row in all_pairs(cost)[:-1]]
    assert forwarding_costs(formulate(scenario), []) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("west", "served"),
    [
        ({}, "ch1"),
        ({"backlog_bits": 1}, "ch2"),
        ({"rounds_waited": 1}, "ch2"),
        ({"rounds_waited": 1, "accuracy": 0.4}, "ch1"),
        ({"rounds_waited": 10, "data_bits": 0.001}, "ch2"),
    ],
)
def test_where_not_all_can_be_served_worth_decides(west, served):
    scenario = field([(300, 0), (-310, 0)], 700, radio=Radio(max_range_m=100))
    plan = plan_for(changed(scenario, ch2=west))
    assert (plan.tour, plan.never_served) == ((served,), ())


@pytest.mark.parametrize("others", [0, 20])
def test_it_says_which_heads_can_never_be_served(others):
    points = [(300, 0), (-310, 0), (0, 400), (380, 0), *((n, 5) for n in range(others))]
    scenario = field(points, 700, radio=Radio(max_range_m=100))
    plan = plan_for(replace(scenario, charge=0.5), iterations=20)
    assert (plan.unserved, plan.never_served) == (("ch1", "ch2", "ch3", "ch4"), ("ch3",))
    assert plan.warnings[0].endswith("no flight on a full battery can ever serve ch3")
    plan = plan_for(changed(scenario, ch1={"required": True}), iterations=20)
    assert plan.never_served == ("ch2", "ch3")


def ring(backlog_rounds, max_range_m):
    points = [(200 * math.cos(n), 200 * math.sin(n)) for n in range(6)]
    scenario = replace(field(points, 0, radio=Radio(max_range_m=max_range_m)), uav=QUAD)
    sizes = {head.id: {"data_bits": 8e6} for head in scenario.heads}
    sizes["ch1"]["backlog_bits"] = backlog_rounds * 8e6
    return changed(scenario, **sizes)


def holds_s(scenario, plan):
    return {stop.name: stop.hold_s for stop in waypoints(scenario, plan)[:-1]}


def test_backlog_sets_the_hover():
    scenario = ring(10, 50)
    assert holds_s(scenario, plan_for(scenario)) == pytest.approx(
        {"ch1": 44} | {f"ch{n}": 4 for n in range(2, 7)}
    )


@pytest.mark.parametrize("rounds", [40, 4000])
def test_a_backlog_of_more_than_a_flight_takes_only_what_the_others_leave(rounds):
    scenario = ring(rounds, 50)
    plan = plan_for(scenario)
    assert len(plan.tour) == 6
    assert 50 < holds_s(scenario, plan)["ch1"] < 164
    assert plan.uav_energy_j > 0.9 * scenario.available


def test_heads_that_can_forward_make_room_for_a_backlog():
    scenario = ring(25, None)
    plan = plan_for(scenario)
    assert (plan.unserved, holds_s(scenario, plan)["ch1"] >= 104 * 0.999) == ((), True)
    assert len(plan.tour) < 6


def test_the_new_keys_are_read_and_written(write):
    text = (
        FILE + "head_defaults: {accuracy: 0.5, data_bits: 4}\nradio: {delivery: [[5, 1], [20, .6]]}"
    )
    scenario = load_scenario(write("a.yaml", text.replace("y: 0}]", "y: 0, data_bits: 2}]")))
    assert (scenario.heads[0].accuracy, scenario.heads[0].data_bits) == (0.5, 2)
    assert scenario.radio.delivery == ((5, 1), (20, 0.6))
    assert load_scenario(write("b.yaml", format_scenario(scenario))) == scenario


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("radio: {delivery: [[50, 100]]}", "from 0 to 1, not 100"),
        ("radio: {delivery: [[1, 1], [0.6, 0.5]]}", "must rise"),
        ("radio: {delivery: [50, 1]}", "[metres, share]"),
        ("radio: {delivery: 0.8}", "delivery"),
        ("radio: {delivery: [[0, 0.5]]}", "ends at 0 m"),
        ("head_defaults: {accuracy: 80}", "accuracy must be at most 1"),
        ("head_defaults: {x: 3}", "'x'"),
    ],
)
def test_a_bad_value_is_named_with_its_line(cli, write, line, cause):
    error = cli("plan", write("a.yaml", FILE + line)).error
    assert cause in error
    assert "4" in error.partition("a.yaml")[2][:9]


@pytest.mark.parametrize("seed", range(20))
def test_a_flight_that_is_turned_round_beside_its_pad_still_fits_with_its_backlog(seed):
    scenario = generated("uniform", 5, seed).scenario
    heads, pad = list(scenario.heads), scenario.fusion_center
    heads[seed % 5] = replace(heads[seed % 5], backlog_bits=1e6)
    uav = Uav(battery_wh=30, cruise_power_w=200, speed_mps=10, link_bps=1000)
    beside = Point(pad.x_m + 30, pad.y_m)
    plan = plan_for(replace(scenario, heads=tuple(heads), uav=uav, uav_position=beside))
    assert plan.uav_energy_j <= uav.usable(1.0)
