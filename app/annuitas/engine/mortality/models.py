"""Mortality for one kind of life: a law, or tables with their improvement and blend."""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from annuitas.engine.arrays import MAX_AGE, Floats, Ints
from annuitas.engine.mortality.tables import MAX_TABLE_AGE, Rates, ScaleRates
from annuitas.errors import InputError

COHORT_YEARS = MAX_TABLE_AGE + 3  # the longest table, its closing year, and one to spare
_TAIL_FIT_AGES = 10


@dataclass(frozen=True, slots=True)
class Law:
    """Force of mortality = accident_rate + exp(log_level + growth x age)."""

    accident_rate: float
    log_level: float
    growth: float
    multiplier: float = 1.0
    age_shift: float = 0.0


def gompertz(modal_age: float, dispersion: float, accident_rate: float = 0.0) -> Law:
    return Law(accident_rate, -modal_age / dispersion - math.log(dispersion), 1 / dispersion)


def makeham(a: float, b: float, c: float) -> Law:
    return Law(a, math.log(b), math.log(c))


@dataclass(frozen=True, slots=True)
class Improvement:
    scale: ScaleRates
    base_year: int
    to_year: int | None = None  # None is generational


@dataclass(frozen=True, slots=True)
class TablePart:
    rates: Rates
    improvement: Improvement | None = None
    weight: float = 1.0


@dataclass(frozen=True, slots=True)
class Tabular:
    parts: tuple[TablePart, ...]  # one, or two sexes to blend
    constant_force: bool = False
    years_since_selection: int | None = 0
    multiplier: float = 1.0
    age_shift: int = 0

    def __hash__(self) -> int:  # every price looks one up, and the parts take long to hash
        return hash((id(self.parts[0].rates), self.multiplier, self.age_shift))

    def is_past_selection(self, age: float) -> bool:
        """Whether a life in its select period was selected at an age with no select rates."""
        since = self.years_since_selection
        for part in self.parts:
            select = part.rates.select
            if select is not None and since is not None and since < select.q.shape[1]:
                return age + self.age_shift - since >= select.first_age + len(select.q)
        return False


Mortality: TypeAlias = Law | Tabular


@dataclass(frozen=True, slots=True, eq=False)
class Cohorts:
    q: Floats  # (whole age today, years from now); a row is NaN where the table lacks that age
    closed_age: float  # of the life, at which a q of 1 was added; infinite if none was


def cohorts(mortality: Tabular, year: int) -> Cohorts:
    """The rates that a life of each age in `year` will meet, before the multiplier."""
    today = np.arange(MAX_AGE + 1)[:, None] + mortality.age_shift
    ahead = np.arange(COHORT_YEARS)[None, :]
    ages = today + ahead
    blend, all_dead, closed_age = np.zeros(ages.shape), np.ones(ages.shape, bool), math.inf
    for part in mortality.parts:
        rates = part.rates
        by_age = np.concatenate([[np.nan], rates.q, [1.0]])
        q = by_age[np.clip(ages - rates.first_age + 1, 0, len(by_age) - 1)]
        if mortality.years_since_selection is not None:
            q = _selected(q, rates, today, ahead, mortality.years_since_selection)
        q[today[:, 0] > rates.last_age] = np.nan
        if part.improvement is not None:
            improved = q * _improvement_factors(part.improvement, ages, year + ahead)
            q = np.where(q == 1, 1.0, np.minimum(improved, 1.0))
        blend += part.weight * q
        all_dead &= q == 1
        if rates.q[-1] < 1:
            closed_age = min(closed_age, rates.last_age + 1 - mortality.age_shift)
    blend[all_dead] = 1.0  # the weights may add up to a hair under 1
    blend[np.isnan(blend).any(axis=1)] = np.nan
    return Cohorts(blend, closed_age)


def extrapolated(rates: Rates) -> Rates:
    """The rates carried on to age 120, along the least-squares line through the last log q."""
    if rates.q[-1] == 1 or rates.last_age >= MAX_AGE:
        return rates
    last = rates.q[-_TAIL_FIT_AGES:]
    if len(last) < _TAIL_FIT_AGES or last.min() <= 0:
        raise InputError(
            f"Extrapolation needs a positive q at each of the last {_TAIL_FIT_AGES} ages. "
            'Give more ages, or use "close".',
            "/tail",
        )
    slope, intercept = np.polyfit(np.arange(1 - len(last), 1), np.log(last), 1)
    log_tail = intercept + slope * np.arange(1, MAX_AGE - rates.last_age + 1)
    tail = np.exp(np.minimum(log_tail, 0.0))
    return Rates(rates.first_age, np.concatenate([rates.q, tail]), rates.select)


def _selected(ultimate: Floats, rates: Rates, today: Ints, ahead: Ints, since: int) -> Floats:
    """Select rates where there are any. A life selected after their last age has none."""
    if rates.select is None:
        return ultimate
    rows, durations = today - since - rates.select.first_age, since + ahead
    row_count, period = rates.select.q.shape
    select = rates.select.q[np.clip(rows, 0, row_count - 1), np.minimum(durations, period - 1)]
    in_period = durations < period
    q = np.where(in_period & (rows < row_count) & ~np.isnan(select), select, ultimate)
    return np.where(in_period & (rows < 0), np.nan, q)


def _improvement_factors(improvement: Improvement, ages: Ints, years: Ints) -> Floats:
    """q(x, Y) / q(x) at each of `ages` and `years`, which broadcast together."""
    scale, base_year = improvement.scale, improvement.base_year
    if improvement.to_year is not None:
        years = np.full_like(years, improvement.to_year)
    first = min(base_year, int(years.min()))
    span = np.arange(first, max(base_year, int(years.max())) + 1)
    columns = np.clip(span - (scale.first_year or 0), 0, scale.rates.shape[1] - 1)
    logs = np.cumsum(np.log1p(-scale.rates)[:, columns], axis=1)
    factors: Floats = np.exp(logs - logs[:, [base_year - first]])
    return factors[np.clip(ages - scale.first_age, 0, len(scale.rates) - 1), years - first]
