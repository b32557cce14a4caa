"""Measure `lifetime` against its targets, and print the table of docs/lifetime.md."""

import argparse
import statistics
import sys
from dataclasses import replace

from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.results.lifetime import Lifetime
from uav_cluster_collect.solvers.lifetime.longest import longest_life

from fields import FIRST_SEED, Field, generated
from measuring import peak_mb, row

LONGER = 4  # The best known is that of a run so many times as long, with another seed.


def fields(heads: int, count: int) -> list[Field]:
    """Uniform and clumped by turns, and every third on a real radio."""
    made = []
    for number in range(count):
        field = generated(("uniform", "clumped")[number % 2], heads, FIRST_SEED + number)
        is_real = number % 3 == 2
        battery_j, bits = (2e4, 1e6) if is_real else (1e9, 1.0)
        each = (replace(h, battery_j=battery_j, data_bits=bits) for h in field.scenario.heads)
        radio = Radio(model="first_order") if is_real else Radio()
        made.append(replace(field, scenario=replace(field.scenario, heads=(*each,), radio=radio)))
    return made


def solve(field: Field, seconds: float, seed: int = 0) -> Lifetime:
    life = longest_life(field.scenario, SolveOptions(time_limit_s=seconds, seed=seed))
    figures = f"{life.repeated_rounds} to {life.rounds} of {life.upper_bound}"
    figures += f", {len(life.plans)} plans, {life.solve_time_s:.2f} s"
    print(f"{field.name} for {seconds:g} s: {figures}", file=sys.stderr, flush=True)
    return life


def measure(heads: int, count: int, seconds: float, *, against_longer: bool = False) -> None:
    lives, shortfalls = [], []
    for field in fields(heads, count):
        lives.append(life := solve(field, seconds))
        best = life.upper_bound or float("inf")
        if against_longer and (life.rounds or 0) < 0.99 * best:
            best = max(life.rounds or 0, solve(field, LONGER * seconds, seed=1).rounds or 0)
        shortfalls.append(1 - (life.rounds or 0) / best)
    gains = [(life.rounds or 0) / (life.repeated_rounds or 1) for life in lives]
    row(
        heads,
        count,
        f"{max(life.solve_time_s for life in lives):.3g} s",
        f"{min(gains):.1f} to {max(gains):.1f}",
        f"{max(shortfalls):.2%} of the {'best known' if against_longer else 'bound'}",
        f"{statistics.median(len(life.plans) for life in lives):.0f}",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("heads", nargs="*", type=int, default=[12, 40, 100, 500])
    print("| Heads | Fields | Slowest | Times the repeated plan's life | Short, at worst | Plans |")
    print("|---|---|---|---|---|---|")
    for heads in parser.parse_args().heads:
        if heads <= 15:
            measure(heads, 24, 2)
        elif heads <= 100:
            measure(heads, 4, 10, against_longer=True)
        else:
            measure(heads, 2, 60)
    print(f"Peak memory: {peak_mb() / 1000:.2f} GB")


if __name__ == "__main__":
    main()
