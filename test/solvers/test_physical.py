"""Batteries, wind, zones and real radios, against a brute force with physics of its own."""

import math
import random
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest
from shapely import geometry

from uav_cluster_collect.model import allowance
from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.ground.zones import Zones
from uav_cluster_collect.model.options import SOLVER_NAMES
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.scenario import Head, Scenario
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.model.wind import Wind
from uav_cluster_collect.solvers.anytime import anytime
from uav_cluster_collect.solvers.base import Effort
from uav_cluster_collect.solvers.forwarding import forwarding_costs, score
from uav_cluster_collect.solvers.sweep import enough_for_all

from support import all_pairs, box, field, plan_for, subsets_of

QUAD = Uav(battery_wh=90, speed_mps=10, cruise_power_w=180, hover_power_w=200, hover_s=10)


@pytest.fixture
def no_allowance(monkeypatch):
    """What a plan leaves for the guard is a choice, and no physics. Flights test it."""

    def nothing(scenario, places, home_drains):
        return np.zeros(len(places))

    monkeypatch.setattr(allowance, "allowances", nothing)
    monkeypatch.setattr("uav_cluster_collect.model.formulate.allowances", nothing)


def random_scenario(seed):
    rng = random.Random(seed)
    heads = tuple(
        Head(
            f"h{n}",
            Point(rng.uniform(-300, 300), rng.uniform(-300, 300)),
            rng.choice([1e6, 8e6, 0]),
            rng.random() < 0.06,
        )
        for n in range(rng.randint(1, 5))
    )
    walls = box(40, -150, 120, 200), box(-250, 60, 0, 110)
    uav = replace(QUAD, battery_wh=rng.uniform(1, 20), link_bps=rng.choice([None, 2e6]))
    if seed % 4 == 0:
        uav = replace(uav, accel_mps2=0, settle_s=0, takeoff_s=0, landing_s=0)
    return Scenario(
        Point(0, 0),
        heads,
        uav,
        Radio(model=rng.choice(["paper", "first_order"]), max_range_m=rng.choice([None, 200, 300])),
        wind=Wind(rng.choice([0, 4, 8]), rng.uniform(0, 360)),
        zones=Zones(walls[: rng.randint(0, 2)]),
        uav_position=rng.choice([None, Point(-20, -100)]) if seed % 3 == 0 else None,
        uav_height_m=20 * (seed % 3 == 0),
    )


def leg_s(scenario, a, b):
    """The time t at which the air-borne distance, |b - a - wind * t|, is the airspeed times t."""
    angle, speed = math.radians(scenario.wind.from_deg), scenario.wind.speed_mps
    wind, step = -speed * np.array([math.sin(angle), math.cos(angle)]), np.subtract(b, a)
    return max(np.roots([speed**2 - scenario.uav.speed_mps**2, -2 * step @ wind, step @ step]).real)


def stop_s(scenario, a, b):
    """What speeding up, braking and settling add to a leg, which they do alike both ways."""
    if a == b or scenario.uav.accel_mps2 == 0:
        return 0
    steady_s = (leg_s(scenario, a, b) + leg_s(scenario, b, a)) / 2
    length_m, accel_mps2 = 10 * steady_s, 1.5
    top_mps = min(10, math.sqrt(accel_mps2 * length_m))
    cruise_m = length_m - top_mps**2 / accel_mps2
    return 2 * top_mps / accel_mps2 + cruise_m / top_mps - steady_s + 1


def hop_j(radio, d, to_head):
    if d > (radio.max_range_m or math.inf):
        return math.inf
    if radio.model == "paper":
        return d**2
    return 50e-9 * (1 + to_head) + (10e-12 * d**2 if d < 87.7058 else 0.0013e-12 * d**4)


