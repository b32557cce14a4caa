"""Which column of a table holds what, from the names that people give them."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

from uav_cluster_collect.formats.positions.tables.units import (
    DEGREES,
    METRES_PER,
    length_unit_m,
    words_of,
)

__all__ = [
    "DEGREES",
    "INDEX_RANK",
    "JOULES_PER",
    "METRES_PER",
    "Column",
    "compass_role",
    "find_columns",
    "missing_column",
]

_NAMES = {
    "x": {"x", "east", "easting", "eastings", "e"},
    "y": {"y", "north", "northing", "northings", "n"},
    "lat": {"lat", "latitude"},
    "lon": {"lon", "lng", "long", "longitude"},
    "data_bits": {"databits", "bits"},
    "required": {"required"},
    "accuracy": {"accuracy"},
    "radius": {"radius"},
    "collect_radius_m": {"collectradius", "collectionradius"},
}
# A logger's "battery" is mostly its volts or percent, so these count only with a unit of energy.
_ENERGIES = {"battery": "battery_j", "idle": "idle_j", "harvest": "harvest_j"}
JOULES_PER = {"j": 1.0, "joules": 1.0, "kj": 1000.0, "wh": 3600.0}
# The same among other words, as in decimalLatitude or sensor_x, and in other languages.
_LOOSE = {
    "lat": r"(gps|dec)?lat(dd|deg)?|\w*latitude?|latitudine|breite|breitengrad",
    "lon": r"(gps|dec)?(lon|lng|long)(dd|deg)?|\w*longitude?|longitudine|länge|längengrad",
    "x": r"(utm|pos|coord)?x(coord|pos|utm)?|\w*easting|east|rechtswert|ostwert",
    "y": r"(utm|pos|coord)?y(coord|pos|utm)?|\w*northing|north|hochwert|nordwert",
}
# Words that may stand beside a name without changing what it means.
_FILLER = {"coord", "coordinate", "gps", "loc", "local", "location", "map", "point", "pos"}
_FILLER |= {"position", "utm", "in"}
# Words that make it another quantity.
_OTHER = {"acc", "accuracy", "err", "error", "rms", "sd", "std", "stdev", "sigma", "precision"}
_OTHER |= {"uncertainty", "min", "max", "delta", "diff", "offset", "ref", "name", "id", "unit"}
_OTHER |= {"units", "vel", "velocity", "speed", "accel", "gyro", "mag", "orientation", "source"}
_OTHER |= {"angular", "linear", "dir", "hemisphere", "mode", "type", "datum", "gain", "scale"}
_OTHER |= {"score", "sec", "minutes", "seconds"}

# Taken for a unit that we do not know, and so refused, since each changes what the numbers mean.
_ODD_UNITS = {
    "rad",
    "radian",
    "radians",
    "px",
    "pixel",
    "pixels",
    "s",
    "south",
    "w",
    "west",
    "ddmm",
}

_HEIGHTS = (
    {"elevation", "elev", "ele", "elevacion", "elevación", "masl", "amsl", "msl", "asl", "dem"},
    {"altitude", "alt", "altitud", "höhe", "hoehe", "cota", "hoogte"},
    {"z", "height", "hgt", "ht", "hae"},
)
_OF_GROUND = {"ground", "terrain", "surface", "land", "ortho", "orthometric", "sea", "level"}
_OF_GROUND |= {"ellipsoid", "ellipsoidal", "above", "mean", "site", "us", "survey", "gnss"}
_NOT_GROUND = {"agl", "depth", "mast", "antenna", "pole", "tower", "flight", "fly", "uav", "drone"}
_NOT_GROUND |= {"rel", "relative", "sun", "solar", "angle", "deg", "degrees", "°", "water"}
_NOT_GROUND |= {"hover", "waypoint", "wp", "home", "canopy", "tree", "mount", "mounting", "geoid"}
# Beside one of these, an altitude is a waypoint's.
_OF_MISSION = {"holds", "gimbalmode", "gimbalpitchangle", "altitudemode", "actiontype1", "command"}

_ID_NAMES = {"name", "label", "head", "node", "sensor", "station", "site", "mote", "robot"}
_POINT_NAMES = {"point", "pt", "pnt", "p", "punkt", "logger", "waypoint"}
_INDEX_NAMES = {"", "index", "idx", "row", "no", "nr", "number", "fid", "objectid", "unnamed0"}
INDEX_RANK = 4  # From here on, an id is a mere number.


@dataclass(frozen=True)
class Column:
    index: int
    title: str  # As typed.
    unit: str = ""
    rank: int = 0  # Among those of its role. The lowest is the best.


def find_columns(
    titles: list[str], named: Mapping[str, str] | None = None
) -> dict[str, list[Column]]:
    """Return the columns that each role could be, the best first. The `named` ones are settled."""
    named = named or {}
    chosen = {role: _named(titles, name) for role, name in named.items()}
    used = {column.index for column in chosen.values() if column}
    of_mission = any("".join(words_of(title)) in _OF_MISSION for title in titles)
    found: dict[str, list[Column]] = {}
    for index, title in enumerate(titles):
        if index not in used and (match := _role(title)) and match[0] not in named:
            role, rank, unit = match
            untitled = index and not title  # Only the first column is an index with no title.
            if not untitled and not (role == "elevation" and rank and of_mission):
                found.setdefault(role, []).append(Column(index, title, unit, rank))
    for columns in found.values():
        columns.sort(key=lambda column: column.rank)
    return found | {role: [column] for role, column in chosen.items() if column}


def missing_column(titles: list[str], named: Mapping[str, str]) -> str | None:
    """Return the complaint, if --columns names one that is not there."""
    for role, name in named.items():
        if name.lower() != "none" and not _named(titles, name):
            return f"--columns {role}={name} names none of: {', '.join(titles[:12])}"
    return None


def compass_role(title: str) -> str | None:
    """Return x or y, if the title says east or north in words."""
    text = " ".join(words_of(title))
    sides = [role for role, side in (("x", "east"), ("y", "north")) if side in text]
    return sides[0] if len(sides) == 1 and not DEGREES & set(text.split()) else None


def _named(titles: list[str], name: str) -> Column | None:
    """`name` is a title or a number from 1, and may end in a unit, as in "Z:ft"."""
    bare, _, unit = name.rpartition(":")
    name, unit = (
        (bare, unit.lower()) if bare and unit.lower() in {*METRES_PER, *DEGREES} else (name, "")
    )
    matches = (
        *(i for i, title in enumerate(titles) if title == name),
        *(i for i, title in enumerate(titles) if title.casefold() == name.casefold()),
        *(i for i, title in enumerate(titles) if _split(title)[0] == (words_of(name) or None)),
        *(i for i in range(len(titles)) if str(i + 1) == name),
    )
    if name.lower() == "none" or not matches:
        return None
    index = matches[0]
    words, bracketed = _split(titles[index])
    in_joules = "".join(word for word in words[-1:] if word in JOULES_PER)
    return Column(index, titles[index], unit or _unit(words, bracketed) or in_joules, -1)


def _split(title: str) -> tuple[list[str], str]:
    """Return a title's words, and what it has in brackets."""
    title = unicodedata.normalize("NFKC", title)
    bracket = re.search(r"[(\[](.*?)[)\]]", title)
    bare = title.replace(bracket[0], " ") if bracket else title
    return words_of(bare), bracket[1].strip().lower() if bracket else ""


