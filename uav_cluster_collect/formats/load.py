"""Any input file to a scenario."""

import re
from pathlib import Path

from uav_cluster_collect.formats.bundled import find_scenario
from uav_cluster_collect.formats.delimited import split_rows
from uav_cluster_collect.formats.files import decode, fault, read_bytes
from uav_cluster_collect.formats.scenario_file import parse_scenario
from uav_cluster_collect.formats.sites import scenario_from_sites
from uav_cluster_collect.formats.table import table_sites
from uav_cluster_collect.formats.tsplib import is_tsplib, tsplib_sites
from uav_cluster_collect.model.scenario import Scenario, Uav


def load_scenario(
    file: str | Path, *, range_m: float | None = None, center: str | None = None
) -> Scenario:
    """Read a scenario or a table of positions, or raise `InputError` with the place and the cause.

    `range_m` replaces a scenario's range, and a table needs it. `center` is the id of the table's
    row that is the fusion center. What was assumed or skipped is logged.
    """
    path = find_scenario(file)
    text = decode(path, read_bytes(path))
    if path.suffix.lower() in (".yaml", ".yml", ".json") or re.search(r'\bheads"?\s*:', text):
        if center is not None:
            raise fault(path, None, "--center is for tables; a scenario has its own fusion_center")
        return parse_scenario(path, text, range_m)
    sites = (
        tsplib_sites(path, text) if is_tsplib(text) else table_sites(path, *split_rows(path, text))
    )
    if range_m is None:
        raise fault(path, None, "a table of positions holds no UAV; give its range with --range-m")
    return scenario_from_sites(path, sites, center, Uav(range_m))
