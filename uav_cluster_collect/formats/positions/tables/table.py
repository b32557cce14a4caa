"""From rows of text to sites: metres or degrees, and the decimal mark."""

import logging
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from uav_cluster_collect.formats.files import fault, place
from uav_cluster_collect.formats.numbers import is_blank, parse_flag, parse_number
from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.degrees import degree_order, parse_degrees
from uav_cluster_collect.formats.positions.sites import Site, Survey
from uav_cluster_collect.formats.positions.tables.columns import DEGREES, METRES_PER, Column
from uav_cluster_collect.formats.positions.tables.header import (
    Row,
    find_header,
    guess_columns,
    is_comment,
)
from uav_cluster_collect.model.scenario import MAX_HEADS

log = logging.getLogger(__name__)

MAX_ROWS = 2 * MAX_HEADS  # Leaves room for titles, comments and rows with no position.


def table_survey(
    path: Path, all_rows: Iterable[Row], delimiter: str, overrides: Overrides
) -> Survey:
    rows = list(islice((row for row in all_rows if row.width), MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise fault(path, None, f"over {MAX_ROWS:,} rows; the limit is {MAX_HEADS:,} heads")
    header, columns = find_header(path, rows, bool(overrides.crs) or overrides.coords == "xy")
    body = [
        row for row in rows if not header or (row.line > header.line and row.cells != header.cells)
    ]
    body = [row for row in body if not is_comment(row)]
    if not header:
        body = body[next((i for i, row in enumerate(body) if row.has_numbers), 0) :]
        columns = guess_columns(path, body)

    width = header.width if header else body[0].width
    east, north = (columns[role] for role in ("x", "y", "lat", "lon") if role in columns)
    placed = []
    for row in body:
        if row.width > width:
            cause = f"{row.width} values in a table of {width} columns"
            if delimiter == ",":
                cause += "; is there a decimal comma?"
            raise fault(path, row.line, cause)
        if not (is_blank(row[east]) and is_blank(row[north])):
            placed.append(row)
        elif row.width == 1 and len(re.findall(r"[\s,;|][-+]?\d", row.cells[0])) >= 2:
            raise fault(path, row.line, f"this row is not split by {delimiter!r} as the others are")
        else:
            log.warning(f"{place(path, row.line)}: skipped, since it has no position")

    columns = _settle_kind(path, placed, columns, bool(header), overrides)
    if overrides.crs and "x" in columns:  # The system has its own unit.
        columns |= {role: replace(columns[role], unit="") for role in ("x", "y")}
    numeric = [columns[role] for role in ("x", "y", "data_bits") if role in columns]
    cells = _Cells(path, columns, _decimal_mark(path, placed, numeric, delimiter))
    sites = [cells.site(row, number) for number, row in enumerate(placed, start=1)]
    return Survey(sites, in_degrees="lat" in columns)


def _as_degrees(columns: dict[str, Column], order: str) -> dict[str, Column]:
    first, second = ("lat", "lon") if order == "latlon" else ("lon", "lat")
    return {{"x": first, "y": second}.get(role, role): at for role, at in columns.items()}


def _settle_kind(
    path: Path, rows: list[Row], columns: dict[str, Column], titled: bool, overrides: Overrides
) -> dict[str, Column]:
    """Decide whether the two columns of a position hold metres or degrees, and say so."""
    coords = overrides.coords
    if "lat" in columns:
        if coords not in (None, "latlon"):
            raise fault(
                path, None, f"its header names latitude and longitude; not --coords {coords}"
            )
        return columns
    east, north, hint = columns["x"], columns["y"], ""
    if east.unit in DEGREES and north.unit in DEGREES:
        coords = coords or "lonlat"
    if not coords and not overrides.crs and not east.unit:
        pairs = [[parse_number(row[c].replace(",", ".")) for c in (east, north)] for row in rows]
        coords = degree_order([(a, b) for a, b in pairs if a is not None and b is not None])
        if coords and titled:
            cause = f"{east.title} and {north.title} look like degrees"
            raise fault(path, None, f"{cause}; give --coords lonlat or latlon, or xy for metres")
        if coords:
            hint = ", since they look like degrees; --coords xy or lonlat overrides it"
    if coords and coords != "xy":
        columns = _as_degrees(columns, coords)
    if not titled:
        names = ({"lat": "latitude", "lon": "longitude"}.get(role, role) for role in columns)
        log.info(f"{path} has no header; its columns are read as {', '.join(names)}{hint}")
    return columns


def _decimal_mark(path: Path, rows: list[Row], columns: list[Column], delimiter: str) -> str:
    """Return the mark that the cells which can be read only one way agree on."""
    shown: dict[str, tuple[int, str]] = {}
    unclear: tuple[int, str] | None = None
    for row in rows:
        for cell in (row[column] for column in columns):
            marks = [mark for mark in ".," if parse_number(cell, mark) is not None]
            if len(marks) == 1:
                shown.setdefault(marks[0], (row.line, cell))
            elif marks and "," in cell:
                unclear = unclear or (row.line, cell)
    if len(shown) == 2:
        (early, a), (late, b) = sorted(shown.values())
        raise fault(path, late, f"{b!r} has another decimal mark than {a!r} on line {early}")
    if not shown and unclear and delimiter != ";":
        line, cell = unclear
        raise fault(
            path, line, f"the comma in {cell!r} may mark decimals or thousands; use a point"
        )
    return next(iter(shown), "," if unclear else ".")


@dataclass(frozen=True)
class _Cells:
    path: Path
    columns: dict[str, Column]
    mark: str

    def site(self, row: Row, number: int) -> Site:
        text = {role: row[column] for role, column in self.columns.items()}
        required = parse_flag(text.get("required") or "no")
        if required is None:
            raise fault(
                self.path, row.line, f"required must be yes or no, not {text['required']!r}"
            )
        return Site(
            line=row.line,
            id=text.get("id", str(number)),
            east=self._metres(row, "x") if "x" in text else self._degrees(row, "lon", "EW"),
            north=self._metres(row, "y") if "y" in text else self._degrees(row, "lat", "NS"),
            data_bits=self._data_bits(row) if text.get("data_bits") else Site.data_bits,
            required=required,
        )

    def _data_bits(self, row: Row) -> float:
        return self._number(row, self.columns["data_bits"])

    def _degrees(self, row: Row, role: str, sides: str) -> float:
        column, text = self.columns[role], row[self.columns[role]]
        words = set(re.findall(r"[^\W_]+|°", column.unit))
        if not words <= DEGREES | {sides[0].lower(), "north", "east"}:
            raise fault(
                self.path, None, f"the unit of {column.title!r} is not degrees north or east"
            )
        if not text:
            raise fault(self.path, row.line, f"{column.title} is empty: half a position")
        if (degrees := parse_degrees(text, sides)) is None:
            cause = f"{column.title} must be degrees, such as 46.78 or 46°46'48\"{sides[0]}"
            raise fault(self.path, row.line, f"{cause}; not {text!r}")
        return degrees

    def _metres(self, row: Row, role: str) -> float:
        column = self.columns[role]
        if column.unit not in METRES_PER:
            raise fault(self.path, None, f"the unit of {column.title!r} is not m, km, cm, mm or ft")
        return self._number(row, column) * METRES_PER[column.unit]

    def _number(self, row: Row, column: Column) -> float:
        if not row[column]:
            raise fault(self.path, row.line, f"{column.title} is empty: half a position")
        if (number := parse_number(row[column], self.mark)) is None:
            raise fault(
                self.path, row.line, f"{column.title} must be a number, not {row[column]!r}"
            )
        return number
