"""Each head's battery over the rounds, for each way of flying, on one scale."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from uav_cluster_collect.model.results.lifetime import Decline

SCHEDULE, OTHER, DEATH = "#1565c0", "#616161", "#c62828"
MOST_AFTER = 3.0  # The axis of rounds ends at most this many times past the latest first death.
ROOM = 1.04  # Leaves a little space after the last round.


def draw_declines(declines: Sequence[Decline]) -> Figure:
    """Draw a panel for each way of flying. The first is the schedule, and is in colour."""
    figure = Figure(figsize=(8, 0.8 + 1.55 * len(declines)), constrained_layout=True)
    panels = figure.subplots(len(declines), sharex=True, squeeze=False)[:, 0]
    last = max(float(each.rounds[-1]) for each in declines)
    if first_deaths := [each.first_dead for each in declines if each.first_dead]:
        last = min(last, MOST_AFTER * max(first_deaths))
    for number, (axes, decline) in enumerate(zip(panels, declines, strict=True)):
        _draw(axes, decline, OTHER if number else SCHEDULE)
        axes.set_xlim(0, ROOM * max(last, 1.0))
    panels[-1].set_xlabel("rounds")
    figure.supylabel("each head's battery (%)", fontsize="medium")
    return figure


def _draw(axes: Axes, decline: Decline, colour: str) -> None:
    opacity = max(0.15, min(0.8, 12 / decline.shares.shape[1]))
    axes.plot(decline.rounds, 100 * decline.shares, color=colour, alpha=opacity, linewidth=1)
    facts = ["no head dies"] if decline.first_dead is None else []
    for rounds, words, style in (
        (decline.first_dead, "first dead (solid)", "-"),
        (decline.half_dead, "half dead (dashed)", "--"),
    ):
        if rounds is not None:
            axes.axvline(rounds, color=DEATH, linestyle=style, linewidth=1.3)
            facts.append(f"{words} after {rounds:,}")
    if decline.first_dead is not None and decline.half_dead is None:
        facts.append("never half")
    axes.set_title(decline.name, loc="left", fontsize="medium", fontweight="bold", color=colour)
    axes.set_title(", ".join(facts), loc="right", fontsize="small")
    axes.set(ylim=(0, 103), yticks=(0, 50, 100))
    axes.grid(alpha=0.3)
