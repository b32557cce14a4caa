"""Any input file to a scenario. What a file holds tells its format, more than its name does."""

import logging
import re
from dataclasses import replace
from pathlib import Path

from uav_cluster_collect.formats.archive import is_archive, opened_archive
from uav_cluster_collect.formats.bundled import find_scenario
from uav_cluster_collect.formats.files import decode, fault, read_bytes
from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.geojson import geojson_survey, is_geojson
from uav_cluster_collect.formats.positions.kml import is_kml, kml_survey
from uav_cluster_collect.formats.positions.qgc_plan import is_qgc_plan, qgc_survey, with_geofence
from uav_cluster_collect.formats.positions.records import records_survey
from uav_cluster_collect.formats.positions.sites import Survey, scenario_from_survey
from uav_cluster_collect.formats.positions.tables.delimited import split_rows
from uav_cluster_collect.formats.positions.tables.table import table_survey
from uav_cluster_collect.formats.positions.tables.xlsx import sheet_rows
from uav_cluster_collect.formats.positions.tsplib import is_tsplib, tsplib_sites
from uav_cluster_collect.formats.positions.wpl import is_wpl, wpl_survey
from uav_cluster_collect.formats.scenario.ground import with_ground
from uav_cluster_collect.formats.scenario.reader import is_scenario, parse_scenario
from uav_cluster_collect.formats.yaml_tree import Node, parse_yaml
from uav_cluster_collect.model.scenario import Scenario

log = logging.getLogger(__name__)

_TREES = (".yaml", ".yml", ".json", ".geojson", ".plan")
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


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
    content, fences = _read(path, overrides), [overrides.fence]
    if isinstance(content, Survey):
        scenario = scenario_from_survey(path, content, overrides)
    elif is_qgc_plan(content):
        scenario = with_geofence(
            scenario_from_survey(path, qgc_survey(content), overrides), content
        )
    else:
        scenario = parse_scenario(content, overrides)
        if named := content.get("geofence"):
            fences.append(path.parent / Path(named.text()).expanduser())
    for fence in filter(None, fences):
        root, before = (
            parse_yaml(fence, decode(fence, read_bytes(fence)), "the plan"),
            scenario.zones,
        )
        if (scenario := with_geofence(scenario, root)).zones == before:
            raise fault(fence, None, "it holds no QGroundControl geofence")

    scenario = with_ground(scenario, path, content, overrides)
    radio = replace(scenario.radio, model=overrides.radio_model or scenario.radio.model)
    if overrides.max_range_m is not None:
        radio = replace(radio, max_range_m=overrides.max_range_m)
    scenario = replace(scenario, radio=radio, wind=replace(scenario.wind, **overrides.wind))
    barred = [h.id for h in scenario.heads if h.position and not scenario.allows(h.position)]
    if barred:
        named_ids = ", ".join(barred[:8])
        if len(barred) > 8:
            named_ids += f" and {len(barred) - 8} more"
        log.info(f"the zones keep the UAV from {named_ids}, which can only forward")
    return scenario


def _read(path: Path, overrides: Overrides) -> Survey | Node:
    """Return the positions, or the tree of a scenario or of a QGroundControl plan."""
    data = read_bytes(path)
    if data.startswith(_OLD_OFFICE):
        raise fault(path, None, "an .xls workbook, or one with a password; save it as plain .xlsx")
    if is_archive(data):
        with opened_archive(path, data) as archive:
            if "xl/workbook.xml" in archive.namelist():
                return table_survey(path, sheet_rows(path, data), "\t", overrides)
            if not (names := [n for n in archive.namelist() if n.lower().endswith(".kml")]):
                raise fault(
                    path, None, "neither .xlsx nor .kmz; save it as one of those, or as CSV"
                )
            data = archive.read(names[0])

    text = decode(path, data)
    if is_kml(text):
        return kml_survey(path, text)
    if is_wpl(text):
        return wpl_survey(path, text)
    if is_tsplib(text):
        return Survey(tsplib_sites(path, text))
    if path.suffix.lower() not in _TREES and not re.search(
        r'\bheads"?\s*:|\A\s*(\{|\[\s*[{\[])', text
    ):
        return table_survey(path, *split_rows(path, text), overrides)
    root = parse_yaml(path, text, "the file")
    if is_geojson(root):
        return geojson_survey(root)
    return root if is_qgc_plan(root) or is_scenario(root) else records_survey(root, overrides)
