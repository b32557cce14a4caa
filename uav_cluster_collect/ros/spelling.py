"""How a parameter was written. ROS reads an unquoted 010 as 8, 1.50 as 1.5, and yes as true."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

_FLAGS = {
    **dict.fromkeys(("y", "yes", "true", "on"), True),
    **dict.fromkeys(("n", "no", "false", "off"), False),
}
_BASES = {r"0[xX][0-9a-fA-F]+": 16, r"0[0-7]*": 8, r"[1-9][0-9]*": 10}


def as_written(name: str, values: Sequence[object], arguments: Sequence[str]) -> list[str] | None:
    """Return the words that ROS has read as `values`, from a process's arguments and their files.

    None if they are not found, or if the same values were spelt in two ways.
    """
    read = [repr(value) for value in values]  # So that 1 is not true, and nan is nan.
    fitting = set()
    for given in _given(name, arguments):
        words = given if isinstance(given, list) else [given]
        if [repr(_as_ros_reads(str(word))) for word in words] == read:
            fitting.add(tuple(words))
    return list(fitting.pop()) if len(fitting) == 1 else None


def _given(name: str, arguments: Sequence[str]) -> Iterator[Any]:
    for option, argument in pairwise(arguments):
        key, _, text = argument.partition(":=")
        with suppress(OSError, yaml.YAMLError):
            if option in ("-p", "--param") and key.rpartition(":")[2] == name:
                yield yaml.load(text, yaml.BaseLoader)
            elif option == "--params-file" and Path(argument).is_file():
                yield from _under(name, yaml.load(Path(argument).read_bytes(), yaml.BaseLoader))


def _under(name: str, tree: Any) -> Iterator[Any]:
    if isinstance(tree, dict):
        for key, branch in tree.items():
            if key == name:
                yield branch
            yield from _under(name, branch)


def _as_ros_reads(word: str) -> object:
    if word.lower() in _FLAGS:
        return _FLAGS[word.lower()]
    for digits, base in _BASES.items():
        if re.fullmatch(f"[+-]?{digits}", word):
            return int(word, base)
    with suppress(ValueError):
        return float(word)
    return word
