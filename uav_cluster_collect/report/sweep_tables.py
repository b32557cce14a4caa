"""A sweep as tables."""

from collections.abc import Sequence

from rich import box
from rich.table import Table
from rich.text import Text

from uav_cluster_collect.model.sweep import SweepPoint
from uav_cluster_collect.report.summary import skipped_heads
from uav_cluster_collect.report.words import figure


def energy_table(points: Sequence[SweepPoint]) -> Table:
    solvers = dict.fromkeys(point.solver for point in points)
    table = _table("Head energy (J)", ["Range (m)", *solvers])
    for range_m in dict.fromkeys(point.range_m for point in points):
        plans = [point.plan for point in points if point.range_m == range_m]
        table.add_row(
            figure(range_m), *(figure(p.head_energy_j) if p else "no plan" for p in plans)
        )
    return table


def skipped_table(points: Sequence[SweepPoint], solver: str) -> Table:
    table = _table(f"Heads that {solver} skips", ["Range (m)", "Flight (m)", "Visited"])
    table.add_column("Skipped", overflow="fold")
    for point in (point for point in points if point.solver == solver):
        if plan := point.plan:
            flight = figure(plan.tour_length_m), str(len(plan.tour))
            table.add_row(figure(point.range_m), *flight, Text(skipped_heads(plan)))
        else:
            table.add_row(figure(point.range_m), "no plan")
    return table


def _table(title: str, figures: list[str]) -> Table:
    table = Table(title=title, title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False)
    for name in figures:
        table.add_column(name, justify="right", overflow="fold")
    return table
