"""The lives of a contract or a plan, and their survival."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from annuitas.engine.arrays import MAX_AGE, Floats, Records
from annuitas.engine.mortality.models import Law, Mortality, Tabular, cohorts
from annuitas.engine.mortality.survival import (
    CONSTANT_FORCE,
    LAW,
    LIFE,
    MAX_HORIZON,
    MODEL,
    NOBODY,
    UDD,
    fill_both,
    fill_survival,
    horizon,
)
from annuitas.errors import InputError

LifeRow: TypeAlias = tuple[int, float, float]  # a LIFE record
ABSENT: LifeRow = (NOBODY, 0.0, 1.0)


class Life(NamedTuple):
    age: float
    mortality: Mortality
    multiplier: float = 1.0  # on top of the mortality's own


class Survival(NamedTuple):
    """Chances of being alive, each in the shape of the times. An absent life's are 0."""

    first: Floats
    second: Floats
    both: Floats
    either: Floats


class Lives(NamedTuple):
    members: tuple[Life, ...]  # none, one or two; the first is the primary
    year: int  # the calendar year at time 0, for improvement
    theta: float = 0.0  # of Frank's copula

    def models(self) -> Records:
        return tabulate(tuple([life.mortality for life in self.members]), self.year)

    def rows(self) -> tuple[LifeRow, LifeRow]:
        """Both LIFE records, which point into `models()`."""
        rows = [(index, life.age, life.multiplier) for index, life in enumerate(self.members)]
        rows += [ABSENT, ABSENT]
        return rows[0], rows[1]

    def scaled(self, multiplier: float) -> Self:
        """The same lives on mortality that much heavier."""
        members = (life._replace(multiplier=life.multiplier * multiplier) for life in self.members)
        return self._replace(members=tuple(members))

    def horizon(self) -> float:
        """Years until the chance that anyone is alive is 0 or negligible."""
        models, records = self._checked()
        return max(horizon(models, record) for record in records)

    def survival(self, times: Floats) -> Survival:
        """Survival to each of `times`: years from now, in any shape and order, none negative."""
        models, records = self._checked()
        flat = np.asarray(times, dtype=np.float64).reshape(-1)
        order = np.argsort(flat, kind="stable")
        first, second, both, rising, dying = np.empty((5, len(flat)))
        for record, alive in zip(records, (first, second), strict=True):
            fill_survival(models, record, flat[order], rising, dying)
            alive[order] = rising
        fill_both(first, second, float(self.theta), both)
        either = np.minimum(first + second - both, 1.0)
        return Survival(*(p.reshape(np.shape(times)) for p in (first, second, both, either)))

    def both_alive(self, first: Floats, second: Floats) -> Floats:
        """The copula of any two survival probabilities, such as those to different times."""
        first, second = np.array(np.broadcast_arrays(first, second), dtype=np.float64)
        both = np.empty(np.shape(first))
        fill_both(np.ravel(first), np.ravel(second), float(self.theta), both.reshape(-1))
        return both

    def closed_shares(self) -> list[float]:
        """Each life's chance of reaching a q of 1 that was added to its table."""
        closed_ages = self.models()["closed_age"].tolist()
        waits = [
            max(end - life.age, 0) for end, life in zip(closed_ages, self.members, strict=True)
        ]
        survival = self.survival(np.minimum(waits, MAX_HORIZON))
        return [float(survival[index][index]) for index in range(len(waits))]

    def check(self) -> None:
        self._checked()

    def _checked(self) -> tuple[Records, Records]:
        models, records = self.models(), np.array(list(self.rows()), LIFE)
        for index, life in enumerate(self.members):
            problem = age_problem(models, records[index], life.mortality)
            if problem:
                raise InputError(problem, f"/lives/{index}/age")
        return models, records


def age_problem(models: Records, life: np.void, mortality: Mortality) -> str | None:
    """Why the LIFE record cannot be followed on its mortality, if it cannot."""
    age = life["age"]
    if not 0 <= age < MAX_AGE + 1:
        return f"Age {age:g} is outside 0 to {MAX_AGE}."
    if isinstance(mortality, Law):
        if horizon(models, life) < MAX_HORIZON:
            return None
        return (
            f"On this law the force of mortality rises too slowly from age {age:g} for survival "
            f"to become negligible within {MAX_HORIZON:g} years. Check its parameters."
        )
    years = models["years"][life["model"]]
    if years[int(age)]:
        return None
    covered = np.flatnonzero(years)
    span = f"ages {covered[0]} to {covered[-1]}" if len(covered) else "no age"
    notes = [f"an age_shift of {mortality.age_shift}"] if mortality.age_shift else []
    if mortality.years_since_selection:
        notes.append(f"{mortality.years_since_selection} years_since_selection")
    reading = f" with {' and '.join(notes)}" if notes else ""
    return f"Age {age:g} is outside the table, which{reading} covers {span}. Use another table."


@lru_cache(maxsize=64)
def tabulate(mortalities: tuple[Mortality, ...], year: int) -> Records:
    """The MODEL record of each mortality, as the kernels read it."""
    models = np.empty(len(mortalities), MODEL)
    for model, mortality in zip(models, mortalities, strict=True):
        model["multiplier"] = mortality.multiplier
        if isinstance(mortality, Law):
            model["kind"], model["closed_age"] = LAW, np.inf
            model["accident_rate"], model["growth"] = mortality.accident_rate, mortality.growth
            model["log_level"] = mortality.log_level + mortality.growth * mortality.age_shift
        else:
            model["kind"] = CONSTANT_FORCE if mortality.constant_force else UDD
            rates = _cohort_rates(replace(mortality, multiplier=1.0), year)
            model["q"], model["years"], model["closed_age"] = rates
    return models


@lru_cache(maxsize=64)
def _cohort_rates(mortality: Tabular, year: int) -> tuple[Floats, Records, float]:
    rates = cohorts(mortality, year)
    years = np.where(np.isnan(rates.q[:, 0]), 0, np.argmax(rates.q >= 1, axis=1) + 1)
    return rates.q, years, rates.closed_age
