"""Rows as CSV that a spreadsheet opens safely."""

import csv
import io
import re
from collections.abc import Iterable


def csv_line(row: Iterable[object]) -> str:
    """Return one line, with its text quoted.

    A spreadsheet would run a cell that starts like a formula, so such a cell gets a leading '.
    """
    line = io.StringIO()
    cells = (f"'{c}" if isinstance(c, str) and re.match(r"\s*[=+\-@]", c) else c for c in row)
    csv.writer(line, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerow(cells)
    return line.getvalue()


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    text = "".join(map(csv_line, rows))
    # Excel reads a file as UTF-8 only if it starts with a byte-order mark.
    return text if text.isascii() else f"\ufeff{text}"
