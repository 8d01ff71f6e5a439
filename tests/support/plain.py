"""A price request read plainly, payment by payment. It shares no code with the engine."""

import json
import math
from functools import cache, cached_property
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy import integrate, optimize

DATA = Path(__file__).parents[2] / "app" / "annuitas" / "data"
LAST_TIME = 160  # years: nobody on the tests' mortality lives this long


@cache
def built_in(kind, name):
    return json.loads((DATA / kind / f"{name}.1.json").read_text())


def improvement_factor(spec, table, sex, age, year):
    scale = built_in("improvement-scales", spec["scale"])["rates"][sex]
    row = scale["rates"][min(max(age - scale["first_age"], 0), len(scale["rates"]) - 1)]

    def rate(y):
        if scale["first_year"] is None:
            return row
        return row[min(max(y - scale["first_year"], 0), len(row) - 1)]

    base, year = spec.get("base_year") or table["base_year"], spec.get("to_year") or year
    later = math.prod(1 - rate(y) for y in range(base + 1, year + 1))
    return later / math.prod(1 - rate(y) for y in range(year + 1, base + 1))


def table_q(spec, sex, age, ahead, year):
    """One sex's improved q, `ahead` years from a whole `age` today."""
    if spec["type"] == "rates":
        table, rates = None, {**spec, "select": None}
    else:
        table = built_in("mortality-tables", spec["table"])
        rates = table["rates"][sex]
    index = age + ahead - rates["first_age"]
    q = rates["q"][index] if index < len(rates["q"]) else 1.0
    since, select = spec.get("years_since_selection", 0), rates["select"]
    if select and since is not None and age - since - select["first_age"] < len(select["q"]):
        row = select["q"][age - since - select["first_age"]]
        q = row[since + ahead] if since + ahead < len(row) else q
    if q < 1 and spec.get("improvement"):
        q *= improvement_factor(spec["improvement"], table, sex, age + ahead, year + ahead)
    return min(q, 1.0)


def survival_of(life, spec, year, scale=1.0):
    """p(t), for an array of times."""
    age = life["age"] + spec.get("age_shift", 0)
    multiplier = spec.get("multiplier", 1) * scale
    if spec["type"] == "gompertz":
        level = math.exp((age - spec["modal_age"]) / spec["dispersion"])
        accident, b = spec.get("accident_rate", 0), spec["dispersion"]
        return lambda t: np.exp(-multiplier * (accident * t + level * np.expm1(t / b)))
    if spec["type"] == "makeham":
        a, b, c = spec["a"], spec["b"], spec["c"]
        return lambda t: np.exp(-multiplier * (a * t + b * c**age * (c**t - 1) / math.log(c)))

    whole, q = math.floor(age), []
    weight = spec.get("male_weight")
    while not q or q[-1] < 1:
        if weight is None:
            rate = table_q(spec, life.get("sex"), whole, len(q), year)
        else:
            male, female = (table_q(spec, s, whole, len(q), year) for s in ("male", "female"))
            rate = female + weight * (male - female)
        q.append(1.0 if rate == 1 else min(rate * multiplier, 1.0))
    q = np.array([*q, 1.0])
    living = np.concatenate([[1.0], np.cumprod(1 - q)])

    def survivors(since_birthday):
        k = np.minimum(np.floor(since_birthday).astype(int), len(q) - 1)
        part = np.minimum(since_birthday - k, 1)
        uniform = 1 - part * q[k]
        if spec.get("fractional") != "constant_force":
            return living[k] * uniform
        return living[k] * np.where(q[k] == 1, uniform, (1 - q[k]) ** part)

    return lambda t: survivors(age - whole + t) / survivors(np.array(age - whole))


