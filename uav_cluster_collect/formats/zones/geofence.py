"""Adding the zones of a field's own file, and of its geofences, to a scenario."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.overrides import ZONE_ROLES, Overrides
from uav_cluster_collect.formats.positions.sites import Survey
from uav_cluster_collect.formats.yaml_tree import Node
from uav_cluster_collect.formats.zones.files import read_zones
from uav_cluster_collect.formats.zones.roles import (
    AS_ASKED,
    ROLE_HINT,
    Choice,
    choose_roles,
    log_choices,
    names_of,
)
from uav_cluster_collect.formats.zones.shapes import Shape, shapes_on_map
from uav_cluster_collect.model.errors import FieldError
from uav_cluster_collect.model.ground.zones import zones_within_limit
from uav_cluster_collect.model.scenario import Scenario


def with_zones(
    scenario: Scenario, path: Path, content: Survey | Node, overrides: Overrides, crs: str | None
) -> Scenario:
    """`content` is what the field's file at `path` holds, and `crs` is the field's system."""
    asked = {name.casefold(): role for name, role in overrides.zone_roles.items()}
    fences: list[tuple[Path, str | None]] = [(fence, None) for fence in overrides.fences]
    if isinstance(content, Survey):
        shapes = shapes_on_map(path, content, scenario, crs)
        choices = choose_roles(shapes, scenario, asked, beside_points=True)
    else:
        choices = []
        fences += _named_fences(path, content)
    for fence, role in dict.fromkeys(fences):
        survey = read_zones(fence, crs)
        shapes = shapes_on_map(fence, survey, scenario, survey.crs or crs)
        roles = ({"": role} if role else {}) | asked
        of_fence = choose_roles(shapes, scenario, roles, beside_points=False)
        _check_any_is_used(of_fence)
        choices += of_fence

    known = {name for choice in choices for name in names_of(choice.shape)}
    for name in overrides.zone_roles:
        if name and name.casefold() not in known:
            titles = ", ".join(choice.shape.title for choice in choices[:5]) or "none"
            cause = f"--zone-role {name!r} names no shape or file; there are: {titles}"
            raise fault(path, None, cause)
    log_choices(choices)
    used = [choice for choice in choices if choice.role != "ignore"]
    return _with_choices(scenario, used) if used else scenario


def _named_fences(path: Path, root: Node) -> list[tuple[Path, str | None]]:
    """The key `geofence` is a file, a mapping of `file` and `role`, or a list of those."""
    if not (named := root.get("geofence")):
        return []
    fences = []
    for entry in named.items("a geofence") if isinstance(named.value, list) else [named]:
        fields = entry.fields(["file"], ["role"]) if isinstance(entry.value, dict) else {}
        role = fields["role"].text().replace("-", "_") if "role" in fields else None
        if role is not None and role not in ZONE_ROLES:
            raise fields["role"].fault(f"role must be one of {', '.join(ZONE_ROLES)}; not {role!r}")
        fences.append((path.parent / Path(fields.get("file", entry).text()).expanduser(), role))
    return fences


def _check_any_is_used(choices: list[Choice]) -> None:
    """Refuse a geofence file whose shapes are all ignored, since the user counts on it."""
    if all(choice.role == "ignore" and choice.why != AS_ASKED for choice in choices):
        shape, why = choices[0].shape, choices[0].why
        hint = "" if shape.flaw else "; are its axes swapped, or does it need --crs?"
        raise shape.fault(f"{shape.title} is no zone for this field, {why}{hint}")


def _with_choices(scenario: Scenario, choices: list[Choice]) -> Scenario:
    zones, home = scenario.zones, scenario.fusion_center
    outlines = {"keep_out": list(zones.keep_out), "keep_in": list(zones.keep_in)}
    sources: dict[tuple[str | int, ...], Shape] = {}  # By the path that a FieldError would have.
    for choice in choices:
        for role, more in zip(outlines, choice.shape.outlines(choice.role, home), strict=True):
            for outline in more:
                sources[role, len(outlines[role])] = choice.shape
                outlines[role].append(outline)
    try:
        zones = zones_within_limit(outlines["keep_out"], outlines["keep_in"], zones.margin_m, home)
        return replace(scenario, zones=zones)
    except FieldError as error:
        if error.path == ("fusion_center",):
            _refuse_barred_center(scenario, choices)
        if shape := sources.get(error.path):
            raise shape.fault(str(error)) from None
        raise fault(choices[0].shape.path, None, str(error)) from None


def _refuse_barred_center(scenario: Scenario, choices: Sequence[Choice]) -> None:
    """Raise an error that names the zone which keeps the UAV from the fusion center."""
    margin_m = scenario.zones.margin_m
    for choice in choices:
        shape, keep_in = choice.shape, choice.role == "keep_in"
        inside_m = shape.room_m(scenario.fusion_center)
        room_m = inside_m if keep_in else -inside_m
        if room_m < margin_m:
            where = "outside" if keep_in else "inside"
            if room_m >= 0:
                where = f"within the margin of {margin_m:g} m (keep_out_margin_m) of the edge of"
            kind = choice.role.replace("_", "-")
            cause = f"the fusion center is where the UAV may not fly: {where} {shape.title}"
            hint = "" if shape.area.role else f"; {ROLE_HINT}"
            raise shape.fault(f"{cause}, a {kind} zone{hint}") from None
