"""Lifetimes, against a linear program over every plan there is, and flown round by round."""

import math
import random
from dataclasses import replace
from itertools import pairwise, permutations, product

import numpy as np
import pytest
from scipy.optimize import linprog

import uav_cluster_collect as ucc
from uav_cluster_collect.model.check import check_plan
from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.scenario import FUSION_CENTER, Head, Scenario
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.solvers.forwarding import path_costs
from uav_cluster_collect.solvers.lifetime.mixing import central_mix, corner_mix
from uav_cluster_collect.solvers.lifetime.pool import with_prices

from support import all_pairs, field, plan_for, subsets_of


def with_heads(scenario, **values):
    return replace(scenario, heads=tuple(replace(head, **values) for head in scenario.heads))


def paper(name, range_m, battery_j=100_000, **values):
    return with_heads(ucc.load_scenario(name, range_m=range_m, head_battery_j=battery_j), **values)


def send_j(scenario, metres):
    if scenario.radio.model == "paper":
        return metres**2
    return 50e-9 + max(10e-12 * metres**2, 0.0013e-12 * metres**4)


def spent_j(scenario, hops):
    """`hops` gives each head's next hop, or None if it is visited. A loop has no answer."""
    at, is_paper = scenario.positions(), scenario.radio.model == "paper"
    heads = {head.id: head for head in scenario.heads}
    spent = dict.fromkeys(heads, 0.0)
    for name in hops:
        bits, passed = heads[name].data_bits, set()
        while name != FUSION_CENTER and hops[name]:
            metres = at[name].distance_m(at[hops[name]])
            if name in passed or metres > (scenario.radio.max_range_m or math.inf):
                return None
            passed.add(name)
            spent[name] += bits * send_j(scenario, metres)
            if (name := hops[name]) != FUSION_CENTER and not is_paper:
                spent[name] += bits * 50e-9
        if name != FUSION_CENTER and not is_paper and heads[name].battery_j is not None:
            spent[name] += bits * send_j(scenario, scenario.uav.altitude_m)
    return spent


def every_plan(scenario):
    at, ids = scenario.positions(), [head.id for head in scenario.heads]
    for subset in subsets_of(len(ids)):
        visited = [ids[index] for index in subset]
        ways = ([FUSION_CENTER, *order, FUSION_CENTER] for order in permutations(visited))
        metres = min(sum(at[a].distance_m(at[b]) for a, b in pairwise(way)) for way in ways)
        missed = any(head.required and head.id not in visited for head in scenario.heads)
        if metres <= scenario.uav.range_m and not missed:
            choices = ([None] if name in visited else [*at.keys() - {name}] for name in ids)
            plans = (spent_j(scenario, dict(zip(ids, c, strict=True))) for c in product(*choices))
            yield from filter(None, plans)


def longest_by_brute_force(scenario):
    heads = [head for head in scenario.heads if head.battery_j is not None]
    plans = list(every_plan(scenario))
    loads = [[(p[h.id] + h.idle_j - h.harvest_j) / h.battery_j for p in plans] for h in heads]
    result = linprog(-np.ones(len(plans)), A_ub=loads, b_ub=np.ones(len(heads)))
    return math.inf if result.status == 3 else -result.fun


def fly(scenario, life, times=1):
    """Fly it round by round, with no code of the package's, and return the rounds."""
    heads = [head for head in scenario.heads if head.battery_j is not None]
    full = np.array([head.battery_j for head in heads], dtype=float)
    level, flown = full, 0
    for rounds, plan in life.schedule * times:
        check_plan(scenario, plan)
        spent = spent_j(scenario, {h: hops[0] if hops else None for h, hops in plan.routes.items()})
        loss = np.array([spent[head.id] + head.idle_j - head.harvest_j for head in heads])
        for _ in range(rounds):
            level, flown = np.minimum(level - loss, full), flown + 1
            assert (level >= -1e-6 * full).all()
    return flown


def tiny(seed):
    rng = random.Random(seed)
    is_real = seed % 2
    unit_j = 0.5 if is_real else 2e10

    def head(number):
        return Head(
            f"h{number}",
            Point(rng.uniform(-150, 150), rng.uniform(-150, 150)),
            data_bits=rng.choice([1e6, 3e6]),
            required=number == 0 and seed % 5 == 0,
            battery_j=None if number == 1 and seed % 3 == 0 else unit_j * rng.uniform(500, 2000),
            idle_j=unit_j * rng.choice([0, 0.05]),
            harvest_j=unit_j * rng.choice([0, 0, 0.2]),
        )

    heads = tuple(map(head, range(rng.choice([4, 5]))))
    range_m = max(rng.uniform(200, 500), 2.01 * heads[0].position.distance_m(Point(0, 0)))
    uav = Uav(range_m, altitude_m=rng.choice([20, 90]))
    return Scenario(Point(0, 0), heads, uav, Radio(model="first_order" if is_real else "paper"))


