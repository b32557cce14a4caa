"""One line of a pre-flight check."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    subject: str
    facts: list[str]
    fix: str = ""  # Empty if all is well.
