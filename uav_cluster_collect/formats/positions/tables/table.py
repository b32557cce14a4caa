"""From rows of text to sites, in metres or in degrees."""

import logging
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from uav_cluster_collect.formats.files import fault, place
from uav_cluster_collect.formats.numbers import is_blank, parse_number
from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.degrees import degree_order, parse_degrees
from uav_cluster_collect.formats.positions.facts import Facts
from uav_cluster_collect.formats.positions.ids import with_distinct_ids
from uav_cluster_collect.formats.positions.sites import Site, Survey
from uav_cluster_collect.formats.positions.tables.angles import with_whole_angles
from uav_cluster_collect.formats.positions.tables.columns import (
    INDEX_RANK,
    Column,
    compass_role,
    name_columns,
)
from uav_cluster_collect.formats.positions.tables.header import (
    POSITION_ROLES,
    find_header,
    without_unit_rows,
)
from uav_cluster_collect.formats.positions.tables.headerless import first_data_row, guess_columns
from uav_cluster_collect.formats.positions.tables.marks import decimal_mark
from uav_cluster_collect.formats.positions.tables.rows import (
    HEADER_WITHIN_ROWS,
    Row,
    check_width,
    is_comment,
    rows_below,
)
from uav_cluster_collect.formats.positions.tables.totals import without_totals
from uav_cluster_collect.formats.positions.tables.units import (
    DEGREES,
    KNOWN_LENGTHS,
    is_degrees,
    length_unit_m,
    words_of,
)
from uav_cluster_collect.formats.positions.tables.wkt import is_wkt, wkt_survey
from uav_cluster_collect.model.scenario import MAX_HEADS

log = logging.getLogger(__name__)

MAX_ROWS = 2 * MAX_HEADS  # Leaves room for titles, comments and rows with no position.
_ROLES_BY_COORDS = {"yx": ("y", "x"), "latlon": ("lat", "lon"), "lonlat": ("lon", "lat")}


