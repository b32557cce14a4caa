"""Giving a scenario its terrain: from a raster, or else from the heads' own elevations."""

import logging
from dataclasses import replace
from pathlib import Path

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.sites import Survey
from uav_cluster_collect.formats.yaml_tree import Node
from uav_cluster_collect.model.scenario import Scenario

log = logging.getLogger(__name__)


def with_ground(
    scenario: Scenario,
    path: Path,
    content: Survey | Node,
    overrides: Overrides,
    field_crs: str | None,
) -> Scenario:
    file, crs, unit = overrides.terrain, "", ""
    if not file and isinstance(content, Node) and (named := content.get("terrain")):
        name, crs, unit = _terrain_entry(named)
        file = path.parent / Path(name).expanduser()
    if not file:
        return _with_spot_heights(scenario)
    from uav_cluster_collect.formats.terrain.raster import read_raster

    raster = read_raster(file, scenario, crs, field_crs or "", unit)
    origin = scenario.origin and replace(
        scenario.origin, alt_m=scenario.origin.alt_m or raster.home_m
    )
    scenario = replace(scenario, terrain=raster, origin=origin)
    _check_against_elevations(scenario, file)
    return scenario


def _terrain_entry(node: Node) -> tuple[str, str, str]:
    """Return the file, the crs and the unit of a `terrain` key. What is not given is empty."""
    if not isinstance(node.value, dict):
        return node.text(), "", ""
    fields = node.fields(["file"], ["crs", "unit"])
    name, crs, unit = (fields[k].text() if k in fields else "" for k in ("file", "crs", "unit"))
    if unit not in ("", "m", "ft"):
        raise fields["unit"].fault(f"the unit of the terrain's heights is m or ft, not {unit!r}")
    return name, crs, unit


def _with_spot_heights(scenario: Scenario) -> Scenario:
    """With no raster, make the terrain from the elevations of the heads that have one."""
    heads = [h for h in scenario.heads if h.position and h.elevation_m is not None]
    if not heads:
        return scenario
    from uav_cluster_collect.model.ground.terrain import SpotHeights  # Heads have no SciPy.

    home_m, center = scenario.center_elevation_m, scenario.fusion_center
    if home_m is None and scenario.origin and scenario.origin.alt_m:
        home_m = scenario.origin.alt_m
    if home_m is None:
        home_m = min(head.elevation_m or 0.0 for head in heads)
        log.warning(f"the fusion center has no elevation; taking the lowest head's, {home_m:g} m")
    spots = [(center.x_m, center.y_m, 0.0)] + [
        (head.position.x_m, head.position.y_m, head.elevation_m - home_m)
        for head in heads
        if head.position and head.elevation_m is not None
    ]
    rise_m = max(height_m for _, _, height_m in spots)
    if any(height_m for _, _, height_m in spots):
        raised = (
            f"raise the flight by up to {rise_m:.3g} m" if rise_m else "do not lower the flight"
        )
        log.warning(
            f"the heads' elevations {raised}, and the ground between them is unknown; "
            "--terrain FILE gives it"
        )
    return replace(scenario, terrain=SpotHeights(tuple(spots), home_m)) if rise_m else scenario


def _check_against_elevations(scenario: Scenario, file: Path) -> None:
    """Warn or refuse if a head's stated elevation is well above the raster's ground.

    Both are measured from the fusion center, so they need not agree on the sea level.
    """
    if (home_m := scenario.center_elevation_m) is None:
        return
    from uav_cluster_collect.model.profile import most_sag_m

    above = [
        (head.elevation_m - home_m - scenario.ground_m(head.position), head.id)
        for head in scenario.heads
        if head.position and head.elevation_m is not None
    ]
    above_m, head_id = max(above, default=(0.0, ""))
    text = f"the elevation of {head_id!r} is {above_m:.0f} m above this terrain"
    sag_m = most_sag_m(scenario.uav.altitude_m)
    if above_m >= scenario.uav.altitude_m - sag_m:
        raise fault(file, None, f"{text}, so the flight could be under it; which is right?")
    if above_m > sag_m:
        log.warning(f"{file}: {text}, which the flight goes by")
