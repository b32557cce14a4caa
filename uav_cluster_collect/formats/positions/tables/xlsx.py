"""Excel workbooks, as rows of text."""

import io
import logging
import re
import warnings
from collections.abc import Iterator
from datetime import date, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.positions.tables.columns import find_columns
from uav_cluster_collect.formats.positions.tables.rows import HEADER_WITHIN_ROWS, Row
from uav_cluster_collect.formats.positions.tables.table import MAX_ROWS

log = logging.getLogger(__name__)

MAX_COLUMNS = 256


def sheet_rows(path: Path, data: bytes, named: dict[str, str]) -> list[Row]:
    """Return the rows of the first visible sheet with positions, or else with any rows."""
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which we do not use.
            # Read it twice: for each cell's value, and for what was typed, such as a formula.
            values, typed = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only)
                for only in (True, False)
            )
            sheets = {
                sheet.title: list(islice(_rows(sheet, typed[sheet.title]), MAX_ROWS + 1))
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            }
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        raise fault(path, None, f"not a workbook that can be read: {error}") from None

    def merit(title: str) -> tuple[bool, bool]:
        first_rows = sheets[title][:HEADER_WITHIN_ROWS]
        roles = [set(find_columns(row.cells, named)) for row in first_rows]
        titled = any({"x", "y"} <= found or {"lat", "lon"} <= found for found in roles)
        return any(row.has_numbers for row in sheets[title]) and titled, bool(sheets[title])

    title = max(sheets, key=merit, default="")
    if sum(map(bool, sheets.values())) > 1:
        log.info(f"{path}: only the sheet {title!r} is read")
    return sheets.get(title, [])


def _rows(sheet: Any, typed: Any) -> Iterator[Row]:
    for each in (sheet, typed):
        each.reset_dimensions()  # Some writers state them wrongly.
    rows = zip(*(each.iter_rows(min_row=1, min_col=1) for each in (sheet, typed)), strict=True)
    for line, (cells, formulas) in enumerate(rows, start=1):
        pairs = zip(cells[:MAX_COLUMNS], formulas, strict=False)
        if (row := Row(line, [_text(cell, formula) for cell, formula in pairs])).width:
            yield row


def _text(cell: Any, typed: Any) -> str:
    value = cell.value
    if value is None:
        # A formula that was never worked out must not pass for an empty cell.
        return str(typed.value) if typed.data_type == "f" and cell.data_type == "n" else ""
    if isinstance(value, date | time | timedelta):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool) and value == int(value):
        padded = re.fullmatch("0+", cell.number_format or "")  # How Excel shows the id 007.
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    return str(value).strip()
