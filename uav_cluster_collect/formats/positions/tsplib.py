"""TSPLIB95 files that list their points."""

import logging
import re
from pathlib import Path

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.numbers import parse_number
from uav_cluster_collect.formats.positions.sites import Site, Survey

log = logging.getLogger(__name__)

_PLANE = ("EUC_2D", "CEIL_2D", "ATT", "MAN_2D", "MAX_2D")


def is_tsplib(text: str) -> bool:
    return bool(re.search(r"^\s*(NODE_COORD|EDGE_WEIGHT)_SECTION", text, re.MULTILINE | re.I))


def tsplib_survey(path: Path, text: str) -> Survey:
    """The points are read as metres, whichever way the file would round their distances."""
    lines, header = enumerate(text.split("\n"), start=1), {}
    for number, line in lines:
        key, _, value = (part.strip() for part in line.upper().partition(":"))
        header[key] = number, value
        if key == "NODE_COORD_SECTION":
            break
    number, kind = header.get("EDGE_WEIGHT_TYPE", (0, _PLANE[0]))
    if kind not in _PLANE:
        raise fault(path, number, f"EDGE_WEIGHT_TYPE {kind} is not points on a plane, as EUC_2D is")

    sites = []
    for number, line in lines:
        if re.match(r"\s*(EOF|[A-Z_]+_SECTION)", line, re.IGNORECASE):
            break
        if cells := line.split():
            east, north = [*map(parse_number, cells[1:]), None, None][:2]
            if east is None or north is None or len(cells) > 3:
                raise fault(path, number, f"a point must be an id, x and y; not {line[:40]!r}")
            sites.append(Site(number, cells[0], east, north))
    number, dimension = header.get("DIMENSION", (0, str(len(sites))))
    if parse_number(dimension) != len(sites):
        raise fault(path, number, f"DIMENSION is {dimension}, but {len(sites)} points follow")
    return Survey(sites, center=_depot(path, text, sites))


def _depot(path: Path, text: str, sites: list[Site]) -> str | None:
    if not (section := re.search(r"(?im)^[ \t]*DEPOT_SECTION[\s:]*((?:\d+\s+)*\d+)", text)):
        return None
    first, *others = section[1].split()
    depot = next((site.id for site in sites if site.id.lstrip("0") == first.lstrip("0")), None)
    if depot is None:
        line = text.count("\n", 0, section.start(1)) + 1
        raise fault(path, line, f"the depot {first} is none of the points")
    if others:
        log.info(
            f"{path}: of its depots, only {depot} is the fusion center; --center picks another"
        )
    return depot
