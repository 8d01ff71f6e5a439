import re

import pytest

from tests.support.service import ok
from tests.web.figures import COUPLE, MAN, OWN_BASIS, OWN_BASIS_TYPED, amount, column, money

OPENING = MAN | {"premium": 100_000, "contract": {"certain_years": 10}}


def test_it_opens_on_the_apis_figures(tab, api):
    tab.open("quote")
    price = api("price", OPENING | {"include": ["cash_flows"]})
    assert 0 <= price["payment"] - amount(tab.headline()) < 0.01
    assert tab.stats("price") == {
        "Payout rate": f"{price['payout_rate']:.2%}",
        "Break-even": f"{round(price['breakeven_years'], 1):g} years",
        "Chance of reaching it": f"{price['breakeven_probability']:.0%}",
        "Life expectancy": f"{round(price['life_expectancy'], 1):g} years",
    }
    [alive] = tab.traces("price", 0)
    assert alive["x"] == list(range(65, 106))
    assert alive["y"] == column(api("mortality/survival", MAN)["items"], "either")[:41]
    expected = tab.traces("price", 1)[1]["y"]
    assert expected == column(price["cash_flows"], "expected_amount")[:480]
    assert price["warnings"][0]["detail"] in tab.panel("price").inner_text()

    tax = api("analysis/tax", OPENING | {"jurisdiction": "us", "tax_rate": 0.22})
    assert tab.stats("tax") == {
        "Free of tax": f"{tax['exclusion_ratio']:.1%}",
        "Taxable": money(tax["taxable_payment"], 2),
        "Tax": money(tax["schedule"][0]["tax"]),
    }

    contracts = [{}, {"certain_years": 10}, {"certain_years": 20}, {"refund": "cash"}]
    contracts += [{"refund": "installment"}, {"increase": {"type": "fixed", "rate": 0.02}}]
    rows = tab.rows("options")
    for row, contract in zip(rows, contracts, strict=True):
        assert (
            0 <= api("price", OPENING | {"contract": contract})["payment"] - amount(row[1]) < 0.01
        )
    assert amount(rows[3][2]) == pytest.approx(amount(rows[3][1]) - amount(rows[0][1]))
    tab.press("Choose Cash refund")
    assert tab.settle().headline() == rows[3][1]


def test_a_couples_quote_is_saved_and_printed_on_one_page(tab, server, api):
    typed = {
        "client.lives": "A couple",
        "client.given": "Birth date",
        "client.birth": "1958-03-15",
        "partner.birth": "1962-11-02",
        "quote.solve": "Premium",
        "quote.frequency": "Quarterly",
        "quote.income": "$3,000.50",
        "quote.certain": "15",
        "quote.increase": "1.5%",
        "quote.deferral": "3",
        "survivor.fraction": "100%",
        "quote.preparedFor": "The client's household",
        "quote.reference": "case 7",
    }
    tab.expected_statuses = {422}
    tab.open("quote").enter(OWN_BASIS_TYPED | typed)
    # The tax rules do not cover a rising income, which is no fault of the quote.
    assert "Not worked out" in tab.panel("tax").inner_text()
    assert tab.page.locator("[aria-invalid=true]").count() == 0
    assert "Free of tax" in tab.enter({"quote.months": "300"}).stats("tax")
    request = COUPLE | {
        "lives": [
            {"birth_date": "1958-03-15", "sex": "male"},
            {"birth_date": "1962-11-02", "sex": "female"},
        ],
        "basis": OWN_BASIS,
        "annual_income": 12_002,
        "contract": {
            "frequency": 4,
            "certain_years": 15,
            "deferral_years": 3,
            "increase": {"type": "fixed", "rate": 0.015},
        },
    }
    assert 0 <= amount(tab.headline()) - api("price", request)["premium"] < 0.01

    for _ in range(2):
        tab.press("Save quote")
        tab.page.get_by_text("Saved as quote").wait_for()
    [saved] = ok(server.client.get("/v1/quotes", params={"reference": "case 7"}))["items"]
    assert amount(tab.headline()) == float(saved["offer"]["premium"])

    for paper in ("Letter", "A4"):
        assert len(re.findall(rb"/Type /Page\b", tab.page.pdf(format=paper))) == 1
    printed = tab.page.locator(".paper")
    for text in (saved["id"], tab.headline(), "The client's household", "4.5% a year", "g2 v1"):
        assert text in printed.text_content()
    assert printed.locator(".plot .trace").count() == 6
    assert not any("household" in f"{call.url} {call.post_data}" for call in tab.requests)

    tab.enter({"quote.income": "3,100"}).page.pdf()
    assert "Not saved as a quote" in printed.text_content()
    tab.enter({"quote.income": "much"}).page.pdf()
    assert "$" not in printed.text_content()
