"""Numbers and lists for people."""

from collections.abc import Sequence


def figure(value: float) -> str:
    """Two decimals at most, but never fewer than three significant digits."""
    if value and not 1 <= abs(value) < 1e12:
        return f"{value:.3g}"
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some(names: Sequence[str], most: int = 8) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def labelled(*rows: tuple[str, str]) -> str:
    return "\n".join(f"{label:<12} {text}" for label, text in rows)
