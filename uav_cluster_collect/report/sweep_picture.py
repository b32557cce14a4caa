"""Head energy against battery, as in the paper's figures."""

import math
from collections.abc import Sequence
from itertools import cycle

from matplotlib.figure import Figure

from uav_cluster_collect.model.results.sweep import Enough, SweepPoint
from uav_cluster_collect.report.words import figure as in_words


def draw_sweep(points: Sequence[SweepPoint], enough: Enough, *, is_score: bool = False) -> Figure:
    figure = Figure(figsize=(8, 5), constrained_layout=True)
    axes = figure.subplots()
    in_wh = enough.battery_wh is not None

    def size(of: SweepPoint | Enough) -> float:
        return of.range_m if of.battery_wh is None else of.battery_wh

    for solver, marker in zip(dict.fromkeys(p.solver for p in points), cycle("osD^vx")):
        own = sorted((p for p in points if p.solver == solver), key=size)
        energy_j = [p.plan.head_energy_j if p.plan else math.nan for p in own]
        axes.plot([*map(size, own)], energy_j, marker=marker, mfc="none", label=solver)
    if partial := [(size(p), p.plan.head_energy_j) for p in points if p.plan and p.plan.unserved]:
        axes.plot(*zip(*partial, strict=True), "x", c="#c62828", ms=11, label="some are NOT SERVED")
    label = f"all heads from {in_words(size(enough))} {'Wh' if in_wh else 'm'}"
    axes.axvline(size(enough), color="black", linestyle="--", linewidth=1, label=label)
    energies_j = [p.plan.head_energy_j for p in points if p.plan and p.plan.head_energy_j]
    if energies_j and max(energies_j) > 100 * min(energies_j):  # Or the baselines flatten the rest.
        axes.set_yscale("symlog", linthresh=10 ** math.floor(math.log10(min(energies_j))))
    axes.set(xlabel="battery (Wh)" if in_wh else "UAV range (m)")
    axes.set_ylabel(f"head energy ({'a score, not joules' if is_score else 'J'})")
    axes.set_title("Head energy against battery")
    axes.grid(alpha=0.3)
    axes.legend()
    return figure
