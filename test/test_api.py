import math
from itertools import pairwise, permutations

import numpy as np
import pytest

import uav_cluster_collect as ucc

from support import all_pairs, brute_force


def test_load_plan_and_read():
    scenario = ucc.load_scenario("paper_7", range_m=25)
    plan = ucc.plan(scenario, solver="gamedf", seed=3)
    assert (type(scenario), type(plan)) == (ucc.Scenario, ucc.Plan)
    assert (plan.head_energy_j, plan.tour_length_m) == pytest.approx(brute_force(scenario))


def test_each_failure_has_its_class():
    scenario = ucc.load_scenario("paper_7", range_m=1)
    with pytest.raises(ucc.NoPlanError, match="visiting every head takes"):
        ucc.plan(scenario, solver="wsn-oriented")
    with pytest.raises(ucc.InputError, match="iterations must be a whole number"):
        ucc.plan(scenario, iterations=1.5)
    with pytest.raises(ucc.InputError, match=r"^range_m must be at least 0"):
        ucc.load_scenario("paper_7", range_m=-1)
    with pytest.raises(TypeError, match="what load_scenario returns"):
        ucc.plan("paper_7")


def test_arrays_make_the_scenario_that_a_file_does():
    orchard = ucc.load_scenario("orchard")
    columns = {key: [getattr(h, key) for h in orchard.heads] for key in ("id", "data_bits")}
    uav = {"battery_wh": 24, "speed_mps": 10, "cruise_power_w": 125, "hover_power_w": 140}
    built = ucc.build_scenario(
        np.array([(head.position.x_m, head.position.y_m) for head in orchard.heads]),
        heads=columns | {"required": np.arange(12) == 3, "battery_j": None},
        uav=uav | {"hover_s": np.float32(5), "altitude_m": 30, "link_bps": 2e7},
        radio={"model": "first_order", "max_range_m": 250},
        wind={"speed_mps": 4, "from_deg": 270},
        keep_out=np.array([[(190, -170), (330, -140), (380, 200), (180, 210)]]),
        origin={"lat": 46.78, "lon": -117.08},
    )
    assert built == orchard


@pytest.mark.parametrize(
    ("positions", "more", "cause"),
    [
        ([(1, 2, 3)], {}, r"positions must be pairs .* \(1, 3\)"),
        ([(1, 2), (3,)], {}, "positions must be pairs of numbers"),
        ([(1, 2), (math.nan, 0)], {}, "row 1: x must be"),
        (np.zeros((20_001, 2)), {}, "the limit is 20,000"),
        ([(1, 2)], {"fusion_center": 3}, "fusion_center must be"),
        ([(1, 2)], {"range_m": None}, "give the UAV a range_m"),
        ([(1, 2)], {"heads": {"data_bits": [1, 2]}}, "one for each of the 1 heads"),
        ([(1, 2), (3, 4)], {"heads": {"data_bits": [1, -2]}}, "row 1: data_bits must be at least"),
        ([(1, 2), (3, 4)], {"heads": {"id": "a"}}, "the id 'a' is repeated"),
        ([(1, 2)], {"heads": {"x": 3}}, "heads cannot have 'x'"),
        ([(1, 2)], {"heads": {"databits": 3}}, "did you mean 'data_bits'"),
        ([(1, 2)], {"heads": ["a"]}, "heads must map keys to values"),
        ([(1, 2)], {"heads": {"id": [math.nan]}}, "row 0: the head has no 'id'"),
        ([(1, 2)], {"range_m": "300"}, "range_m must be a number"),
        ([(1, 2)], {"keep_out": object()}, "a zone of keep_out must be pairs"),
        ([(1, 2)], {"wnid": {}}, "did you mean 'wind'"),
        ([(1, 2)], {"keep_out": [(5, 5), (6, 5), (6, 6)]}, "a zone of keep_out must be pairs"),
    ],
)
def test_wrong_arrays_are_refused_with_the_cause(positions, more, cause):
    with pytest.raises(ucc.InputError, match=cause):
        ucc.build_scenario(positions, **{"range_m": 10} | more)


@pytest.mark.parametrize("seed", range(8))
def test_any_tour_is_scored_as_given_and_as_by_hand(seed):
    chance, count = np.random.default_rng(seed), 6 if seed % 2 else 25
    at, bits = chance.uniform(-50, 50, (count, 2)), chance.uniform(1, 9, count)
    scenario = ucc.build_scenario(at, fusion_center=(3, 4), range_m=1e4, heads={"data_bits": bits})
    tour = chance.permutation(count)[: seed % 5]
    scored, places = ucc.score_tour(scenario, tour), [*at, (3, 4)]
    cost = all_pairs([[math.dist(a, b) ** 2 for b in places] for a in places])
    energy_j = sum(bits[n] * min(cost[n][sink] for sink in (*tour, -1)) for n in range(count))
    length_m = sum(math.dist(places[a], places[b]) for a, b in pairwise([-1, *tour, -1]))
    assert scored.tour == tuple(map(str, tour))
    assert (scored.head_energy_j, scored.tour_length_m) == pytest.approx((energy_j, length_m))
    assert (scored.solver, scored.optimal) == ("given", False)


