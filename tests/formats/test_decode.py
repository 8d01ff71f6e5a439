import io
from datetime import date
from decimal import Decimal

import pytest

from annuitas.errors import InputError, MalformedError
from annuitas.formats.decode.cells import Cell, Stored
from annuitas.formats.decode.dates import detect_date_order, parse_date
from annuitas.formats.decode.delimited import delimited_rows, detect_delimiter
from annuitas.formats.decode.headings import Vocabulary, stated_unit
from annuitas.formats.decode.numbers import detect_decimal_mark, divided, parse_number
from annuitas.formats.decode.text import detect_encoding
from tests.formats.files import q_by_sex, refusal, table


@pytest.mark.parametrize(
    ("text", "mark", "value", "per"),
    [
        ("1,234,567.5", "point", "1234567.5", None),
        ("1.234.567,5", "comma", "1234567.5", None),
        ("1\u202f234,5", "comma", "1234.5", None),
        ("1'234.5", "point", "1234.5", None),
        ("0,012 345", "comma", "0.012345", None),
        (".5", "point", "0.5", None),
        ("1e+07", "point", "10000000", None),
        ("1,5E-03", "comma", "0.0015", None),
        ("\u22120,25 %", "comma", "-0.25", 100),
        ("(0.25%)", "point", "-0.25", 100),
        ("12\u2030", "point", "12", 1000),
        (Stored("1.234"), "comma", "1.234", None),
    ],
)
def test_numbers(text, mark, value, per):
    assert parse_number(text, mark) == (Decimal(value), per)


@pytest.mark.parametrize("text", ["", ".", "nan", "inf", "1_0", "0,123", "1,23", "1e9999", "1 2"])
def test_not_numbers(text):
    assert parse_number(text, "point") is None


def test_every_two_decimal_percentage_gives_the_nearest_double():
    for hundredths in range(2000):
        assert divided(Decimal(hundredths) / 100, 100) == float(f"0.{hundredths:04}")


def test_a_lone_mark_before_three_digits_is_settled_by_another_cell_or_refused():
    assert detect_decimal_mark([Cell("1,234"), Cell("0,5")], None) == "comma"
    assert detect_decimal_mark([Cell("1,234"), Cell("0.5")], None) == "point"
    with pytest.raises(InputError, match=r"line 7.*`decimal`"):
        detect_decimal_mark([Cell("12"), Cell("1,234", 7)], None)


@pytest.mark.parametrize(
    "text",
    [
        *("2024-03-05", "2024/3/5", "20240305", "2024-03-05T00:00:00Z", "2024-03-05 16:30"),
        *("05/03/2024", "5.3.24", "5-3-2024", "5/3/2024 12:00:00 AM", "45356", "05-Mar-24"),
        *("March 5, 2024", "Tuesday, 5th March 2024", "5 mars 2024", "5. März 2024", "05MAR2024"),
    ],
)
def test_dates(text):
    assert parse_date(text, "dmy") == date(2024, 3, 5)


@pytest.mark.parametrize("text", ["2023-02-29", "2024-03", "March 2024", "13/13/2024", "4.25"])
def test_not_dates(text):
    assert parse_date(text, "dmy") is None


def test_date_order():
    def order(*texts):
        return detect_date_order([Cell(text) for text in texts], None)

    assert order("01/02/2024", "01/13/2024") == "mdy"
    assert order("01/02/2024", "13/02/2024") == "dmy"
    assert order("01.02.2024") == "dmy"
    for texts in (["01/02/2024", "01/03/2024"], ["24-01-30", "24-01-31"]):
        with pytest.raises(InputError, match="date_order"):
            order(*texts)


def test_headings_match_whatever_their_case_accents_and_remarks():
    names = Vocabulary({"born": "birth date|date de naissance", "income": "annual income"})
    headings = ["x", "DATE DE NAISSANCE", "Annual_Income (€)", "birthDate"]
    assert names.columns(headings) == {"born": [1, 3], "income": [2]}


@pytest.mark.parametrize(
    ("text", "per"),
    [("1000qx", 1000), ("pour 100 000", 100_000), ("Rate (%)", 100), ("at 2.3 percent", None)],
)
def test_stated_units(text, per):
    assert stated_unit(text) == per


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_stream_is_read_in_the_dialect_of_its_head(encoding):
    file = io.BytesIO(('id;nom\n1;"é\né"\n\n' + "2,5;é\n" * 500).encode(encoding))
    head = file.read(1001)
    name = detect_encoding(head).name
    delimiter = detect_delimiter(head.decode(name, "ignore"))
    file.seek(0)
    rows = list(delimited_rows(io.TextIOWrapper(file, name, newline=""), delimiter))
    assert rows[1:3] == [(2, ["1", "é\né"]), (5, ["2,5", "é"])]
    assert len(rows) == 502


def test_another_code_page_is_read_once_named():
    data = "나이,사망확률\r0세,0.003\r1세,0.0004\r".encode("cp949")
    assert "`encoding`" in refusal(table, data).detail
    reading = table(data, encoding="cp949", age_column="나이", q_column="사망확률", sex="male")
    assert q_by_sex(reading) == {"male": (0, [0.003, 0.0004])}


@pytest.mark.parametrize("name", ["klingon", "zlib", "rot13", "punycode", "undefined", "a\0", ""])
def test_only_character_sets_are_encodings(name):
    assert refusal(table, "age,q\n0,1\n", encoding=name).parameter == "encoding"


def test_bytes_outside_the_encoding_are_refused_with_their_line():
    fault = refusal(table, b"age,q\n0,0.1\n\x81\n")
    assert (fault.line, fault.parameter) == (3, "encoding")


@pytest.mark.parametrize(
    ("data", "line"),
    [
        ('age,q\n0,0.1\n1,"0.2\n2,0.3\n', 3),
        ("\n<XTbML>\n<Table>", 3),
        ("<!DOCTYPE html><html></html>", 1),
        ('{"rates":\n', 2),
        (b"%PDF-1.7", None),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", None),
        (b"PK\x03\x04 and no more", None),
        (b"\xd0\xcf\x11\xe0 and no more", None),
    ],
)
def test_files_that_do_not_parse(data, line):
    assert refusal(table, data, MalformedError).line == line
