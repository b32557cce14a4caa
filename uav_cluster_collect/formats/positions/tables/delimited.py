"""CSV, TSV and whitespace tables, as rows of text."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from uav_cluster_collect.formats.files import MAX_FILE_BYTES, fault
from uav_cluster_collect.formats.numbers import is_number
from uav_cluster_collect.formats.positions.tables.rows import Row
from uav_cluster_collect.formats.positions.tables.wkt import is_wkt

_DELIMITERS = "\t;,| "
_SAMPLE_ROWS = 200


def split_rows(path: Path, text: str) -> tuple[Iterator[Row], str]:
    """Return the rows and the delimiter.

    A first line such as "sep=;", which Excel writes, names the delimiter. Otherwise it is the one
    that gives the most rows with two numbers.
    """
    if named := re.match(r'\s*"?sep=(.)"?[,;\t ]*\n', text, re.IGNORECASE):
        blanked = "\n" * named[0].count("\n") + text[named.end() :]
        return _rows(path, blanked, named[1]), named[1]

    def merit(delimiter: str) -> tuple[int, int]:
        rows = _rows(path, text, delimiter, complain=False)
        sample = [row.cells for row in islice(rows, _SAMPLE_ROWS)]
        counts = [(sum(map(_numbers_in, cells)), sum(map(bool, cells))) for cells in sample]
        words = [max(0, filled - numbers) for numbers, filled in counts if numbers >= 2]
        return len(words), -sum(words)

    # The semicolon in SRID=4326;POINT(...) splits nothing.
    bare = re.sub(r"(?i)SRID=\d+;", "", text)
    delimiter = max((mark for mark in _DELIMITERS if mark != ";" or mark in bare), key=merit)
    if not merit(delimiter)[0]:  # No good row: split the header at least, for a useful message.
        delimiter = max(_DELIMITERS[:-1], key=text.count)
    return _rows(path, text, delimiter), delimiter


def _numbers_in(cell: str) -> int:
    """A geometry counts as two, since it holds a whole position."""
    return 2 if is_wkt(cell) else int(is_number(cell))


def _rows(path: Path, text: str, delimiter: str, *, complain: bool = True) -> Iterator[Row]:
    lines: Iterator[str] = io.StringIO(text)
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES))  # A polygon is one cell.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # An open quote swallows every row after it, which would lose them in silence.
            if complain and any(_holds_rows(cell, delimiter) for cell in cells):
                raise fault(path, line, "a quote is opened and not closed")
            yield Row(line, [cell.strip(" \t\n\u00a0\u200b\u3000") for cell in cells])
            line = reader.line_num + 1
    except csv.Error as error:
        if complain:
            raise fault(path, line, f"not a table: {error}") from None


def _holds_rows(cell: str, delimiter: str) -> bool:
    return any(sum(map(is_number, line.split(delimiter))) >= 2 for line in cell.split("\n")[1:])