def uniform(count, seed=0, **values):
    points = np.random.default_rng(seed).uniform(-300, 300, (count, 2))
    return with_heads(field(points.tolist(), 1200), **values)


@pytest.mark.parametrize(
    ("name", "range_m", "longest", "repeated"),
    [
        ("paper_5", 30, 2373.6, 1250),
        ("paper_7", 25, 8823.5, 5555),
        ("paper_10", 20, 7224.2, 5000),
        ("paper_10", 35, 21218.2, 7692),
    ],
)
def test_the_papers_fields(name, range_m, longest, repeated):
    life = ucc.lifetime(scenario := paper(name, range_m))
    assert (life.upper_bound, life.repeated_rounds) == (pytest.approx(longest, abs=0.3), repeated)
    assert longest - 2 < life.rounds == fly(scenario, life) <= longest
    assert len(life.plans) == len(life.schedule) <= len(scenario.heads)


@pytest.mark.parametrize("seed", range(30))
def test_it_matches_a_linear_program_over_all_plans(seed):
    scenario = tiny(seed)
    life, longest = ucc.lifetime(scenario), longest_by_brute_force(scenario)
    if math.isinf(longest):
        assert (life.rounds, life.upper_bound, fly(scenario, life, 50) > 0) == (None, None, True)
    else:
        assert longest * (1 - 1e-7) <= life.upper_bound <= longest * 1.001
        assert 0.99 * longest - 1 <= life.rounds == fly(scenario, life)


@pytest.mark.parametrize("seed", range(1, 30, 2))
def test_the_plan_of_least_energy_counts_the_hand_overs(seed):
    scenario = tiny(seed)
    least_j, plan = min(sum(p.values()) for p in every_plan(scenario)), plan_for(scenario)
    assert (plan.head_energy_j, plan.optimal) == (pytest.approx(least_j), True)


@pytest.mark.parametrize("model", ["paper", "first_order"])
def test_no_cheapest_path_is_lost_under_prices(model):
    scenario = replace(uniform(60, battery_j=1.0), radio=Radio(model=model, max_range_m=300))
    prices = np.random.default_rng(1).lognormal(0, 3, 60) * (np.arange(60) % 9 > 0)
    at = [*scenario.positions().values()]

    def hop(a, b):
        metres, is_paid = at[a].distance_m(at[b]), b < 60 and model != "paper"
        if a in (b, 60) or metres > 300:
            return 0.0 if a == b else math.inf
        return prices[a] * send_j(scenario, metres) + (prices[b] * 50e-9 if is_paid else 0.0)

    paths = np.array(all_pairs([[hop(a, b) for b in range(61)] for a in range(61)]))[:60].T
    problem = formulate(with_prices(scenario, prices))
    ours = path_costs(problem) - problem.end_costs[:, None]
    assert len(problem.links.cost) < 60 * 25
    assert np.minimum(ours, ours[-1]) == pytest.approx(
        np.minimum(paths, paths[-1]), rel=1e-9, abs=1e-15
    )


@pytest.mark.parametrize("altitude_m", [20, 70])
def test_the_search_and_its_bounds_count_the_hand_overs_as_the_exact_tables_do(altitude_m):
    from uav_cluster_collect.solvers.anytime import anytime
    from uav_cluster_collect.solvers.auto import auto
    from uav_cluster_collect.solvers.base import Effort
    from uav_cluster_collect.solvers.forwarding import score

    scenario = replace(uniform(14, battery_j=1.0), radio=Radio(model="first_order"))
    scenario = replace(scenario, uav=replace(scenario.uav, altitude_m=altitude_m))
    problem = formulate(with_prices(scenario, np.random.default_rng(2).lognormal(0, 1, 14)))
    least, found = auto(problem, Effort()).lower_bound, anytime(problem, Effort(iterations=300))
    assert found.lower_bound <= least * (1 + 1e-9)
    assert score(problem, found.tour).energy == pytest.approx(least, rel=1e-3)


def test_a_larger_field_lasts_much_longer_and_repeats_by_its_seed():
    scenario = uniform(25, battery_j=1e8)
    life, again = (ucc.lifetime(scenario, iterations=1500, seed=4) for _ in range(2))
    assert life.schedule == again.schedule
    assert 1.5 * life.repeated_rounds < life.rounds == fly(scenario, life) <= life.upper_bound


