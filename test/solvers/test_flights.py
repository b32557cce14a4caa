"""Several flights in a round, held to a brute force that shares no code with the package."""

import math
import random
from dataclasses import replace
from itertools import pairwise, permutations, product

import pytest
from shapely.geometry import LineString, Polygon

from uav_cluster_collect import NoPlanError, lifetime, load_scenario
from uav_cluster_collect.formats.exports.plan_json import plan_from_dict, plan_to_dict
from uav_cluster_collect.model.check import PlanCheckError, check_plan
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.ground.zones import Zones
from uav_cluster_collect.model.itinerary import by_flight, waypoints
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.solvers.anytime import anytime
from uav_cluster_collect.solvers.auto import auto
from uav_cluster_collect.solvers.base import Effort
from uav_cluster_collect.solvers.forwarding import score
from uav_cluster_collect.solvers.planning import make_plan

from fields import with_radii
from hills import hilly
from support import all_pairs, box, field, plan_for

CROSS = [(100, 0), (0, 100), (-100, 0), (0, -100)]


def random_field(seed, size):
    """The first flight may start elsewhere, and with less charge."""
    rng = random.Random(seed)
    points = [(rng.randint(-9, 9), rng.randint(-9, 9)) for _ in range(size)]
    scenario = field(points, rng.randint(12, 34)).with_flights(rng.randint(2, 3))
    heads = (
        replace(head, data_bits=rng.choice([0, 1, 1, 5]), required=rng.random() < 0.1)
        for head in scenario.heads
    )
    scenario = replace(scenario, heads=tuple(heads))
    if seed % 2:
        return replace(scenario, uav_position=Point(2, -1), charge=rng.uniform(0.3, 1))
    return scenario


def brute_force(scenario):
    """Return the least energy, then the fewest landings, then the least length; or None."""
    heads, uav = scenario.heads, scenario.uav
    at = [(p.x_m, p.y_m) for p in scenario.positions().values()]
    path = all_pairs([[math.dist(a, b) ** 2 for b in at] for a in at])
    starts = [(scenario.start.x_m, scenario.start.y_m), *[at[-1]] * (uav.flights - 1)]
    limits = [uav.range_m * scenario.charge, *[uav.range_m] * (uav.flights - 1)]
    plans = []
    for flight_of in product(range(-1, uav.flights), repeat=len(heads)):
        groups = [[i for i, n in enumerate(flight_of) if n == k] for k in range(uav.flights)]
        lengths = [
            min(
                sum(math.dist(a, b) for a, b in pairwise([start, *(at[i] for i in order), at[-1]]))
                for order in permutations(group)
            )
            for start, group in zip(starts, groups, strict=True)
        ]
        fits = all(m <= most * (1 + 1e-13) for m, most in zip(lengths, limits, strict=True))
        if fits and not any(h.required and n < 0 for h, n in zip(heads, flight_of, strict=True)):
            sinks = [-1, *(i for group in groups for i in group)]
            energy = sum(h.data_bits * min(path[i][j] for j in sinks) for i, h in enumerate(heads))
            plans.append((round(energy, 7), sum(map(bool, groups[1:])), sum(lengths)))
    return min(plans, default=None)


@pytest.mark.parametrize("seed", range(40))
def test_small_fields_are_exact(seed):
    scenario = random_field(seed, 3 + seed % 4)
    if not (best := brute_force(scenario)):
        with pytest.raises(NoPlanError, match=r"required heads does not fit into . flights"):
            plan_for(scenario)
        return
    plan = plan_for(scenario)
    assert plan.optimal
    assert (plan.head_energy_j, len(plan.flights[1:]), plan.tour_length_m) == pytest.approx(best)


def test_the_search_finds_the_exact_energy_and_its_bound_holds():
    gaps = []
    for seed in range(30):
        scenario = random_field(seed, 13)
        optional = tuple(replace(head, required=False) for head in scenario.heads)
        problem = formulate(replace(scenario, heads=optional))
        best = score(problem, auto(problem, Effort()).tour)
        found = anytime(problem, Effort(iterations=5000))
        assert score(problem, found.tour)[:4] == pytest.approx(best[:4])
        assert found.lower_bound <= best.energy + 1e-6
        gaps.append(1 - found.lower_bound / best.energy if best.energy else 0)
    assert sum(gaps) / len(gaps) < 0.5


def test_planning_together_beats_one_flight_after_another():
    """The best single flight takes both of the near heads, and each far one needs a flight."""
    scenario = field([(4, 1), (4, -1), (3, 4), (3, -4)], 12.5, radio=Radio(max_range_m=0.5))
    heads = (replace(h, data_bits=b) for h, b in zip(scenario.heads, (3, 3, 2, 2), strict=True))
    scenario = replace(scenario, heads=tuple(heads))
    assert set(plan_for(scenario).tour) == {"ch1", "ch2"}
    both = plan_for(scenario.with_flights(2))
    assert {frozenset(f.heads) for f in both.flights} == {
        frozenset({"ch1", "ch3"}),
        frozenset({"ch2", "ch4"}),
    }


@pytest.mark.parametrize("copies", [1, 6])
def test_no_more_flights_than_gain_something(copies):
    points = [(x + n / 10, y) for x, y in CROSS for n in range(copies)]
    plan = plan_for(field(points, 350).with_flights(7), iterations=3000)
    assert (len(plan.flights), plan.head_energy_j, plan.optimal) == (2, 0, True)


