"""Lives of each kind that a model must serve, with their survival worked out plainly."""

from tests.support.plain import Plain

LAW = {"type": "gompertz", "modal_age": 88, "dispersion": 9.5}
TABLE = {"type": "table", "table": "iam-2012-basic", "improvement": {"scale": "g2"}}
TODAY = {"valuation_date": "2026-01-01"}
MAN = {"lives": [{"age": 65}], "mortality": LAW, **TODAY}
WOMAN = {"lives": [{"age": 70.4, "sex": "female"}], "mortality": TABLE, **TODAY}
COUPLE = {
    "lives": [{"age": 67, "sex": "male"}, {"age": 64.5, "sex": "female"}],
    "mortality": TABLE,
    "dependence": {"type": "frank", "theta": 3},
    **TODAY,
}
# A man whose partner dies within the hour.
WIDOWER = {
    **MAN,
    "lives": [{"age": 65}, {"age": 100, "mortality": {**LAW, "modal_age": 85, "dispersion": 1}}],
}


def flat(rate, compounding="annual"):
    return {"type": "flat", "rate": rate, "compounding": compounding}


def on_basis(retiree, interest, **loads):
    """The same lives as a price request."""
    parts = {name: retiree[name] for name in ("mortality", "dependence") if name in retiree}
    return {"lives": retiree["lives"], "basis": {**parts, "interest": interest, **loads}, **TODAY}


def survival(retiree):
    """To the last death, as a function of an array of times."""
    return Plain(on_basis(retiree, flat(0))).alive
