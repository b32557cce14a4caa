"""A schedule as a table, of which file to fly in which rounds."""

from collections.abc import Sequence
from pathlib import Path

from uav_cluster_collect.formats.exports.csv_rows import csv_text
from uav_cluster_collect.model.results.lifetime import Lifetime

VERSION = 1


def format_schedule(life: Lifetime, files: Sequence[Sequence[Path]]) -> str:
    """`files` has the exported files of each plan, in the order of `life.plans`."""
    numbers = {id(plan): number for number, plan in enumerate(life.plans, start=1)}
    rows: list[list[object]] = [["first_round", "rounds", "plan", "file", "routes", "version"]]
    first_round = 1
    for rounds, plan in life.schedule:
        names = "; ".join(file.name for file in files[numbers[id(plan)] - 1])
        routes = "; ".join(f"{head} > {plan.routes[head][0]}" for head in plan.skipped)
        rows.append([first_round, rounds, numbers[id(plan)], names, routes, VERSION])
        first_round += rounds
    return csv_text(rows)