def test_a_flat_first_battery_is_changed_before_anything_is_flown():
    plan = plan_for(replace(field(CROSS, 210).with_flights(3), charge=0.5))
    assert [len(flight.stops) for flight in plan.flights] == [0, 1, 1]


def test_the_heads_that_have_waited_are_flown_to_first():
    scenario = field(CROSS, 210).with_flights(4)
    heads = (replace(head, rounds_waited=int(head.id == "ch3")) for head in scenario.heads)
    assert plan_for(replace(scenario, heads=tuple(heads))).tour[0] == "ch3"


def test_a_warm_start_keeps_its_flights():
    scenario, warm = (
        field(CROSS, 350).with_flights(2),
        ["ch2", "ch3", "fusion_center", "ch1", "ch4"],
    )
    plan = make_plan(scenario, SolveOptions(), warm_start=warm, keep_within=0.02)
    assert {frozenset(f.heads) for f in plan.flights} == {frozenset(warm[:2]), frozenset(warm[3:])}


def test_the_checker_holds_each_flight_to_its_own_battery():
    scenario = field(CROSS, 350).with_flights(2)
    plan = plan_for(scenario)
    for wrong, fault in (
        (scenario.with_flights(1), "too many flights"),
        (replace(scenario, later_budget=300), "over the budget"),
        (replace(scenario, charge=0.9), "over the budget"),
    ):
        with pytest.raises(PlanCheckError, match=fault):
            check_plan(wrong, plan)


def test_each_way_home_goes_round_the_zones_also_when_read_back():
    walls = box(40, -20, 50, 20), box(-50, -20, -40, 20)
    scenario = field([(100, 0), (-100, 0)], 260, zones=Zones(walls, margin_m=1)).with_flights(2)
    plan = plan_from_dict(plan_to_dict(plan_for(scenario)))
    check_plan(scenario, plan)
    assert len(plan.flights) == 2
    for flight in by_flight(scenario, plan):
        line = LineString([(0, 0), *((w.at.x_m, w.at.y_m) for w in waypoints(*flight))])
        assert line.length == pytest.approx(flight[1].tour_length_m)
        assert not any(Polygon([(p.x_m, p.y_m) for p in w]).intersects(line) for w in walls)


def test_over_terrain_each_flight_has_room_for_its_climbs(tmp_path):
    scenario = hilly(tmp_path)
    ample = plan_for(replace(scenario, uav=replace(scenario.uav, battery_wh=500)))
    uav = replace(scenario.uav, battery_wh=ample.uav_energy_j / 3600)
    one, three = (plan_for(replace(scenario, uav=uav).with_flights(n)) for n in (1, 3))
    assert three.head_energy_j < one.head_energy_j
    assert len(three.flights) > 1
    assert all(flight.uav_energy_j <= uav.usable(1) for flight in three.flights)


def test_each_flight_stands_off():
    """Overhead no head is in reach. From 90 m out, a head hands over across 10 m."""
    plan = plan_for(with_radii(field(CROSS, 180), 50).with_flights(4), iterations=200)
    assert plan.head_energy_j == pytest.approx(4 * 10**2, rel=1e-3)
    assert [flight.length_m for flight in plan.flights] == pytest.approx([180] * 4)


@pytest.mark.parametrize("size", [10, 40])
def test_stops_gain_over_overhead_and_a_second_flight_over_one(size):
    rng = random.Random(size)
    points = [(rng.uniform(-100, 100), rng.uniform(-100, 100)) for _ in range(size)]
    one = with_radii(field(points, 300), 30)
    stops, overhead = (
        plan_for(one.with_flights(2), s, iterations=500) for s in ("auto", "overhead")
    )
    assert stops.head_energy_j < overhead.head_energy_j
    assert stops.head_energy_j < 0.7 * plan_for(one, iterations=500).head_energy_j


def test_a_second_flight_lengthens_the_life():
    one, two = (
        lifetime(load_scenario("paper_10", range_m=20, head_battery_j=1e5, flights=n))
        for n in (1, 2)
    )
    assert two.rounds > 2 * one.rounds
    assert two.rounds >= 0.99 * two.upper_bound
    assert all(len(plan.flights) == 2 for plan in two.plans)


def test_the_baselines():
    scenario = field(CROSS, 350).with_flights(3)
    assert len(plan_for(scenario, "wsn-oriented").flights) == 2
    assert len(plan_for(with_radii(scenario, 5), "wsn-oriented", iterations=50).tour) == 4
    assert len(plan_for(scenario, "max-visit").tour) == 4
    for solver in ("gamedf", "uav-oriented"):
        plan = plan_for(scenario, solver)
        assert (len(plan.flights), plan.optimal) == (1, False)
        assert plan.warnings == (f"{solver} plans only one flight",)
    with pytest.raises(NoPlanError, match=r"every head does not fit into 3 flights of 210.0 m"):
        plan_for(scenario.with_range(210), "wsn-oriented")


@pytest.mark.parametrize("flights", [0, -1, 51, 2.5, math.nan])
def test_a_wrong_number_is_refused(flights):
    with pytest.raises(InputError, match="flights must be"):
        Uav(10, flights=flights)
