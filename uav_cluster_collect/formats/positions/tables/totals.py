"""Rows that sum up the others, and are no places."""

import logging
import math
import re
from pathlib import Path
from statistics import fmean, median

from uav_cluster_collect.formats.files import place
from uav_cluster_collect.formats.numbers import is_number, parse_number
from uav_cluster_collect.formats.positions.tables.columns import Column
from uav_cluster_collect.formats.positions.tables.header import POSITION_ROLES
from uav_cluster_collect.formats.positions.tables.rows import Row

log = logging.getLogger(__name__)

_TOTAL = re.compile(
    r"(grand |sub ?)?(totals?|totaal|totale|totaux|totalt|sum|summe|somme|suma|summa|gesamt"
    r"(summe|ergebnis)?|ergebnis|razem|итого|合計|合计|总计|average|avg|mean|median|mittelwert"
    r"|moyenne|promedio|std ?dev|stdev)( général| general| all| \d+ \w+)?"
)
# These labels could also be a robot's name, so the row's numbers must show that it is a total.
_MAYBE = re.compile(r"(min|max)(imum)?|count|media|.*\b(total|sum|average|mean)\b.*")
_MOST_CHECKED = 200  # Each check goes through the rows before it.


def without_totals(path: Path, rows: list[Row], columns: dict[str, Column]) -> list[Row]:
    position = [columns[role] for role in POSITION_ROLES if role in columns]
    kept: list[Row] = []
    group_start = checked = 0
    # A first cell that all rows share, such as "mean", names a kind of reading and no total.
    common = rows[0].cells[0] if rows[1:] and len({row.cells[0] for row in rows}) == 1 else None
    for row in rows:
        name = row[columns["id"]] if "id" in columns else ""
        label = name or next((c for c in row.cells[:1] if not is_number(c) and c != common), "")
        words = " ".join(re.findall(r"[^\W_]+", re.sub(r"\(.*\)", "", label).casefold()))
        is_total = bool(_TOTAL.fullmatch(words))
        unnamed = "id" in columns and not name
        if not is_total and (unnamed or _MAYBE.fullmatch(words)) and checked < _MOST_CHECKED:
            checked += 1
            groups = (kept, kept[group_start:])
            is_total = any(_sums_up(row, group, position, only_sum=False) for group in groups)
        if not is_total and row is rows[-1] and _sums_up(row, kept, position, only_sum=True):
            # The position alone is no proof: a square's fourth corner is the sum of the others too.
            bits = [columns["data_bits"]] if "data_bits" in columns else []
            is_total = bool(bits) and _sums_up(row, kept, bits, only_sum=True)
            is_total |= any(_TOTAL.fullmatch(cell.casefold().rstrip(":")) for cell in row.cells)
            off_axes = [other for other in kept if all(other[c].strip("0.,") for c in position)]
            if not is_total and len(off_axes) > 1:
                cause = "this position is the sum of those above; if it is a total, remove it"
                log.warning(f"{place(path, row.line)}: {cause}")
        if is_total:
            what = repr(label) if label else "a row"
            log.warning(f"{place(path, row.line)}: skipped {what}, since it sums up other rows")
            group_start = len(kept)
        else:
            kept.append(row)
    return kept


def _sums_up(row: Row, others: list[Row], columns: list[Column], *, only_sum: bool) -> bool:
    """Whether the row holds the others' sum in these columns, or else their mean or the like."""
    for mark in ".,":
        own = [parse_number(row[column], mark) for column in columns]
        if None in own:
            continue
        above = [
            [v for other in others if (v := parse_number(other[column], mark)) is not None]
            for column in columns
        ]
        if any(len(values) < 2 or not all(map(math.isfinite, values)) for values in above):
            continue
        for summary in (sum,) if only_sum else (sum, fmean, median, min, max, len):
            pairs = zip(own, map(summary, above), columns, strict=True)
            if all(abs((a or 0) - b) <= _half_a_digit(row[c], mark) for a, b, c in pairs):
                return True
    return False


def _half_a_digit(cell: str, mark: str) -> float:
    """Return how far rounding to the decimals that it shows may have moved the cell's number."""
    return 0.51 * 10.0 ** -min(len(cell.partition(mark)[2]), 6)