def discount_of(spec):
    """v(t), and the times at which it bends or jumps."""
    periods = {"annual": 1, "semiannual": 2, "monthly": 12}.get(spec.get("compounding", "annual"))

    def log_v(rate, t, periods=periods):
        rate = rate + spec.get("spread", 0)
        return -rate * t if periods is None else -periods * t * np.log(1 + rate / periods)

    if spec["type"] == "flat":
        return (lambda t: np.exp(log_v(spec["rate"], t))), []
    if spec["type"] == "segments":
        ends = [segment["until_years"] for segment in spec["segments"][:-1]]
        rates = np.array([segment["rate"] for segment in spec["segments"]])
        if spec.get("kind") == "spot":
            return (lambda t: np.exp(log_v(rates[np.searchsorted(ends, t + 1e-10)], t))), ends
        spans = list(zip(rates, pairwise([0, *ends, np.inf]), strict=True))
        return (lambda t: np.exp(sum(log_v(r, np.clip(t, a, b) - a) for r, (a, b) in spans))), ends

    tenors, rates = ([point[key] for point in spec["points"]] for key in ("tenor_years", "rate"))
    known = {0: 0.0}
    if spec.get("kind") == "par":
        known |= {t: log_v(r, t, 2) for t, r in zip(tenors, rates, strict=True) if t < 0.5}
        factors = []
        for t in np.arange(0.5, tenors[-1] + 0.25, 0.5):
            coupon = (np.interp(t, tenors, rates) + spec.get("spread", 0)) / 2
            factors.append((1 - coupon * sum(factors)) / (1 + coupon))
            known[t] = math.log(factors[-1])
    else:
        known |= {t: log_v(r, t) for t, r in zip(tenors, rates, strict=True)}
    times, logs = list(known), list(known.values())
    last_slope = (logs[-1] - logs[-2]) / (times[-1] - times[-2])
    beyond = lambda t: last_slope * np.maximum(t - times[-1], 0)  # noqa: E731
    return (lambda t: np.exp(np.interp(t, times, logs) + beyond(t))), times


def yearly_increase(spec):
    if spec["type"] == "fixed":
        return spec["rate"]
    low, high, mean, spread = spec["floor"], spec["cap"], spec["expected"], spec["volatility"]

    def weighted(z):
        return np.clip(mean + spread * z, low, high) * math.exp(-z * z / 2) / math.sqrt(2 * math.pi)

    kinks = [(low - mean) / spread, (high - mean) / spread]
    return integrate.quad(weighted, -10, 10, points=kinks, epsabs=1e-15)[0]


