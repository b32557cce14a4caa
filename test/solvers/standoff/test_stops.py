"""Plans with stops, held to sums and searches that share no code with the package."""

import csv
import math
from dataclasses import replace
from itertools import pairwise, permutations, product

import numpy as np
import pytest
import shapely
from scipy.optimize import minimize

from uav_cluster_collect import lifetime, load_scenario
from uav_cluster_collect.model.check import PlanCheckError, check_plan
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.ground.zones import Zones
from uav_cluster_collect.model.itinerary import flight_line
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.model.wind import Wind

from fields import with_radii
from hills import clearances_m, hilly, rolling
from support import all_pairs, box, field, plan_for, public_data, subsets_of


def xy(point):
    return point.x_m, point.y_m


def scattered(seed, count, radius_m, range_m):
    points = np.random.default_rng(seed).uniform(-10, 10, (count, 2)).tolist()
    return with_radii(field(points, range_m), radius_m)


def recomputed(scenario, plan, a_bit=lambda level_m, is_handover: level_m**2):
    """Return the flight's length and the heads' energy, from the stops and the routes alone."""
    at = {name: xy(place) for name, place in scenario.positions().items()}
    stops = [stop for flight in plan.flights for stop in flight.stops]
    stop_of = {name: xy(stop.at) for stop in stops for name in stop.heads}
    way = [at["fusion_center"], *(xy(stop.at) for stop in stops), at["fusion_center"]]
    energy_j = 0.0
    for head in scenario.heads:
        path = [head.id, *plan.routes[head.id]]
        cost = sum(a_bit(math.dist(at[a], at[b]), False) for a, b in pairwise(path))
        if path[-1] in stop_of:
            cost += a_bit(math.dist(at[path[-1]], stop_of[path[-1]]), True)
        energy_j += head.data_bits * cost
        if head.id in stop_of:
            assert math.dist(at[head.id], stop_of[head.id]) <= head.collect_radius_m + 1e-6
    return sum(math.dist(a, b) for a, b in pairwise(way)), energy_j


def least_for(heads, loads, radius_m, range_m):
    """For one order and one choice of routes, the stops are a convex problem."""

    def spare_m(stops):
        legs = np.diff([(0, 0), *stops.reshape(-1, 2), (0, 0)], axis=0)
        return range_m - np.sqrt((legs**2).sum(axis=1) + 1e-12).sum()

    def hops_m2(stops):
        return ((stops.reshape(-1, 2) - heads) ** 2).sum(axis=1)

    limits = [{"type": "ineq", "fun": f} for f in (spare_m, lambda s: radius_m**2 - hops_m2(s))]
    found = minimize(lambda s: loads @ hops_m2(s), 0.9 * heads.ravel(), constraints=limits)
    fits = spare_m(found.x) > -1e-5 and hops_m2(found.x).max() < radius_m**2 + 1e-5
    return found.fun if fits else math.inf


def brute_force(scenario):
    heads = np.array([xy(head.position) for head in scenario.heads])
    at, count = [*heads, (0, 0)], len(heads)
    path = all_pairs([[math.dist(a, b) ** 2 for b in at] for a in at])
    limits = scenario.heads[0].collect_radius_m, scenario.uav.range_m
    least = sum(row[-1] for row in path)
    for visited in filter(None, subsets_of(count)):
        for sinks in product(*([h] if h in visited else [*visited, -1] for h in range(count))):
            forwarding = sum(path[head][sink] for head, sink in enumerate(sinks))
            for order in permutations(visited):
                if order[0] <= order[-1] and forwarding < least:
                    loads = np.array([sinks.count(head) for head in order])
                    least = min(least, forwarding + least_for(heads[[*order]], loads, *limits))
    return least


@pytest.mark.parametrize(
    ("name", "range_m", "most_j"),
    [("paper_5", 20, 71.15), ("paper_7", 20, 31.185), ("paper_10", 30, 20.85)],
)
def test_the_papers_fields_with_no_limit_on_the_radius(name, range_m, most_j):
    scenario = load_scenario(name, range_m=range_m, collect_radius_m=1e6)
    plan = plan_for(scenario, iterations=3000)
    length_m, energy_j = recomputed(scenario, plan)
    assert length_m == pytest.approx(plan.tour_length_m)
    assert length_m <= range_m
    assert energy_j == pytest.approx(plan.head_energy_j)
    assert energy_j <= most_j


