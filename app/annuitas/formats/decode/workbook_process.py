"""Run as a script: a workbook on standard input, its sheets as JSON on standard output.

calamine lays a sheet out as a full grid, and aborts when that cannot be allocated: two cells far
apart can ask for gigabytes. Hence a process of its own, with limits, that imports nothing of ours.
"""

import contextlib
import datetime
import io
import json
import re
import sys
import zipfile
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

ERROR_CELL = re.compile(rb"""(<(?:\w+:)?c\s[^<>]*)\bt=["']e["']""")


def limit_resources(memory_bytes: int, seconds: int) -> None:
    if sys.platform == "win32":
        return
    import resource

    for kind, limit in (
        (resource.RLIMIT_CORE, 0),
        (resource.RLIMIT_AS, memory_bytes),
        (resource.RLIMIT_CPU, seconds),
    ):
        with contextlib.suppress(ValueError, OSError):  # already lower, or not on this system
            resource.setrlimit(kind, (limit, limit))


def plain(value: object) -> str | float:
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value
    return str(value)


def with_errors_as_text(data: bytes) -> io.BytesIO:
    """calamine gives a cell such as #DIV/0! as an empty one, which would pass for a default."""
    if not data.startswith(b"PK"):
        return io.BytesIO(data)
    mended, copy = {}, io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        for name in source.namelist():
            part = source.read(name) if name.endswith(".xml") else b""
            if b't="e"' in part or b"t='e'" in part:
                mended[name] = ERROR_CELL.sub(rb'\1t="str"', part)
        if not mended:
            return io.BytesIO(data)
        with zipfile.ZipFile(copy, "w") as target:
            for name in dict.fromkeys(source.namelist()):
                target.writestr(name, mended.pop(name, b"") or source.read(name))
    copy.seek(0)
    return copy


def read_sheets(data: bytes, max_cells: int, max_characters: int) -> list[dict[str, Any]]:
    book = CalamineWorkbook.from_filelike(with_errors_as_text(data))
    sheets = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        max_cells -= sheet.height * sheet.width
        if max_cells < 0:
            raise MemoryError
        rows = [[plain(value) for value in row] for row in sheet.to_python()]
        max_characters -= sum(len(cell) for row in rows for cell in row if isinstance(cell, str))
        if max_characters < 0:  # one long shared string may stand in every cell
            raise MemoryError
        hidden = about.visible != SheetVisibleEnum.Visible
        sheets.append(
            {"name": about.name, "hidden": hidden, "start": sheet.start or (0, 0), "rows": rows}
        )
    return sheets


def main() -> None:
    memory_bytes, seconds, max_cells, max_characters = map(int, sys.argv[1:])
    limit_resources(memory_bytes, seconds)
    try:
        answer = json.dumps(read_sheets(sys.stdin.buffer.read(), max_cells, max_characters))
    except MemoryError:
        answer = '"large"'
    except PasswordError:
        answer = '"locked"'
    except BaseException as error:  # a panic in calamine is no Exception
        answer = '"large"' if "limit exceeded" in str(error) else '"damaged"'
    sys.stdout.write(answer)


if __name__ == "__main__":
    main()
