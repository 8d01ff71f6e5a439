"""Damaged and malicious files are refused, or give values that pass every check."""

import json
import os
import random
import re
import tracemalloc
from datetime import date

import numpy as np
import pytest

from annuitas.engine.arrays import MAX_RATE, MIN_RATE
from annuitas.errors import AnnuitasError, MalformedError, TooLargeError
from annuitas.formats.decode.cells import MAX_COLUMNS, MAX_ROWS
from annuitas.formats.options import MAX_FILE_BYTES
from bench.hostile_files import entity_bomb, far_cell, with_false_size, with_sheet, zip_bomb
from tests.formats import files
from tests.formats.files import curves, refusal, scale, sub_table, table, xtbml

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "400"))
SELECT = {"first_age": 60, "q": [[0.1, 0.2], [0.3]]}
SEEDS = [
    (table, files.HMD),
    (table, files.SSA),
    (table, files.GERMAN_OFFICE),
    (table, files.SOA_SELECT),
    (table, "Males\nIssue age,1,2,Ult,Age\n60,0.001,0.002,0.02,62\n61,0.003,,1,63\n"),
    (table, "sex,age,lx,source\nm,0,1000,us\nm,1,900,\nf,0,1000,\nf,1+,950,\n"),
    (table, xtbml("Male", sub_table({60: {1: 0.1}}, "", "Duration"), sub_table({61: 0.2, 62: 1}))),
    (table, json.dumps({"rates": {"male": {"first_age": 61, "q": [0.5, 1], "select": SELECT}}})),
    (scale, "Males\nage;2020;2021\n20;0,015;-0,002\n21;0,01;0\n"),
    (scale, '{"rates": {"male": {"first_age": 1, "first_year": 2020, "rates": [[0.1], [0.2]]}}}'),
    (curves, files.TREASURY),
    (curves, files.CANADA),
    (curves, files.treasury_feed(("2031-06-30", {"BC_1MONTH": "4.4", "BC_2YEAR": "4.5"}))),
    (curves, "date,tenor,rate,kind,unit\n30 June 2031,6M,0.04,par,decimal\n,10,0.05,,\n"),
    (curves, '{"date": "2031-06-30", "kind": "par", "points": [{"tenor_years": 1, "rate": 0.1}]}'),
]
TOKENS = [
    *"\n\r\t ,;\"'<>[]{}%+-.0#\0\xb2\u0663\u2030\u0130",
    *("", "1e999", "-1e-999", "9" * 70, "nan", "null", "true", "110+", "1,000", "2020", "1/2/03"),
    *("age", "sex", "year", "q", "L", "duration", "date", "tenor", "female", "select_0", "total"),
]
OPTIONS = {
    table: {
        "sex": "male",
        "year": 2001,
        "part": "1",
        "per": 1000,
        "age_column": "1",
        "q_column": "2",
    },
    scale: {"sex": "male", "unit": "percent"},
    curves: {"kind": "par", "unit": "percent", "tenor_years": 2, "date": date(2031, 6, 30)},
}


def mutated(rng, text):
    pieces = re.findall(r"[\w.]+|\W", text) if rng.random() < 0.7 else text.splitlines(True)
    for _ in range(rng.choice([1, 1, 2, 5])):
        at = rng.randrange(len(pieces) + 1)
        new = rng.choice([[rng.choice(TOKENS)], [], rng.sample(pieces, min(2, len(pieces)))])
        pieces[at : at + rng.choice([0, 1, 1, 1, 3, 999])] = new
    return "".join(pieces).encode(rng.choice(["utf-8", "utf-8", "utf-16", "cp1252"]), "replace")


def check_sound(read, value):
    if read is curves:
        assert list(value.points) == sorted(value.points)
        for points in value.points.values():
            tenors, rates = np.array(points).T
            assert (np.diff(tenors, prepend=0) > 0).all()
            assert ((rates >= MIN_RATE) & (rates <= MAX_RATE)).all()
        return
    assert value.rates
    for one in value.rates.values():
        if read is scale:
            assert one.rates.size
            assert (abs(one.rates) <= 0.5).all()
            continue
        assert one.q.size
        assert ((one.q >= 0) & (one.q <= 1)).all()
        if one.select:
            padding = np.isnan(one.select.q)
            assert not padding[:, 0].any()
            assert (padding[:, 1:] >= padding[:, :-1]).all()
            assert (padding | ((one.select.q >= 0) & (one.select.q <= 1))).all()


def was_read(read, data, options):
    try:
        value = read(data, **options).value
    except AnnuitasError as error:
        str(error).encode()
        return False
    check_sound(read, value)
    return True


@pytest.mark.parametrize("seed", range(len(SEEDS)))
def test_fuzzed_text(seed):
    rng = random.Random(seed)
    usual, text = SEEDS[seed]
    outcomes = set()
    for _ in range(ROUNDS):
        read = usual if rng.random() < 0.9 else rng.choice([table, scale, curves])
        options = {name: value for name, value in OPTIONS[read].items() if rng.random() < 0.2}
        outcomes.add(was_read(read, mutated(rng, text), options))
    assert outcomes == {True, False}


def test_fuzzed_workbooks():
    rng = random.Random(0)
    whole = with_sheet(lambda sheet: [sheet])
    assert was_read(table, whole, {"sex": "male"})
    for _ in range(ROUNDS // 25):
        damaged = with_sheet(lambda sheet: [mutated(rng, sheet.decode())])
        was_read(table, damaged, {"sex": "male"})
    for _ in range(ROUNDS // 10):
        flipped = bytearray(whole)
        flipped[rng.randrange(len(whole))] ^= 1 << rng.randrange(8)
        was_read(table, bytes(flipped), {"sex": "male"})


@pytest.mark.parametrize(
    ("make", "error"),
    [
        (entity_bomb, MalformedError),
        (
            lambda: b'<!DOCTYPE a [<!ENTITY e SYSTEM "other.xml">]><XTbML>&e;</XTbML>',
            MalformedError,
        ),
        (lambda: b"<a>" * 1000, TooLargeError),
        (lambda: b"<a " + b'b="" ' * 30_000 + b"/>", TooLargeError),
        (lambda: zip_bomb(101), TooLargeError),
        (lambda: with_false_size(zip_bomb(20)), MalformedError),
        (far_cell, TooLargeError),
        (lambda: far_cell("Z", 100_000), TooLargeError),
        (lambda: b"0" * (MAX_FILE_BYTES + 1), TooLargeError),
        (lambda: b"1,1\n" + b"1," * MAX_COLUMNS + b"1", TooLargeError),
        (lambda: b"\n" * (2 * MAX_ROWS + 2), TooLargeError),
    ],
)
def test_bombs_are_refused_in_little_memory(make, error):
    data = make()
    tracemalloc.start()
    try:
        refusal(table, data, error)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 2 * 2**20
