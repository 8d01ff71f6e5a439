"""Quotes for the market's tests, and Gompertz prices worked out without the engine."""

import numpy as np

URL = "/v1/market-quotes"


def upload(client, data, headers=None, **query):
    return client.post(URL, content=data, params=query, headers=headers)


def quote(**fields):
    return {"date": "2020-06-30", "age": 65, "sex": "male", "monthly_income": 500} | fields


def gompertz_basis(modal_age=88.0, dispersion=10.0, rate=0.03):
    return {
        "mortality": {"type": "gompertz", "modal_age": modal_age, "dispersion": dispersion},
        "interest": {"type": "flat", "rate": rate},
    }


def plain_factor(age, certain_years=0, modal_age=88.0, dispersion=10.0, rate=0.03):
    """Monthly in arrears: Milevsky (2013), equation 3, summed payment by payment."""
    times = np.arange(1, 12 * 90) / 12
    alive = np.exp(np.exp((age - modal_age) / dispersion) * -np.expm1(times / dispersion))
    return float(np.sum(np.where(times <= certain_years, 1, alive) * (1 + rate) ** -times) / 12)
