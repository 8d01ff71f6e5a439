"""What people type and paste, read by the page's own modules."""

import pytest

REFUSED = "refused"


@pytest.fixture(scope="module")
def call(shared_tab):
    page = shared_tab.open("compare").page
    script = """async ([path, names, text]) => {
        const { Unreadable } = await import("./static/core/units.js");
        const read = names.reduce((part, name) => part[name], await import(`./static/${path}.js`));
        try {
            return read(text);
        } catch (error) {
            if (error instanceof Unreadable) return "refused";
            throw error;
        }
    }"""
    return lambda path, name, text: page.evaluate(script, [path, name.split("."), text])


@pytest.mark.parametrize(
    ("unit", "text", "value"),
    [
        *[("money", text, 100_000) for text in ("100,000", "$100000.00", "100 000", "100K", ".1m")],
        *[("money", text, REFUSED) for text in ("100.000", "1,00", "1.000,50", "0,500", "5%", "$")],
        *[("money", text, REFUSED) for text in ("1e5", "0x10", "NaN", "Infinity", "9" * 400)],
        *[("percent", text, 0.041) for text in ("4.1%", "4.1", "4.1 %", "+4.10")],
        ("percent", "\N{MINUS SIGN}0.5%", -0.005),
        ("percent", "4,5%", REFUSED),
        ("percent", "%", REFUSED),
        ("years", "65.5 years", 65.5),
        ("guarantee", "10 years certain", {"certain_years": 10}),
        ("guarantee", "Life only", {}),
        ("guarantee", "Instalment refund", {"refund": "installment"}),
        ("guarantee", "120 months", REFUSED),
        ("guarantee", "refund", REFUSED),
    ],
)
def test_typed_text_is_read_or_refused_and_never_guessed(call, unit, text, value):
    assert call("core/units", f"{unit}.read", text) == value


@pytest.mark.parametrize(
    ("text", "offers"),
    [
        ("Acme, A+, 1,250.50, 10", [("Acme", "A+", "1,250.50", "10")]),
        (
            '"Acme, Inc.",A+,"1,250"\r\n\r\nB,A,640',
            [("Acme, Inc.", "A+", "1,250"), ("B", "A", "640")],
        ),
        ("Acme;640;cash refund;2%", [("Acme", "640", "cash refund", "2%")]),
        ("\tA+\t640", [("A+", "640")]),
        ("Monthly income,Carrier\n640,Acme", [("640", "Acme")]),
        ("Insurer\tIncome\tPremium\nAcme\t640\t50,000", REFUSED),
        ("Insurer\tMonthly income\tAnnual income\nAcme\t640\t7680", REFUSED),
        ("Insurer\tQuarterly income\nAcme\t1900", REFUSED),
        ("Acme,A+,640,10,2,surplus", REFUSED),
        ("Acme 640", REFUSED),
        ("Insurer,Income", REFUSED),
        (" \n", REFUSED),
    ],
)
def test_pasted_offers_are_split_or_refused(call, text, offers):
    read = call("views/compare/paste", "readOffers", text)
    if read != REFUSED:
        read = [tuple(filter(None, offer.values())) for offer in read["offers"]]
    assert read == offers


@pytest.mark.parametrize(
    ("name", "value", "text"),
    [
        ("payment", 612.409, "$612.40"),
        ("payment", 1000.0999999999999, "$1,000.10"),
        ("premium", 100_000.001, "$100,000.01"),
        ("money", -0.2, "$0"),
        ("money", None, "\N{EN DASH}"),
        ("chance", 0.9961, ">99%"),
        ("chance", 0.0001, "<1%"),
        ("day", "2026-01-01", "Jan 1, 2026"),
    ],
)
def test_figures_are_rounded_without_misleading(call, name, value, text):
    assert call("core/format", name, value) == text
