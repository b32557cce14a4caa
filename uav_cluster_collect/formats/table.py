"""From rows of text to sites: the header, the columns and the decimal mark."""

import logging
import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from uav_cluster_collect.formats.columns import METRES_PER, Column, find_columns
from uav_cluster_collect.formats.files import fault, place
from uav_cluster_collect.formats.numbers import is_number, parse_flag, parse_number
from uav_cluster_collect.formats.sites import Site
from uav_cluster_collect.model.scenario import MAX_HEADS

log = logging.getLogger(__name__)

MAX_ROWS = 2 * MAX_HEADS  # Leaves room for titles, comments and rows with no position.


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


def table_sites(path: Path, all_rows: Iterable[Row], delimiter: str) -> list[Site]:
    rows = list(islice((row for row in all_rows if row.width), MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise fault(path, None, f"over {MAX_ROWS:,} rows; the limit is {MAX_HEADS:,} heads")
    header, columns = _header(path, rows)
    body = [
        row for row in rows if not header or (row.line > header.line and row.cells != header.cells)
    ]
    body = [row for row in body if not _is_comment(row)]
    if not header:
        body = body[next((i for i, row in enumerate(body) if row.has_numbers), 0) :]
        columns = _guess_columns(path, body)
    if "x" not in columns:
        raise fault(path, None, "latitude and longitude are not read; give x and y in metres")

    width = header.width if header else body[0].width
    east, north = columns["x"], columns["y"]
    placed = []
    for row in body:
        if row.width > width:
            cause = f"{row.width} values in a table of {width} columns"
            raise fault(path, row.line, cause + "; is there a decimal comma?" * (delimiter == ","))
        if row[east] or row[north]:
            placed.append(row)
        elif row.width == 1 and len(re.findall(r"[\s,;|][-+]?\d", row.cells[0])) >= 2:
            raise fault(path, row.line, f"this row is not split by {delimiter!r} as the others are")
        else:
            log.warning(f"{place(path, row.line)}: skipped, since it has no position")

    numeric = [columns[role] for role in ("x", "y", "data_bits") if role in columns]
    cells = _Cells(path, columns, _decimal_mark(path, placed, numeric, delimiter))
    return [cells.site(row, number) for number, row in enumerate(placed, start=1)]


def _is_comment(row: Row) -> bool:
    """An id such as "#4" starts no comment, and so a comment's mark is followed by a space."""
    first = row.cells[0]
    return bool(re.match(r"(#+|//)(\s|$)", first)) or (first[:1] == "#" and not row.has_numbers)


def _header(path: Path, rows: list[Row]) -> tuple[Row | None, dict[str, Column]]:
    """Return the first row that names both columns of a position, if one does."""
    width = next((row.width for row in rows if row.has_numbers and not _is_comment(row)), 0)
    for row in rows[:50]:
        if row.cells[0] in ("#", "//") and row.width == width + 1:
            row = Row(row.line, row.cells[1:])  # A header written as a comment.
        found = find_columns(row.cells)
        for pair in (("x", "y"), ("lat", "lon")):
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
    if first and above.width == rows[first].width and not _is_comment(above):
        if any(map(is_number, above.cells[1:])):
            raise fault(path, above.line, "this row has only half a position")
        names = ", ".join(above.cells[:8])
        raise fault(path, above.line, f"no columns named x and y among: {names}")
    return None, {}


def _guess_columns(path: Path, body: list[Row]) -> dict[str, Column]:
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
    log.info(f"{path} has no header; its columns are read as {', '.join(roles)}")
    return {role: Column(index, role) for index, role in enumerate(roles)}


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
            east=self._metres(row, self.columns["x"]),
            north=self._metres(row, self.columns["y"]),
            data_bits=self._number(row, self.columns["data_bits"])
            if text.get("data_bits")
            else Site.data_bits,
            required=required,
        )

    def _metres(self, row: Row, column: Column) -> float:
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
