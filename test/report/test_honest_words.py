"""An empty tour gives its true reason, and a score is not passed off as joules."""

import random
import re
from dataclasses import replace

import pytest

from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.ground.place import LatLon
from uav_cluster_collect.model.ground.zones import Zones
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.report import round_trips
from uav_cluster_collect.report.grounded import why_grounded
from uav_cluster_collect.report.summary import summary
from uav_cluster_collect.solvers.forwarding import score
from uav_cluster_collect.solvers.planning import make_plan

from support import ROOT, box, field, plan_for

QUAD = Uav(battery_wh=100, cruise_power_w=180, speed_mps=10)


def reason(scenario, solver="auto"):
    plan = plan_for(scenario, solver)
    assert not plan.tour
    return why_grounded(scenario, plan)


def with_heads(scenario, *changes):
    heads = (replace(head, **each) for head, each in zip(scenario.heads, changes, strict=True))
    return replace(scenario, heads=tuple(heads))


def watt_hours(text):
    return [float(number) for number in re.findall(r"([\d.]+) Wh", text)]


def test_nothing_to_fly_for():
    near = field([(10, 0)], 100)
    assert reason(field([], 100)) == "there are no heads"
    assert reason(near, "direct").startswith("direct never flies")
    assert reason(with_heads(near, {"data_bits": 0})) == "no head has data to send"


def test_the_range():
    expected = "the nearest round trip, to ch2, is 60 m, and the range is 50 m"
    assert reason(field([(40, 0), (0, 30)], 50)) == expected


def test_the_zones():
    wall = Zones((box(40, -100, 60, 100),))
    assert reason(field([(50, 0)], 999, zones=wall)) == "the zones keep the UAV from every head"
    behind = reason(field([(50, 0), (100, 0)], 300, zones=wall))
    assert "to ch2, is 502.78 m, of which 302.78 m for the way around the zones" in behind
    assert behind.endswith("the range is 300 m; the zones keep the UAV from 1 head")


def test_nothing_in_reach_saves_energy():
    scenario = with_heads(field([(-10, 0), (500, 0)], 100), {"data_bits": 0}, {})
    assert reason(scenario) == (
        "no visit in reach saves energy; the nearest round trip that would, to ch2, is 1,000 m, "
        "and the range is 100 m"
    )
    fenced = replace(scenario, zones=Zones(keep_in=(box(-50, -50, 50, 50),)))
    assert reason(fenced) == "no visit saves energy; the zones keep the UAV from 1 head"


def test_the_wind_allowance_and_the_downloads():
    scenario = replace(field([(7500, 0)], 1), uav=QUAD)
    text = reason(scenario)
    flight, allowance, available = watt_hours(text)
    assert "for the allowance for wind and landing" in text
    assert flight < available == 80 < flight + allowance

    near = replace(field([(100, 0)], 1), uav=replace(QUAD, link_bps=1e6))
    text = reason(with_heads(near, {"data_bits": 2e9}))
    assert "100 Wh for downloading all of the round's data" in text


def test_a_low_charge_and_a_budget_are_named():
    scenario = replace(field([(100, 0)], 1), uav=QUAD)
    assert reason(replace(scenario, charge=0.15)).endswith("above the reserve at a charge of 15%")
    assert reason(replace(scenario, budget=3600)).endswith("this plan may spend 1 Wh")


def test_backlog_that_a_flight_could_not_download():
    scenario = replace(field([(5000, 0)], 1), uav=replace(QUAD, link_bps=1e6))
    assert "data of earlier rounds" in reason(with_heads(scenario, {"backlog_bits": 5e9}))


def test_a_gain_too_slight_for_a_new_plan():
    scenario = field([(1, 0), (-500, 0)], 10)
    plan = make_plan(scenario, SolveOptions(), keep_within=0.01)
    assert "ch1 fits, but no tour saves more than 0.00%" in why_grounded(scenario, plan)


def test_climbs_over_the_terrain(tmp_path):
    pytest.importorskip("rasterio")
    from hills import cliff, hilly

    scenario = hilly(tmp_path, cliff, heads="[{id: top, x: 400, y: 0}]")
    level = round_trips.RoundTrips(replace(scenario, terrain=None)).to(0).needed
    assert "for climbs over the terrain" in reason(replace(scenario, budget=level * 1.01))


def test_a_search_that_was_cut_short_says_so_after_a_few_round_trips(monkeypatch):
    rng, trips = random.Random(0), []
    scenario = field([(rng.uniform(0, 900), rng.uniform(0, 900)) for _ in range(300)], 5000)
    # Even a cancelled search makes a tour, so the empty one is borrowed from a UAV with no range.
    plan = replace(plan_for(scenario.with_range(1), iterations=1), lower_bound=0.0)
    monkeypatch.setattr(round_trips, "drain", lambda *trip: trips.append(trip) or 0.0)
    assert why_grounded(scenario, plan).startswith("the search was cut short")
    assert len(trips) <= 5


@pytest.mark.parametrize("seed", range(60))
def test_the_reason_agrees_with_the_planner(seed):
    rng = random.Random(seed)
    points = [(rng.uniform(-900, 900), rng.uniform(-900, 900)) for _ in range(6)]
    radio = rng.choice([Radio(), Radio(model="first_order"), Radio(max_range_m=600)])
    scenario = with_heads(
        replace(field(points, 1, radio=radio), uav=replace(QUAD, battery_wh=rng.uniform(4, 14))),
        *({"data_bits": rng.choice([0, 0, 5])} for _ in points),
    )
    problem, trips = formulate(scenario), round_trips.RoundTrips(scenario)
    helps = [score(problem, [head])[1:3] < score(problem, [])[1:3] for head in range(6)]
    assert trips.worth_a_visit().tolist() == helps
    fits = [trips.to(head).needed <= scenario.available for head in range(6)]
    assert fits == trips.in_reach.tolist()
    assert bool(plan_for(scenario).tour) == any(trips.in_reach & helps)


@pytest.mark.parametrize(
    ("changes", "is_score"),
    [
        ({}, False),
        ({"origin": LatLon(44, 5)}, True),
        ({"uav": QUAD}, True),
        ({"uav": QUAD, "radio": Radio(max_range_m=500)}, True),
        ({"uav": QUAD, "radio": Radio(c_ch=1e-11)}, False),
        ({"uav": QUAD, "radio": Radio(model="first_order")}, False),
    ],
)
def test_the_summary_calls_a_score_a_score(changes, is_score):
    scenario = replace(field([(10, 0), (9000, 0)], 100), **changes)
    text = summary(scenario, plan_for(scenario))
    assert text.count("not real joules; --radio first_order") == is_score


@pytest.mark.parametrize(
    "command", ["plan", "plan --json", "sweep", "sweep --json", "plot -o a.png", "export -o a.plan"]
)
def test_every_command_says_it_once(cli, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name, *options = command.split()
    for more, times in (([], 1), (["--radio=first_order"], 0)):
        result = cli(name, ROOT / "examples/sensors.csv", "--range-m=1500", *options, *more)
        assert result.status == 0
        assert (result.out + result.err).count("not real joules") == times


def test_json_leaves_the_reason_to_stderr(cli):
    result = cli("plan", "paper_5", "--range-m=5", "--json")
    assert result.json["tour"] == []
    assert "the tour is empty: the nearest round trip, to ch2, is 5.66 m" in result.err
