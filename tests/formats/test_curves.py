import json
from datetime import date

import pytest

from annuitas.formats.curves import EmptyFeedError
from tests.formats.files import (
    CANADA,
    TREASURY,
    codes,
    curves,
    points,
    refusal,
    treasury_feed,
    workbook,
)

CURVE = {"2031-06-30": {0.5: 0.0441, 10: 0.05}}


def test_treasury_csv():
    reading = curves(TREASURY)
    assert list(points(reading).items()) == [
        ("2031-06-02", {1 / 12: 0.0002, 0.5: 0.0011, 10: 0.042}),
        ("2031-06-30", {1 / 12: 0, 0.125: 0.0441, 0.5: 0.0009, 10: 0.0424}),
    ]
    assert (reading.value.kind, reading.real, codes(reading)) == ("par", False, {"kind_assumed"})
    assert curves(TREASURY, kind="zero").value.kind == "zero"
    assert curves("Date,5 YR,7 YR,10 YR\n06/30/2031,-1.2,-0.9,0.1\n").real is True


def test_treasury_feed():
    rates = {"BC_1_5MONTH": "4.41", "BC_20YEAR": "", "BC_30YEAR": "3.8", "BC_30YEARDISPLAY": "0.00"}
    feed = treasury_feed(("2031-06-29", {"BC_30YEARDISPLAY": "0.00"}), ("2031-06-30", rates))
    reading = curves(feed)
    assert points(reading) == {"2031-06-30": {0.125: 0.0441, 30: 0.038}}
    assert (reading.value.kind, reading.real) == ("par", False)
    real = curves(treasury_feed(("2031-06-30", {"TC_5YEAR": "-0.19"})))
    assert (points(real), real.real) == ({"2031-06-30": {5: -0.0019}}, True)
    assert refusal(curves, feed, kind="zero").parameter == "kind"
    assert refusal(curves, feed, unit="decimal").parameter == "unit"
    refusal(curves, treasury_feed(), EmptyFeedError)


def test_fred():
    text = "observation_date,DFII30\n2031-06-27,2.9\n2031-06-28,.\n2031-06-29,\n"
    reading = curves(text)
    assert (points(reading), reading.real) == ({"2031-06-27": {30: 0.029}}, True)
    assert refusal(curves, text, tenor_years=10).parameter == "tenor_years"


def test_bank_of_canada_leaves_out_series_with_no_single_tenor():
    reading = curves(CANADA, kind="par")
    assert points(reading) == {"2031-01-02": {2: 0.032, 10: 0.039}}
    assert (reading.real, codes(reading)) == (None, {"columns_ignored"})


@pytest.mark.parametrize(
    "data",
    [
        "date,6M,10Y\n2031-06-30,4.41,5\n",
        ",6m,10y\n30 Jun 2031,4.41%,5%\n",
        "Datum;0,5;10\n30.06.2031;4,41;5\n",
        "date,tenor,rate\n2031-06-30,10,5\n,0.5,4.41\n",
        "As of,2031-06-30\nMaturity (months),Spot rate,Discount factor\n6,4.41,0.98\n120,5,0.6\n",
        "Échéance;30/06/2031\n6 mois;4,41\n10 ans;5\n",
        "date,tenor,par yield,zero rate\n2031-06-30,6M,4,4.41\n2031-06-30,10Y,4,5\n",
        "Date        6 Mo  2 Yr  10 Yr\n2031-06-29  .     .     .\n2031-06-30  4.41        5\n",
        "date,6M,10Y\n2031-06-30,4.41,5\n2031-06-30,4.41,5\nAverage,4.41,5\nSource: us, 2031\n",
        json.dumps(
            {
                "date": "2031-06-30",
                "kind": "zero",
                "points": [{"tenor_years": 10, "rate": 0.05}, {"tenor_years": 0.5, "rate": 0.0441}],
            }
        ),
    ],
)
def test_layouts(data):
    assert points(curves(data, kind="zero")) == CURVE


def test_percent_cells_of_a_workbook_are_not_divided_again():
    data = workbook({"Zero": [["Date", "6M (%)", "10Y (%)"], [date(2031, 6, 30), 0.0441, 0.05]]})
    assert refusal(curves, data).parameter == "unit"
    assert points(curves(data, unit="decimal")) == CURVE


@pytest.mark.parametrize(
    ("text", "settle", "expected"),
    [
        ("date,1Y\n2031-06-30,4.41\n", {"kind": "par"}, {"2031-06-30": {1: 0.0441}}),
        ("date,1Y spot\n2031-06-30,0.09\n", {"unit": "percent"}, {"2031-06-30": {1: 0.0009}}),
        ("date,1Y spot\n2031-06-30,0.09\n", {"unit": "decimal"}, {"2031-06-30": {1: 0.09}}),
        ("date,1Y spot\n01/02/2031,4\n", {"date_order": "dmy"}, {"2031-02-01": {1: 0.04}}),
        ("date,1Y spot\n01/02/2031,4\n", {"date_order": "mdy"}, {"2031-01-02": {1: 0.04}}),
        ("date,spot\n2031-06-30,4\n", {"tenor_years": 7}, {"2031-06-30": {7: 0.04}}),
        ("tenor,spot\n0.5,4.41\n10,5\n", {"date": date(2031, 6, 30)}, CURVE),
    ],
)
def test_an_open_question_names_the_parameter_that_settles_it(text, settle, expected):
    fault = refusal(curves, text)
    assert [fault.parameter] == list(settle)
    assert fault.line is not None
    assert points(curves(text, **settle)) == expected


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("date,1Y\n2031-06-29,4.1\n2031-06-30,0.041\n", 3, "percent or a decimal"),
        ("date,1Y\n2031-06-30,441\n", 2, "outside"),
        ("date,1Y\n2031-06-30,4\n2031-06-30,5\n", 3, "two different"),
        ("date,1Y\n2031-06-30,4\n2031-06-31,5\n", 3, "not a date"),
        ("date,1Y\n2031-06-30,4\nyesterday,5\n", 3, "not a date"),
        ("date,1Y\n#REF!,4\n2031-06-30,5\n", 2, "not a date"),
        ("date,1Y\n06/30/2031,4\n29/06/2031,5\n", 3, "one way"),
        ("date,1Y\n2031-06,4\n", 2, "not a day"),
        ("date,1Y,2Y\n2031-06-29,4,4\n2031-06-30,4", 3, "cut short"),
        ("date,1Y\n2031-06-30,4,41\n", 2, "3 cells"),
        ("date,1Y\n2031-06-29,4\ndate,2Y\n2031-06-30,4\n", 3, "headings change"),
        ("date,1Y,12M\n2031-06-30,4,4\n", 1, "same tenor"),
        ("date,DGS10,DFII5\n2031-06-30,4,2\n", 1, "nominal"),
        ("date,4 weeks bank discount\n2031-06-30,4\n", 1, "bank discount"),
        ("Forward curve\ndate,1Y\n2031-06-30,4\n", 2, "forward"),
        ("date,tenor,rate\n2031-06-30,6,4\n2031-06-30,12,4\n2031-06-30,24,4\n", 1, "months or"),
        ("date,tenor,rate\n2031-06-30,0,4\n", 2, "tenor of 0"),
        ("date,1Y\n2031-06-30,\n", 2, "no rates"),
    ],
)
def test_faults_name_their_line(text, line, cause):
    fault = refusal(curves, text, kind="zero")
    assert cause in fault.detail
    assert fault.line == line