@pytest.mark.parametrize("seed", range(2, 8))
def test_it_matches_brute_force_and_the_bound_stays_below(seed):
    scenario = scattered(seed, 4, (1.5, 4, 50)[seed % 3], 12 + 3 * seed)
    plan, least_j = plan_for(scenario, iterations=1000), brute_force(scenario)
    assert recomputed(scenario, plan)[1] == pytest.approx(plan.head_energy_j)
    assert plan.head_energy_j == pytest.approx(least_j, rel=2e-3, abs=1e-4)
    assert plan.lower_bound <= least_j + 1e-4
    assert not plan.optimal or plan.lower_bound == plan.head_energy_j


@pytest.mark.parametrize("seed", range(12))
def test_it_is_never_worse_than_overhead(seed):
    scenario = scattered(seed, 6 + 2 * seed, (0.01, 0.5, 3)[seed % 3], 20 + 4 * seed)
    overhead = plan_for(scenario, "overhead", iterations=100)
    assert overhead.places() == {name: scenario.positions()[name] for name in overhead.tour}
    assert plan_for(scenario, iterations=100).head_energy_j <= overhead.head_energy_j * (1 + 1e-9)


@pytest.mark.parametrize("solver", ["auto", "wsn-oriented"])
@pytest.mark.parametrize("radius_m", [1e-9, 1e-3])
def test_a_required_head_is_kept_however_small_its_radius(solver, radius_m):
    scenario = field([(-100, -203), (349, 7), (40, 400)], 9000, wind=Wind(2.0, 33.0))
    heads = (replace(head, required=True) for head in with_radii(scenario, radius_m).heads)
    assert len(plan_for(replace(scenario, heads=tuple(heads)), solver, iterations=30).tour) == 3


@pytest.mark.parametrize("waiting", ["ch1", "ch3"])
def test_from_beside_the_pad_a_head_that_has_waited_comes_first(waiting):
    scenario = with_radii(field([(100, -60), (150, 0), (100, 60)], 350), 30)
    heads = (replace(h, required=True, backlog_bits=h.id == waiting) for h in scenario.heads)
    scenario = replace(scenario, heads=tuple(heads), uav_position=Point(0.5, 1.0))
    assert plan_for(scenario, iterations=100).tour[0] == waiting


def test_a_radius_of_nothing_changes_nothing():
    plain = load_scenario("paper_10")
    with_none, with_zero = plan_for(plain), plan_for(with_radii(plain, 0.0))
    assert replace(with_zero, solve_time_s=0) == replace(with_none, solve_time_s=0)


def test_the_same_seed_gives_the_same_stops():
    first, second = (plan_for(scattered(1, 30, 2, 50), iterations=200) for _ in range(2))
    assert first.flights == second.flights


def test_the_checker_refuses_a_stop_that_has_been_moved():
    scenario = with_radii(field([(10, 0)], 16), 3)
    plan = plan_for(scenario)
    ((length_m, (stop,), *_),) = plan.flights
    assert xy(stop.at) == pytest.approx((8, 0), abs=1e-4)
    aside = plan.flights[0]._replace(stops=(stop._replace(at=Point(0, length_m / 2)),))
    with pytest.raises(PlanCheckError, match="too far from its stop"):
        check_plan(with_radii(scenario, 1), plan)
    with pytest.raises(PlanCheckError, match="the head energy is wrong"):
        check_plan(scenario, replace(plan, flights=(aside,)))


def test_heads_share_a_stop_where_stopping_costs():
    points = (500, -15), (500, 15), (515, 0)
    scenario = with_radii(field(points, 0), 60)
    uav = replace(load_scenario("orchard").uav, hover_s=2.0, accel_mps2=1.0)
    for battery_wh in np.arange(5.0, 14.0, 0.1):
        less = replace(scenario, uav=replace(uav, battery_wh=battery_wh))
        if len((plan := plan_for(less, iterations=200)).tour) > 1:
            break
    ((stop,),) = (flight.stops for flight in plan.flights)
    assert stop.hold_s == pytest.approx(2.0 * len(stop.heads))


