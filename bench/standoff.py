"""Measure the planning of stops, and print the tables of docs/standoff.md."""

import csv
import os
import statistics
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from uav_cluster_collect import Scenario, load_scenario, plan
from uav_cluster_collect.mission.planner.answer import IN_FLIGHT_S
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.scenario import Head
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.solvers.planning import make_plan

from fields import FIRST_SEED, generated, with_radii
from measuring import peak_mb, row

NO_LIMIT_M = 1e6


def both_ways(name: str, scenario: Scenario, radius_m: float) -> None:
    """Print a row that compares the plan overhead to that with stops, and times a replan.

    The replan starts from the plan with stops, with a tenth of the battery gone.
    """
    scenario = with_radii(scenario, radius_m)
    overhead, near = plan(scenario, solver="overhead"), plan(scenario)
    less = replace(scenario, charge=0.9)
    again = make_plan(less, SolveOptions(time_limit_s=IN_FLIGHT_S), warm_start=near.tour)
    row(
        name,
        "any" if radius_m == NO_LIMIT_M else f"{radius_m:g} m",
        f"{overhead.head_energy_j:,.2f}",
        f"{near.head_energy_j:,.2f}",
        f"{1 - near.head_energy_j / overhead.head_energy_j:.0%}",
        f"{near.solve_time_s:.1f} s",
        f"{again.solve_time_s:.2f} s",
    )


def close_enough(folder: Path) -> None:
    gaps, times_s = [], []
    for best in csv.DictReader((folder / "best_known.csv").read_text().splitlines()):
        rows = np.loadtxt(folder / f"{best['instance']}.txt", comments="//").tolist()
        heads = (Head(str(n), Point(*r[:2]), collect_radius_m=r[3]) for n, r in enumerate(rows))
        depot = Point(float(best["depot_x"]), float(best["depot_y"]))
        found = plan(Scenario(depot, tuple(heads), Uav(NO_LIMIT_M)), solver="wsn-oriented")
        gaps.append(found.tour_length_m / float(best["best_known"]) - 1)
        times_s.append(found.solve_time_s)
        print(f"{best['instance']}: {gaps[-1]:.3%} in {times_s[-1]:.1f} s", file=sys.stderr)
    over = (
        f"{statistics.mean(gaps):.3%} over the best known on average, and {max(gaps):.3%} at worst"
    )
    print(f"\nClose-enough tours: {over}, in at most {max(times_s):.1f} s")


def main() -> None:
    print("| Field | Radius | Overhead (J) | With stops (J) | Saved | Plan | Replan |")
    print("|---|---|---|---|---|---|---|")
    for name, range_m in ("paper_5", 20), ("paper_7", 20), ("paper_10", 30):
        both_ways(f"`{name}` at {range_m} m", load_scenario(name, range_m=range_m), NO_LIMIT_M)
    both_ways("`orchard`", load_scenario("orchard"), 80)
    for kind, heads, radius_m in ("uniform", 50, 100), ("clumped", 200, 40), ("uniform", 1000, 20):
        field = generated(kind, heads, FIRST_SEED)
        both_ways(f"{heads:,} heads, {kind}", field.scenario, radius_m)
    print(f"\nPeak memory: {peak_mb():.0f} MB")
    if data := os.environ.get("UAV_COLLECT_DATA"):
        close_enough(Path(data, "close_enough"))


if __name__ == "__main__":
    main()
