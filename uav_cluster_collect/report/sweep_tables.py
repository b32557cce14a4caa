"""A sweep as tables."""

import math
from collections.abc import Sequence

from rich import box
from rich.table import Table
from rich.text import Text

from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.results.sweep import Enough, SweepPoint
from uav_cluster_collect.model.uav import MAX_FLIGHTS
from uav_cluster_collect.model.words import count, figure, some


def energy_table(points: Sequence[SweepPoint], *, is_score: bool = False) -> Table:
    solvers = dict.fromkeys(point.solver for point in points)
    table = _table(f"Head energy ({'score' if is_score else 'J'})", [_size_title(points), *solvers])
    for size in dict.fromkeys(point.size for point in points):
        row = [point for point in points if point.size == size]
        table.add_row(figure(size), *map(_energy, row))
    return table


def size_for_all_heads(enough: Enough, flights: int) -> str:
    """Say what range or battery one flight needs to visit every head."""
    size = f"a range of {_rounded_up(enough.range_m)} m"
    if enough.battery_wh is not None:
        size = f"a battery of {_rounded_up(enough.battery_wh)} Wh, its reserve included"
    how = " in one flight" if flights > 1 else ""
    doubt = "" if enough.proven else ", by the shortest tour found"
    return f"Visiting every head{how} takes {size}{doubt}"


def flights_needed(ample: Plan | None) -> str:
    """Say how many flights are worth flying. `ample` is the plan that may use `MAX_FLIGHTS`."""
    if not ample:
        return "No number of flights on this battery visits the required heads"
    visited = f"{len(ample.tour):,} of {count(ample.head_count, 'head')}"
    if len(ample.flights) == MAX_FLIGHTS:
        return f"On this battery even {MAX_FLIGHTS} flights all gain something, and visit {visited}"
    flights = count(len(ample.flights), "flight")
    return f"On this battery it takes {flights} to visit {visited}, and more gain nothing"


def _rounded_up(value: float) -> str:
    return figure(math.ceil(value * 100 - 1e-9) / 100)


def _energy(point: SweepPoint) -> str:
    if not (plan := point.plan):
        return "no plan"
    unserved = f" ({len(plan.unserved)} NOT SERVED)" if plan.unserved else ""
    return figure(plan.head_energy_j) + unserved


def _size_title(points: Sequence[SweepPoint]) -> str:
    if any(point.flights for point in points):
        return "Flights"
    return "Range (m)" if all(point.battery_wh is None for point in points) else "Battery (Wh)"


def skipped_table(points: Sequence[SweepPoint], solver: str) -> Table:
    table = _table(f"Heads that {solver} skips", [_size_title(points), "Flight (m)", "Visited"])
    table.add_column("Skipped", overflow="fold")
    for point in (point for point in points if point.solver == solver):
        if plan := point.plan:
            flight = figure(plan.tour_length_m), str(len(plan.tour))
            table.add_row(figure(point.size), *flight, Text(some(plan.skipped, 10) or "none"))
        else:
            table.add_row(figure(point.size), "no plan")
    return table


def _table(title: str, figures: list[str]) -> Table:
    table = Table(title=title, title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False)
    for name in figures:
        table.add_column(name, justify="right", overflow="fold")
    return table
