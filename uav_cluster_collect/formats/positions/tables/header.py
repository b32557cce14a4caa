"""The rows of a table, and which of its columns hold what."""

import re
from dataclasses import dataclass
from pathlib import Path

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.numbers import is_number
from uav_cluster_collect.formats.positions.tables.columns import Column, find_columns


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


def find_header(
    path: Path, rows: list[Row], in_metres: bool
) -> tuple[Row | None, dict[str, Column]]:
    """Return the first row that names both columns of a position, if one does.

    A table that has both kinds is read in degrees, unless it is to be `in_metres`.
    """
    width = next((row.width for row in rows if row.has_numbers and not is_comment(row)), 0)
    for row in rows[:50]:
        if row.cells[0] in ("#", "//") and row.width == width + 1:
            row = Row(row.line, row.cells[1:])  # A header written as a comment.
        found = find_columns(row.cells)
        for pair in (("lat", "lon"), ("x", "y"))[:: -1 if in_metres else 1]:
            if all(role in found for role in pair) and not row.has_numbers:
                roles = [role for role in (*pair, "data_bits", "required") if role in found]
                for role in roles:
                    if len(found[role]) > 1:
                        a, b = (column.title for column in found[role][:2])
                        raise fault(path, row.line, f"both {a!r} and {b!r} could be {role}")
                return row, {role: found[role][0] for role in (*roles, "id") if role in found}

    first = next((index for index, row in enumerate(rows) if row.has_numbers), None)
    if first is None:
        raise fault(path, None, "no positions found; a table needs columns such as id, x, y")
    above = rows[first - 1]
    if first and above.width == rows[first].width and not is_comment(above):
        if any(map(is_number, above.cells[1:])):
            raise fault(path, above.line, "this row has only half a position")
        names = ", ".join(above.cells[:8])
        raise fault(path, above.line, f"no columns named x and y, or lat and lon, among: {names}")
    return None, {}


def guess_columns(path: Path, body: list[Row]) -> dict[str, Column]:
    """With no header, take two numbers as a position, with or without an id beside them."""
    first = body[0]
    leading = [row.cells[0] for row in body]
    if first.width == 2:
        roles = ["x", "y"]
    elif first.width == 3 and not is_number(first.cells[2]):
        roles = ["x", "y", "id"]
    elif first.width == 3 and not any(is_number(c) and set(c) & set(".,") for c in leading):
        roles = ["id", "x", "y"]
    else:
        raise fault(path, first.line, "the columns are unclear; add a header such as id,x,y")
    return {role: Column(index, role) for index, role in enumerate(roles)}
