"""A table's rows as text, before it is known what their columns hold."""

import re
from dataclasses import dataclass
from pathlib import Path

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.numbers import is_number
from uav_cluster_collect.formats.positions.degrees import parse_degrees
from uav_cluster_collect.formats.positions.tables.columns import Column

HEADER_WITHIN_ROWS = 50  # A title or notes may come first, but the header is among these rows.


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    def __getitem__(self, column: Column) -> str:
        return self.cells[column.index] if column.index < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells, up to the last that is not empty."""
        return max((index + 1 for index, cell in enumerate(self.cells) if cell), default=0)

    @property
    def has_numbers(self) -> bool:
        """Whether it has two numbers or more, as a row with a position does."""
        return sum(map(is_number, self.cells)) >= 2


def is_comment(row: Row) -> bool:
    """Whether the row starts with # or //. A row of data with an id such as "#4" is no comment."""
    first = row.cells[0]
    return bool(re.match(r"(#+|//)(\s|$)", first)) or (first[:1] == "#" and not row.has_numbers)


def is_coordinate(cell: str) -> bool:
    return is_number(cell) or any(parse_degrees(cell, s) is not None for s in ("NS", "EW"))


def rows_below(header: Row, rows: list[Row]) -> list[Row]:
    """Return the rows under the header, without comments and repeats of the header."""
    below = (row for row in rows if row.line > header.line and row.cells != header.cells)
    return [row for row in below if not is_comment(row)]


def check_width(path: Path, row: Row, width: int, delimiter: str) -> None:
    """Refuse a row with more values than the table has columns."""
    if row.width > width:
        hint = "; is there a decimal comma?" if delimiter == "," else ""
        raise fault(path, row.line, f"{row.width} values in a table of {width} columns{hint}")
