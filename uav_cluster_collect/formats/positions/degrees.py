"""Latitudes and longitudes as people write them, and telling them from metres."""

import math
import re
from collections.abc import Sequence

from uav_cluster_collect.formats.numbers import parse_number, plain_signs

_PART = r"(\d+(?:[.,]\d+)?)"
# A hemisphere, a sign, degrees, minutes, seconds and a hemisphere. Only the degrees are needed.
_ANGLE = re.compile(
    rf"([NSEW]?)\s*([+-]?){_PART}\s*[°º˚:d]?(?:(?<![\d])\s*{_PART}\s*['\u2032\u2019:]?"
    rf"(?:(?<![\d])\s*{_PART}\s*(?:[\"\u2033\u201d]|''|\u2032\u2032)?)?)?\s*([NSEW]?)"
)
MAX_SPAN_DEG = 5  # Numbers that spread wider than this are not a field in degrees.


def parse_degrees(text: str, sides: str) -> float | None:
    """Read an angle such as 34.15, 34,15°N or 34°09'17.9"N, or return None.

    `sides` has the letters of the two hemispheres: "NS" or "EW".
    """
    if " " not in text.strip() and (number := parse_number(text.replace(",", "."))) is not None:
        return number
    if not (match := _ANGLE.fullmatch(plain_signs(text).strip().upper().replace("D", "d"))):
        return None
    side, parts = match[1] + match[6], [part for part in match.group(3, 4, 5) if part]
    values = [float(part.replace(",", ".")) for part in parts]
    wrong_side = side and (side not in sides or len(side) > 1 or match[2])
    if wrong_side or any(v >= 60 for v in values[1:]) or not all(p.isdigit() for p in parts[:-1]):
        return None
    sign = -1 if match[2] == "-" or side == sides[1] else 1
    return sign * sum(value / 60**place for place, value in enumerate(values))


def degree_order(pairs: Sequence[tuple[float, float]]) -> str | None:
    """Return "latlon" or "lonlat" if the pairs look like degrees rather than metres.

    Degrees have several decimals, and lie in a small patch that is well away from zero. A few rows
    may be wrong, so only the middle half of them counts.
    """
    pairs = [pair for pair in pairs if all(map(math.isfinite, pair))]
    if len(pairs) < 2 or not any(round(value, 2) != value for pair in pairs for value in pair):
        return None
    (a_low, a_high), (b_low, b_high) = (
        (column[len(column) // 4], column[-1 - len(column) // 4])
        for column in map(sorted, zip(*pairs, strict=True))
    )
    a, b = max(abs(a_low), abs(a_high)), max(abs(b_low), abs(b_high))
    span = max(
        min(high - low, abs(360 - high + low)) for low, high in ((a_low, a_high), (b_low, b_high))
    )
    if span > MAX_SPAN_DEG or max(a, b) < max(1, 10 * span) or max(a, b) > 180 or min(a, b) > 90:
        return None
    return "latlon" if a <= 90 else "lonlat"


def could_be_degrees(pairs: Sequence[tuple[float, float]]) -> bool:
    """Whether each pair is in range in either order. A swapped pair gets its own error later."""
    return all(max(map(abs, pair)) <= 360 and min(map(abs, pair)) <= 90 for pair in pairs)


def look_like_degrees(pairs: Sequence[tuple[float, float]]) -> bool:
    """Whether `degree_order` takes the pairs for degrees, or they span too little for metres."""
    spans = (max(column) - min(column) for column in zip(*pairs, strict=True))
    return could_be_degrees(pairs) and (max(spans, default=0) < 1 or bool(degree_order(pairs)))
