"""Readings as a table or as JSON lines."""

import json
import math
from collections.abc import Iterable, Iterator
from typing import Any

from uav_cluster_collect.formats.exports.csv_rows import csv_line

VERSION = 1
COLUMNS = ["head_id", "member_id", "id", "round", "stamp_ns", "x_m", "y_m", "z_m", "size_bits"]
COLUMNS += ["payload_text", "payload_hex", "version"]


def reading_lines(readings: Iterable[Any], *, as_json: bool) -> Iterator[str]:
    """Yield a line for each reading, after a header if the lines are CSV.

    `payload_hex` is exact. `payload_text` is for people, and is empty unless the payload is
    printable UTF-8.
    """
    if not as_json:
        yield csv_line(COLUMNS)
    for reading in readings:
        text = reading.payload.decode(errors="replace")
        plain = "\ufffd" not in text and text.replace("\n", "").replace("\t", "").isprintable()
        row = [reading.head_id, reading.member_id, reading.id, reading.round, reading.stamp_ns]
        row += [n if math.isfinite(n) else None for n in (*reading.position, reading.size_bits)]
        row += [text if plain else "", reading.payload.hex(), VERSION]
        yield json.dumps(dict(zip(COLUMNS, row, strict=True))) + "\n" if as_json else csv_line(row)
