"""Numbers as people and spreadsheets write them."""

import re
import unicodedata

_MINUS_SIGNS = dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2212"), "-")
_NOT_FINITE = re.compile(r"[+-]?\.?(nan|inf|infinity)", re.IGNORECASE)


def _pattern(mark: str, separators: str) -> re.Pattern[str]:
    """Match a number with this decimal mark, and one of `separators` between its thousands."""
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?P<gap>[{separators}])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*"
    return re.compile(
        rf"[+-]?(?:(?:{whole})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?"
    )


_PATTERNS = {".": _pattern(".", ", _'\u2019"), ",": _pattern(",", ". _'\u2019")}


def plain_signs(text: str) -> str:
    """Replace typographic dashes and minus signs with the ASCII one."""
    return text.translate(_MINUS_SIGNS)


def parse_number(text: str, mark: str = ".") -> float | None:
    """Return the number in `text`, whose decimal mark is `mark`, or None if it holds none.

    NaN and infinity are numbers here, so that the value's own check can refuse them by name.
    """
    text = plain_signs(unicodedata.normalize("NFKC", text)).strip()
    if _NOT_FINITE.fullmatch(text):
        return float(text.replace(".", ""))
    if not (match := _PATTERNS[mark].fullmatch(text)):
        return None
    if match["gap"]:
        text = text.replace(match["gap"], "")
    return float(text.replace(mark, "."))


def is_number(text: str) -> bool:
    return any(parse_number(text, mark) is not None for mark in _PATTERNS)


def is_blank(text: str) -> bool:
    """Whether the text is one of the usual ways to write that there is no value."""
    return plain_signs(text).strip().lower() in ("", "-", "--", "?", "na", "n/a", "#n/a", "null")


def parse_flag(text: str) -> bool | None:
    words = dict.fromkeys(("true", "yes", "y", "on", "1"), True)
    words |= dict.fromkeys(("false", "no", "n", "off", "0"), False)
    return words.get(text.strip().lower())


def format_number(value: float) -> str:
    """Return the shortest text that reads back as the same float."""
    text = repr(float(value) + 0.0).removesuffix(".0")  # Adding 0.0 turns -0.0 into 0.0.
    # YAML 1.1 parsers take an exponent only after a decimal point.
    return text if "." in text else text.replace("e", ".0e")
