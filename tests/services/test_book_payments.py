"""A book's summary, against the cash flows that a price lists for each policy."""

import math

import numpy as np
import pytest

import annuitas
from tests.support.books import BASIS, TABLE, TODAY, as_csv, valued

LAW = {"type": "gompertz", "modal_age": 88, "dispersion": 10}


def book_of(rows):
    names = list(dict.fromkeys(name for row in rows for name in row))
    return as_csv([names, *([row.get(name) for name in names] for row in rows)])


def payments(summary):
    years = np.zeros(410)
    years[: len(summary.expected_payments)] = [year.amount for year in summary.expected_payments]
    return years


def priced(row, basis):
    """The price of a row, and its cash flows by year. A refund's row gets what is left to repay."""
    lives = [
        {"age": row[f"age{n}"], "sex": row[f"sex{n}"]}
        | {"mortality": basis["mortality"] | {"multiplier": row.get(f"multiplier{n}", 1)}}
        for n in ("", "_2")
        if f"age{n}" in row
    ]
    same = ("frequency", "timing", "deferral_years", "certain_years", "term_years", "refund")
    contract = {name: row[name] for name in (*same, "death_before_start") if name in row}
    contract["increase"] = {"type": "fixed", "rate": row.get("increase_rate", 0)}
    if "reduces_on" in row:
        contract["survivor"] = {"fraction": 0.6, "reduces_on": row["reduces_on"]}
    price = annuitas.price(
        {"lives": lives, "contract": contract, "basis": basis, "valuation_date": str(TODAY)}
        | {"annual_income": row["annual_income"], "include": ["cash_flows"]}
    )
    if "refund" in row or row.get("death_before_start") == "return_of_premium":
        row["refund_remaining"] = price["premium"]
    years = np.zeros(410)
    for flow in price["cash_flows"]:
        years[math.ceil(flow["time"] - 1e-9)] += flow["amount"] * flow["probability"]
    return price, years


def random_row(rng):
    def pick(*options):
        return options[rng.integers(len(options))]

    row = {"age": pick(65, rng.uniform(50, 80)), "sex": pick("m", "f")}
    row |= {"annual_income": rng.uniform(1e3, 5e4), "multiplier": pick(1, 1, 1.5)}
    row |= {"frequency": pick(1, 2, 4, 12), "timing": pick("arrears", "advance")}
    row |= {"deferral_years": pick(0, 0, 5, 2.3), "increase_rate": pick(0, 0.03, -0.01)}
    row["death_before_start"] = pick("nothing", "nothing", "return_of_premium")
    row |= pick({}, {"certain_years": 10}, {"term_years": 15, "certain_years": 5}, {})
    if rng.random() < 0.5:
        row |= {"age_2": pick(62, rng.uniform(50, 100)), "sex_2": "f"}
        row |= {"survivor_fraction": 0.6, "reduces_on": pick("first_death", "primary_death")}
    elif "certain_years" not in row:
        row |= pick({}, {"refund": "cash"}, {"refund": "installment"})
    return row


def assert_agrees_with_prices(rows, basis):
    prices, flows = zip(*(priced(row, basis) for row in rows), strict=True)
    summary = valued(book_of(rows), basis).summary
    values = np.array([price["premium"] for price in prices])
    assert (summary.policies, summary.rejected) == (len(rows), 0)
    assert payments(summary) == pytest.approx(sum(flows), rel=1e-9, abs=1e-7)
    assert summary.present_value == pytest.approx(values.sum(), rel=1e-11)
    assert summary.duration == pytest.approx(values @ [p["duration"] for p in prices] / sum(values))


@pytest.mark.parametrize(
    ("change", "count"),
    [
        ({}, 80),
        ({"mortality": TABLE | {"fractional": "constant_force"}}, 10),
        ({"mortality": LAW}, 10),
        ({"dependence": {"type": "frank", "theta": 3}}, 10),
    ],
)
def test_a_mixed_book(change, count):
    rng = np.random.default_rng(count)
    assert_agrees_with_prices([random_row(rng) for _ in range(count)], BASIS | change)


@pytest.mark.parametrize(
    "terms",
    [{}, {"frequency": 1, "timing": "advance", "deferral_years": 2.3, "certain_years": 5}],
)
def test_lives_close_enough_in_age_to_be_pooled(terms):
    rng = np.random.default_rng(3)
    rows = [
        {
            "age": age,
            "sex": "m",
            "annual_income": rng.uniform(1, 9e4),
            "death_before_start": "nothing",
        }
        | terms
        | [{}, {}, {"multiplier": 2}, {"term_years": 6}][rng.integers(4)]
        for age in [99, 99.5, 100, *rng.uniform(98.9, 100.1, 60)]
    ]
    assert_agrees_with_prices(rows, BASIS)


def test_a_continuous_income_is_split_at_anniversaries():
    row = {"age": 65.4, "sex": "m", "annual_income": 100, "frequency": "continuous"}
    row |= {"deferral_years": 0.25, "certain_years": 2, "term_years": 2, "alive": True}
    no_deaths = BASIS | {"mortality": {"type": "rates", "first_age": 60, "q": [0] * 20 + [1]}}
    years = payments(valued(book_of([row]), no_deaths).summary)
    assert years[:5] == pytest.approx([0, 75, 100, 25, 0])


def test_with_no_interest_the_payments_add_up_to_the_value():
    base = {"age": 70.3, "sex": "m", "annual_income": 1200}
    couple = base | {"age_2": 66, "sex_2": "f", "survivor_fraction": 0.5}
    dated = {"next_payment_date": "2026-02-15", "next_increase_date": "2026-06-15"}
    rows = [
        base,
        couple | {"alive": False},
        couple | {"alive_2": False},
        couple | {"alive_2": False, "reduces_on": "primary_death"},
        base | {"alive": False, "certain_years": 3},
        base | dated | {"increase_rate": 0.05, "certain_years": 4},
        base | {"frequency": "continuous", "refund": "cash", "refund_remaining": 9000},
        base | {"deferral_years": 90, "certain_years": 30},
        base | {"age": 120},
        base | {"annual_income": 0},
        base | {"refund": "installment", "refund_remaining": 1e9},
    ]
    summary = valued(book_of(rows), BASIS | {"interest": {"type": "flat", "rate": 0}}).summary
    assert summary.rejected == 1
    assert payments(summary).sum() == pytest.approx(summary.present_value, rel=1e-12)


def test_a_book_with_no_value():
    summary = valued("age,sex,annual_income\n130,m,5\n").summary
    assert (summary.present_value, summary.duration, summary.expected_payments) == (0, None, [])
