"""How long hostile files take to refuse, and how much memory that needs.

    python -m bench.hostile_files

Each file is read in a fresh process. An ordinary workbook and CSV file give the baseline.
"""

import io
import json
import resource
import struct
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

from annuitas.errors import AnnuitasError
from annuitas.formats.options import MAX_FILE_BYTES, TableOptions
from annuitas.formats.spreadsheet import to_csv, to_xlsx
from annuitas.formats.tables import read_table
from bench.timing import peak_megabytes

MIB = 2**20
SHEET = "xl/worksheets/sheet1.xml"
ROWS = [("age", "q"), *((age, min(1, 0.0001 * 1.09**age)) for age in range(111))]


def entity_bomb() -> bytes:
    """Ten levels of ten references each: 10 GB if expanded."""
    levels = "".join(f'<!ENTITY e{at} "{f"&e{at - 1};" * 10}">' for at in range(1, 11))
    return f'<!DOCTYPE XTbML [<!ENTITY e0 "x">{levels}]><XTbML>&e10;</XTbML>'.encode()


def with_sheet(rewrite: Callable[[bytes], list[bytes]]) -> bytes:
    """An ordinary workbook whose sheet is replaced by these pieces, and stored last."""
    output = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(to_xlsx(ROWS, "table"))) as source,
        zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            if name != SHEET:
                target.writestr(name, source.read(name))
        with target.open(SHEET, "w") as stream:
            stream.writelines(rewrite(source.read(SHEET)))
    return output.getvalue()


def zip_bomb(mebibytes: int = 1024) -> bytes:
    return with_sheet(lambda sheet: [sheet, *[b" " * MIB] * mebibytes])


def with_false_size(archive: bytes) -> bytes:
    """The directory then says that the last member unpacks to 1,000 bytes."""
    at = archive.rindex(b"PK\x01\x02") + 24
    return archive[:at] + struct.pack("<I", 1000) + archive[at + 4 :]


def far_cell(column: str = "XFD", row: int = 1_048_576) -> bytes:
    cell = f'<row r="{row}"><c r="{column}{row}"><v>1</v></c></row></sheetData>'.encode()
    return with_sheet(lambda sheet: [sheet.replace(b"</sheetData>", cell)])


def files() -> dict[str, bytes]:
    bomb = zip_bomb()
    return {
        "ordinary CSV": to_csv(ROWS),
        "ordinary xlsx": to_xlsx(ROWS, "table"),
        "XML entity bomb": entity_bomb(),
        "XML a million deep": b"<a>" * 10**6,
        "zip bomb, 1 GiB": bomb,
        "zip bomb, size falsified": with_false_size(bomb),
        "xlsx, a cell at XFD1048576": far_cell(),
        "xlsx, a cell at Z500000": far_cell("Z", 500_000),
        "xlsx, a cell at Z100000": far_cell("Z", 100_000),
        "one byte over the limit": b"0" * (MAX_FILE_BYTES + 1),
    }


def measure(path: Path) -> dict[str, float]:
    data = path.read_bytes()
    before, start = peak_megabytes(), time.perf_counter()
    try:
        read_table(data, TableOptions(sex="male"))
        status = 200
    except AnnuitasError as error:
        status = error.status
    return {
        "status": status,
        "seconds": time.perf_counter() - start,
        "grew": (peak_megabytes() - before) * 1e6 / MIB,
        "child": resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024,
    }


def main() -> None:
    print(
        f"{'file':28} {'KiB':>7} {'status':>6} {'seconds':>8} {'MiB added':>10} {'child MiB':>10}"
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "file")
        for name, data in files().items():
            path.write_bytes(data)
            found = json.loads(subprocess.check_output([sys.executable, "-m", __spec__.name, path]))
            print(
                f"{name:28} {len(data) / 1024:7.0f} {found['status']:6} {found['seconds']:8.3f} "
                f"{found['grew']:10.1f} {found['child']:10.0f}"
            )


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(measure(Path(sys.argv[1]))))
    else:
        main()
