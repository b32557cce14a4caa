"""A log as a table: a time, a position, and a voltage and a current or else a power."""

import logging
import math
import re
from dataclasses import replace
from datetime import datetime, timezone
from pathlib import Path

import numpy as np

from uav_cluster_collect.formats.files import decode, fault, read_bytes
from uav_cluster_collect.formats.logs.columns import FACTORS, find_columns
from uav_cluster_collect.formats.logs.flight_log import (
    FlightLog,
    Floats,
    NoFlightError,
    checked_log,
)
from uav_cluster_collect.formats.numbers import is_blank, parse_number
from uav_cluster_collect.formats.positions.tables.columns import Column
from uav_cluster_collect.formats.positions.tables.delimited import split_rows
from uav_cluster_collect.formats.positions.tables.rows import (
    HEADER_WITHIN_ROWS,
    Row,
    check_width,
    rows_below,
)
from uav_cluster_collect.formats.positions.tables.units import DEGREES

log = logging.getLogger(__name__)

# Each need is met by the first of its sets of roles that the header has.
_NEEDS: dict[str, list[tuple[str, ...]]] = {
    "time": [("time",)],
    "x and y (or lat and lon)": [("lon", "lat"), ("x", "y")],
    "z (or altitude)": [("z",), ("down",)],
    "voltage and current (or power)": [("voltage", "current"), ("power",)],
}
_DISORDER_S = 1.0  # Rows from several sensors may be this much out of order.
_FASTEST_DEG_PER_S = 1e-3  # Some 100 m/s.


def read_table(path: Path) -> FlightLog:
    all_rows, delimiter = split_rows(path, decode(path, read_bytes(path)))
    rows = [row for row in all_rows if row.width]
    header, columns = _header(path, rows)
    body = rows_below(header, rows)
    if body and body[0].width > 1 and not any(map(_has_digit, body[0].cells)):
        columns = _with_units(columns, body.pop(0))
    for role, column in columns.items():
        if column.unit not in FACTORS[role]:
            cause = f"the unit of {column.title!r}, {column.unit!r}, is not known"
            raise fault(path, header.line, cause)
    for row in body:
        check_width(path, row, len(header.cells), delimiter)
    body = _without_remarks(path, body)

    mark = _decimal_mark(body, list(columns.values()))
    values = {role: _numbers(path, body, role, column, mark) for role, column in columns.items()}
    time_s = values["time"]
    if (late := np.flatnonzero(time_s < np.fmax.accumulate(time_s) - _DISORDER_S)).size:
        raise fault(path, body[late[0]].line, "the time goes back; a file holds one recording")

    east, north = (values[role] for role in ("lon", "lat", "x", "y") if role in values)
    in_degrees, guess = "lon" in values or columns["x"].unit in DEGREES, ""
    if not in_degrees and not columns["x"].unit and _look_like_degrees(time_s, east, north):
        x, y = columns["x"].title, columns["y"].title
        in_degrees, guess = True, f"{x} and {y} look like degrees; read as longitude and latitude"
    up_m = values["z"] if "z" in values else -values["down"]
    power_w = values["power"] if "power" in values else values["voltage"] * values["current"]
    track, power = np.column_stack([time_s, east, north, up_m]), np.column_stack([time_s, power_w])
    return replace(checked_log(path, track, power, in_degrees=in_degrees), guess=guess)


def _header(path: Path, rows: list[Row]) -> tuple[Row, dict[str, Column]]:
    """Return the row that names the most roles, and the column of each role that is needed."""
    if not rows:
        raise fault(path, None, "the table is empty")
    header = max(rows[:HEADER_WITHIN_ROWS], key=lambda row: len(find_columns(row.cells)))
    if header.cells[0] in ("#", "//"):  # A header written as a comment.
        header = Row(header.line, header.cells[1:])
    found, roles, missing = find_columns(header.cells), list[str](), []
    for need, ways in _NEEDS.items():
        if way := next((way for way in ways if set(way) <= set(found)), None):
            roles += way
        else:
            missing.append(need)
    if missing:
        raise NoFlightError(path, f"not a flight log: no column for {', nor '.join(missing)}")
    for role in roles:
        column, *others = found[role]
        if others:
            cause = f"both {column.title!r} and {others[0].title!r} could be {role}"
            raise fault(path, header.line, cause)
    return header, {role: found[role][0] for role in roles}


def _with_units(columns: dict[str, Column], units: Row) -> dict[str, Column]:
    """Some loggers write the units in a row below the header."""
    return {
        role: replace(column, unit=column.unit or units[column].strip("()[]").lower())
        for role, column in columns.items()
    }


def _without_remarks(path: Path, body: list[Row]) -> list[Row]:
    kept = [row for row in body if sum(map(_has_digit, row.cells)) >= 2]
    if skipped := len(body) - len(kept):
        log.warning(f"{path}: {skipped} of its rows hold no sample, and are skipped")
    return kept


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _decimal_mark(rows: list[Row], columns: list[Column]) -> str:
    """Return the mark with which more cells can be read."""
    cells = [row[column] for row in rows[:: len(rows) // 200 + 1] for column in columns]
    marks = ",." if any("," in cell for cell in cells) else "."
    return max(marks, key=lambda mark: sum(parse_number(cell, mark) is not None for cell in cells))


def _numbers(path: Path, rows: list[Row], role: str, column: Column, mark: str) -> Floats:
    """Return a column in seconds, metres, degrees, volts, amperes or watts; NaN for a blank."""
    values = []
    for row in rows:
        cell = row[column]
        if (number := parse_number(cell, mark)) is not None:
            values.append(
                number * FACTORS[role][column.unit] if math.isfinite(number) else math.nan
            )
        elif is_blank(cell):
            values.append(math.nan)
        elif role == "time" and (time_s := _clock_s(cell)) is not None:
            values.append(time_s)
        else:
            raise fault(path, row.line, f"{column.title} must be a number, not {cell!r}")
    return np.array(values)


def _clock_s(text: str) -> float | None:
    """Read 12:03:04.5, with or without an ISO date before it."""
    pattern = r"(?:(\d{4}-\d\d-\d\d)[T ])?(\d+):(\d\d):(\d\d(?:[.,]\d+)?)(?:Z|[+-]\d\d:?\d\d)?"
    if not (match := re.fullmatch(pattern, text)):
        return None
    try:
        day = datetime.fromisoformat(match[1] or "1970-01-01").replace(tzinfo=timezone.utc)
    except ValueError:
        return None
    hours, minutes, seconds = (float(part.replace(",", ".")) for part in match.groups()[1:])
    return day.timestamp() + 3600 * hours + 60 * minutes + seconds


def _look_like_degrees(time_s: Floats, x: Floats, y: Floats) -> bool:
    """Whether x and y are degrees: as metres, they would move under a millimetre a second."""
    rows = np.column_stack([time_s, x, y])
    rows = rows[np.isfinite(rows).all(axis=1) & ((x != 0) | (y != 0))]
    if len(rows) < 2 or np.abs(rows[:, 1:]).max() > 360:
        return False
    path_length = np.hypot(*np.diff(rows[:, 1:], axis=0).T).sum()
    return bool(0 < path_length < _FASTEST_DEG_PER_S * np.ptp(rows[:, 0]))
