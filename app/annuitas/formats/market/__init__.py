"""Insurers' quotes from files."""

from collections.abc import Iterator

from annuitas.errors import InputError
from annuitas.formats.decode.blocks import read_sheets, several_sheets
from annuitas.formats.decode.cells import MAX_ROWS, Cell
from annuitas.formats.decode.document import Json, open_document
from annuitas.formats.decode.markup import Element
from annuitas.formats.market.sheet import Entry, QuoteSheet
from annuitas.formats.options import FileOptions, Notice


def read_quotes(data: bytes, options: FileOptions, warnings: list[Notice]) -> Iterator[Entry]:
    """Each quote in the file's order. `warnings` is added to once the last has been read."""
    document = open_document(data, options)
    if isinstance(document, Element):
        raise InputError("Quotes are not read from XML. Send CSV, xlsx or JSON.")
    if isinstance(document, Json):
        yield from _from_json(document)
        return
    found, skipped = read_sheets(document, lambda sheet: QuoteSheet(sheet, options))
    if len(found) > 1:
        raise several_sheets(sheet.name for sheet, _ in found)
    quotes = found[0][1]
    yield from quotes.entries()
    warnings += skipped + quotes.warnings


def _from_json(document: Json) -> Iterator[Entry]:
    """A list of quotes: bare, or as a request's `quotes` or a page's `items`."""
    if isinstance(document.value, dict):
        document = document["items" if "items" in document.value else "quotes"]
    for item in document.items(MAX_ROWS):
        if not isinstance(item.value, dict):
            raise item.error("A quote is an object, with fields such as age and monthly_income.")
        fields = {name: value for name, value in item.value.items() if value is not None}
        yield Entry(fields, Cell("", pointer=item.pointer), {})
