"""The field, with the tour and the routes."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.problem import Floats
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario
from uav_cluster_collect.report.picture import literal
from uav_cluster_collect.report.summary import headline

TOUR_COLOUR = "#1565c0"
ROUTE_COLOUR = "#d9730d"
MAX_LABELS = 60


def draw_field(scenario: Scenario, plan: Plan) -> Figure:
    at = {name: (point.x_m, point.y_m) for name, point in scenario.positions().items()}
    figure = Figure(figsize=(8, 7), constrained_layout=True)
    axes = figure.subplots()
    dot = float(np.clip(3000 / len(at), 6, 70))

    hops = [(at[head], at[plan.routes[head][0]]) for head in plan.skipped]
    axes.add_collection(LineCollection(hops, colors=ROUTE_COLOUR, linewidths=1, label="forwarding"))
    if plan.tour:
        start = (scenario.start.x_m, scenario.start.y_m)
        _draw_tour(axes, np.array([start, *(at[head] for head in plan.tour), at[FUSION_CENTER]]))
    for heads, colour, label in (
        (plan.tour, TOUR_COLOUR, "visited head"),
        (plan.skipped, ROUTE_COLOUR, "skipped head"),
    ):
        if heads:
            x, y = np.array([at[head] for head in heads]).T
            axes.scatter(x, y, s=dot, color=colour, label=label, zorder=3)
    axes.scatter(*at[FUSION_CENTER], s=240, marker="*", c="black", label="fusion center", zorder=4)
    if len(plan.routes) <= MAX_LABELS:
        for head in plan.routes:
            axes.annotate(literal(head), at[head], (5, 5), textcoords="offset points", fontsize=8)

    axes.set(xlabel="east (m)", ylabel="north (m)")
    axes.set_title(f"{plan.solver}: {headline(plan)}".replace("; ", "\n"), fontsize=11)
    axes.set_aspect("equal", adjustable="datalim")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.margins(0.08)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.08), ncol=5, frameon=False, fontsize=9)
    return figure


def _draw_tour(axes: Axes, stops: Floats) -> None:
    axes.plot(*stops.T, color=TOUR_COLOUR, linewidth=1.8, label="tour", zorder=2)
    legs = np.diff(stops, axis=0)
    lengths = np.hypot(*legs.T)
    for leg in np.argsort(-lengths)[: min(16, np.count_nonzero(lengths))]:
        tail, tip = (tuple(stops[leg] + share * legs[leg]) for share in (0.5, 0.56))
        arrow = {"arrowstyle": "-|>", "color": TOUR_COLOUR, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", tip, tail, arrowprops=arrow | {"mutation_scale": 16})
