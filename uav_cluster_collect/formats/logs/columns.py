"""Which column of a logged table holds what, and in which unit."""

import re

from uav_cluster_collect.formats.positions.tables.columns import Column
from uav_cluster_collect.formats.positions.tables.units import DEGREES, METRES_PER, split_brackets


def _units(factor: float, *names: str) -> dict[str, float]:
    return dict.fromkeys(names, factor)


_SECONDS_PER = {
    **_units(1, "", "s", "sec", "secs", "second", "seconds", "utc"),
    **_units(1e-3, "ms", "millisecond", "milliseconds"),
    **_units(1e-6, "us", "μs", "usec", "microseconds"),
    **{"ns": 1e-9, "min": 60},
}
_DEGREES_PER = _units(1, "", *DEGREES)

# What a value is multiplied by, for each role and each unit that it may have.
FACTORS = {
    "time": _SECONDS_PER,
    "x": METRES_PER | _DEGREES_PER,
    "y": METRES_PER | _DEGREES_PER,
    "lon": _DEGREES_PER,
    "lat": _DEGREES_PER,
    "z": METRES_PER,
    "down": METRES_PER,
    "voltage": _units(1, "", "v", "volt", "volts") | {"mv": 1e-3},
    "current": _units(1, "", "a", "amp", "amps", "amperes") | {"ma": 1e-3, "ca": 1e-2},
    "power": _units(1, "", "w", "watt", "watts") | {"kw": 1e3, "mw": 1e-3},
}
# The best name comes first.
_NAMES = {
    "time": ("time", "t", "elapsed", "elapsedtime", "seconds", "timestamp", "stamp", "datetime"),
    "x": ("x", "east", "easting"),
    "y": ("y", "north", "northing"),
    "lon": ("lon", "lng", "long", "longitude"),
    "lat": ("lat", "latitude"),
    "z": ("z", "up", "height", "heightabovetakeoff", "alt", "altitude"),
    "down": ("down",),
    "voltage": ("voltage", "volt", "volts", "vbat", "v"),
    "current": ("current", "curr", "amps", "ibat"),
    "power": ("power", "watts"),
}
# Words that may stand beside a name without changing what it means.
_FILLER = {"battery", "batt", "bat", "pack", "flight", "gps", "local", "pos", "position", "pose"}
_FILLER |= {"in", "rel", "relative"}


def find_columns(titles: list[str]) -> dict[str, list[Column]]:
    """Return, for each role, the columns that have the best name for it."""
    named: dict[str, list[tuple[int, Column]]] = {}
    for index, title in enumerate(titles):
        words, bracketed = _words(title)
        for role, names in _NAMES.items():
            has_unit = len(words) > 1 and words[-1] in FACTORS[role]
            name, unit = ("".join(words[:-1]), words[-1]) if has_unit else ("".join(words), "")
            if name in names:
                column = Column(index, title, bracketed or unit)
                named.setdefault(role, []).append((names.index(name), column))
    return {
        role: [column for rank, column in ranked if rank == min(rank for rank, _ in ranked)]
        for role, ranked in named.items()
    }


def _words(title: str) -> tuple[list[str], str]:
    """Return a title's words that matter, and the unit that it has in brackets."""
    bare, bracketed = split_brackets(title)
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", bare).lower())
    return [w for w in words if w not in _FILLER], bracketed
