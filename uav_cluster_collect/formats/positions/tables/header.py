"""The rows of a table, and which of its columns hold what."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.numbers import is_blank, is_number
from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.degrees import parse_degrees
from uav_cluster_collect.formats.positions.tables.columns import (
    Column,
    find_columns,
    missing_column,
)
from uav_cluster_collect.formats.positions.tables.units import is_degrees, length_unit_m
from uav_cluster_collect.model.options import ENERGY_KEYS

PAIRS = (("lon", "lat"), ("x", "y"))
_NAME_THEM = "--columns id=NAME,x=NAME,y=NAME names them, also by number"


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    def __getitem__(self, column: Column) -> str:
        return self.cells[column.index] if column.index < len(self.cells) else ""

    @property
    def width(self) -> int:
        return max((index + 1 for index, cell in enumerate(self.cells) if cell), default=0)

    @property
    def has_numbers(self) -> bool:
        return sum(map(is_number, self.cells)) >= 2


def is_comment(row: Row) -> bool:
    """An id such as "#4" starts no comment, and so a comment's mark is followed by a space."""
    first = row.cells[0]
    return bool(re.match(r"(#+|//)(\s|$)", first)) or (first[:1] == "#" and not row.has_numbers)


def is_coordinate(cell: str) -> bool:
    return is_number(cell) or any(parse_degrees(cell, s) is not None for s in ("NS", "EW"))


def best_pair(found: dict[str, list[Column]], overrides: Overrides) -> tuple[str, str] | None:
    """Of two kinds of position that are named as plainly, take degrees unless metres are due."""
    in_metres = overrides.crs or overrides.coords in ("xy", "yx")
    pairs = [pair for pair in PAIRS[:: -1 if in_metres else 1] if set(pair) <= set(found)]
    asked = {role for role, name in overrides.columns.items() if name.lower() != "none"}
    if any(asked & set(pair) for pair in PAIRS):
        pairs = [pair for pair in pairs if asked & set(pair)]
    return min(pairs, key=lambda pair: max(found[r][0].rank for r in pair) > 1, default=None)


def find_header(
    path: Path, rows: list[Row], overrides: Overrides
) -> tuple[Row, dict[str, list[Column]]] | None:
    """Return the first row that names both columns of a position, if one does."""
    width = next((row.width for row in rows if row.has_numbers and not is_comment(row)), 0)
    for row in rows[:50]:
        if row.cells[0] in ("#", "//") and row.width == width + 1:
            row = Row(row.line, row.cells[1:])  # A header written as a comment.
        found = find_columns(row.cells, overrides.columns)
        if not (pair := best_pair(found, overrides)):
            continue
        titles = [found[role][0].title for role in pair]
        if all(map(is_coordinate, titles)):
            return None  # They are named by number, and the data has begun.
        if row.has_numbers or not all(titles) or any(map(is_coordinate, titles)):
            continue
        if cause := missing_column(row.cells, overrides.columns) or two_of_a_role(found, pair):
            raise fault(path, row.line, cause)
        unused = {role for other in PAIRS if other != pair for role in other}
        return row, {role: columns for role, columns in found.items() if role not in unused}
    return None


def two_of_a_role(found: dict[str, list[Column]], pair: tuple[str, ...]) -> str | None:
    """Return the complaint, if two columns have the same claim."""
    for role in (*pair, "data_bits", "required", *ENERGY_KEYS):
        if len(both := found.get(role, [])[:2]) == 2 and both[0].rank == both[1].rank:
            a, b = (column.title for column in both)
            return f"both {a!r} and {b!r} could be {role}; --columns {role}=NAME picks one"
    return None


