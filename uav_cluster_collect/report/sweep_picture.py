"""Head energy against battery, as in the paper's figures."""

import math
from collections.abc import Sequence
from itertools import cycle

from matplotlib.figure import Figure

from uav_cluster_collect.model.sweep import SweepPoint


def draw_sweep(points: Sequence[SweepPoint]) -> Figure:
    figure = Figure(figsize=(8, 5), constrained_layout=True)
    axes = figure.subplots()
    for solver, marker in zip(dict.fromkeys(p.solver for p in points), cycle("osD^vx")):
        own = sorted((p for p in points if p.solver == solver), key=lambda p: p.range_m)
        energy_j = [p.plan.head_energy_j if p.plan else math.nan for p in own]
        axes.plot([p.range_m for p in own], energy_j, marker=marker, mfc="none", label=solver)
    axes.set(xlabel="UAV range (m)", ylabel="head energy (J)", title="Head energy against battery")
    axes.grid(alpha=0.3)
    axes.legend()
    return figure
