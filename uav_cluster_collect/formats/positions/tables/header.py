"""Finding a table's header, and the columns that give each row's position."""

from dataclasses import replace
from pathlib import Path

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.numbers import is_blank
from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.tables.columns import (
    Column,
    find_columns,
    missing_column,
)
from uav_cluster_collect.formats.positions.tables.rows import (
    HEADER_WITHIN_ROWS,
    Row,
    is_comment,
    is_coordinate,
)
from uav_cluster_collect.formats.positions.tables.units import is_degrees, length_unit_m
from uav_cluster_collect.model.options import ENERGY_KEYS

PAIRS = (("lon", "lat"), ("x", "y"))  # The roles that make a position, with east first.
POSITION_ROLES = ("x", "y", "lat", "lon")


def best_pair(found: dict[str, list[Column]], overrides: Overrides) -> tuple[str, str] | None:
    """Return the two roles to take the position from, or None if neither pair is complete.

    The pair that --columns names wins, and then the one with the plainer titles. On a tie it is
    degrees, unless --crs or --coords asks for x and y.
    """
    in_metres = overrides.crs or overrides.coords in ("xy", "yx")
    preferred = PAIRS[::-1] if in_metres else PAIRS
    pairs = [pair for pair in preferred if set(pair) <= set(found)]
    asked = {role for role, name in overrides.columns.items() if name.lower() != "none"}
    if any(asked & set(pair) for pair in PAIRS):
        pairs = [pair for pair in pairs if asked & set(pair)]
    return min(pairs, key=lambda pair: max(found[r][0].rank for r in pair) > 1, default=None)


def find_header(
    path: Path, rows: list[Row], overrides: Overrides
) -> tuple[Row, dict[str, list[Column]]] | None:
    """Return the first row that names both columns of a position, if one does."""
    width = next((row.width for row in rows if row.has_numbers and not is_comment(row)), 0)
    for row in rows[:HEADER_WITHIN_ROWS]:
        if row.cells[0] in ("#", "//") and row.width == width + 1:
            row = Row(row.line, row.cells[1:])  # A header written as a comment.
        found = find_columns(row.cells, overrides.columns)
        if not (pair := best_pair(found, overrides)):
            continue
        titles = [found[role][0].title for role in pair]
        if all(map(is_coordinate, titles)):
            return None  # --columns gave them by number, and this row is data already.
        if row.has_numbers or not all(titles) or any(map(is_coordinate, titles)):
            continue
        if cause := missing_column(row.cells, overrides.columns) or two_of_a_role(found, pair):
            raise fault(path, row.line, cause)
        unused = {role for other in PAIRS if other != pair for role in other}
        return row, {role: columns for role, columns in found.items() if role not in unused}
    return None


def two_of_a_role(found: dict[str, list[Column]], pair: tuple[str, ...]) -> str | None:
    """Return the complaint, if two columns have an equally good claim to one role."""
    for role in (*pair, "data_bits", "required", *ENERGY_KEYS):
        if len(both := found.get(role, [])[:2]) == 2 and both[0].rank == both[1].rank:
            a, b = (column.title for column in both)
            return f"both {a!r} and {b!r} could be {role}; --columns {role}=NAME picks one"
    return None


def without_unit_rows(
    body: list[Row], columns: dict[str, Column]
) -> tuple[list[Row], dict[str, Column]]:
    """Take the units from a row under the header, as loggers and data portals write one."""
    position = [columns[role] for role in POSITION_ROLES if role in columns]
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
        del columns["accuracy"]  # A length is a GPS receiver's accuracy, and not the data's.
    return body[1:], columns
