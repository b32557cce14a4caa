"""Which column of a table holds what, from the names that people give them."""

import re
import unicodedata
from dataclasses import dataclass

METRES_PER = {
    **dict.fromkeys(["", "m", "meter", "meters", "metre", "metres"], 1.0),
    **dict.fromkeys(["ft", "foot", "feet"], 0.3048),
    **{"km": 1000.0, "cm": 0.01, "mm": 0.001},
}
DEGREES = {"°", "deg", "degree", "degrees", "dd", "decimal", "wgs84", "wgs", "84", "4326", "epsg"}

_NAMES = {
    "x": {"x", "east", "easting", "eastings", "e"},
    "y": {"y", "north", "northing", "northings", "n"},
    "lat": {"lat", "latitude"},
    "lon": {"lon", "lng", "long", "longitude"},
    "data_bits": {"databits", "bits"},
    "required": {"required"},
}
# Words that may stand beside a name without changing what it means.
_FILLER = {"coord", "coordinate", "gps", "loc", "local", "location", "map", "point", "pos"}
_FILLER |= {"position", "utm", "in"}
_ID_NAMES = {"name", "label", "head", "node", "sensor", "station", "site", "mote", "robot"}
_INDEX_NAMES = {"", "index", "idx", "row", "no", "nr", "number", "fid", "objectid", "unnamed0"}


@dataclass(frozen=True)
class Column:
    index: int
    title: str  # As typed.
    unit: str = ""


def find_columns(titles: list[str]) -> dict[str, list[Column]]:
    """Return the columns that each role could be: id, x, y, lat, lon, data_bits and required."""
    found: dict[str, list[tuple[int, Column]]] = {}
    for index, title in enumerate(titles):
        if match := _role(title):
            role, rank, unit = match
            found.setdefault(role, []).append((rank, Column(index, title, unit)))
    return {
        role: [column for rank, column in ranked if rank == min(rank for rank, _ in ranked)]
        for role, ranked in found.items()
    }


def _role(title: str) -> tuple[str, int, str] | None:
    """Return the title's role, its rank among others of that role (0 is best), and its unit."""
    title = unicodedata.normalize("NFKC", title)
    bracket = re.search(r"[(\[](.*?)[)\]]", title)
    unit = bracket[1].strip().lower() if bracket else ""
    bare = title.replace(bracket[0], " ") if bracket else title
    words = re.findall(r"[^\W_]+|°", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare).lower())
    joined = "".join(words)

    units = [word for word in words[1:] if word in METRES_PER or word in DEGREES]
    core = "".join(word for word in words if word not in _FILLER and word not in units)
    for role, names in _NAMES.items():
        if core in names:
            return role, int(core in ("e", "n")), unit or "".join(units[:1])

    if joined == "id":
        return "id", 0, ""
    if joined in _INDEX_NAMES:
        return "id", 4, ""
    if "id" in words or joined.removesuffix("id") in _ID_NAMES | {"source", "device"}:
        return "id", 1 if joined.endswith("id") or "id" in words else 2, ""
    if "name" in words or joined.removesuffix("name") in _ID_NAMES:
        return "id", 3, ""
    return None