def test_a_head_inside_a_zone_is_heard_from_outside():
    zones = Zones(keep_out=(box(80, -20, 120, 20),))
    scenario = field([(100, 0), (200, 30)], 450, zones=zones)
    assert plan_for(scenario).tour == ("ch2",)
    assert plan_for(with_radii(scenario, 10)).tour == ("ch2",)
    plan = plan_for(with_radii(scenario, 40), iterations=200)
    assert set(plan.tour) == {"ch1", "ch2"}
    line = shapely.LineString([xy(point.stop.at) for point in flight_line(scenario, plan)])
    assert not line.intersects(shapely.box(80.01, -19.99, 119.99, 19.99))
    assert line.length <= 450


@pytest.mark.parametrize("delivery", [(), ((40.0, 1.0), (120.0, 0.5))])
def test_first_order_pays_for_the_slant_hop_and_its_repeats(delivery):
    radio = Radio(model="first_order", max_range_m=100.0, delivery=delivery)
    scenario = with_radii(field([(300, 0), (330, 50)], 0, radio=radio), 500)
    scenario = replace(scenario, uav=Uav(520, altitude_m=60.0))
    plan = plan_for(scenario, iterations=200)

    def a_bit(level_m, is_handover):
        hop_m = math.hypot(level_m, 60 * is_handover)
        assert hop_m <= 100
        amplifier = 10e-12 * hop_m**2 if hop_m < math.sqrt(10 / 0.0013) else 0.0013e-12 * hop_m**4
        share = np.interp(hop_m, *zip(*delivery, strict=True)) if delivery else 1.0
        return (50e-9 * (2 - is_handover) + amplifier) / share

    assert not plan.unserved
    assert recomputed(scenario, plan, a_bit)[1] == pytest.approx(plan.head_energy_j)
    too_short = replace(scenario, uav=Uav(430, altitude_m=60.0))  # 85 m off, and 104 m slant.
    assert plan_for(too_short, iterations=200).unserved == ("ch1", "ch2")


def test_a_crosswind_is_paid_for_by_the_wind_triangle():
    scenario = with_radii(field([(0, 400)], 0, wind=Wind(3.0, 270.0)), 200)
    plan = plan_for(replace(scenario, uav=Uav(750, speed_mps=5.0)), iterations=100)
    assert xy(plan.places()["ch1"]) == pytest.approx((0, 750 / 2 * 4 / 5), abs=0.01)


def test_stops_over_terrain_clear_the_ground_and_save_energy(tmp_path):
    plain = hilly(tmp_path, uav="{preset: x500, hover_s: 2, battery_wh: 28}")
    scenario = with_radii(plain, 120)
    plan = plan_for(scenario, iterations=200)
    line = [(*xy(point.stop.at), point.z_m) for point in flight_line(scenario, plan)]
    assert clearances_m(line, rolling).min() >= 15
    assert plan.head_energy_j < 0.5 * plan_for(scenario, "overhead").head_energy_j


def test_stops_lengthen_a_networks_life():
    overhead = load_scenario("paper_5", range_m=20, head_battery_j=1e5)
    near = lifetime(with_radii(overhead, 3), iterations=100)
    assert lifetime(overhead).upper_bound < near.rounds <= near.upper_bound


@pytest.mark.parametrize("name", ["concentricCircles1", "rotatingDiamonds2", "team1_100rdmRad"])
def test_hearing_every_head_is_the_close_enough_salesman(name):
    folder = public_data("close_enough")
    rows = csv.DictReader((folder / "best_known.csv").read_text().splitlines())
    best = next(row for row in rows if row["instance"] == name)
    table = np.loadtxt(folder / f"{name}.txt", comments="//").tolist()
    scenario = field([r[:2] for r in table], 1e4, (float(best["depot_x"]), float(best["depot_y"])))
    heads = (replace(h, collect_radius_m=r[3]) for h, r in zip(scenario.heads, table, strict=True))
    scenario = replace(scenario, heads=tuple(heads))
    plan = plan_for(scenario, "wsn-oriented", iterations=3000)
    assert len(plan.tour) == len(table)
    assert 0.9999 < recomputed(scenario, plan)[0] / float(best["best_known"]) < 1.005


def test_a_circle_of_heads_is_heard_by_its_inner_polygon():
    angles = np.linspace(0, math.tau, 12, endpoint=False)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    scenario = with_radii(field((100 * ring[1:]).tolist(), 1e4, center=(90, 0)), 10)
    plan = plan_for(scenario, "wsn-oriented", iterations=300)
    assert plan.tour_length_m == pytest.approx(24 * 90 * math.sin(math.pi / 12), rel=1e-6)
