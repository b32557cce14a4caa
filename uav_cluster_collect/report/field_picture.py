"""The field, with the tour, the forwarding trees, each head's energy and the zones."""

import math

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, PowerNorm
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from uav_cluster_collect.model.itinerary import by_flight, waypoints
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.problem import Floats
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario
from uav_cluster_collect.model.spending import spending_j
from uav_cluster_collect.model.words import figure as in_words
from uav_cluster_collect.report.labels import draw_labels
from uav_cluster_collect.report.picture import literal
from uav_cluster_collect.report.summary import headline, score_note
from uav_cluster_collect.report.terrain_picture import draw_profile, draw_relief

TOUR_COLOUR = "#1565c0"
FLIGHT_COLOURS = TOUR_COLOUR, "#00796b", "#7b1fa2", "#37474f", "#0097a7"
DASHES = "-", "--", "-."
ROUTE_COLOUR = "#8a8a8a"
ALARM_COLOUR = "#c62828"
HEAT = LinearSegmentedColormap.from_list("heat", ["#ffe9a8", "#f59b23", "#b5321b", "#4a0d0d"])
MAX_LABELS = 45
MAX_FIGURES = 15

Places = dict[str, tuple[float, float]]


def draw_field(scenario: Scenario, plan: Plan) -> Figure:
    at = {name: (point.x_m, point.y_m) for name, point in scenario.positions().items()}
    if scenario.terrain and plan.tour:
        figure = Figure(figsize=(9, 10), constrained_layout=True)
        axes, below = figure.subplots(2, gridspec_kw={"height_ratios": (3.5, 1)})
        draw_profile(below, scenario, plan, scenario.terrain, TOUR_COLOUR)
    else:
        figure = Figure(figsize=(9, 7.5), constrained_layout=True)
        axes = figure.subplots()

    if hops := [(at[head], at[plan.routes[head][0]]) for head in plan.skipped]:
        axes.add_collection(LineCollection(hops, colors=ROUTE_COLOUR, lw=0.9, label="forwarding"))
    for number, (standing, flight) in enumerate(by_flight(scenario, plan)):
        path = [standing.start, *(stop.at for stop in waypoints(standing, flight))]
        label = f"flight {number + 1}" if len(plan.flights) > 1 else "tour"
        if flight.tour:
            _draw_tour(axes, np.array([(point.x_m, point.y_m) for point in path]), number, label)
    _draw_stops(axes, plan, at)
    spent_j = spending_j(scenario, plan)
    _draw_heads(axes, plan, at, spent_j)
    axes.scatter(*at[FUSION_CENTER], s=260, marker="*", c="black", label="fusion center", zorder=5)
    axes.margins(0.1)
    axes.set_aspect("equal", adjustable="datalim")
    _draw_zones(axes, scenario)
    if scenario.terrain:
        draw_relief(axes, scenario.terrain)

    title, wind = headline(plan).replace("; ", "\n", 1), scenario.wind
    if wind.speed_mps:
        title += f"; wind {wind.speed_mps:g} m/s from {wind.from_deg:g}°"
    if score_note(scenario):
        title += "\nThe head energy is a score, and not real joules"
    axes.set_title(title, fontsize=11)
    axes.set(xlabel="east (m)", ylabel="north (m)")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.08), ncol=4, frameon=False, fontsize=9)
    scale = axes.add_artist(_scale_bar(axes, float(np.ptp(list(at.values()), axis=0).max())))
    if len(spent_j) <= MAX_LABELS:
        draw_labels(axes, _labels(spent_j), at, avoid=scale)
    return figure


