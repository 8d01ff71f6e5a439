"""XML to a small tree with line numbers. Namespaces are dropped, and a DTD is refused."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from annuitas.errors import MalformedError, TooLargeError
from annuitas.formats.decode.cells import Cell
from annuitas.formats.decode.text import line_breaks

_MAX_ELEMENTS = 500_000
_MAX_DEPTH = 32
_HUGE_ELEMENT = re.compile("<[^<]{131072}")


@dataclass(slots=True)
class Element:
    tag: str  # in lower case
    attributes: dict[str, str]
    line: int
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def named(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def walk(self) -> Iterator["Element"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def text_of(self, tag: str) -> str:
        return next((element.text for element in self.walk() if element.tag == tag), "")

    @property
    def cell(self) -> Cell:
        return Cell(self.text, self.line)


class _Builder:
    def __init__(self, lines_before: int) -> None:
        self.lines_before = lines_before
        self.expat: Any = None
        self.open: list[tuple[Element, list[str]]] = [(Element("", {}, 0), [])]
        self.count = 0

    @property
    def line(self) -> int:
        return self.lines_before + int(self.expat.CurrentLineNumber)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.count += 1
        if self.count > _MAX_ELEMENTS or len(self.open) > _MAX_DEPTH:
            raise TooLargeError(
                f"XML may hold {_MAX_ELEMENTS:,} elements, {_MAX_DEPTH} deep.", line=self.line
            )
        element = Element(tag.rpartition("}")[2].lower(), attributes, self.line)
        self.open[-1][0].children.append(element)
        self.open.append((element, []))

    def data(self, text: str) -> None:
        self.open[-1][1].append(text)

    def end(self, _tag: str) -> None:
        element, pieces = self.open.pop()
        element.text = "".join(pieces).strip()

    def close(self) -> None:
        pass


def parse_xml(text: str) -> Element:
    body = text.lstrip()
    if body[:14].lower().startswith(("<!doctype html", "<html")):
        raise MalformedError("The file is a web page. Send the data file that it links to.", line=1)
    if _HUGE_ELEMENT.search(body):
        raise TooLargeError("An XML tag and its text may be 128 KiB at most.")
    builder = _Builder(line_breaks(text[: len(text) - len(body)]))
    parser = DefusedXMLParser(target=builder, forbid_dtd=True)
    builder.expat = parser.parser
    try:
        parser.feed(body)
        parser.close()
    except DefusedXmlException:
        raise MalformedError(
            "XML with a DOCTYPE or entities is not accepted. Remove the declaration.",
            line=builder.line,
        ) from None
    except ParseError as error:
        raise MalformedError(
            f"The XML is damaged or cut short: {ErrorString(error.code)}.",
            line=builder.lines_before + error.position[0],
            column=error.position[1] + 1,
        ) from None
    return builder.open[0][0].children[0]