def _unit(words: list[str], bracketed: str) -> str:
    units = [word for word in words[1:] if word in METRES_PER or word in DEGREES]
    units = [word for word in words[1:] if word in _ODD_UNITS] or units
    feet = units and METRES_PER.get(units[0]) == METRES_PER["ft"]
    return bracketed or ("usft" if feet and "us" in words else "".join(units[:1]))


def _role(title: str) -> tuple[str, int, str] | None:
    """Return the title's role, its rank, and its unit."""
    words, bracketed = _split(title)
    joined, unit = "".join(words), _unit(words, bracketed)
    units = [word for word in words[1:] if word in METRES_PER or word in DEGREES]
    core = [word for word in words if word not in _FILLER and word not in units]
    if energy := re.fullmatch(
        f"({'|'.join(_ENERGIES)})({'|'.join(JOULES_PER)})", joined + bracketed
    ):
        return _ENERGIES[energy[1]], 0, energy[2]
    # Where X is north, careful people say so: "X (north)", "Y_easting".
    if (
        set(core) <= _NAMES["x"] | _NAMES["y"]
        and {"x", "y"} & set(core)
        and (side := compass_role(title))
    ):
        return side, 0, unit if length_unit_m(unit) else ""
    for role, names in _NAMES.items():
        if "".join(core) in names:
            of_receiver = role == "accuracy" and (unit or len(words) > 1)
            return None if of_receiver else (role, int(core in (["e"], ["n"])), unit)

    if not _OTHER & set(words):
        loose = [r for r, form in _LOOSE.items() if any(re.fullmatch(form, w) for w in words)]
        if len(loose) == 1 or loose in (["lon", "x"], ["lat", "y"]):
            return loose[0], 2, unit
        if (rank := _elevation_rank(core, words_of(bracketed))) is not None:
            return "elevation", rank, unit if length_unit_m(unit) else ""

    if joined == "id":
        return "id", 0, ""
    if joined in _INDEX_NAMES:
        return "id", INDEX_RANK, ""
    if "id" in words or joined.removesuffix("id") in _ID_NAMES | {"source", "device"}:
        return "id", 1 if joined.endswith("id") or "id" in words else 2, ""
    if "name" in words or joined.removesuffix("name") in _ID_NAMES:
        return "id", 3, ""
    if re.sub("(id|no|nr|num|number|nummer)$", "", joined) in _POINT_NAMES:
        return "id", INDEX_RANK + 1, ""
    return None


def _elevation_rank(words: list[str], bracketed: list[str]) -> int | None:
    every = {*words, *bracketed}
    if every & _NOT_GROUND or {"above", "ground"} <= every or "below" in every:
        return None
    if words in (["ground"], ["terrain"], ["ground", "level"]):
        return 0
    for rank, names in enumerate(_HEIGHTS):
        # Anything may have a height, and so that word counts only alone or of the ground.
        vague = (rank == 2 and "z" not in words) or "alt" in words or "höhe" in words
        others = set(words) - set().union(*_HEIGHTS) - _OF_GROUND
        if names & set(words) and not (vague and rank and any(w.isalpha() for w in others)):
            return 0 if every & {"ground", "terrain"} else rank
    return None
