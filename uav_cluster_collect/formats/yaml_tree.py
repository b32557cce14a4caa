"""YAML as a tree of text that knows its lines.

No value is given a type until a reader asks for one, so the id `007` stays as typed, and `8e6` is a
number where a number is due.
"""

from __future__ import annotations

import difflib
import json
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import yaml

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.numbers import parse_flag, parse_number
from uav_cluster_collect.model.errors import FieldError, InputError

MAX_DEPTH = 32
MAX_VALUES = 1_000_000  # With every alias expanded.

_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@dataclass(frozen=True)
class Node:
    path: Path
    line: int
    name: str  # What to call it in a message.
    value: str | list[Node] | dict[str, Node]
    empty: bool = False  # No value, or null. Its text is kept, since `null` may be an id.

    def fault(self, cause: str) -> InputError:
        return fault(self.path, self.line, cause)

    def get(self, key: str) -> Node | None:
        node = self.value.get(key) if isinstance(self.value, dict) else None
        return None if node is None or node.empty else node

    def need(self, key: str) -> Node:
        if key not in (entries := self.mapping()):
            raise self.fault(f"{self.name} has no {key!r}")
        return entries[key]

    def mapping(self) -> dict[str, Node]:
        if not isinstance(self.value, dict):
            raise self._not("a mapping")
        return self.value

    def fields(self, needed: Collection[str], optional: Collection[str] = ()) -> dict[str, Node]:
        """Return a mapping's entries, which must be all of `needed` and any of `optional`."""
        known = [*needed, *optional]
        if not isinstance(self.value, dict):
            raise self._not(f"a mapping with keys such as {', '.join(known[:3])}")
        for key, node in self.value.items():
            if key not in known:
                raise node.fault(f"unknown key {key!r} in {self.name}; {_hint(key, node, known)}")
        for key in needed:
            self.need(key)
        return self.value

    def items(self, each: str) -> list[Node]:
        if not isinstance(self.value, list):
            raise self._not("a list")
        return [replace(node, name=each) for node in self.value]

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self._not("text")
        return self.value

    def number(self) -> float:
        if not isinstance(self.value, str) or "," in self.value:
            raise self._not("a number, with a decimal point and no comma")
        if (number := parse_number(self.value)) is None:
            raise self._not("a number")
        return number

    def whole_number(self) -> int:
        if not self.number().is_integer():
            raise self._not("a whole number")
        return int(self.number())

    def flag(self) -> bool:
        if not isinstance(self.value, str) or (flag := parse_flag(self.value)) is None:
            raise self._not("true or false")
        return flag

    @contextmanager
    def located(self) -> Iterator[None]:
        """Give a `FieldError` from the model the line of the value that it is about."""
        try:
            yield
        except FieldError as error:
            node = self
            for step in error.path:
                if isinstance(node.value, list) and isinstance(step, int):
                    node = node.value[step]
                elif isinstance(node.value, dict) and isinstance(step, str):
                    node = node.value.get(step, node)
            raise node.fault(str(error)) from None

    def _not(self, wanted: str) -> InputError:
        if isinstance(self.value, str):
            found = repr(self.value[:40]) if self.value else "empty"
        else:
            found = "a list" if isinstance(self.value, list) else "a mapping"
        return self.fault(f"{self.name} must be {wanted}, not {found}")


def _hint(key: str, node: Node, known: list[str]) -> str:
    if key.isdigit() and node.value == "":
        return "write numbers with a decimal point, not a comma"
    if ":" in key:
        return "put a space after the colon"
    if close := difflib.get_close_matches(key.lower(), known, n=1):
        return f"did you mean {close[0]!r}?"
    return f"the keys are {', '.join(known)}"


def parse_yaml(path: Path, text: str, name: str) -> Node:
    # Text pasted from a web page or a word processor brings its own spaces.
    text = text.replace("\u00a0", " ")
    is_json = path.suffix.lower().endswith(("json", ".plan"))
    if is_json:
        text = re.sub(r"(?m)^[ \t]*//.*", "", text)
    # JSON writes a character beyond U+FFFF as two halves, which YAML does not join.
    halves = r"(?i)(?<!\\)\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}"
    text = re.sub(halves, lambda match: json.loads(f'"{match[0]}"'), text)
    try:
        return _Composer(path, text).document(name)
    except yaml.MarkedYAMLError as error:
        mark, opened = error.problem_mark, error.context_mark
        line = mark.line + 1 if mark else None
        cause = str(error.problem)
        row = "".join(text.split("\n")[mark.line : mark.line + 1]) if mark else ""
        if "\t" in row.removesuffix(row.lstrip()):
            cause = "indent with spaces, not tabs"
        elif row.startswith("```"):
            cause = "remove the ``` lines around it"
        elif opened and mark and opened.line != mark.line:
            cause += f", {error.context} from line {opened.line + 1}"
        raise fault(path, line, f"not valid {'JSON' if is_json else 'YAML'}: {cause}") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, text.find(chr(error.character))) + 1
        raise fault(path, line, f"control character U+{error.character:04X}") from None


class _Composer:
    """Builds from the parser's events, so that the limits hold before any work is done."""

    def __init__(self, path: Path, text: str) -> None:
        self._path = path
        self._events: Iterator[yaml.Event] = yaml.parse(text, Loader=_Loader)
        self._anchors: dict[str | None, tuple[Node, int]] = {}
        self._count = 0

    def document(self, name: str) -> Node:
        roots = (self._node(e, name, 0) for e in self._events if isinstance(e, yaml.NodeEvent))
        filled = (root for root in roots if root.value != "")
        if (root := next(filled, None)) is None:
            raise fault(self._path, None, "the file holds only comments")
        if second := next(filled, None):
            raise second.fault("a second YAML document; a file holds one")
        return root

    def _node(self, event: yaml.NodeEvent, name: str, depth: int) -> Node:
        line = event.start_mark.line + 1 if event.start_mark else 0
        node, before = Node(self._path, line, name, ""), self._count
        if depth > MAX_DEPTH:
            raise node.fault(f"nested deeper than the limit of {MAX_DEPTH} levels")

        size = 1
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise node.fault(f"the alias *{event.anchor} has no anchor before it")
            target, size = self._anchors[event.anchor]
            node = replace(node, value=target.value, empty=target.empty)
        elif isinstance(event, yaml.ScalarEvent):
            empty = not event.value or (not event.style and event.value in ("null", "~"))
            node = Node(self._path, line, name, event.value, empty)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = replace(node, value=[self._node(e, name, depth + 1) for e in self._children()])
        else:
            node = replace(node, value=self._mapping(depth + 1))

        self._count += size
        if self._count > MAX_VALUES:
            raise node.fault(f"over the limit of {MAX_VALUES:,} values, with aliases expanded")
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self._anchors[event.anchor] = node, self._count - before
        return node

    def _children(self) -> Iterator[yaml.NodeEvent]:
        while isinstance(event := next(self._events), yaml.NodeEvent):
            yield event

    def _mapping(self, depth: int) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        children = self._children()
        for event in children:
            key = self._node(event, "a key", depth)
            name = key.text()
            if name in entries:
                raise key.fault(f"the key {name!r} is repeated from line {entries[name].line}")
            entries[name] = replace(self._node(next(children), name, depth), line=key.line)
        if merge := entries.pop("<<", None):
            for base in merge.value if isinstance(merge.value, list) else [merge]:
                if not isinstance(base.value, dict):
                    raise base.fault("<< must name a mapping")
                entries = base.value | entries
        return entries
