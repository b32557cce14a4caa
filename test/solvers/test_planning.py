"""Plans against brute force, and the small hard cases."""

import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from uav_cluster_collect.model.errors import InputError, NoPlanError
from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.options import SOLVER_NAMES
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.scenario import Head, Scenario
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.solvers.forwarding import forwarding_costs

from support import all_pairs, brute_force, field, plan_for

# A small grid makes ties, shared spots and exact fits common.
points = st.builds(Point, st.integers(-6, 6), st.integers(-6, 6))
optimisers = pytest.mark.parametrize("solver", ["auto", "gamedf"])


@st.composite
def scenarios(draw):
    bits, required = st.sampled_from([1, 1, 0, 2.5, 7]), st.sampled_from([False] * 7 + [True])
    heads = [
        Head(f"ch{n}", draw(points), draw(bits), draw(required))
        for n in range(draw(st.integers(0, 6)))
    ]
    return Scenario(
        draw(points),
        tuple(heads),
        Uav(draw(st.integers(0, 45))),
        Radio(draw(st.sampled_from([1, 0.5]))),
        uav_position=draw(st.none() | points),
    )


@optimisers
@settings(max_examples=200)
@given(scenarios())
def test_least_energy_then_shortest_flight(solver, scenario):
    best = brute_force(scenario)
    if best is None:
        with pytest.raises(NoPlanError):
            plan_for(scenario, solver)
    else:
        plan = plan_for(scenario, solver)
        assert (plan.head_energy_j, plan.tour_length_m) == pytest.approx(best)
        assert plan.optimal


@pytest.mark.parametrize("solver", SOLVER_NAMES)
@settings(max_examples=40)
@given(scenarios())
def test_every_solver_has_a_valid_bound(solver, scenario):
    try:
        plan = plan_for(scenario, solver)
    except NoPlanError:
        return
    assert plan.lower_bound - 1e-6 <= brute_force(scenario)[0] <= plan.head_energy_j + 1e-6


@optimisers
@pytest.mark.parametrize(
    ("heads", "range_m", "visited", "energy_j"),
    [
        ([], 10, 0, 0),
        ([(1, 1)], 2.5, 0, 2),
        ([(3, 4)], 10, 1, 0),
        ([(3, 4)], 10 - 1e-9, 0, 25),
        ([(3, 4), (3, 4)], 10, 2, 0),
        ([(3, 4), (3, 4)], 9, 0, 50),
        ([(0, 0), (3, 4)], 0, 1, 25),
        ([(3, 4)], 0, 0, 25),
    ],
)
def test_small_hard_cases(solver, heads, range_m, visited, energy_j):
    plan = plan_for(field(heads, range_m), solver)
    assert (len(plan.tour), plan.head_energy_j) == (visited, energy_j)


@pytest.mark.parametrize("solver", SOLVER_NAMES)
def test_no_heads(solver):
    plan = plan_for(field([], 0), solver)
    assert (plan.tour, plan.routes, plan.optimal) == ((), {}, True)


def test_the_battery_is_a_limit_not_a_price():
    heads = Head("a", Point(500, 0), data_bits=5), Head("b", Point(0, 500), data_bits=10)
    assert set(plan_for(Scenario(Point(0, 0), heads, Uav(5000))).tour) == {"a", "b"}


def test_a_head_out_of_all_range_is_refused_by_name():
    with pytest.raises(InputError, match="'ch2' is out of range"):
        field([(3, 4), (1e10, 0)], 10)


@pytest.mark.parametrize("count", [8, 40])
def test_a_moved_field_gets_the_same_plan(count):
    rng = random.Random(count)
    heads = [(rng.randrange(-999, 999) / 10, rng.randrange(-999, 999) / 10) for _ in range(count)]
    moved = [(round(x + 493000, 1), round(y + 5180000, 1)) for x, y in heads]
    here = plan_for(field(heads, 400), iterations=200)
    there = plan_for(field(moved, 400, center=(493000, 5180000)), iterations=200)
    assert here == replace(there, solve_time_s=here.solve_time_s, flights=here.flights)


def test_gamedf_refuses_a_large_field_and_points_to_auto():
    with pytest.raises(InputError, match=r"at most 15 heads, not 16.*auto"):
        plan_for(field([(n, 0) for n in range(16)], 10), "gamedf")


def test_no_plan_says_what_is_needed():
    scenario = Scenario(Point(0, 0), (Head("a", Point(3, 4), required=True),), Uav(9))
    with pytest.raises(NoPlanError, match="takes 10 m, and the range is 9 m"):
        plan_for(scenario)


@pytest.mark.parametrize("shape", ["random", "line", "grid", "twins", "one spot"])
def test_sparse_links_hold_every_cheapest_path(shape):
    rng = random.Random(1)
    heads = {
        "random": [(rng.uniform(-50, 50), rng.uniform(-50, 50)) for _ in range(48)],
        "line": [(3 * n, 4 * n) for n in range(48)],
        "grid": [(n % 7, n // 7) for n in range(48)],
        "twins": [(rng.randrange(5), rng.randrange(5)) for _ in range(48)],
        "one spot": [(0, 0)] * 48,
    }[shape]
    at = [*heads, (0, 0)]
    path = all_pairs([[(a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 for b in at] for a in at])
    costs = forwarding_costs(formulate(field(heads, 10)), [5, 30])
    assert costs == pytest.approx([min(row[5], row[30], row[-1]) for row in path[:-1]])
