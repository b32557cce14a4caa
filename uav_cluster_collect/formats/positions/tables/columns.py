"""Which column of a table holds what, from the names that people give them.

What a column holds is its role, such as id, x, lat or elevation. Several columns may have a claim
to one role, and their ranks say which claim is the best.
"""

import re
from collections.abc import Container, Mapping
from dataclasses import dataclass

from uav_cluster_collect.formats.positions.tables.units import (
    DEGREES,
    METRES_PER,
    length_unit_m,
    split_brackets,
    words_of,
)

# The plain titles of each role.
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
# Looser forms of the plain titles: among other words, as in sensor_x, or in other languages.
_LOOSE = {
    "lat": r"(gps|dec)?lat(dd|deg)?|\w*latitude?|latitudine|breite|breitengrad",
    "lon": r"(gps|dec)?(lon|lng|long)(dd|deg)?|\w*longitude?|longitudine|länge|längengrad",
    "x": r"(utm|pos|coord)?x(coord|pos|utm)?|\w*easting|east|rechtswert|ostwert",
    "y": r"(utm|pos|coord)?y(coord|pos|utm)?|\w*northing|north|hochwert|nordwert",
}
# Words that may stand beside a name without changing what it means.
_FILLER = {"coord", "coordinate", "gps", "loc", "local", "location", "map", "point", "pos"}
_FILLER |= {"position", "utm", "in"}
# Words that make a title mean another quantity, as in x_error.
_OTHER = {"acc", "accuracy", "err", "error", "rms", "sd", "std", "stdev", "sigma", "precision"}
_OTHER |= {"uncertainty", "min", "max", "delta", "diff", "offset", "ref", "name", "id", "unit"}
_OTHER |= {"units", "vel", "velocity", "speed", "accel", "gyro", "mag", "orientation", "source"}
_OTHER |= {"angular", "linear", "dir", "hemisphere", "mode", "type", "datum", "gain", "scale"}
_OTHER |= {"score", "sec", "minutes", "seconds"}

# These change what the numbers mean. They count as an unknown unit, so the column is refused.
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

# Words for the ground's elevation, from the surest to the vaguest. The index is the rank.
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
# A table with one of these titles is a mission, and its altitudes are not the ground's.
_OF_MISSION = {"holds", "gimbalmode", "gimbalpitchangle", "altitudemode", "actiontype1", "command"}

_ID_NAMES = {"name", "label", "head", "node", "sensor", "station", "site", "mote", "robot"}
_POINT_NAMES = {"point", "pt", "pnt", "p", "punkt", "logger", "waypoint"}
_INDEX_NAMES = {"", "index", "idx", "row", "no", "nr", "number", "fid", "objectid", "unnamed0"}
INDEX_RANK = 4  # An id column of this rank or worse only numbers the rows.


@dataclass(frozen=True)
class Column:
    index: int
    title: str  # As typed.
    unit: str = ""
    rank: int = 0  # Of its claim to its role: the lowest is the best, and -1 is by --columns.


def find_columns(
    titles: list[str], named: Mapping[str, str] | None = None
) -> dict[str, list[Column]]:
    """Return for each role the columns that could have it, the best first.

    `named` is what --columns says. Those roles and columns are not guessed.
    """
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


def columns_among(
    found: dict[str, list[Column]], titles: Container[str]
) -> dict[str, list[Column]]:
    """Keep only the columns with these titles, and only the roles that then have a column."""
    kept = {role: [c for c in columns if c.title in titles] for role, columns in found.items()}
    return {role: columns for role, columns in kept.items() if columns}


def name_columns(found: dict[str, list[Column]]) -> list[Column]:
    """Return the id columns that name a place, and do not merely number the rows."""
    return [column for column in found.get("id", []) if column.rank < INDEX_RANK]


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
    """Find the column that --columns names by title or number, with any unit, as in "Z:ft"."""
    bare, _, unit = name.rpartition(":")
    if bare and unit.lower() in {*METRES_PER, *DEGREES}:
        name, unit = bare, unit.lower()
    else:
        unit = ""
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
    in_joules = words[-1] if words and words[-1] in JOULES_PER else ""
    return Column(index, titles[index], unit or _unit(words, bracketed) or in_joules, -1)


def _split(title: str) -> tuple[list[str], str]:
    """Return a title's words, and what it has in brackets."""
    bare, bracketed = split_brackets(title)
    return words_of(bare), bracketed


def _unit_words(words: list[str]) -> list[str]:
    """Return the units among a title's words. The first word is the name, and never a unit."""
    return [word for word in words[1:] if word in METRES_PER or word in DEGREES]


def _unit(words: list[str], bracketed: str) -> str:
    if bracketed:
        return bracketed
    if not (units := [word for word in words[1:] if word in _ODD_UNITS] or _unit_words(words)):
        return ""
    is_feet = METRES_PER.get(units[0]) == METRES_PER["ft"]
    return "usft" if is_feet and "us" in words else units[0]


def _role(title: str) -> tuple[str, int, str] | None:
    """Return the title's role, its rank, and its unit."""
    words, bracketed = _split(title)
    joined, unit = "".join(words), _unit(words, bracketed)
    units = _unit_words(words)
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
            if role == "accuracy" and (unit or len(words) > 1):
                return None  # It is a GPS receiver's accuracy, and not the data's.
            return role, 1 if core in (["e"], ["n"]) else 0, unit

    if not _OTHER & set(words):
        loose = [r for r, form in _LOOSE.items() if any(re.fullmatch(form, w) for w in words)]
        if len(loose) == 1 or loose in (["lon", "x"], ["lat", "y"]):
            return loose[0], 2, unit
        if (rank := _elevation_rank(core, words_of(bracketed))) is not None:
            return "elevation", rank, unit if length_unit_m(unit) else ""

    rank = _id_rank(words)
    return None if rank is None else ("id", rank, "")


def _id_rank(words: list[str]) -> int | None:
    """Return the rank of a title as the id, or None if it is no id."""
    joined = "".join(words)
    if joined == "id":
        return 0
    if joined in _INDEX_NAMES:
        return INDEX_RANK
    if "id" in words or joined.removesuffix("id") in _ID_NAMES | {"source", "device"}:
        return 1 if joined.endswith("id") or "id" in words else 2
    if "name" in words or joined.removesuffix("name") in _ID_NAMES:
        return 3
    if re.sub("(id|no|nr|num|number|nummer)$", "", joined) in _POINT_NAMES:
        return INDEX_RANK + 1
    return None


def _elevation_rank(words: list[str], bracketed: list[str]) -> int | None:
    """Return the rank of a title as the ground's elevation, or None if it is something else."""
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
