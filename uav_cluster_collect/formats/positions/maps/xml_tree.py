"""XML as a tree that knows its lines. Tags lose their namespace."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

from uav_cluster_collect.formats.files import fault

MAX_DEPTH = 64


@dataclass(slots=True)
class Element:
    tag: str
    line: int
    attributes: dict[str, str]
    children: list[Element] = field(default_factory=list)
    text: str = ""
    end_line: int = 0

    def text_of(self, tag: str) -> str:
        return next((child.text for child in self.children if child.tag == tag), "")

    def find(self, *tags: str) -> Iterator[Element]:
        """Yield the outermost elements below it that have one of the tags."""
        for child in self.children:
            if child.tag in tags:
                yield child
            else:
                yield from child.find(*tags)


def root_tag(text: str) -> str | None:
    """Return the first element's name, if the text is XML."""
    if not re.match(r"\s*<[?!\w]", text):
        return None
    match = re.search(
        r"<(?:[\w.-]+:)?([\w.-]+)(?=[\s/>])", re.sub(r"(?s)<!--.*?-->", "", text[:65536])
    )
    return match[1] if match else None


def parse_xml(path: Path, text: str) -> Element:
    parser, stack = expat.ParserCreate(), [Element("", 0, {})]
    parts: list[str] = []
    blank_lines = text[: len(text) - len(text.lstrip())].count("\n")

    def line() -> int:
        return parser.CurrentLineNumber + blank_lines

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(stack) > MAX_DEPTH:
            raise fault(path, line(), f"nested deeper than the limit of {MAX_DEPTH} levels")
        element = Element(tag.rpartition(":")[2], line(), attributes)
        stack[-1].children.append(element)
        stack.append(element)
        parts.clear()

    def end(_: str) -> None:
        element = stack.pop()
        element.text, element.end_line = "".join(parts).strip(), line()
        parts.clear()

    def refuse_entity(*_: object) -> None:
        raise fault(path, line(), "it declares an XML entity, which a map has no use for")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = parts.append, refuse_entity
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        cause = f"not valid XML: {expat.ErrorString(error.code)}"
        raise fault(path, error.lineno + blank_lines, cause) from None
    return stack[0].children[0]
