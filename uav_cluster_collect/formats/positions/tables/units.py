"""Units, as people write them in a column's title or under it."""

import re
import unicodedata

METRES_PER = {
    **dict.fromkeys(["", "m", "meter", "meters", "metre", "metres"], 1.0),
    **dict.fromkeys(["ft", "foot", "feet", "ift"], 0.3048),
    **dict.fromkeys(["usft", "ftus", "sft"], 1200 / 3937),
    **dict.fromkeys(["km", "kilometer", "kilometers", "kilometre", "kilometres"], 1000.0),
    **dict.fromkeys(["yd", "yard", "yards"], 0.9144),
    **dict.fromkeys(["mi", "mile", "miles"], 1609.344),
    **dict.fromkeys(["inch", "inches"], 0.0254),
    **{"cm": 0.01, "dm": 0.1, "mm": 0.001},
}
DEGREES = {"°", "deg", "degree", "degrees", "dd", "decimal", "wgs84", "wgs", "84", "4326", "epsg"}
KNOWN_LENGTHS = "m, km, cm, mm or ft"


def split_brackets(title: str) -> tuple[str, str]:
    """Return a title without its first brackets, and what those hold, in lower case."""
    title = unicodedata.normalize("NFKC", title)
    if not (bracket := re.search(r"[(\[](.*?)[)\]]", title)):
        return title, ""
    return title.replace(bracket[0], " "), bracket[1].strip().lower()


def words_of(text: str) -> list[str]:
    """Split text into lower-case words, at punctuation and at the humps of camelCase."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return re.findall(r"[^\W_]+|°", text.lower())


def length_unit_m(text: str) -> float | None:
    """Return the metres in a unit such as "km", "m a.s.l." or "US survey feet", or else None."""
    words = words_of(text.lower())
    unit_m = next((METRES_PER[word] for word in words if word in METRES_PER), None)
    if unit_m == METRES_PER["ft"] and {"us", "survey"} & set(words):
        return METRES_PER["usft"]
    return unit_m or (1.0 if {"masl", "mamsl", "mnn"} & set(words) else None)


def is_degrees(text: str) -> bool:
    words = set(words_of(text.lower()))
    sides = {"n", "e", "north", "east", "degn", "dege", "degreesn", "degreese", "dms"}
    return bool(words - {"n", "e", "north", "east"}) and words <= DEGREES | sides
