"""Retirement plans for tests, and a simulation of them that shares nothing with the engine."""

import numpy as np

from tests.support.service import ok

MODAL_AGE, DISPERSION = 88, 10
LAW = {"type": "gompertz", "modal_age": MODAL_AGE, "dispersion": DISPERSION}
PORTFOLIOS = [
    {"mean": 0.03, "volatility": 0.04},
    {"mean": 0.045, "volatility": 0.09},
    {"mean": 0.06, "volatility": 0.16},
]
CASH = {"mean": 0.02, "volatility": 0}
COUPLE = [{"age": 68}, {"age": 64}]
RISING = {"increase": {"type": "fixed", "rate": 0.02}}
PLAN = {
    "lives": [{"age": 65}],
    "mortality": LAW,
    "wealth": 1_000_000,
    "spending": {"amount": 50_000, "growth": 0.02},
    "portfolios": PORTFOLIOS,
    "valuation_date": "2026-01-01",
}
EVERYTHING = ["fan", "policy", "ruin_by_year"]
YEARS = np.arange(130.0)


def send(client, route="solvency", **changes):
    return client.post(f"/v1/planning/{route}", json=PLAN | changes)


def solve(client, route="solvency", **changes):
    return ok(send(client, route, **changes))


def survival(age, years=YEARS):
    return np.exp(np.exp((age - MODAL_AGE) / DISPERSION) * -np.expm1(years / DISPERSION))


def last_years(ages, paths, rng, theta=0.0):
    """The year in which each life dies, shape (lives, paths), under Frank's copula."""
    first, second = rng.random((2, paths))
    if theta:
        denominator = second + (1 - second) * np.exp(-theta * first)
        second = -np.log1p(second * np.expm1(-theta) / denominator) / theta
    draws = zip(ages, (first, second), strict=False)
    return np.array([np.searchsorted(-survival(age), -draw) - 1 for age, draw in draws])


def simulate(answer, portfolios, wealth, flow, deaths, rng):
    """Each path's year of ruin (-1 for none), its bequest, and its wealth after each flow.

    `flow(year, alive)` is the net flow of each path. Portfolios follow the answer's policy.
    """
    means, volatilities = np.array([(p["mean"], p["volatility"]) for p in portfolios]).T
    last = deaths.max(axis=0)
    wealth, bequest = np.full(len(last), float(wealth)), np.zeros(len(last))
    ruined, history = np.full(len(last), -1), []
    for year in range(last.max() + 1):
        alive = deaths >= year
        wealth = wealth + flow(year, alive)
        ruined[(ruined < 0) & (last >= year) & (wealth < -0.005)] = year
        wealth = np.where(ruined < 0, np.maximum(wealth, 0), 0.0)
        history.append(wealth[last >= year])
        states = {"both": alive.all(axis=0), "first": alive[0], "second": alive[-1]}
        held = np.zeros(len(last), int)
        for row in reversed([row for row in answer["policy"] if row["year"] == year]):
            starts, funds = zip(
                *((r["from_wealth"], r["portfolio"]) for r in row["ranges"]), strict=True
            )
            paths = states[row["state"]]
            held[paths] = np.array(funds)[np.searchsorted(starts, wealth[paths], "right") - 1]
        risk = volatilities[held]
        wealth = wealth * np.exp(means[held] - risk**2 / 2 + risk * rng.standard_normal(len(last)))
        bequest[last == year] = wealth[last == year] / 1.02 ** (year + 1)
    return ruined, bequest, history
