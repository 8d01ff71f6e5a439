"""Bytes to text: by byte-order mark, then the caller's word, then UTF-8, then Windows-1252."""

import codecs
import re
from typing import NamedTuple

from annuitas.errors import InputError, MalformedError
from annuitas.formats.decode.cells import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16's, which it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Python lists these among its codecs, but no file is saved in them.
_NOT_CHARACTER_SETS = {"idna", "punycode", "raw-unicode-escape", "unicode-escape", "utf-7"}
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""")
_LINE_BREAK = re.compile(r"\r\n?|\n")


class Encoding(NamedTuple):
    name: str
    assumed: bool = False


def detect_encoding(head: bytes, chosen: str | None = None, *, whole: bool = False) -> Encoding:
    """The encoding of a file that begins with `head`, which may end within a character."""
    if chosen is not None and not _is_character_set(chosen):
        raise InputError(
            f"{quoted(chosen)} is not a known `encoding`. Try utf-8, cp1252, cp1250 or cp949.",
            parameter="encoding",
        )
    for mark, name in _MARKS:
        if head.startswith(mark):
            return Encoding(name)
    if chosen is not None:
        return Encoding(chosen)
    even, odd = head[:2000:2], head[1:2000:2]
    for high, low, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return Encoding(name)
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head, final=whole)
    except UnicodeDecodeError:
        declared = _XML_DECLARATION.match(head[:200])
        name = declared[1].decode() if declared else ""
        if _is_character_set(name) and not name.lower().startswith("utf"):
            return Encoding(name)
        return Encoding("cp1252", assumed=True)
    return Encoding("utf-8")


def decode_text(data: bytes, encoding: Encoding) -> str:
    try:
        text = data.decode(encoding.name)
    except UnicodeError as error:
        if encoding.assumed and b"\0" in data:
            raise _not_text() from None
        before = data[: getattr(error, "start", 0)].decode(encoding.name, "replace")
        tried = "UTF-8 or Windows-1252" if encoding.assumed else encoding.name.removesuffix("-sig")
        raise InputError(
            f"The file is not {tried} text. Name its `encoding`, or save it as UTF-8.",
            parameter="encoding",
            line=line_breaks(before) + 1,
        ) from None
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    if "\0" in text:
        raise _not_text()
    return text.replace("\ufeff", "")  # files joined end to end keep each one's mark


def line_breaks(text: str) -> int:
    return text.count("\n") + text.count("\r") - text.count("\r\n")


def split_lines(text: str) -> list[str]:
    return _LINE_BREAK.split(text)


def _is_character_set(name: str) -> bool:
    try:
        b"a".decode(name, "ignore")
        return codecs.lookup(name).name not in _NOT_CHARACTER_SETS
    except (LookupError, ValueError):
        return False


def _not_text() -> MalformedError:
    return MalformedError("The file is neither text nor a workbook. Send CSV, xlsx, xls or XML.")
