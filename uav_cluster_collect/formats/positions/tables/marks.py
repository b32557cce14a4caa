"""Whether a table's points and commas mark decimals or thousands."""

import logging
import re
from pathlib import Path

from uav_cluster_collect.formats.files import fault, place
from uav_cluster_collect.formats.numbers import parse_number
from uav_cluster_collect.formats.positions.tables.columns import Column
from uav_cluster_collect.formats.positions.tables.rows import Row
from uav_cluster_collect.model.options import ENERGY_KEYS

log = logging.getLogger(__name__)

_Cell = tuple[int, str]  # Its line and its text.
_EITHER_WAY = re.compile(r"[-+\u2212]?[1-9]\d{0,2}([.,])\d{3}")


def decimal_mark(path: Path, rows: list[Row], columns: dict[str, Column], delimiter: str) -> str:
    """Return the table's decimal mark, going by the cells that can be read only one way.

    A number such as 1,250 can be read both ways. If nothing settles it, this warns or refuses.
    """

    def cells(*roles: str) -> list[_Cell]:
        return [(row.line, row[columns[r]]) for row in rows for r in roles if r in columns]

    proven = _proven_marks(cells("x", "y", "data_bits", *ENERGY_KEYS))
    if len(proven) == 2:
        (early, a), (late, b) = sorted(proven.values())
        raise fault(path, late, f"{b!r} has another decimal mark than {a!r} on line {early}")
    # Degrees never have thousands, so their mark is the decimal one. Failing that, any other column
    # may show the writer's habit.
    marks = set(proven) or {m for _, cell in cells("lat", "lon") for m in ".," if m in cell}
    marks = marks or set(
        _proven_marks([(row.line, cell) for row in rows[:200] for cell in row.cells])
    )
    mark = marks.pop() if len(marks) == 1 else None

    for large in (cells("data_bits"), cells("battery_j")):
        if (cell := _unclear(large, ".")) and (
            not mark or (mark == "." and _some_are_whole(large))
        ):
            raise fault(path, cell[0], _doubt(cell))  # Nobody counts these in thousandths.
    if mark:
        heights = cells("elevation")
        if (cell := _unclear(heights, mark)) and _some_are_whole(heights):
            log.warning(f"{place(path, cell[0])}: read as decimals, but {_doubt(cell)}")
        return mark
    if cell := _unclear(cells("x", "y", "data_bits", "elevation", *ENERGY_KEYS), ","):
        if delimiter != ";":
            raise fault(path, cell[0], _doubt(cell))
        return ","
    lengths = cells("x", "y", "elevation")
    if cell := _unclear(lengths, "."):
        if delimiter == ";":  # Spreadsheets use semicolons where the decimal mark is a comma.
            raise fault(path, cell[0], _doubt(cell))
        if _some_are_whole(lengths):
            log.warning(f"{place(path, cell[0])}: read as decimals, but {_doubt(cell)}")
    return "."


def _proven_marks(cells: list[_Cell]) -> dict[str, _Cell]:
    """Return, for each decimal mark, the first cell that can be read only with that mark."""
    proven: dict[str, _Cell] = {}
    for line, text in cells:
        marks = [mark for mark in ".," if parse_number(text, mark) is not None]
        if len(marks) == 1:
            proven.setdefault(marks[0], (line, text))
    return proven


def _unclear(cells: list[_Cell], mark: str) -> _Cell | None:
    """Return the first cell in which `mark` could stand for decimals or for thousands."""
    return next((c for c in cells if mark in c[1] and _EITHER_WAY.fullmatch(c[1])), None)


def _some_are_whole(cells: list[_Cell]) -> bool:
    return any(text.lstrip("-").isdecimal() for _, text in cells)


def _doubt(cell: _Cell) -> str:
    name = "comma" if "," in cell[1] else "point"
    cause = f"the {name} in {cell[1]!r} may mark decimals or thousands"
    return f"{cause}; give --decimal point or --decimal comma"
