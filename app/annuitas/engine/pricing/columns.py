"""Compiled passes over a book's columns, where NumPy's would take longer than the valuing."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from annuitas.compiler import compiled
from annuitas.engine.arrays import Ints, Records

Fields: TypeAlias = Mapping[tuple[str, ...], Any]  # by path in a record: a column, or one value


def records_of(template: Records, fields: Fields, size: int) -> Records:
    """`size` copies of one record with `fields` filled in, each record written in a single go."""
    template, columns, slots, narrow = template.copy(), [], [], {}
    for path, column in fields.items():
        field = _field(template, path)
        if not np.ndim(column):
            field[:] = column
        elif field.itemsize == 8:
            columns.append(column.astype(field.dtype, copy=False).view(np.int64))
            slots.append((field.ctypes.data - template.ctypes.data) // 8)
        else:
            narrow[path] = column
    records, block = np.empty(size, template.dtype), np.array(columns, np.int64).reshape(-1, size)
    words = records.view(np.int64).reshape(size, -1)
    _fill_words(template.view(np.int64), block, np.array(slots, np.int64), words)
    for path, column in narrow.items():
        _field(records, path)[:] = column
    return records


def _field(records: Records, path: tuple[str, ...]) -> Records:
    for name in path:
        records = records[name]
    return records


@compiled
def _fill_words(template: Ints, columns: Ints, slots: Ints, words: Ints) -> None:
    for row in range(len(words)):
        for slot in range(len(template)):
            words[row, slot] = template[slot]
        for column in range(len(slots)):
            words[row, slots[column]] = columns[column, row]


def places_among(cells: NDArray[np.str_], spellings: Sequence[str]) -> Ints:
    """The index of each cell in `spellings`, or -1."""
    kind = np.result_type(cells, np.array(spellings))
    texts = np.array(cells, kind), np.array(spellings, kind)
    letters, known = (text.view(np.int32).reshape(-1, kind.itemsize // 4) for text in texts)
    places = np.empty(len(cells), np.int64)
    _fill_places(letters, known, places)
    return places


@compiled
def _fill_places(cells: NDArray[np.int32], known: NDArray[np.int32], places: Ints) -> None:
    for row in range(len(cells)):
        found = -1
        for index in range(len(known)):  # with no branch: which one it is cannot be foreseen
            unlike = 0
            for letter in range(cells.shape[1]):
                unlike |= cells[row, letter] ^ known[index, letter]
            found = index if unlike == 0 else found
        places[row] = found
