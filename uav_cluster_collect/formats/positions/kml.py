"""Positions from KML."""

import logging
import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

from uav_cluster_collect.formats.files import fault, place
from uav_cluster_collect.formats.numbers import parse_number
from uav_cluster_collect.formats.positions.sites import Site, Survey
from uav_cluster_collect.formats.yaml_tree import MAX_DEPTH

log = logging.getLogger(__name__)


@dataclass
class _Placemark:
    line: int
    name: str = ""
    points: list[tuple[int, str]] = field(default_factory=list)


def is_kml(text: str) -> bool:
    return bool(re.match(r"\s*<[?!\w]", text)) and bool(re.search(r"<(\w+:)?kml\b", text))


def kml_survey(path: Path, text: str) -> Survey:
    sites, others = list[Site](), []
    for mark in _placemarks(path, text):
        if not mark.points:
            others.append(mark.line)
        for number, (line, coordinates) in enumerate(mark.points, start=1):
            values = [parse_number(part) for part in coordinates.strip().split(",")]
            lon, lat = [*values, None][:2]
            if lon is None or lat is None or len(values) > 3:
                cause = "a point must be longitude,latitude or longitude,latitude,altitude"
                raise fault(path, line, f"{cause}; not {coordinates.strip()[:60]!r}")
            name = mark.name.strip() or str(len(sites) + 1)
            sites.append(Site(line, f"{name} {number}" if len(mark.points) > 1 else name, lon, lat))
    if others:
        log.warning(f"{place(path, others[0])}: skipped {len(others)} placemark(s) with no point")
    return Survey(sites, in_degrees=True)


def _placemarks(path: Path, text: str) -> list[_Placemark]:
    parser, marks = expat.ParserCreate(), list[_Placemark]()
    tags: list[str] = []
    parts: list[str] = []
    blank_lines = text[: len(text) - len(text.lstrip())].count("\n")

    def line() -> int:
        return parser.CurrentLineNumber + blank_lines

    def start(tag: str, _: object) -> None:
        tags.append(tag.rpartition(":")[2])
        parts.clear()
        if len(tags) > 2 * MAX_DEPTH:
            raise fault(path, line(), f"nested deeper than the limit of {2 * MAX_DEPTH} levels")
        if tags[-1] == "Placemark":
            marks.append(_Placemark(line()))

    def end(_: str) -> None:
        if tags[-2:] == ["Placemark", "name"]:
            marks[-1].name = "".join(parts)
        elif tags[-2:] == ["Point", "coordinates"] and "Placemark" in tags:
            marks[-1].points.append((line(), "".join(parts)))
        tags.pop()

    def refuse_entity(*_: object) -> None:
        raise fault(path, line(), "it declares an XML entity, which KML has no use for")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = parts.append, refuse_entity
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        cause = f"not valid XML: {expat.ErrorString(error.code)}"
        raise fault(path, error.lineno + blank_lines, cause) from None
    return marks
