"""Head energy against battery, as in the paper's figures."""

import math
from collections.abc import Sequence
from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from uav_cluster_collect.model.results.sweep import Enough, SweepPoint
from uav_cluster_collect.model.words import figure as in_words


def draw_sweep(points: Sequence[SweepPoint], enough: Enough, *, is_score: bool = False) -> Figure:
    figure = Figure(figsize=(8, 5), constrained_layout=True)
    axes = figure.subplots()
    for solver, marker in zip(dict.fromkeys(p.solver for p in points), cycle("osD^vx")):
        own = sorted((p for p in points if p.solver == solver), key=lambda p: p.size)
        energy_j = [p.plan.head_energy_j if p.plan else math.nan for p in own]
        axes.plot([p.size for p in own], energy_j, marker=marker, mfc="none", label=solver)
    if partial := [(p.size, p.plan.head_energy_j) for p in points if p.plan and p.plan.unserved]:
        axes.plot(*zip(*partial, strict=True), "x", c="#c62828", ms=11, label="some are NOT SERVED")
    if any(point.flights for point in points):
        axes.set(xlabel="flights in a round", title="Head energy against flights")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    else:
        _mark_enough(axes, enough)
    energies_j = [p.plan.head_energy_j for p in points if p.plan and p.plan.head_energy_j]
    # On a linear scale, the baselines' large energies would flatten the other curves.
    if energies_j and max(energies_j) > 100 * min(energies_j):
        axes.set_yscale("symlog", linthresh=10 ** math.floor(math.log10(min(energies_j))))
    axes.set_ylabel(f"head energy ({'a score, not joules' if is_score else 'J'})")
    axes.grid(alpha=0.3)
    axes.legend()
    return figure


def _mark_enough(axes: Axes, enough: Enough) -> None:
    """Label the axis, and draw a line at the least battery that visits every head."""
    size, unit, name = enough.range_m, "m", "UAV range"
    if enough.battery_wh is not None:
        size, unit, name = enough.battery_wh, "Wh", "battery"
    label = f"all heads in one flight from {in_words(size)} {unit}"
    axes.axvline(size, color="black", linestyle="--", linewidth=1, label=label)
    axes.set(xlabel=f"{name} ({unit})", title="Head energy against battery")
