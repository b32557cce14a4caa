"""Fly seeded missions through faults, with no ROS, and count the promises that were broken."""

import argparse
import logging
import math
import random
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from typing import NamedTuple

from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.ground.zones import Zones
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV, Head, Scenario
from uav_cluster_collect.model.uav import Uav, Wind
from uav_cluster_collect.sim.rehearsal import PLANNER, Faults, Rehearsal
from uav_cluster_collect.solvers.planning import make_plan

RISES = (1.25, 1.5, 1.75, 2.0, 2.5, 3.0)


class Result(NamedTuple):
    below_reserve: int
    lost: int
    doubled: int
    readings: int
    landings: int
    least_charge: float


def mission(seed: int) -> tuple[Scenario, Faults]:
    rng = random.Random(seed)
    heads = tuple(
        Head(f"h{n}", Point(rng.uniform(-400, 400), rng.uniform(-400, 400)), 8e6)
        for n in range(rng.randint(4, 10))
    )
    uav = Uav(
        None, 10, battery_wh=rng.uniform(10, 22), cruise_power_w=180, hover_power_w=200, hover_s=5
    )
    wall = Point(60, -200), Point(120, -200), Point(120, 150), Point(60, 150)
    scenario = Scenario(
        Point(0, 0),
        heads,
        uav,
        Radio(model="first_order"),
        members_per_head=2,
        wind=Wind(rng.uniform(0, 4), rng.uniform(0, 360)),
        zones=Zones((wall,)) if seed % 10 == 0 else Zones(),
    )

    def outage(name: str, longest_s: float) -> tuple[str, float, float]:
        start_s = rng.uniform(0, 200)
        return name, start_s, start_s + rng.uniform(1, longest_s)

    names = [head.id for head in heads]
    restarts = [outage(name, 3) for name in (PLANNER, FUSION_CENTER, *rng.choices(names, k=3))]
    deaths = [outage(name, 200) for name in rng.sample(names, rng.randint(0, 2))]
    ratio = rng.uniform(1, 1.4)
    gauge_step, uav_restart, reset_s = (
        rng.choice([0.01, 0.001]),
        outage(UAV, 3),
        rng.uniform(0, 200),
    )
    if seed % 4 == 0:
        restarts.append(uav_restart)
    return scenario, Faults(
        drain_ratio=lambda now_s: ratio,
        loss=0.3,
        delay_s=3.0,
        jitter_m=0.05,
        battery_noise=0.002,
        battery_step=gauge_step,
        outages=(*restarts, *deaths),
        clock_resets_s=(reset_s,) if seed % 5 == 0 else (),
    )


def fly(seed: int) -> Result:
    scenario, faults = mission(seed)
    rehearsal = Rehearsal(scenario, faults, seed=seed)
    record = rehearsal.run(rehearsal.all_home, limit_s=3000)
    return Result(
        below_reserve=sum(charge < scenario.uav.reserve_share for charge in record.landings),
        lost=sum(not rehearsal.stores[FUSION_CENTER].holds(key) for key in record.accepted),
        doubled=record.delivered.total() - len(record.delivered),
        readings=len(record.accepted),
        landings=len(record.landings),
        least_charge=min(record.landings, default=1.0),
    )


def one_round(seed: int, faults: Faults, *, replan: bool) -> Rehearsal:
    settings = PlannerSettings(replan_in_flight=replan)
    rehearsal = Rehearsal(mission(seed)[0], faults, seed=seed, planner=settings)
    rehearsal.run(lambda: rehearsal.flight.status.round > 1, limit_s=1000)
    return rehearsal


def against_the_oracle(seed: int) -> list[float]:
    """Return the oracle's energy; then energy, share home and charge, with replanning and not."""
    scenario, faults = mission(seed)
    uav, ratio = scenario.uav, faults.drain_ratio(0)
    knowing = replace(scenario, charge=uav.reserve_share + (1 - uav.reserve_share) / ratio)
    figures = [make_plan(knowing, SolveOptions()).head_energy_j]
    for replan in (True, False):
        flown = one_round(
            seed, replace(faults, loss=0, delay_s=0, outages=(), clock_resets_s=()), replan=replan
        )
        record = flown.record
        home = len(record.delivered) / len(record.accepted)
        figures += [flown.world.meter.head_energy_j, home, min(record.landings, default=1.0)]
    return figures


def after_a_rise(seed: int) -> list[float]:
    """Return the charge at landing after each sudden rise, at a random moment of the flight."""
    at_s, gauge = (
        random.Random(seed).uniform(30, 150),
        Faults(battery_noise=0.002, battery_step=0.01),
    )

    def landing(rise: float) -> float:
        faults = replace(gauge, drain_ratio=lambda now_s: rise if now_s > at_s else 1.0)
        return min(one_round(seed, faults, replan=True).record.landings, default=1.0)

    return [*map(landing, RISES)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--missions", type=int, default=1000, metavar="N")
    seeds = range(parser.parse_args().missions)
    some = seeds[: math.ceil(len(seeds) / 10)]
    with ProcessPoolExecutor(initializer=logging.disable) as pool:
        results = list(pool.map(fly, seeds, chunksize=5))
        below, lost, doubled, readings, landings, _ = map(sum, zip(*results, strict=True))
        print(f"{len(seeds):,} missions, {landings:,} landings, {readings:,} readings")
        least = min(result.least_charge for result in results)
        print(f"Landings below the reserve: {below}; the least charge was {least:.1%}")
        print(f"Readings lost: {lost}\nReadings doubled: {doubled}")
        if broken := [seed for seed, result in enumerate(results) if any(result[:3])]:
            print(f"Seeds that broke a promise: {broken}")

        oracle_j, *columns = zip(*pool.map(against_the_oracle, some), strict=True)
        print(f"\nOne round of {len(some)} of them, with no fault but the drain:")
        for name, (energy_j, home, charge) in (("on", columns[:3]), ("off", columns[3:])):
            print(
                f"Replanning {name}: {sum(energy_j) / sum(oracle_j):.2f} times the oracle's "
                f"head energy, {statistics.mean(home):.1%} of the readings home, "
                f"least charge {min(charge):.1%}"
            )

        print("\nA sudden rise in drain:")
        for rise, charges in zip(
            RISES, zip(*pool.map(after_a_rise, some), strict=True), strict=True
        ):
            home_count, least = sum(charge > 0 for charge in charges), max(0, min(charges))
            print(f"{rise:g} times: {home_count} of {len(charges)} home, least charge {least:.1%}")
    return int(bool(broken))


if __name__ == "__main__":
    sys.exit(main())
