"""A book as a file: split into chunks, each valued on its own, and summed up."""

import json
import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import zip_longest
from typing import BinaryIO, NamedTuple

import numpy as np

from annuitas.engine.pricing.outgo import outgo_by_year
from annuitas.errors import InputError
from annuitas.formats.decode.document import open_document
from annuitas.formats.options import MAX_FILE_BYTES, FileOptions
from annuitas.formats.spreadsheet import to_csv
from annuitas.schemas.books import BookSummary, YearOfPayments
from annuitas.schemas.uploads import FileQuery
from annuitas.services.books.columns import Cells
from annuitas.services.books.valuer import COLUMNS, FIGURES, BookValuer
from annuitas.services.ledger import Ledger

MAX_BOOK_BYTES = 4 * 2**30
RESULT_HEADER = to_csv([("id", *FIGURES, "problem")])
_ROWS = 20_000


class Chunk(NamedTuple):
    data: bytes
    progress: float  # the share of the file that this chunk and those before it cover


def split_book(file: BinaryIO, query: FileQuery) -> tuple[str, Iterator[Chunk]]:
    """The layout, which with a chunk's `data` is all that is needed to read it, and the chunks."""
    file.seek(0)
    sheets = open_document(file.read(MAX_FILE_BYTES + 1), FileOptions(**dict(query)))
    if not isinstance(sheets, list):
        raise InputError("Send a book as CSV, xlsx or Parquet.")
    header, *rows = sheets[0].rows
    names = [heading.lower() for heading in header.cells]
    for needed in (["annual_income"], ["age", "birth_date"]):
        if not set(needed) & set(names):
            raise InputError(f"A book needs the column {' or '.join(needed)}.", line=header.line)
    chunks = (
        Chunk(json.dumps(rows[at : at + _ROWS]).encode(), min((at + _ROWS) / len(rows), 1))
        for at in range(0, len(rows), _ROWS)
    )
    return json.dumps(names), chunks


def value_chunk(valuer: BookValuer, layout: str, data: bytes) -> tuple[bytes, str]:
    """The chunk's rows of the result, and its part of the summary. Threads may share `valuer`."""
    names, rows = json.loads(layout), json.loads(data)
    records = [dict(zip(names, cells, strict=False)) for _, cells in rows]
    columns = {name: np.array([_typed(r.get(name, "")) for r in records], object) for name in names}
    cells = Cells(columns, slice(None), np.empty(len(rows), object))
    notices = set[tuple[str, str]]()
    policies, income, values = valuer.value_cells(cells, notices)
    income = np.where(cells.rejected, 0.0, income)
    present = values["factor"] * income
    figures = np.column_stack([values["factor"], present, values["duration"]]).tolist()
    result = to_csv(
        (record.get("id", line), None, None, None, f"line {line}: {problem}")
        if problem
        else (record.get("id", line), *own, None)
        for (line, _), record, own, problem in zip(
            rows, records, figures, cells.problems, strict=True
        )
    )
    part = {
        "policies": cells.size,
        "rejected": int(cells.rejected.sum()),
        "value": present.sum(),
        "by_time": (present * values["duration"]).sum(),
        "outgo": np.trim_zeros(outgo_by_year(policies, income, valuer.models), "b").tolist(),
        "notices": sorted(notices),
    }
    return result, json.dumps(part)


def summarise(ledger: Ledger, layout: str, parts: Iterable[str]) -> BookSummary:
    """`ledger` is one on which a `BookValuer` of the same basis was made."""
    read = [json.loads(part) for part in parts]
    for name in json.loads(layout):
        if name not in COLUMNS:
            ledger.warn("unknown_column", f"The column {name!r} was ignored.")
    for code, detail in sorted({tuple(notice) for part in read for notice in part["notices"]}):
        ledger.warn(code, detail)
    value = math.fsum(part["value"] for part in read)
    years = zip_longest(*(part["outgo"] for part in read), fillvalue=0.0)
    return BookSummary(
        policies=sum(part["policies"] for part in read),
        rejected=sum(part["rejected"] for part in read),
        present_value=value,
        duration=math.fsum(part["by_time"] for part in read) / value if value else None,
        expected_payments=[
            YearOfPayments(year=year, amount=math.fsum(amounts))
            for year, amounts in enumerate(years)
        ],
        **ledger.stamp(),
    )


def _typed(text: str) -> str | float:
    with suppress(ValueError):
        return float(text)
    return text
