"""Seeded missions for the soak: a field, a world that differs from it, and faults."""

import cmath
import math
import random
from dataclasses import dataclass, replace

import numpy as np

from uav_cluster_collect.mission.energy.outlook import Outlook
from uav_cluster_collect.mission.energy.way_home import WayHome
from uav_cluster_collect.mission.messages import ORIGIN, Position
from uav_cluster_collect.model.allowance import least_allowance
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.ground.zones import Zones
from uav_cluster_collect.model.itinerary import Waypoint
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV, Head, Scenario
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.model.wind import Wind
from uav_cluster_collect.sim.faults import Faults, Spans
from uav_cluster_collect.sim.rehearsal import PLANNER
from uav_cluster_collect.sim.truth import Truth

from fields import with_radii

FAULTS_WITHIN_S = 300.0
# A visit is sure if it fits this share of the battery, since a guard cannot know the drain.
SURE_SHARE = 0.7


@dataclass(frozen=True)
class Mission:
    scenario: Scenario
    truth: Truth
    faults: Faults
    seed: int
    rounds: int = 2  # Of sensing.
    # The wind is beyond its margin, so the UAV has only to land under control.
    in_a_gale: bool = False


def mission(seed: int) -> Mission:
    rng = random.Random(seed)
    scenario, in_a_gale = _scenario(rng), rng.random() < 0.1
    truth, faults = _truth(rng, scenario, in_a_gale=in_a_gale), _faults(rng, scenario)
    rounds = rng.choice([2, 2, 2, 3])
    sinks = _sure_visits(scenario, truth.wind or scenario.wind, faults.drain_ratio(0))
    scenario = replace(scenario, radio=_radio(rng, scenario, set() if in_a_gale else sinks))
    unposed = tuple(head.id for head in scenario.heads if rng.random() < 0.2)
    if rng.random() < 0.25:
        scenario, truth = _with_radii(rng, scenario, truth)
    return Mission(scenario, truth, replace(faults, without_pose=unposed), seed, rounds, in_a_gale)


def _with_radii(rng: random.Random, scenario: Scenario, truth: Truth) -> tuple[Scenario, Truth]:
    """Give all heads a radius. A third truly hear the UAV only from nearer than that."""
    radius_m = scenario.uav.speed_mps * rng.uniform(2, 12)
    nearer = {head.id: radius_m * rng.random() for head in scenario.heads if rng.random() < 1 / 3}
    return with_radii(scenario, radius_m), replace(truth, collect_radii_m=nearer)


def _sure_visits(scenario: Scenario, wind: Wind, drain_ratio: float) -> set[str]:
    """Return the heads that the guard lets the UAV visit, in any wind within the margin."""
    around = np.exp(1j * np.linspace(0, math.tau, 24)) * scenario.wind_margin_mps
    outlook = Outlook(np.column_stack([around.real, around.imag]) + wind.velocity_mps)
    most = SURE_SHARE * scenario.uav.usable(1.0) / max(1.0, drain_ratio)

    def needed(visit: Waypoint) -> float:
        way = WayHome(scenario, ORIGIN, [visit])
        return max(way.worst(outlook), way.planned + least_allowance(scenario, [visit]))

    allowed = (
        Waypoint(at, name) for name, at in scenario.positions().items() if scenario.allows(at)
    )
    return {visit.name for visit in allowed if needed(visit) <= most}


def _radio(rng: random.Random, scenario: Scenario, sinks: set[str]) -> Radio:
    """In a fifth of the fields all hear all. In the others the ground hears few heads, or none.

    The range is so long that every head's data has a way to the ground station or a sink.
    """
    kind, range_m = rng.random(), scenario.uav.speed_mps * rng.uniform(10, 30)
    if kind < 0.2:
        return Radio(model="first_order")
    places = scenario.positions()
    while len(_joined(places, sinks | {FUSION_CENTER}, range_m)) < len(places):
        range_m *= 1.1
    fading = ((0.6 * range_m, 1.0), (range_m, 0.6)) if kind > 0.7 else ()
    return Radio(model="first_order", max_range_m=range_m, delivery=fading)