def test_harvest_makes_the_plans_take_turns():
    life = ucc.lifetime(scenario := paper("paper_10", 35, 20_000, harvest_j=4))
    assert 0.99 * life.upper_bound < life.rounds == fly(scenario, life)
    assert len(life.plans) < len(life.schedule) < life.rounds / 10


@pytest.mark.parametrize(("harvest_j", "repeated", "plans"), [(4.8, 121, 8), (13, None, 1)])
def test_a_network_that_lives_for_ever(harvest_j, repeated, plans):
    life = ucc.lifetime(scenario := paper("paper_10", 35, 1000, harvest_j=harvest_j))
    assert (life.rounds, life.upper_bound, life.repeated_rounds) == (None, None, repeated)
    assert len(life.plans) <= plans
    assert fly(scenario, life, 200) >= 200


def test_a_head_that_starts_empty_and_one_that_cannot_last_a_round():
    scenario = paper("paper_5", 30)
    first, *others = scenario.heads
    empty = ucc.lifetime(replace(scenario, heads=(replace(first, battery_j=0), *others)))
    assert (empty.rounds, empty.upper_bound, empty.schedule, empty.limiting) == (0, 0, (), ("ch1",))
    idle = ucc.lifetime(replace(scenario, heads=(replace(first, idle_j=2e5), *others)))
    assert (idle.rounds, idle.upper_bound, idle.limiting) == (0, pytest.approx(0.5), ("ch1",))


def test_a_head_that_cannot_be_served_is_named_and_no_other_is_left_out_to_save_it():
    scenario = with_heads(field([(5, 0), (10, 0), (15, 0), (500, 0)], 21), battery_j=1000)
    life = ucc.lifetime(replace(scenario, radio=Radio(max_range_m=12)))
    assert {plan.unserved for plan in life.plans} == {("ch4",)}
    assert life.rounds == 40  # ch3 is never in reach, and sends over 5 m at the least.
    assert "NOT SERVED: ch4" in life.warnings[0]


def test_with_a_battery_wind_a_zone_and_a_required_head():
    orchard = with_heads(ucc.load_scenario("orchard"), battery_j=20_000, idle_j=0.5)
    assert ucc.lifetime(orchard).limiting == ("barn",)  # It stands in the zone, and must forward.
    on_mains = tuple(replace(h, battery_j=None) if h.id == "barn" else h for h in orchard.heads)
    life = ucc.lifetime(scenario := replace(orchard, heads=on_mains))
    assert life.repeated_rounds < 0.99 * life.upper_bound < life.rounds == fly(scenario, life)
    assert all("east" in plan.tour for plan in life.plans)


def test_over_terrain_every_plan_has_room_for_its_climbs(tmp_path):
    pytest.importorskip("rasterio")
    from hills import hilly

    scenario = with_heads(hilly(tmp_path, uav="{preset: x500, battery_wh: 36}"), battery_j=1e8)
    life = ucc.lifetime(scenario)
    assert life.repeated_rounds < life.rounds == fly(scenario, life)


def test_the_interior_point_agrees_with_the_corner():
    for shape in ((40, 12), (7, 30), (1, 3)):
        loads = np.random.default_rng(0).normal(0.3, 1, shape)
        central, corner = central_mix(loads, 1e-7), corner_mix(loads)
        assert central.worst_load == pytest.approx(corner.worst_load, abs=2e-4)
        assert (loads @ central.prices).min() >= central.worst_load - 1e-7


def test_heads_that_cannot_all_be_served_take_turns():
    radio = Radio(model="first_order", max_range_m=100)
    scenario = field([(300, 0), (-300, 0)], 700, radio=radio)
    life = ucc.lifetime(with_heads(scenario, battery_j=100, data_bits=1e6))
    assert (life.repeated_rounds, life.rounds) == (1851, 3702)


def test_it_ends_by_iterations_where_one_plan_costs_the_batteries_nothing():
    scenario = field([(100, 0), (-110, 0)], 230)
    scenario = replace(
        scenario, heads=(replace(scenario.heads[0], battery_j=1e5), scenario.heads[1])
    )
    life = ucc.lifetime(scenario, iterations=100)
    assert (life.rounds, [plan.tour for plan in life.plans]) == (None, [("ch1",)])


def test_what_is_refused():
    with pytest.raises(ucc.InputError, match="no head has a battery"):
        ucc.lifetime(ucc.load_scenario("paper_5"))
    with pytest.raises(ucc.InputError, match="the limit for a lifetime is 2,000"):
        ucc.lifetime(uniform(2001, battery_j=1))
    with pytest.raises(TypeError, match="lifetime takes what load_scenario returns"):
        ucc.lifetime("paper_5")
