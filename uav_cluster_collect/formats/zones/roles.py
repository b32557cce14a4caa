"""Whether a shape keeps the UAV in or out, or is no zone at all."""

import logging
import re
from collections.abc import Mapping
from dataclasses import dataclass

from uav_cluster_collect.formats.positions.tables.units import words_of
from uav_cluster_collect.formats.zones.shapes import Shape
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.words import some

log = logging.getLogger(__name__)

# A shape this far beyond the furthest head is ignored, as is most of a country's airspace.
FAR_M = 50_000.0
ROLE_HINT = "--zone-role [NAME=]keep-out|keep-in|ignore settles it"
AS_ASKED = "as asked"  # The reason for a shape that the user chose to ignore.

# Words in a shape's name or labels that make it a keep-out zone, or a keep-in zone.
_OUT = re.compile(
    r"\b(non? ?(fly|flight|go|drone)\w*|do not fly|nfz|keep ?outs?|stay out|exclu[ds]\w*"
    r"|avoid\w*|obstacles?|hazards?|restrict\w*|prohibit\w*|forbidden|danger\w*"
    r"|flugverbot\w*|sperr\w+|interdit\w*|prohibid\w*)\b"
)
_IN = re.compile(
    r"\b(keep ?ins?|stay in(side)?|inclu[ds]\w*|allowed|permitted"
    r"|(fly|flight|flying|operating|operations?) ?(zone|area|geography))\b"
)
# An obstacle has a boundary too, so these count only for a shape that holds some of the field.
_EDGE = re.compile(r"\b((geo ?)?fence|boundar(y|ies)|perimeter)\b")


@dataclass(frozen=True)
class Choice:
    """The role that a shape was given."""

    shape: Shape
    role: str  # keep_out, keep_in or ignore.
    why: str = ""  # The reason to tell the user. Empty if the file or the user chose the zone.


def names_of(shape: Shape) -> list[str]:
    """Return the names by which --zone-role may refer to the shape, the most specific first."""
    path = shape.path
    names = (shape.area.name, shape.title, *shape.area.labels, str(path), path.name, path.stem)
    return [name.casefold() for name in names if name]


def choose_roles(
    shapes: list[Shape], scenario: Scenario, asked: Mapping[str, str], *, beside_points: bool
) -> list[Choice]:
    """Give each of one file's shapes its role.

    `asked` has the user's roles by name, and under "" the role for every shape with no stated one.
    `beside_points` says that the shapes come from the field's own file of positions. Such a shape
    may be a mere drawing, so no guess about it may stop the flight.
    """
    heads = [head.position for head in scenario.heads if head.position]
    home, margin_m = scenario.fusion_center, scenario.zones.margin_m
    far_m = FAR_M + max((at.distance_m(home) for at in heads), default=0)

    def choose(shape: Shape) -> Choice:
        named = next((asked[name] for name in names_of(shape) if name in asked), None)
        role = named or shape.area.role or asked.get("")
        if role == "ignore":
            return Choice(shape, role, AS_ASKED)
        labels = _labels(shape, with_file=not beside_points)
        worded = _role_by_words(labels)
        if shape.area.is_line and beside_points and not (named or shape.area.role or worded):
            return Choice(shape, "ignore", "since it is only a line")
        if shape.geometry is None:
            if shape.area.is_line or (beside_points and not (role or worded)):
                return Choice(shape, "ignore", f"since {shape.flaw}")
            raise shape.fault(f"in {shape.title}, {shape.flaw}")
        room_m = shape.room_m(home)
        if worded == "keep_in" and room_m < 0 and len(shapes) > 1 and not _IN.search(labels[0]):
            worded = None  # A file or a folder for the flight area may hold its obstacles too.
        if -room_m > far_m and not shape.area.role and (role or worded) != "keep_in":
            return Choice(shape, "ignore", "since it is far from the field")
        if role:
            return Choice(shape, role)
        if worded == "keep_out":
            return Choice(shape, worded, "by its name")
        if beside_points and room_m < margin_m and (worded or room_m > -margin_m):
            return Choice(shape, "ignore", "since the fusion center is outside it or on its edge")
        if worded:
            return Choice(shape, worded, "by its name")
        is_edge = any(_EDGE.search(words) for words in labels)
        if room_m < 0:
            if is_edge and beside_points and any(shape.distance_m(at) == 0 for at in heads):
                return Choice(shape, "ignore", "since it is a boundary without the fusion center")
            if is_edge and heads and all(shape.distance_m(at) == 0 for at in heads):
                return Choice(shape, "keep_in", "by its name")
            return Choice(shape, "keep_out", "since the fusion center is outside it")
        if beside_points and not is_edge and any(shape.room_m(at) < margin_m for at in heads):
            return Choice(shape, "ignore", "since it holds the fusion center but not every head")
        return Choice(shape, "keep_in", "since it holds the fusion center")

    choices = _without_other_fences([choose(shape) for shape in shapes], scenario)
    return _without_plots(choices, scenario) if beside_points else choices