def brute_force(scenario):
    """Return the least unserved bits and then head energy, or None if nothing fits."""
    heads, uav, size = scenario.heads, scenario.uav, len(scenario.heads)
    at = [(p.x_m, p.y_m) for p in (*scenario.positions().values(), scenario.start)]
    bounds = [
        (o[0].x_m - 5.01, o[0].y_m - 5.01, o[2].x_m + 5.01, o[2].y_m + 5.01)
        for o in scenario.zones.keep_out
    ]
    walls = [geometry.box(*corners) for corners in bounds]
    places = at + [corner for wall in walls for corner in wall.exterior.coords[:4]]
    cores = [wall.buffer(-1e-3) for wall in walls]

    def seconds(a, b):
        blocked = a != b and any(geometry.LineString([a, b]).intersects(core) for core in cores)
        return math.inf if blocked else leg_s(scenario, a, b) + stop_s(scenario, a, b)

    flight_s = all_pairs([[seconds(a, b) for b in places] for a in places])
    nodes = range(size + 1)
    path = all_pairs(
        [
            [
                hop_j(scenario.radio, math.dist(at[a], at[b]), b < size) if a != b else 0
                for b in nodes
            ]
            for a in nodes
        ]
    )
    upright_j = (20 - scenario.uav_height_m) / 2.5 * 250 + 20 / 1.5 * 200
    if uav.landing_s is None:
        upright_j += 200 * (14 if scenario.uav_height_m else 14 + 5)
    download_s = sum(head.data_bits for head in heads) / (uav.link_bps or math.inf)
    plans = []
    for subset in subsets_of(size):
        orders = ([size + 1, *order, size] for order in permutations(subset))
        drain_j = 180 * min(sum(flight_s[a][b] for a, b in pairwise(o)) for o in orders) + upright_j
        drain_j += 200 * (10 * len(subset) + download_s * bool(subset))
        drain_j *= bool(subset or scenario.uav_height_m)
        missed = any(head.required and i not in subset for i, head in enumerate(heads))
        if drain_j <= 0.8 * 3600 * uav.battery_wh and not missed:
            pays = [
                (h.data_bits, min(path[i][j] for j in (*subset, size))) for i, h in enumerate(heads)
            ]
            unserved = sum(bits for bits, each in pays if each == math.inf)
            plans.append((unserved, sum(bits * each for bits, each in pays if each < math.inf)))
    return min(plans, default=None)


def outcome(scenario, plan):
    return sum(h.data_bits for h in scenario.heads if h.id in plan.unserved), plan.head_energy_j


@pytest.mark.usefixtures("no_allowance")
def test_every_feature_at_once_against_brute_force():
    seen = set()
    for scenario in map(random_scenario, range(120)):
        if (best := brute_force(scenario)) is None:
            with pytest.raises(NoPlanError):
                plan_for(scenario)
            seen.add("no plan")
            continue
        plan, problem = plan_for(scenario), formulate(scenario)
        assert outcome(scenario, plan) == pytest.approx(best)
        assert plan.optimal
        assert outcome(scenario, plan_for(scenario, "gamedf")) == pytest.approx(best)
        assert score(problem, anytime(problem, Effort(iterations=100)).tour)[1:3] == pytest.approx(
            best
        )
        seen |= {name for name in ("tour", "detours", "unserved", "skipped") if getattr(plan, name)}
    assert seen == {"no plan", "tour", "detours", "unserved", "skipped"}


@pytest.mark.usefixtures("no_allowance")
@pytest.mark.parametrize("solver", SOLVER_NAMES)
def test_no_solver_beats_the_optimum_or_breaks_its_bound(solver):
    for scenario in map(random_scenario, range(40)):
        try:
            plan = plan_for(scenario, solver)
        except NoPlanError:
            continue
        best, (unserved, energy_j) = brute_force(scenario), outcome(scenario, plan)
        assert unserved >= best[0]
        assert unserved > best[0] or plan.lower_bound <= best[1] * (1 + 1e-9) <= energy_j * (
            1 + 2e-9
        )