class Plain:
    def __init__(self, request, mortality_scale=1.0):
        self.request, self.basis = request, request["basis"]
        self.contract = contract = request.get("contract", {})
        year = int(request["valuation_date"][:4])
        self.p = [
            survival_of(life, life.get("mortality", self.basis["mortality"]), year, mortality_scale)
            for life in request["lives"]
        ]
        self.v, self.knots = discount_of(self.basis["interest"])
        self.d, self.refund = contract.get("deferral_years", 0), contract.get("refund", "none")
        self.certain = contract.get("certain_years", 0)
        self.term = contract.get("term_years", LAST_TIME)
        default = "nothing" if self.refund == "none" else "return_of_premium"
        self.returns = contract.get("death_before_start", default) == "return_of_premium"
        self.increase = contract.get("increase", {"type": "fixed", "rate": 0})
        self.rate = yearly_increase(self.increase)

    def chances(self, t):
        """The share paid, the chance that anyone lives, and the share paid to the second alone."""
        p1 = self.p[0](t)
        if len(self.p) == 1:
            return p1, p1, 0 * p1
        p2, theta = self.p[1](t), self.basis.get("dependence", {}).get("theta")
        both = p1 * p2
        if theta:
            both = (
                -np.log1p(np.expm1(-theta * p1) * np.expm1(-theta * p2) / np.expm1(-theta)) / theta
            )
        survivor = self.contract.get("survivor", {})
        f = survivor.get("fraction", 1)
        if survivor.get("reduces_on") == "primary_death":
            return p1 + f * (p2 - both), p1 + p2 - both, f * (p2 - both)
        return both + f * (p1 + p2 - 2 * both), p1 + p2 - both, f * (p2 - both)

    def alive(self, t):
        return self.chances(np.asarray(t, float))[1]

    def size(self, years_in):
        head_start = self.d if self.increase.get("from") == "purchase" else 0
        count = np.floor(head_start + years_in + 1e-10)
        return 1 + self.rate * count if self.increase.get("simple") else (1 + self.rate) ** count

    @cached_property
    def payments(self):
        """Times, amounts, totals paid before, and the chances of a last death just before."""
        m = self.contract.get("frequency", 12)
        if m != "continuous":
            years_in = np.arange(round(self.term * m)) / m
            t = self.d + years_in + (0 if self.contract.get("timing") == "advance" else 1 / m)
            amount = self.size(years_in) / m
            died = -np.diff(self.alive([self.d, *t]))
            return t, years_in + 0.5 / m, amount, np.cumsum(amount) - amount, died
        # Midpoints of short steps, none of which straddles a kink.
        years, end = np.arange(LAST_TIME + 60), self.d + self.term
        birthdays = [years - life["age"] % 1 for life in self.request["lives"]]
        steps = np.arange(self.d, end, 1 / 256)
        edges = [*self.knots, self.d + self.certain, end]
        edges = np.unique(
            np.concatenate([steps, years, self.d + years, *birthdays, edges]).round(11)
        )
        edges = edges[(edges >= self.d - 1e-10) & (edges <= end + 1e-10)]
        t = (edges[1:] + edges[:-1]) / 2
        amount = self.size(t - self.d) * np.diff(edges)
        before = np.cumsum(amount) - amount / (2 if self.refund == "cash" else 1)
        return t, t - self.d, amount, before, -np.diff(self.alive(edges))

    def benefits(self, premium):
        """{component: (times, present values)} with death benefits that make up `premium`."""
        t, years_in, amount, before, died = self.payments
        share, alive, second_alone = self.chances(t)
        certain, v = years_in < self.certain, self.v(t)
        refund = np.zeros(len(t))
        if self.refund == "cash":
            refund = np.maximum(premium - before, 0) * died
        if self.refund == "installment":
            refund = np.clip(premium - before, 0, amount) * (self.alive(self.d) - alive)
        months = np.minimum(np.arange(1, math.ceil(self.d * 12) + 1) / 12, self.d)
        returned = -np.diff(self.alive([0, *months])) * premium * self.v(months) * self.returns
        return {
            "certain": (t, certain * amount * self.chances(np.array(float(self.d)))[0] * v),
            "life": (t, ~certain * amount * (share - second_alone) * v),
            "survivor": (t, ~certain * amount * second_alone * v),
            "refund": (np.concatenate([months, t]), np.concatenate([returned, refund * v])),
        }

    def moment(self, premium, power=0):
        return sum((values * t**power).sum() for t, values in self.benefits(premium).values())

    def premium_years(self):
        """The smallest premium / income that balances, or None."""
        load, tax, fee = (self.basis.get(key, 0) for key in ("load", "premium_tax", "fee"))

        def surplus(years):
            premium = self.request.get("premium")
            fee_years = fee * years / premium if premium else fee / self.request["annual_income"]
            return years * (1 - tax) - fee_years - self.moment(years) * (1 + load)

        for low, high in pairwise([0, *np.geomspace(0.5, 400, 30)]):
            if surplus(high) > 0:
                return optimize.brentq(surplus, low, high, xtol=1e-14, rtol=1e-14)
        return None

    def answer(self):
        years = self.premium_years()
        if years is None:
            return None
        factor = self.moment(years)
        return {
            "annuity_factor": factor,
            "payout_rate": 1 / years,
            "duration": self.moment(years, 1) / factor,
            "convexity": self.moment(years, 2) / factor,
            "longevity_sensitivity": Plain(self.request, 0.9).moment(years) / factor - 1,
            "components": {
                name: values.sum() for name, (_, values) in self.benefits(years).items()
            },
        }
