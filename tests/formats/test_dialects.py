"""Random values, saved in random dialects, read back bit for bit."""

import csv
import random
from datetime import date, timedelta
from decimal import Decimal

import pytest

from tests.formats.files import curves, delimited, points, q_by_sex, scale, table, workbook

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
TITLES = [["Prepared for the board; draft 2"], ["Société d'assurance", "2031"], ["# exported"], []]
NOTES = [["Source: our own experience, 2031"], ["Note:", "provisional"], ["© Müller & Co"], []]
LANGUAGES = [
    ("Age", "Male", "Female"),
    ("âge", "Hommes", "Femmes"),
    ("Alter", "männlich", "weiblich"),
    ("age (ANB)", "qx_male", "qx_female"),
]
DATES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%y", "%B %d, %Y", "%Y%m%d"]


def saved(rng, headings, rows):
    """Decimals in `rows` are written as numbers, in one style for the whole file."""
    case = rng.choice([str, str.upper, str.lower, str.title])
    order = rng.sample(range(len(headings)), len(headings))
    left, right = [""] * rng.choice([0, 0, 2]), [""] * rng.choice([0, 0, 3])
    body = [[case(text) for text in headings], *rng.choice([rows, rows[::-1]])]
    grid = [[*left, *(row[at] for at in order), *right] for row in body]
    grid.insert(rng.randrange(1, len(grid)), [""] * len(grid[0]))
    grid = rng.sample(TITLES, rng.randrange(4)) + grid + rng.sample(NOTES, rng.randrange(4))
    if rng.random() < 0.04:
        cells = [[float(x) if isinstance(x, Decimal) else x for x in row] for row in grid]
        return workbook({"Cover": [["Read me"]], "Data": cells})
    mark, pad = rng.choice(".,"), rng.choice(["", "", " ", "\xa0"])
    style = rng.choice(["{:f}", "{:f}", "{:E}"])

    def written(cell):
        text = style.format(cell).replace(".", mark) if isinstance(cell, Decimal) else str(cell)
        return f"{pad}{text}{pad}"

    text = delimited(
        [[written(cell) for cell in row] for row in grid],
        rng.choice(",;\t|"),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        lineterminator=rng.choice(["\n", "\r\n", "\r", "\r\r\n"]),
    )
    return rng.choice([text, text.rstrip("\r\n")]).encode(rng.choice(ENCODINGS))


@pytest.mark.parametrize("seed", range(150))
def test_tables(seed):
    rng = random.Random(seed)
    first, count = rng.randrange(100), rng.randrange(2, 22)
    q = [[Decimal(rng.randrange(1, 10**6)) / 10**6 for _ in range(count)] for _ in "mf"]
    per = rng.choice([1, 100, 1000])
    ages = [f"{age}" for age in range(first, first + count)]
    ages[-1] += rng.choice(["", "+", " and over", " et plus"])
    rows = [[age, male * per, female * per] for age, male, female in zip(ages, *q, strict=True)]
    reading = table(saved(rng, rng.choice(LANGUAGES), rows), per=per if per > 1 else None)
    male, female = ([float(value) for value in column] for column in q)
    assert q_by_sex(reading) == {"male": (first, male), "female": (first, female)}


@pytest.mark.parametrize("group", [",", ".", " ", "\xa0", "'"])
def test_survivors_with_thousands_separators(group):
    alive = [1_000_000, 500_000, 125_000, 1000, 10]
    rows = [["x", "l(x)"], *([x, f"{n:,}".replace(",", group)] for x, n in enumerate(alive))]
    for delimiter in ",;\t":
        found = q_by_sex(table(delimited(rows, delimiter), sex="male"))
        assert found == {"male": (0, [0.5, 0.75, 0.992, 0.99])}


@pytest.mark.parametrize("seed", range(40))
def test_scales(seed):
    rng = random.Random(seed)
    years = [str(2020 + at) for at in range(rng.randrange(2, 6))]
    grid = [[Decimal(rng.randrange(-300, 700)) / 10**4 for _ in years] for _ in range(8)]
    rows = [[age, *row] for age, row in enumerate(grid, 20)]
    found = scale(saved(rng, ["age", *years], rows), sex="male").value.rates["male"]
    assert (found.first_age, found.first_year) == (20, 2020)
    assert found.rates.tolist() == [[float(rate) for rate in row] for row in grid]


@pytest.mark.parametrize("seed", range(100))
def test_curves(seed):
    rng = random.Random(seed)
    months, years = rng.choice([("Mo", "Yr"), ("M", "Y"), ("mois", "ans"), ("Monate", "Jahre")])
    tenors = {f"3 {months}": 0.25, f"2 {years}": 2, f"30{years}": 30}
    start = date(2031, rng.randrange(1, 13), 10)
    days = [start + timedelta(at) for at in range(6)]  # past the 12th, which settles the order
    rates = {day: [Decimal(rng.randrange(60, 900)) / 100 for _ in tenors] for day in days}
    spelling = rng.choice(DATES)
    rows = [[day.strftime(spelling), *row] for day, row in rates.items()]
    reading = curves(saved(rng, [rng.choice(["Date", "Datum"]), *tenors], rows), kind="par")
    assert points(reading) == {
        day.isoformat(): {
            t: float(rate / 100) for t, rate in zip(tenors.values(), row, strict=True)
        }
        for day, row in rates.items()
    }
