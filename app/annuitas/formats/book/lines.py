"""A text of any size as whole lines of UTF-8, and the records that its quotation marks make."""

import codecs
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from annuitas.engine.arrays import Bools
from annuitas.errors import InputError
from annuitas.formats.decode.delimited import MAX_LINE_CHARACTERS
from annuitas.formats.decode.text import Encoding, detect_encoding

MAX_RECORD_BYTES = MAX_LINE_CHARACTERS
UNREADABLE = "\0"  # stands for bytes that are no text in the file's encoding
_MARK_UNREADABLE = "annuitas-unreadable"
codecs.register_error(_MARK_UNREADABLE, lambda error: (UNREADABLE, error.end))

_BLOCK_BYTES = 2**19
_LF, _CR = 10, 13
_QUOTED = '"[^"]*(?:""[^"]*)*"'


def encoding_of(file: BinaryIO, chosen: str | None) -> Encoding:
    """As for any upload, but that a few damaged bytes do not make UTF-8 into Windows-1252."""
    encoding = detect_encoding(next(_blocks(file), b""), chosen)
    if chosen is not None or not (encoding.assumed or encoding.name == "utf-8"):
        return encoding
    sound = damaged = 0
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    for block in _blocks(file):
        if not block.isascii():
            text = decoder.decode(block)
            replaced = max(text.count("\ufffd") - block.count("\ufffd".encode()), 0)
            sound += len(text) - len(text.encode("ascii", "ignore")) - replaced
            damaged += replaced
    return Encoding("utf-8") if sound >= damaged else Encoding("cp1252", assumed=True)


def whole_lines(file: BinaryIO, encoding: Encoding) -> Iterator[bytes]:
    """Runs of lines. Only the file's last may lack its break; one far too long loses its middle."""
    decoder = codecs.getincrementaldecoder(encoding.name)(_MARK_UNREADABLE)
    rest = ""
    try:
        for block in _blocks(file):
            text = rest + decoder.decode(block).replace("\ufeff", "")
            end = max(text.rfind("\n"), text.rfind("\r", 0, -1)) + 1  # a last CR may await its LF
            yield text[:end].encode()
            rest = text[end:]
            if len(rest) > 2 * MAX_RECORD_BYTES:
                rest = rest[:MAX_RECORD_BYTES] + rest[-1]
        yield (rest.rstrip("\0\x1a") + decoder.decode(b"", final=True)).encode()
    except UnicodeError:  # UTF-16 or UTF-32 that lacks its byte-order mark
        detail = f"The file is not {encoding.name} text. Check `encoding`."
        raise InputError(detail, parameter="encoding") from None


def _blocks(file: BinaryIO) -> Iterator[bytes]:
    file.seek(0)
    return iter(partial(file.read, _BLOCK_BYTES), b"")


class Lines:
    """The lines of some UTF-8, each with its break, without a Python object for each."""

    def __init__(self, data: bytes, delimiter: str) -> None:
        self.data, self.delimiter = data, delimiter
        self._codes = codes = np.frombuffer(data, np.uint8)
        ends = codes == _LF
        if b"\r" in data:
            ends[:-1] |= (codes[:-1] == _CR) & ~ends[1:]
        ends[-1:] = True
        self.offsets = np.concatenate([[0], np.flatnonzero(ends) + 1]).astype(np.int32)
        self.count = len(self.offsets) - 1

    def text(self, first: int, end: int) -> str:
        return self.data[self.offsets[first] : self.offsets[end]].decode()

    def only(self, kept: Bools) -> bytes:
        return self.data if kept.all() else joined(self._array().filter(pa.array(kept)))

    def empty(self) -> Bools:
        return np.isin(self._codes[self.offsets[:-1]], (_LF, _CR))

    def odd(self, end: int) -> Bools:
        """Which lines before `end` are no plain record that every CSV parser reads alike."""
        odd: Bools = np.diff(self.offsets[: end + 1]) > MAX_RECORD_BYTES
        if b'"' in self.data or b"\0" in self.data:
            mark = re.escape(self.delimiter)
            field = rf'(?:{_QUOTED}| *(?:[^ "{mark}\r\n][^{mark}\r\n]*)?)'
            lines = self._array()[:end]
            plain = pc.match_substring_regex(lines, rf"^{field}(?:{mark}{field})*\r?\n?$")
            odd |= ~plain.to_numpy(zero_copy_only=False)
            if b"\0" in self.data:
                nuls = np.flatnonzero(self._codes[: self.offsets[end]] == 0)
                odd[np.searchsorted(self.offsets[1 : end + 1], nuls, "right")] = True
        return odd

    def records(self, starts: Bools, is_row: Callable[[str], bool]) -> dict[int, int | None]:
        """The line after the record that begins on each of `starts`; None after a stray quote.

        Two stray quotes can pass for one field with line breaks, and would swallow the rows
        between them. So a record may hold only one line that `is_row` on its own.
        """
        mark = re.escape(self.delimiter)
        field = rf'(?: *{_QUOTED} *| *(?![ "])[^{mark}\r\n]*)'
        record = re.compile(rf"{field}(?:{mark}{field})*(?:\r\n?|\n|\Z)".encode())
        ends: dict[int, int | None] = {}
        reached = 0
        for first in np.flatnonzero(starts).tolist():
            if first < reached:
                continue
            start, next_line = self.offsets[first : first + 2].tolist()
            match = record.match(self.data, start, start + MAX_RECORD_BYTES + 1)
            end = None
            if match and match.end() - start <= MAX_RECORD_BYTES:
                end = first + 1
                if match.end() > next_line:
                    end = int(self.offsets.searchsorted(np.int32(match.end())))
                    later = sum(is_row(self.text(at, at + 1)) for at in range(first + 1, end))
                    if later and later + is_row(self.text(first, first + 1)) > 1:
                        end = None
            ends[first], reached = end, end or first + 1
        return ends

    def _array(self) -> pa.Array:
        buffers = [None, pa.py_buffer(self.offsets), pa.py_buffer(self.data)]
        return pa.Array.from_buffers(pa.binary(), self.count, buffers)


def loose_cells(line: str, delimiter: str) -> list[str]:
    """What a line's cells would be without its stray quotation mark."""
    mark = re.escape(delimiter)
    sound = rf'(?:^|(?<={mark})) *"[^"]*" *(?={mark}|\r|$)'
    line = re.sub(sound, lambda field: field[0].replace(delimiter, " "), line)
    return line.replace('"', "").split(delimiter)


def holds_any(texts: pa.Array, characters: str) -> bool:
    """Far quicker than looking at each cell. Characters beyond ASCII may give a false alarm."""
    data = joined(texts)
    return any(bytes([code]) in data for code in {char.encode()[0] for char in characters})


def joined(texts: pa.Array) -> bytes:
    """All of an array of strings, end to end."""
    _, offsets, data = texts.buffers()
    if not len(texts) or data is None:
        return b""
    start, end = np.frombuffer(offsets, np.int32)[[texts.offset, texts.offset + len(texts)]]
    return bytes(data[int(start) : int(end)])
