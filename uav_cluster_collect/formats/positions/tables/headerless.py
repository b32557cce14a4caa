"""Guessing where the data starts, and what each column holds, in a table with no header."""

import re
from collections.abc import Mapping
from pathlib import Path

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.numbers import is_number
from uav_cluster_collect.formats.positions.tables.columns import (
    Column,
    find_columns,
    missing_column,
)
from uav_cluster_collect.formats.positions.tables.header import PAIRS, POSITION_ROLES
from uav_cluster_collect.formats.positions.tables.rows import Row, is_comment, is_coordinate

_NAME_THEM = "--columns id=NAME,x=NAME,y=NAME names them, also by number"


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
        roles = ["id", "x", "y", "elevation"] if is_number(first.cells[3]) else ["id", "x", "y"]
    else:
        roles = []
    if not roles or given.keys() & set(POSITION_ROLES):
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
    """Whether the rows look like a land surveyor's export.

    That is a point's id, two coordinates, and then a height, a description or both.
    """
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
