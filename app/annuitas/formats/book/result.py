"""Columns to CSV without a step in Python for each row, as `to_csv` would write them."""

import re
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from annuitas.formats.book.lines import holds_any, joined
from annuitas.formats.spreadsheet import FORMULA_STARTS

_STARTS = "".join(FORMULA_STARTS)
_NEED_QUOTES = '",;\t\r\n'  # a spreadsheet may split at a semicolon or a tab, too


def columns_to_csv(columns: Sequence[pa.Array]) -> bytes:
    """Numbers keep every digit, text never becomes a formula, and a null is an empty cell."""
    *cells, last = (
        _as_text(column) if column.type == pa.string() else column.cast(pa.string())
        for column in columns
    )
    ending = pc.binary_join_element_wise(last, "\r\n", "").fill_null("\r\n")
    return joined(pc.binary_join_element_wise(*cells, ending, ",", null_handling="replace"))


def _as_text(column: pa.Array) -> pa.Array:
    firsts = pc.binary_slice(column.cast(pa.binary()), 0, 1) if holds_any(column, _STARTS) else None
    if firsts is not None and holds_any(firsts, f" {_STARTS}"):
        formula = f"^( *[{re.escape(_STARTS)}])"
        column = pc.replace_substring_regex(column, formula, r"'\1", max_replacements=1)
    if not holds_any(column, _NEED_QUOTES):
        return column
    in_quotes = pc.binary_join_element_wise('"', pc.replace_substring(column, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(column, f"[{_NEED_QUOTES}]"), in_quotes, column)