def _joined(places: dict[str, Point], joined: set[str], range_m: float) -> set[str]:
    """Return the places that hops of this range link to any of `joined`."""
    near = {n for n, at in places.items() for j in joined if at.distance_m(places[j]) <= range_m}
    return joined if near == joined else _joined(places, near, range_m)


def _scenario(rng: random.Random) -> Scenario:
    speed_mps = rng.choice([5, 8, 10])
    reach_m = 30 * speed_mps
    heads = tuple(
        Head(f"h{n}", Point(rng.uniform(-reach_m, reach_m), rng.uniform(-reach_m, reach_m)), 8e6)
        for n in range(rng.randint(3, 8))
    )
    uav = Uav(
        speed_mps=speed_mps,
        battery_wh=rng.uniform(10, 22),
        cruise_power_w=180,
        hover_power_w=200,
        hover_s=3,
    )
    return Scenario(
        Point(0, 0),
        heads,
        uav,
        members_per_head=2,
        wind=Wind(rng.uniform(0, 0.4 * speed_mps), rng.uniform(0, 360)),
        zones=_zones(rng, reach_m) if rng.random() < 0.2 else Zones(),
    )


def _zones(rng: random.Random, reach_m: float) -> Zones:
    """A wall across the field, and in half of them a fence that cuts off its corners."""
    turn = cmath.rect(reach_m, rng.uniform(0, math.tau))
    wall = [turn * at for at in (0.2 - 0.5j, 0.35 - 0.5j, 0.35 + 0.4j, 0.2 + 0.4j)]
    fence = [turn * at for at in (1.3, 1.3j, -1.3, -1.3j)]
    keep_out, keep_in = (tuple(Point(at.real, at.imag) for at in each) for each in (wall, fence))
    return Zones((keep_out,), (keep_in,) if rng.random() < 0.5 else ())


def _truth(rng: random.Random, scenario: Scenario, *, in_a_gale: bool) -> Truth:
    def anywhere(most: float) -> complex:
        return cmath.rect(most * math.sqrt(rng.random()), rng.uniform(0, math.tau))

    margin_mps, gust_mps = scenario.wind_margin_mps, rng.uniform(0, 0.5)
    off_mps = anywhere(margin_mps)
    if in_a_gale:
        off_mps *= rng.uniform(margin_mps, 0.7 * scenario.uav.speed_mps) / abs(off_mps)
    wind_mps = complex(*scenario.wind.velocity_mps) + off_mps
    hold_m, error_m, slope = anywhere(rng.choice([0.2, 1.5])), anywhere(1.5), anywhere(0.01)
    return Truth(
        wind=Wind.blowing(wind_mps.real, wind_mps.imag),
        gust_mps=gust_mps,
        holds_ground_speed=rng.random() < 0.5,
        drag_doubles_mps=rng.uniform(20, 30),
        sluggishness=rng.uniform(0.6, 1.1),
        hold_error_m=Position(hold_m.real, hold_m.imag),
        pose_error_m=Position(error_m.real, error_m.imag, rng.uniform(-0.5, 0.5)),
        slope=(slope.real, slope.imag),
        seed=rng.getrandbits(32),
    )


def _faults(rng: random.Random, scenario: Scenario) -> Faults:
    def span(longest_s: float) -> tuple[float, float]:
        start_s = rng.uniform(0, FAULTS_WITHIN_S)
        return start_s, start_s + rng.uniform(1, longest_s)

    def sometimes(longest_s: float) -> Spans:
        return (span(longest_s),) if rng.random() < 0.25 else ()

    names, ratio = [head.id for head in scenario.heads], rng.uniform(0.9, 1.4)
    restarts = [(name, *span(3)) for name in (PLANNER, FUSION_CENTER, *rng.choices(names, k=3))]
    restarts += [(UAV, *when) for when in sometimes(3)]
    deaths = [(name, *span(200)) for name in rng.sample(names, rng.randint(0, 2))]
    return Faults(
        drain_ratio=lambda now_s: ratio,
        loss=0.3,
        delay_s=3.0,
        jitter_m=0.05,
        battery_noise=0.002,
        battery_step=rng.choice([0.01, 0.001]),
        outages=(*restarts, *deaths),
        pose_gaps_s=sometimes(8),
        clock_stalls_s=sometimes(60),
        clock_resets_s=tuple(start_s for start_s, _ in sometimes(2)),
    )
