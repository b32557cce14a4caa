"""Fly seeded missions through faults, with no ROS, and count the promises that were broken."""

import argparse
import logging
import math
import random
import statistics
import sys
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.sim.faults import Faults
from uav_cluster_collect.sim.rehearsal import Rehearsal
from uav_cluster_collect.sim.truth import Truth
from uav_cluster_collect.solvers.planning import make_plan

from campaign import mission
from judge import PROMISES, STEP_S, Verdict, fly, judge

RISES = (1.25, 1.5, 2.0, 3.0)
MOST_FOR_COSTS = 200  # Missions, for the figures that follow the campaign.


class Round(NamedTuple):
    head_energy_j: float
    share_home: float
    charge: float  # At the landing, or 0 if that was not at home.


def verdict_on(seed: int, flights: int = 1) -> Verdict:
    flown = mission(seed)
    flown = replace(flown, scenario=flown.scenario.with_flights(flights))
    return judge(flown, fly(flown))


def one_round(scenario: Scenario, faults: Faults, truth: Truth, *, replan: bool = True) -> Round:
    planner = PlannerSettings(replan_in_flight=replan)
    flown = Rehearsal(scenario, faults, truth, planner=planner, step_s=STEP_S)
    record = flown.run(lambda: flown.flight.status.round > 1, limit_s=1000)
    return Round(
        flown.world.meter.head_energy_j,
        len(record.delivered) / len(record.accepted),
        min(record.landings, default=1.0) if flown.world.aircraft.landed_home else 0.0,
    )


def all_hearing(scenario: Scenario) -> Scenario:
    """Only where every head can forward does one round bring all of its data home."""
    return replace(scenario, radio=replace(scenario.radio, max_range_m=None, delivery=()))


def oracle_j(scenario: Scenario, truth: Truth, drain_ratio: float) -> float:
    """Return the heads' energy in the best plan that knows the wind and the drain beforehand."""
    uav, wind = scenario.uav, replace(truth.wind or scenario.wind, margin_mps=0.0)
    knowing = replace(scenario, wind=wind, budget=uav.usable(1.0) / drain_ratio)
    return make_plan(knowing, SolveOptions()).head_energy_j


def against_the_oracle(seed: int) -> dict[str, tuple[float, Round]]:
    """Return the oracle's energy beside one round's, with no fault but a gauge's noise."""
    given = mission(seed)
    if given.in_a_gale:
        return {}
    scenario, ratio = all_hearing(given.scenario), given.faults.drain_ratio(0)
    gauge = Faults(battery_noise=given.faults.battery_noise, battery_step=given.faults.battery_step)
    truth = replace(given.truth, holds_ground_speed=False, sluggishness=1.0)
    faults, best_j = replace(gauge, drain_ratio=lambda _: ratio), oracle_j(scenario, truth, ratio)
    return {
        "the forecast is right": (
            oracle_j(scenario, Truth(), 1.0),
            one_round(scenario, gauge, Truth()),
        ),
        "wind and drain differ": (best_j, one_round(scenario, faults, truth)),
        "the same, never replanning": (best_j, one_round(scenario, faults, truth, replan=False)),
    }


def after_a_rise(seed: int) -> list[float]:
    """Return the charge at landing after each sudden rise, at a random moment of the flight."""
    at_s, scenario = random.Random(seed).uniform(30, 150), all_hearing(mission(seed).scenario)

    def landing(rise: float) -> float:
        faults = Faults(
            lambda now_s: rise if now_s > at_s else 1.0, battery_noise=0.002, battery_step=0.01
        )
        return one_round(scenario, faults, Truth()).charge

    return [*map(landing, RISES)]


def report_campaign(pool: Executor, seeds: range, flights: int) -> bool:
    """Return whether every promise was kept."""
    verdicts, judged = {}, pool.map(partial(verdict_on, flights=flights), seeds, chunksize=10)
    for seed, verdict in zip(seeds, judged, strict=True):
        verdicts[seed] = verdict
        if verdict.broken:
            print(f"seed {seed}: {', '.join(verdict.broken)}", file=sys.stderr)
    landings = sum(len(verdict.landings) for verdict in verdicts.values())
    readings = sum(verdict.readings for verdict in verdicts.values())
    print(f"{len(seeds):,} missions, {landings:,} landings, {readings:,} readings")
    for promise in PROMISES:
        guilty = [seed for seed, verdict in verdicts.items() if promise in verdict.broken]
        print(f"  {promise}: {len(guilty)}", f"(seeds {guilty[:20]})" if guilty else "")
    for in_a_gale, wind in ((False, "within"), (True, "beyond")):
        some = [v for seed, v in verdicts.items() if mission(seed).in_a_gale == in_a_gale]
        charges = [charge for verdict in some for charge in verdict.landings]
        reserve = mission(seeds[0]).scenario.uav.reserve_share
        print(
            f"Wind {wind} its margin: {len(some):,} missions, "
            f"{sum(charge < reserve for charge in charges)} landings under {reserve:.0%}, "
            f"{sum(verdict.stranded for verdict in some)} away from home, "
            f"least charge {min(charges, default=1.0):.1%}"
        )
    return not any(verdict.broken for verdict in verdicts.values())


def report_costs(pool: Executor, seeds: range) -> None:
    cases = [case for case in pool.map(against_the_oracle, seeds) if case]
    print(f"\nWhat safety costs, in one round of {len(cases)} of them:")
    for name in cases[0] if cases else ():
        best_j, rounds = zip(*(case[name] for case in cases), strict=True)
        spent_j, shares, charges = zip(*rounds, strict=True)
        print(
            f"  {name}: {sum(spent_j):,.0f} J beside the oracle's {sum(best_j):,.0f} J, "
            f"{statistics.mean(shares):.1%} of the readings home, least charge {min(charges):.1%}"
        )
    print("\nA sudden rise in drain:")
    for rise, charges in zip(RISES, zip(*pool.map(after_a_rise, seeds), strict=True), strict=True):
        home = [charge for charge in charges if charge]
        least = min(home, default=0.0)
        print(f"  {rise:g} times: {len(home)} of {len(charges)} home, with at least {least:.1%}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--missions", type=int, default=10_000, metavar="N")
    parser.add_argument("--seed", type=int, default=0, help="of the first mission")
    parser.add_argument("--flights", type=int, default=1, help="the most in a round")
    arguments = parser.parse_args()
    if arguments.missions < 1:
        parser.error("--missions must be at least 1")
    seeds = range(arguments.seed, arguments.seed + arguments.missions)
    with ProcessPoolExecutor(initializer=logging.disable) as pool:
        kept = report_campaign(pool, seeds, arguments.flights)
        report_costs(pool, seeds[: min(math.ceil(len(seeds) / 10), MOST_FOR_COSTS)])
    return int(not kept)


if __name__ == "__main__":
    sys.exit(main())