@pytest.mark.parametrize(
    "field",
    [
        {"file": "paper_10"},
        {"file": "paper_10", "range_m": 20, "flights": 3},
        {"file": "orchard"},
        {"file": "orchard", "head_battery_j": 1e4, "flights": 2},
    ],
)
def test_our_own_tour_scores_what_it_was_planned_at(field):
    scenario = ucc.load_scenario(**field)
    best = ucc.plan(scenario)
    scored = ucc.score_tour(scenario, ["fusion_center", *best.sequence, "fusion_center"])
    assert (scored.flights, scored.routes) == (best.flights, best.routes)
    assert (scored.head_energy_j, scored.optimal) == (pytest.approx(best.head_energy_j), True)
    assert ucc.score_tour(scenario, best.sequence[::-1]).sequence == best.sequence[::-1]


@pytest.mark.parametrize(
    ("name", "tour", "kind", "cause"),
    [
        ("paper_5", ["ch3"], ucc.NoPlanError, "has 15.0 m to spend, and the tour takes 23.3 m"),
        (
            "paper_5",
            ["ch2", "fusion_center", "ch4"],
            ucc.NoPlanError,
            "2 flights, and flights is 1",
        ),
        ("paper_5", [1], ucc.InputError, "names 1; the scenario's heads are ch1, ch2"),
        ("paper_5", ["ch2", "ch2"], ucc.InputError, "ch2 more than once"),
        ("paper_5", "ch2", TypeError, "a list of ids"),
        ("orchard", ["gate"], ucc.NoPlanError, "leaves out east"),
        ("orchard", ["barn", "east"], ucc.NoPlanError, "the zones keep the UAV from barn"),
        ("orchard", ["west", "east", "creek", "mast"], ucc.NoPlanError, r"19.20 Wh to spend"),
    ],
)
def test_a_tour_that_cannot_be_flown_is_refused_with_the_cause(name, tour, kind, cause):
    with pytest.raises(kind, match=cause):
        ucc.score_tour(ucc.load_scenario(name), tour)


def test_a_tour_fits_to_the_last_digit_and_with_radii_stops_overhead():
    assert ucc.score_tour(ucc.build_scenario([(3, 4)], range_m=10), [0]).optimal
    with pytest.raises(ucc.NoPlanError, match="takes slightly more"):
        ucc.score_tour(ucc.build_scenario([(3, 4)], range_m=9.9999), [0])
    scenario = ucc.build_scenario([(3, 4)], range_m=10, heads={"collect_radius_m": 2})
    assert ucc.score_tour(scenario, [0]).tour_length_m == 10


def test_a_table_of_floats_with_blanks_reads_as_its_author_meant():
    table = {"id": np.array([7.0, 8.0]), "required": [1.0, 0.0], "battery_j": [math.nan, 5.0]}
    built = ucc.build_scenario([(1, 2), (3, 4)], range_m=99, heads=table, keep_out=None)
    read = [(head.id, head.required, head.battery_j) for head in built.heads]
    assert read == [("7", True, None), ("8", False, 5)]
    assert ucc.score_tour(built, np.array([8.0, 7.0])).tour == ("8", "7")
    places = [head.position for head in built.heads]
    again = ucc.build_scenario(places, fusion_center=built.fusion_center, range_m=99, heads=table)
    assert again == built


def test_no_tour_that_can_be_scored_beats_a_proven_plan_in_a_wind():
    refusals = set()
    for seed in range(4):
        scenario = ucc.build_scenario(
            np.random.default_rng(seed).uniform(-500, 500, (4, 2)),
            uav={"preset": "x500", "battery_wh": 42},
            wind={"speed_mps": 2, "from_deg": 270},
        )
        energies_j = []
        for tour in (tour for size in range(5) for tour in permutations(range(4), size)):
            try:
                energies_j.append(ucc.score_tour(scenario, tour).head_energy_j)
            except ucc.NoPlanError as error:
                refusals.add(str(error)[:25])
        assert min(energies_j) == pytest.approx(ucc.plan(scenario).head_energy_j)
    assert "the tour fits the battery" in refusals
