"""Positions and fences from the "QGC WPL 110" mission file of Mission Planner and MAVProxy."""

import math
import re
from pathlib import Path

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.mavlink import WPL_HEADER, Item
from uav_cluster_collect.formats.numbers import parse_number
from uav_cluster_collect.formats.positions.missions.items import (
    FENCE_AND_RALLY_COMMANDS,
    items_survey,
)
from uav_cluster_collect.formats.positions.sites import Survey


def is_wpl(text: str) -> bool:
    return bool(re.match(r"\s*QGC\s+WPL\b", text))


def wpl_survey(path: Path, text: str) -> Survey:
    lines = [(number, line.split()) for number, line in enumerate(text.split("\n"), start=1)]
    (number, header), *rows = (row for row in lines if row[1] and not row[1][0].startswith("#"))
    if header[2:] not in (["110"], ["120"]):
        raise fault(path, number, f"only {WPL_HEADER} is read, not {' '.join(header)[:20]}")
    items = []
    for number, cells in rows:
        values = [v for cell in cells if (v := parse_number(cell.replace(",", "."))) is not None]
        if not len(cells) == len(values) == 12 or not all(map(math.isfinite, values[:4])):
            raise fault(path, number, "a mission item must be 12 numbers")
        lat_deg, lon_deg = (0.0 if math.isnan(value) else value for value in values[8:10])
        # Only the first parameter is used: a fence's radius, or its number of corners.
        params = values[4], 0, 0, 0
        item = Item(int(values[3]), int(values[2]), params, lat_deg, lon_deg, values[10])
        items.append((number, int(values[0]), item))
    # A file of fences or of rally points may have no home.
    if not items or items[0][2].command in FENCE_AND_RALLY_COMMANDS:
        return items_survey(path, None, items)
    return items_survey(path, (items[0][0], items[0][2]), items[1:])
