"""Small files in publishers' layouts, with invented rates, and ways of saving them."""

import csv
import io

import openpyxl
import pytest

from annuitas.errors import AnnuitasError, InputError
from annuitas.formats.curves import read_curves
from annuitas.formats.options import CurveOptions, ScaleOptions, TableOptions
from annuitas.formats.scales import read_scale
from annuitas.formats.tables import read_table


def as_bytes(data):
    return data.encode() if isinstance(data, str) else data


def table(data, **options):
    return read_table(as_bytes(data), TableOptions(**options))


def scale(data, **options):
    return read_scale(as_bytes(data), ScaleOptions(**options))


def curves(data, **options):
    return read_curves(as_bytes(data), CurveOptions(**options))


def q_by_sex(reading):
    return {sex: (one.first_age, one.q.tolist()) for sex, one in reading.value.rates.items()}


def points(reading):
    return {day.isoformat(): dict(found) for day, found in reading.value.points.items()}


def codes(reading):
    return {code for code, _ in reading.warnings}


def refusal(read, data, error: type[AnnuitasError] = InputError, **options):
    with pytest.raises(error) as caught:
        read(data, **options)
    fault = caught.value.faults[0]
    if fault.parameter:
        assert f"`{fault.parameter}" in fault.detail
    return fault


def delimited(rows, delimiter=",", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **dialect).writerows(rows)
    return text.getvalue()


def workbook(sheets, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def xtbml(name, *tables, content="Annuitant Mortality", provider="A society"):
    return (
        f'<?xml version="1.0" encoding="utf-8"?>\n<XTbML><ContentClassification>'
        f"<ProviderName>{provider}</ProviderName><ContentType>{content}</ContentType>"
        f"<TableName>{name}</TableName></ContentClassification>\n{''.join(tables)}</XTbML>"
    )


def sub_table(rates, description="", second_axis=None, scaling=0):
    def axis(values):
        return "<Axis>" + "".join(f'<Y t="{t}">{y}</Y>\n' for t, y in values.items()) + "</Axis>"

    names = ["Age", second_axis] if second_axis else ["Age"]
    axes = "".join(f"<AxisDef><AxisName>{name}</AxisName></AxisDef>" for name in names)
    if second_axis:
        values = "".join(f'<Axis t="{age}">{axis(row)}</Axis>' for age, row in rates.items())
    else:
        values = axis(rates)
    return (
        f"<Table><MetaData><ScalingFactor>{scaling}</ScalingFactor><TableDescription>{description}"
        f"</TableDescription>{axes}</MetaData><Values>{values}</Values></Table>"
    )


def treasury_feed(*entries):
    def entry(day, fields):
        cells = "".join(f"<d:{tag}>{rate}</d:{tag}>" for tag, rate in fields.items())
        return (
            "<entry><updated>2031-01-01T00:00:00Z</updated><content><m:properties>"
            f"<d:NEW_DATE>{day}T00:00:00</d:NEW_DATE>{cells}</m:properties></content></entry>\n"
        )

    body = "".join(entry(*each) for each in entries)
    return f'<feed xmlns="urn:atom" xmlns:d="urn:d" xmlns:m="urn:m">\n{body}</feed>'


HMD = """Atlantis, Life tables (period 1x1), Females\tLast modified: 01 Jan 2020;  Protocol: v6

  Year     Age       mx       qx    ax      lx      Lx     ex
  2000     108   0.51000  0.41000  0.50      10       8   1.90
  2000     109   0.62000  0.47000  0.50       6       4   1.70
  2000     110+  0.70000  1.00000  1.40       3       4   1.40
  2001     108   0.50000  0.40000  0.50      10       8   1.90
  2001     109   0.60000  0.46000             6       4   1.70
  2001     110+  0.70000  1.00000  1.40       3       4   1.40
"""

SSA = """Life table functions at 2.5 percent interest
Males
,,,,,o
Year,x,q(x),l(x),L(x),e(x)
2030,117,0.7,2,1,0.9
2030,118,0.8,0,0,0.7
"""

GERMAN_OFFICE = """Sterbetafel: Atlantis, Jahre, Geschlecht;;;;;;;;
;männlich;;;;weiblich;;;
;Sterbewahrscheinlichkeit [q(x)];;Überlebende [l(x)];;Sterbewahrscheinlichkeit [q(x)];;Überlebende [l(x)];
;Ziffer;Ziffer;Anzahl;Anzahl;Ziffer;Ziffer;Anzahl;Anzahl
2030/32;;;;;;;;
0 Jahre;0,004;e;100000;e;0,003;e;100000;e
1 Jahr;0,0003;e;99600;e;0,0002;e;99700;e
______
"q(x) = von x bis x+1
l(x) = im Alter x"
"""  # noqa: E501

SOA_SELECT = """Table Name:,"Example Select and Ultimate - Female, ANB"
Provider Name:,A society
Content Type:,Insured Lives Mortality

Table # ,1
Scaling Factor:,0
"Row, Column (if applicable)->AxisName:",Age,Duration
"Row, Column (if applicable)->MaxScaleValue:",61,2

Row\\Column,1,2
60,0.001,0.002
61,0.003,

Table # ,2
Scaling Factor:,0
"Row, Column (if applicable)->AxisName:",Age
"Row, Column (if applicable)->MaxScaleValue:",63

Row\\Column,1
62,0.02
63,1
"""

TREASURY = """Date,"1 Mo","1.5 Month","6 Mo","10 Yr"
06/30/2031,0.00,4.41,0.09,4.24
06/02/2031,0.02,,0.11,4.20
06/01/2031,,,,
"""

CANADA = """"NAME"
"Selected yields"

"SERIES"
"id","label","description"
"CDN.AVG.1YTO3Y.AVG","1 to 3 year","Average yield"
"BD.CDN.2YR.DQ.YLD","2 year","Benchmark"
"V100","10 year","Benchmark"
"BD.CDN.RRB.DQ.YLD","Long-term","Real return bond"

"OBSERVATIONS"
"date","CDN.AVG.1YTO3Y.AVG","BD.CDN.2YR.DQ.YLD","V100","BD.CDN.RRB.DQ.YLD"
"2031-01-02","3.1","3.2","3.9","1.5"
"""