def without_unit_rows(
    body: list[Row], columns: dict[str, Column]
) -> tuple[list[Row], dict[str, Column]]:
    """Take the units from a row under the header, as loggers and data portals write one."""
    position = [columns[role] for pair in PAIRS for role in pair if role in columns]
    cells = [body[0][column] for column in position] if body else [""]
    if any(map(is_coordinate, cells)) or not all(is_degrees(c) or length_unit_m(c) for c in cells):
        return body, columns

    def with_unit(role: str, column: Column) -> Column:
        unit = body[0][column].strip("()[] ").lower()
        if role == "id" or is_blank(unit) or (column.unit and column.rank < 0):
            return column
        return replace(column, unit=unit)

    columns = {role: with_unit(role, column) for role, column in columns.items()}
    if "accuracy" in columns and length_unit_m(columns["accuracy"].unit):
        del columns["accuracy"]  # It is the receiver's.
    return body[1:], columns


def first_data_row(path: Path, rows: list[Row], named: Mapping[str, str]) -> int:
    """Return where the data starts, in a table in which no header was found."""
    numbered = any(all(named.get(role, " ")[0].isdecimal() for role in pair) for pair in PAIRS)

    def is_data(row: Row) -> bool:
        return row.has_numbers or (numbered and sum(map(is_coordinate, row.cells)) >= 2)

    first = next((index for index, row in enumerate(rows) if is_data(row)), None)
    if first is None:
        raise fault(path, None, "no positions found; a table needs columns such as id, x, y")
    above = rows[first - 1]
    if first and above.width == rows[first].width and not is_comment(above):
        if any(map(is_number, above.cells[1:])):
            raise fault(path, above.line, "this row has only half a position")
        cause = f"no columns named x and y, or lat and lon, among: {', '.join(above.cells[:8])}"
        raise fault(
            path, above.line, missing_column(above.cells, named) or f"{cause}; {_NAME_THEM}"
        )
    return first


def guess_columns(path: Path, body: list[Row], named: Mapping[str, str]) -> dict[str, Column]:
    """With no header, take two numbers as a position, in the order in which they stand."""
    first = body[0]
    numbers = [f"column {n}" for n in range(1, max(len(row.cells) for row in body) + 1)]
    if cause := missing_column(numbers, named):
        raise fault(path, first.line, f"it has no header, and {cause}")
    given = {role: columns[0] for role, columns in find_columns(numbers, named).items()}
    if any(set(pair) <= set(given) for pair in PAIRS):
        return given
    leading_ids = not any(is_number(row.cells[0]) and set(row.cells[0]) & set(".,") for row in body)
    if first.width == 2:
        roles = ["x", "y"]
    elif first.width == 3 and not is_number(first.cells[2]):
        roles = ["x", "y", "id"]
    elif first.width == 3 and leading_ids:
        roles = ["id", "x", "y"]
    elif leading_ids and _is_survey_export(body):
        roles = ["id", "x", "y", "elevation"][: 4 if is_number(first.cells[3]) else 3]
    else:
        roles = []
    if not roles or given.keys() & {"x", "y", "lat", "lon"}:
        cause = f"the columns are unclear; add a header such as id,x,y, or {_NAME_THEM}"
        raise fault(path, first.line, cause)
    used = {column.index for column in given.values()}
    guessed = {role: Column(index, role) for index, role in enumerate(roles)}
    return {
        role: column
        for role, column in guessed.items()
        if role in ("x", "y") or (role not in named and column.index not in used)
    } | given


def _is_survey_export(body: list[Row]) -> bool:
    """Point, two coordinates with decimals, and then a height, a description or both."""
    first = body[0]
    if first.width < 4 or not all(map(is_number, first.cells[1:3])):
        return False
    described = first.width > 4 and not is_number(first.cells[4])
    if first.width > 5 and not described:
        return False
    decimals = all(
        any(re.search(r"[.,]\d\d", "".join(r.cells[i : i + 1])) for r in body) for i in (1, 2)
    )
    large = all(re.match(r"-?\d{4}|-?\d+[.,]\d{4}", cell) for cell in first.cells[1:3])
    return (large and (decimals or described)) or (decimals and described)
