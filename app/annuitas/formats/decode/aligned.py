"""Text whose columns are set apart by spaces, as the Human Mortality Database writes it."""

import re
from bisect import bisect_right

from annuitas.formats.decode.cells import Row, check_size

_FIGURE = re.compile(r"[-+<]?(?:\d[-+\d./:eE%]*|\.\d*|\d+(?:,\d+%?|(?:,\d{3})+(?:\.\d+)?))")
_WORD = re.compile(r'"[^"]*"|\S+')
_PHRASE = re.compile(r"\S+(?: \S+)*")
_MAX_WIDTH = 2000
_MAX_HEADING = 40  # characters: a longer phrase is a title


def is_data_line(line: str) -> bool:
    """Whether a line is mostly figures with spaces between them."""
    words = line.split() if len(line) <= _MAX_WIDTH else []
    if len(words) < 2:
        return False
    others = [word for word in words if not _FIGURE.fullmatch(word)]
    if any(mark in word for word in others for mark in ",;|"):
        return False
    return len(words) - len(others) >= max(2, len(others))


def aligned_rows(lines: list[str]) -> list[Row]:
    """Cells go by position where the figures line up, so that a blank one shifts no other."""
    data = {number for number, line in enumerate(lines) if is_data_line(line)}
    width = max((len(lines[number].split()) for number in data), default=1)
    check_size(len(lines), width)
    spans = _column_spans([lines[number] for number in data])
    rows, widest = [], 0
    for number, line in enumerate(lines):
        words = [word.strip('"') for word in _WORD.findall(line[:_MAX_WIDTH])]
        if not any(words):
            continue
        phrases = list(_PHRASE.finditer(line[:_MAX_WIDTH]))
        if len(words) == width:
            cells = words
        elif number not in data and any(len(phrase[0]) > _MAX_HEADING for phrase in phrases):
            cells = [" ".join(words)]
        elif len(phrases) == width:
            cells = [phrase[0] for phrase in phrases]
        elif number not in data and len(phrases) == 1:
            cells = [phrases[0][0]]
        elif len(spans) == width:
            cells = _placed(list(_WORD.finditer(line)) if number in data else phrases, spans)
        else:
            cells = words if number in data else [phrase[0] for phrase in phrases]
        rows.append(Row(number + 1, cells))
        widest = max(widest, len(cells))
        check_size(len(rows), widest)
    return rows


def _column_spans(lines: list[str]) -> list[tuple[int, int]]:
    inked = bytearray(_MAX_WIDTH)
    for start, end in {word.span() for line in lines for word in _WORD.finditer(line)}:
        inked[start:end] = b"x" * (end - start)
    return [run.span() for run in re.finditer(b"x+", inked)]


def _placed(pieces: list[re.Match[str]], spans: list[tuple[int, int]]) -> list[str]:
    borders = [(spans[at][1] + spans[at + 1][0]) / 2 for at in range(len(spans) - 1)]
    cells = [""] * len(spans)
    for piece in pieces:
        index = bisect_right(borders, sum(piece.span()) / 2)
        cells[index] = f"{cells[index]} {piece[0]}".strip()
    return cells