def table_survey(
    path: Path, all_rows: Iterable[Row], delimiter: str, overrides: Overrides
) -> Survey:
    rows = list(islice((row for row in all_rows if row.width), MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise fault(path, None, f"over {MAX_ROWS:,} rows; the limit is {MAX_HEADS:,} heads")
    header, found = find_header(path, rows, overrides) or (None, {})
    first_cells = (cell for row in rows[:HEADER_WITHIN_ROWS] for cell in row.cells)
    if "wkt" in found or (not header and any(map(is_wkt, first_cells))):
        return wkt_survey(path, rows, overrides)
    if header:
        body = rows_below(header, rows)
        body, columns = without_unit_rows(body, {role: c[0] for role, c in found.items()})
        body, width = with_whole_angles(header, body, columns), header.width
        _warn_of_polygons(path, body)
    else:
        body = rows[first_data_row(path, rows, overrides.columns) :]
        if not (body := [row for row in body if not is_comment(row)]):
            return Survey([])
        columns, width = guess_columns(path, body, overrides.columns), body[0].width
        if width > 3:  # A survey's descriptions may be missing, or of several words.
            width = max(row.width for row in body) if delimiter == " " else max(width, 5)

    placed = _placed(path, without_totals(path, body, columns), columns, width, delimiter)
    if (
        "id" in columns
        and columns["id"].rank > INDEX_RANK
        and not _ids_are_distinct(placed, columns)
    ):
        del columns["id"]  # A column such as "point" may as well hold a kind of point.
    guessed = not header and not overrides.columns.keys() & {"x", "lat"}
    columns = _with_position_roles(path, placed, columns, guessed, overrides)
    mark = overrides.decimal or decimal_mark(path, placed, columns, delimiter)
    sites = _Cells(path, columns, mark).sites(placed)
    others = sorted(name_columns(found), key=lambda column: column.index)
    sites = with_distinct_ids(path, sites, {c.title: [row[c] for row in placed] for c in others})
    if "lat" in columns:
        return Survey(sites, in_degrees=True)
    if guessed:
        return Survey(sites, axes="unnamed")
    east = columns["x"]
    as_xy = east.rank >= 0 and "x" in east.title.lower() and not compass_role(east.title)
    return Survey(sites, axes="xy" if as_xy else "named")


def _ids_are_distinct(rows: list[Row], columns: dict[str, Column]) -> bool:
    """Whether every position has an id, and no id is at two positions."""
    named = {
        tuple(row[columns[r]] for r in ("id", *POSITION_ROLES) if r in columns) for row in rows
    }
    return len({name for name, *_ in named if name}) == len(named)


def _warn_of_polygons(path: Path, body: list[Row]) -> None:
    for row in body:
        if any("POLYGON" in cell[:40].upper() and is_wkt(cell) for cell in row.cells):
            cause = "its polygons are not avoided; --columns wkt=NAME reads the table by them"
            log.warning(f"{place(path, row.line)}: {cause}")
            return


def _placed(
    path: Path, body: list[Row], columns: dict[str, Column], width: int, delimiter: str
) -> list[Row]:
    """Return the rows that have a position."""
    position = [columns[role] for role in POSITION_ROLES if role in columns]
    placed = []
    for row in body:
        check_width(path, row, width, delimiter)
        if not all(is_blank(row[column]) for column in position):
            placed.append(row)
        elif row.width == 1 and len(re.findall(r"[\s,;|][-+]?\d", row.cells[0])) >= 2:
            raise fault(path, row.line, f"this row is not split by {delimiter!r} as the others are")
        else:
            log.warning(f"{place(path, row.line)}: skipped, since it has no position")
    return placed


def _with_position_roles(
    path: Path, rows: list[Row], columns: dict[str, Column], guessed: bool, overrides: Overrides
) -> dict[str, Column]:
    """Decide whether the position's two columns hold metres or degrees, and in which order.

    `guessed` says that neither a header nor --columns named them.
    """
    coords = overrides.coords
    if "lat" in columns:
        if coords not in (None, "latlon"):
            raise fault(
                path, None, f"its header names latitude and longitude; not --coords {coords}"
            )
        return columns
    east, north, hint = columns["x"], columns["y"], ""
    if is_degrees(east.unit) and is_degrees(north.unit):
        coords = "latlon" if coords == "yx" else coords or "lonlat"
    if not coords and not overrides.crs and not east.unit:
        pairs = [[parse_number(row[c].replace(",", ".")) for c in (east, north)] for row in rows]
        coords = degree_order([(a, b) for a, b in pairs if a is not None and b is not None])
        if coords and not guessed:
            cause = f"{east.title} and {north.title} look like degrees"
            raise fault(path, None, f"{cause}; give --coords lonlat or latlon, or xy for metres")
        if coords:
            hint = ", since they look like degrees; --coords xy or lonlat overrides it"
    if not coords and guessed and rows and rows[0].width > 3:
        coords, hint = "yx", ", as in a survey's PNEZD; --coords xy takes east first"
    first, second = _ROLES_BY_COORDS.get(coords or "", ("x", "y"))
    new_roles = {"x": first, "y": second}
    columns = {new_roles.get(role, role): column for role, column in columns.items()}
    if guessed:
        spelt = {"lat": "latitude", "lon": "longitude"}
        if coords == "yx":
            spelt |= {"x": "easting", "y": "northing"}
        names = (spelt.get(role, role) for role in sorted(columns, key=lambda r: columns[r].index))
        log.info(f"{path} has no header; its columns are read as {', '.join(names)}{hint}")
    return columns


@dataclass(frozen=True)
class _Cells:
    """Reads the rows of a table whose columns and decimal mark are known."""

    path: Path
    columns: dict[str, Column]
    mark: str

    def sites(self, rows: list[Row]) -> list[Site]:
        facts, sites, seen = Facts(self.path, self.mark), [], set()
        units_m = (self._unit_m("x"), self._unit_m("y"))
        for number, row in enumerate(rows, start=1):
            if "x" in self.columns:
                at = self._number(row, "x"), self._number(row, "y")
            else:
                at = self._degrees(row, "lon", "EW"), self._degrees(row, "lat", "NS")
            name = row[self.columns["id"]] if "id" in self.columns else str(number)
            cells = {role: (column, row[column]) for role, column in self.columns.items()}
            site = facts.add(Site(row.line, name, *at, units_m=units_m), cells)
            # A row that was pasted twice brings no more data.
            sites.append(replace(site, data_bits=None) if (name, *row.cells) in seen else site)
            seen.add((name, *row.cells))
        return sites

    def _degrees(self, row: Row, role: str, sides: str) -> float:
        column, text = self.columns[role], row[self.columns[role]]
        words = set(words_of(column.unit))
        if not (words <= DEGREES | {sides[0].lower(), "north", "east"} or is_degrees(column.unit)):
            raise fault(
                self.path, None, f"the unit of {column.title!r} is not degrees north or east"
            )
        if not text:
            raise fault(self.path, row.line, f"{column.title} is empty: half a position")
        if (degrees := parse_degrees(text, sides)) is None:
            cause = f"{column.title} must be degrees, such as 46.78 or 46°46'48\"{sides[0]}"
            raise fault(self.path, row.line, f"{cause}; not {text!r}")
        return degrees

    def _unit_m(self, role: str) -> float | None:
        if not (column := self.columns.get(role)):
            return None
        unit_m = length_unit_m(column.unit)
        # Brackets may hold no unit, but the coordinate system or the axis's other name.
        is_no_unit = re.match(r"$|[xyen]$|utm|epsg|nad|etrs|wgs|rd$|east|north", column.unit)
        if unit_m is None and not is_no_unit:
            raise fault(self.path, None, f"the unit of {column.title!r} is not {KNOWN_LENGTHS}")
        return unit_m

    def _number(self, row: Row, role: str) -> float:
        column = self.columns[role]
        if not row[column]:
            raise fault(self.path, row.line, f"{column.title} is empty: half a position")
        if (number := parse_number(row[column], self.mark)) is None:
            raise fault(
                self.path, row.line, f"{column.title} must be a number, not {row[column]!r}"
            )
        return number
