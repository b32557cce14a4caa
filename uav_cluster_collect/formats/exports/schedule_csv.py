"""A schedule as a table, of which file to fly in which rounds."""

from collections.abc import Sequence
from pathlib import Path

from uav_cluster_collect.formats.exports.csv_rows import csv_text
from uav_cluster_collect.model.results.lifetime import Lifetime, plan_numbers

VERSION = 1


def format_schedule(life: Lifetime, files: Sequence[Sequence[Path]]) -> str:
    """`files` has the exported files of each plan, in the order of `life.plans`."""
    rows: list[list[object]] = [["first_round", "rounds", "plan", "file", "routes", "version"]]
    first_round = 1
    for (rounds, plan), number in zip(life.schedule, plan_numbers(life.schedule), strict=True):
        names = "; ".join(file.name for file in files[number - 1])
        routes = "; ".join(f"{head} > {plan.routes[head][0]}" for head in plan.skipped)
        rows.append([first_round, rounds, number, names, routes, VERSION])
        first_round += rounds
    return csv_text(rows)