def _labels(shape: Shape, *, with_file: bool) -> list[str]:
    labels = [shape.area.name, *shape.area.labels, *([shape.path.stem] if with_file else [])]
    return [" ".join(words_of(re.sub(r"\d+", " ", label))) for label in labels]


def _role_by_words(labels: list[str]) -> str | None:
    for words in labels:
        if _OUT.search(words) or re.search(r"\bnot (allowed|permitted)", words):
            return "keep_out"
        if _IN.search(words):
            return "keep_in"
    return None


def _without_other_fences(choices: list[Choice], scenario: Scenario) -> list[Choice]:
    """Of a map's several flight areas, keep only those that hold the fusion center.

    They are alternatives. An autopilot's fences all apply at once, and so are left alone.
    """
    fences = [c for c in choices if c.role == "keep_in" and not c.shape.area.role]
    others = [c for c in fences if c.shape.distance_m(scenario.fusion_center) > 0]
    if len(others) == len(fences):
        return choices
    return _ignoring(choices, others, "since another of the file's areas holds the fusion center")


def _without_plots(choices: list[Choice], scenario: Scenario) -> list[Choice]:
    """Ignore the guessed keep-out zones that hold heads, if every head is in one.

    Such polygons are the plots of land that the heads stand on, and no obstacles.
    """
    guessed = [c for c in choices if c.role == "keep_out" and c.why.startswith("since")]
    plots: dict[int, Choice] = {}
    for at in (head.position for head in scenario.heads if head.position):
        if not (around := {id(c): c for c in guessed if c.shape.distance_m(at) == 0}):
            return choices
        plots |= around
    return _ignoring(choices, list(plots.values()), "since such polygons hold every head")


def _ignoring(choices: list[Choice], ignored: list[Choice], why: str) -> list[Choice]:
    chosen = set(map(id, ignored))
    return [Choice(c.shape, "ignore", why) if id(c) in chosen else c for c in choices]


def log_choices(choices: list[Choice]) -> None:
    """Say what was guessed, and name all that is not used, a line for each kind."""
    groups: dict[tuple[str, str], list[Shape]] = {}
    for choice in choices:
        if choice.why:
            groups.setdefault((choice.role, choice.why), []).append(choice.shape)
    for (role, why), shapes in groups.items():
        titles = some([shape.title for shape in shapes], 5)
        start = f"{shapes[0].where}: {titles}{' is' if len(shapes) == 1 else ': each is'}"
        if role != "ignore":
            log.info(f"{start} taken as a {role.replace('_', '-')} zone, {why}; {ROLE_HINT}")
        else:
            hint = "" if why == AS_ASKED or ";" in why or "far" in why else f"; {ROLE_HINT}"
            log.warning(f"{start} not used and not avoided, {why}{hint}")