def _draw_heads(axes: Axes, plan: Plan, at: Places, spent_j: dict[str, float]) -> None:
    dot = float(np.clip(6000 / len(at), 3, 110))
    scale = PowerNorm(0.5, 0, max(spent_j.values(), default=0) or 1)
    for heads, label, look in (
        (plan.skipped, "forwards", {"edgecolors": "#555555", "linewidths": 0.3}),
        (
            plan.tour,
            "visited",
            {"edgecolors": TOUR_COLOUR, "linewidths": dot**0.5 / 5, "marker": "s"},
        ),
    ):
        if heads:
            x, y = np.array([at[head] for head in heads]).T
            heat = [spent_j[head] for head in heads]
            dots = axes.scatter(
                x, y, dot, heat, cmap=HEAT, norm=scale, label=label, zorder=4, **look
            )
    if any(spent_j.values()):
        axes.figure.colorbar(dots, ax=axes, shrink=0.7, label="spent by the head in a round (J)")
    if plan.unserved:
        x, y = np.array([at[head] for head in plan.unserved]).T
        axes.scatter(x, y, 1.3 * dot, ALARM_COLOUR, marker="X", label="NOT SERVED", zorder=4)


def _labels(spent_j: dict[str, float]) -> dict[str, str]:
    texts = {}
    for head, joules in spent_j.items():
        texts[head] = literal(head if len(head) <= 20 else head[:19] + "…")
        if joules > 0 and len(spent_j) <= MAX_FIGURES:
            texts[head] += f"\n{in_words(joules)} J"
    return texts


def _draw_stops(axes: Axes, plan: Plan, at: Places) -> None:
    """Those that are not overhead, each joined to its heads."""
    hops = [(at[head], (stop.x_m, stop.y_m)) for head, stop in plan.places().items()]
    if hops := [hop for hop in hops if hop[0] != hop[1]]:
        lines = LineCollection(hops, colors=TOUR_COLOUR, lw=1, ls=":", label="hand-over", zorder=3)
        axes.add_collection(lines)
        x, y = np.array([stop for _, stop in hops]).T
        size = float(np.clip(2000 / len(at), 2, 36))
        axes.scatter(x, y, size, "white", edgecolors=TOUR_COLOUR, label="stop", zorder=4)


def _draw_tour(axes: Axes, stops: Floats, number: int, label: str) -> None:
    colour, dashes = FLIGHT_COLOURS[number % len(FLIGHT_COLOURS)], DASHES[number % len(DASHES)]
    width = 2.0 if len(stops) < 500 else 0.8
    axes.plot(*stops.T, color=colour, linewidth=width, ls=dashes, label=label, zorder=3)
    legs = np.diff(stops, axis=0)
    lengths = np.hypot(*legs.T)
    # An arrow on the longest leg of each stretch.
    for stretch in np.array_split(np.arange(len(legs)), min(len(legs), 18)):
        if lengths[leg := stretch[lengths[stretch].argmax()]]:
            tail, tip = (tuple(stops[leg] + share * legs[leg]) for share in (0.55, 0.62))
            arrow = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
            axes.annotate("", tip, tail, arrowprops=arrow | {"mutation_scale": 18})


def _draw_zones(axes: Axes, scenario: Scenario) -> None:
    for outlines, label, look in (
        (scenario.zones.keep_out, "keep out", {"fc": ALARM_COLOUR + "22", "hatch": "//"}),
        (scenario.zones.keep_in, "fence", {"fill": False, "ls": "--"}),
    ):
        for index, outline in enumerate(outlines):
            x, y = np.array([(corner.x_m, corner.y_m) for corner in outline]).T
            axes.fill(x, y, ec=ALARM_COLOUR + "88", label=None if index else label, **look)


def _scale_bar(axes: Axes, extent_m: float) -> Artist:
    decade_m = 10.0 ** math.floor(math.log10((extent_m or 1) / 4))
    bar_m = max(step * decade_m for step in (1, 2, 5) if step * decade_m <= (extent_m or 1) / 3.99)
    text = f"{bar_m / 1000:g} km" if bar_m >= 1000 else f"{bar_m:g} m"
    font = FontProperties(size=9)
    return AnchoredSizeBar(
        axes.transData, bar_m, text, "lower left", 0.5, frameon=False, fontproperties=font
    )
