"""What a row or a feature says of its place, besides where it is."""

import logging
import math
import re
from dataclasses import replace
from pathlib import Path

from uav_cluster_collect.formats.files import fault, place
from uav_cluster_collect.formats.numbers import is_blank, parse_flag, parse_number
from uav_cluster_collect.formats.positions.sites import Site
from uav_cluster_collect.formats.positions.tables.columns import JOULES_PER, Column
from uav_cluster_collect.formats.positions.tables.units import length_unit_m
from uav_cluster_collect.model.options import ENERGY_KEYS

log = logging.getLogger(__name__)

Cells = dict[str, tuple[Column, str]]  # The column and the cell's text, by role.

_NOT_BITS = re.compile(r"[kmg]i?(b|bits?|bytes?)|bytes?")


class Facts:
    """Adds the other cells of a row to its site. One serves a whole file, and warns only once.

    `mark` is the decimal mark. With none, it is a point, and no comma may mark thousands.
    """

    def __init__(self, path: Path, mark: str | None = None) -> None:
        self._path, self._mark = path, mark
        self._said: set[str] = set()

    def add(self, site: Site, cells: Cells) -> Site:
        text = {role: text for role, (_, text) in cells.items() if text}
        if (required := parse_flag(text.get("required", "no"))) is None:
            cause = f"required must be yes or no, not {text['required']!r}"
            raise fault(self._path, site.line, cause)
        site = replace(site, required=required)
        if "data_bits" in text:
            site = replace(site, data_bits=self._data_bits(site.line, *cells["data_bits"]))
        if not is_blank(text.get("accuracy", "")):
            accuracy = self._number(text["accuracy"])
            site = replace(site, accuracy=math.nan if accuracy is None else accuracy)
        given = [key for key in ENERGY_KEYS if not is_blank(text.get(key, ""))]
        numbers = [(key, self._joules(site.line, *cells[key])) for key in given]
        if not is_blank(text.get("collect_radius_m", "")):
            numbers.append(
                ("collect_radius_m", self._metres(site.line, *cells["collect_radius_m"]))
            )
        site = replace(site, numbers=tuple(numbers))
        if "radius" in text and (radius := self._length(*cells["radius"])):
            value, unit_m = radius
            site = replace(site, radius_m=value * (unit_m or 1))
        if not is_blank(elevation := text.get("elevation", "")) and elevation.lower() != "nan":
            site = self._with_elevation(site, *cells["elevation"])
        return site

    def _data_bits(self, line: int | None, column: Column, text: str) -> float:
        if _NOT_BITS.fullmatch(column.unit):
            raise fault(self._path, line, f"{column.title} must be in bits, not {column.unit}")
        return self._needed_number(line, column, text)

    def _joules(self, line: int | None, column: Column, text: str) -> float:
        number = self._needed_number(line, column, text)
        if (unit_j := JOULES_PER.get(column.unit or "j")) is None:
            raise fault(self._path, line, f"{column.title} must be in J, kJ or Wh")
        return number * unit_j

    def _metres(self, line: int | None, column: Column, text: str) -> float:
        length = self._length(column, text)
        if not length or (column.unit and not length[1]):
            raise fault(self._path, line, f"{column.title} must be a length, not {text!r}")
        return length[0] * (length[1] or 1)

    def _with_elevation(self, site: Site, column: Column, text: str) -> Site:
        if column.rank > 0 and self._is_first("source"):
            log.info(
                f"{self._path}: {column.title!r} is taken as the ground's elevation; "
                "--columns elevation=none leaves it out"
            )
        if length := self._length(column, text):
            return replace(site, elevation=length[0], elevation_unit_m=length[1])
        if self._is_first("unread"):
            cause = f"{column.title} is no number, but {text[:40]!r}; such elevations are unknown"
            log.warning(f"{place(self._path, site.line)}: {cause}")
        return site

    def _length(self, column: Column, text: str) -> tuple[float, float | None] | None:
        """Return the number, and the metres in its unit, which may follow it in the cell."""
        number, unit = re.split(r"(?<=\d)\s*(?=[^\W\deE]|'$)|$", text, maxsplit=1)
        unit_m = length_unit_m("ft" if unit == "'" else unit or column.unit)
        value = self._number(number)
        # A length may have another decimal mark than the rest of the file.
        if value is None and parse_number(number) is None:
            value = parse_number(number, ",")
        elif value is None and self._mark:
            value = parse_number(number)
        return None if value is None or (unit and not unit_m) else (value, unit_m)

    def _needed_number(self, line: int | None, column: Column, text: str) -> float:
        if (number := self._number(text)) is None:
            raise fault(self._path, line, f"{column.title} must be a number, not {text!r}")
        return number

    def _number(self, text: str) -> float | None:
        if self._mark:
            return parse_number(text, self._mark)
        return None if "," in text else parse_number(text)

    def _is_first(self, kind: str) -> bool:
        """Whether this kind of message is due for the first time."""
        first = kind not in self._said
        self._said.add(kind)
        return first
