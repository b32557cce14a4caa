"""Any input file to a scenario."""

import logging
from dataclasses import replace
from pathlib import Path
from typing import Any

from uav_cluster_collect.formats.bundled import find_scenario
from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.field import scenario_from_survey
from uav_cluster_collect.formats.positions.missions.qgc_plan import is_qgc_plan, qgc_survey
from uav_cluster_collect.formats.positions.read import read_places
from uav_cluster_collect.formats.positions.records import records_survey
from uav_cluster_collect.formats.positions.sites import Survey
from uav_cluster_collect.formats.scenario.ground import with_ground
from uav_cluster_collect.formats.scenario.reader import is_scenario, parse_scenario
from uav_cluster_collect.formats.yaml_tree import Node
from uav_cluster_collect.formats.zones.geofence import with_zones
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.words import some

log = logging.getLogger(__name__)


def load_scenario(
    file: str | Path,
    overrides: Overrides | None = None,
    *,
    range_m: float | None = None,
    center: str | None = None,
) -> Scenario:
    """Read a scenario or a list of positions, or raise `InputError` with the place and the cause.

    `range_m` replaces a scenario's range, and a list needs it. `center` is the id of the list's
    entry that is the fusion center. What was assumed or skipped is logged.
    """
    overrides = (overrides or Overrides()).with_range(range_m)
    overrides = overrides if center is None else replace(overrides, center=center)
    path = find_scenario(file)
    return scenario_of(path, _read(path, overrides), overrides)


def scenario_of(path: Path, content: Survey | Node, overrides: Overrides) -> Scenario:
    """`content` is what the file at `path` holds. The files that it names lie beside that."""
    if isinstance(content, Survey):
        scenario = scenario_from_survey(path, content, overrides)
    else:
        scenario = parse_scenario(content, overrides)
    field_crs = overrides.crs or _stated_crs(content)
    scenario = with_zones(scenario, path, content, overrides, field_crs)
    scenario = with_ground(scenario, path, content, overrides, field_crs)
    radio = replace(scenario.radio, model=overrides.radio_model or scenario.radio.model)
    if overrides.max_range_m is not None:
        radio = replace(radio, max_range_m=overrides.max_range_m)
    scenario = replace(scenario, radio=radio, wind=replace(scenario.wind, **overrides.wind))
    if given := dict[str, Any](overrides.heads):
        scenario = replace(scenario, heads=tuple(replace(h, **given) for h in scenario.heads))
    barred = [h.id for h in scenario.heads if h.position and not scenario.allows(h.position)]
    if barred:
        log.info(f"the zones keep the UAV from {some(barred)}, which can only forward")
    return scenario


def _stated_crs(content: Survey | Node) -> str | None:
    """Return the coordinate system that the file names for its x and y, if any."""
    if isinstance(content, Survey):
        return content.crs
    named = content.get("crs")
    return named.text() if named else None


def _read(path: Path, overrides: Overrides) -> Survey | Node:
    """Return the positions, or the tree of a scenario."""
    if isinstance(content := read_places(path, overrides), Survey):
        return content
    if is_qgc_plan(content):
        return qgc_survey(content)
    if not is_scenario(content):
        return records_survey(content, overrides)
    if overrides.columns:
        raise content.fault("--columns is for tables; a scenario has its own keys")
    return content