def test_one_visit_by_hand():
    scenario = replace(field([(1000, 0)], 0), uav=QUAD, wind=Wind(6, 270))
    cruise_j, hover_j = 180 * (1000 / 16 + 1000 / 4), 200 * 10
    stops_j = 2 * 180 * (10 / 1.5 + 1)
    assert plan_for(scenario).uav_energy_j == pytest.approx(
        cruise_j + stops_j + hover_j + 200 * 5 + 8 * 250 + 200 * (20 / 1.5 + 14)
    )


def test_a_leg_too_short_to_reach_cruise_by_hand():
    uav = replace(QUAD, accel_mps2=2, settle_s=0, takeoff_s=0, landing_s=0, hover_s=0)
    # 4 m of speeding up take 2 s, and so do 4 m of braking.
    assert plan_for(replace(field([(8, 0)], 0), uav=uav)).uav_energy_j == pytest.approx(
        2 * 4 * 180 + 8 * 250 + 200 * 20 / 1.5
    )


def test_required_heads_that_do_not_fit_name_both_energies():
    heads = (Head("far", Point(9000, 0), required=True),)
    with pytest.raises(NoPlanError, match=r"takes 101.8\d* Wh, and 72 Wh are available"):
        plan_for(Scenario(Point(0, 0), heads, QUAD))
    assert plan_for(Scenario(Point(0, 0), heads, replace(QUAD, battery_wh=101.9 / 0.8))).tour


def test_the_least_battery_for_all_heads_is_just_that():
    scenario = replace(field([(900, 0), (0, 700), (-300, -300)], 0), uav=QUAD, wind=Wind(5, 30))
    enough = enough_for_all(scenario)
    for share, visited in ((1 + 1e-9, 3), (1 - 1e-6, 2)):
        uav = replace(QUAD, battery_wh=enough.battery_wh * share)
        assert len(plan_for(replace(scenario, uav=uav)).tour) == visited


@pytest.mark.parametrize("side_m", [60, 400, 3000])
@pytest.mark.parametrize("max_range_m", [None, 150])
def test_pruned_links_hold_every_cheapest_path(side_m, max_range_m):
    rng, radio = random.Random(side_m), Radio(model="first_order", max_range_m=max_range_m)
    at = [*((rng.uniform(0, side_m), rng.uniform(0, side_m)) for _ in range(50)), (0, 0)]
    path = all_pairs(
        [[hop_j(radio, math.dist(a, b), b != (0, 0)) * (a != b) for b in at] for a in at]
    )
    costs = forwarding_costs(formulate(field(at[:-1], 10, radio=radio)), [5, 30])
    assert costs == pytest.approx(
        [min(row[5], row[30], row[-1]) for row in path[:-1]], abs=0, rel=1e-9
    )


def test_a_large_field_with_walls_a_courtyard_and_a_fence():
    rng = random.Random(0)
    heads = [(rng.uniform(-500, 500), rng.uniform(-500, 500)) for _ in range(150)]
    yard = (
        box(100, 100, 400, 130),
        box(100, 370, 400, 400),
        box(100, 100, 130, 400),
        box(370, 100, 400, 400),
    )
    zones = Zones((*yard, box(-300, -400, -250, 400)), (box(-450, -450, 450, 450),))
    scenario = field(heads, 20_000, zones=zones, wind=Wind(2, 100))
    plan = plan_for(scenario, iterations=500)

    def is_free(x, y):
        walled = (95 < x < 405 and 95 < y < 405) or (-305 < x < -245 and abs(y) < 405)
        return max(abs(x), abs(y)) < 445 and not walled

    assert set(plan.tour) == {f"ch{n}" for n, at in enumerate(heads, 1) if is_free(*at)}
    assert plan.optimal


def test_a_uav_that_has_strayed_into_a_margin_leaves_it_first():
    zones = Zones((box(40, -50, 60, 50),))
    scenario = field([], 500, zones=zones, uav_position=Point(62, 10), uav_height_m=20)
    corners = [(p.x_m, p.y_m) for p in plan_for(scenario).detours["fusion_center"]]
    assert np.array(corners) == pytest.approx(np.array([(65, 10), (65, 55), (35, 55)]), abs=0.02)
