"""The workload in other libraries, each written as well as we know how."""

from functools import cache
from typing import Any

import heavylight
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from annuitas.engine.arrays import Floats
from annuitas.services.reference import find
from annuitas.store.catalog import Catalog
from annuitas.store.documents import TABLES
from bench.workload import RATE, TABLE, Book

SEXES = ("male", "female")
_MONTHS = 12 * 250  # of age for each sex, with room for the youngest life to run out


def _rates(sex: Any) -> Floats:
    return find(TABLES, TABLE, Catalog())[1].rates[sex].q


@cache
def _survivors() -> tuple[Floats, Floats]:
    """At each month of age, male then female, and the change over it. Built once, not timed."""
    by_age = [np.concatenate([[1], np.cumprod(1 - _rates(sex))]) for sex in SEXES]
    months = np.arange(_MONTHS) / 12
    living = np.concatenate([np.interp(months, np.arange(len(lx)), lx) for lx in by_age])
    return living, np.diff(living, append=0)


class _Lives:
    def __init__(self, ages: Floats, sexes: Any) -> None:
        self.living, self.change = _survivors()
        month = (12 * ages).astype(np.intp)
        self.row, self.part = month + _MONTHS * (sexes == "female"), 12 * ages - month
        self.scale = 1 / (self.living[self.row] + self.part * self.change[self.row])
        self._windows = None
        self.months_left = 121 * 12 - int(month.min())

    def at(self, month: int) -> Floats:
        alive = self.change[month:].take(self.row)
        alive *= self.part
        alive += self.living[month:].take(self.row)
        alive *= self.scale
        return alive

    def matrix(self, rows: slice, months: Any) -> Floats:
        if self._windows is None:
            self._windows = [sliding_window_view(a[1:], len(months)) for a in _survivors()]
        living, alive = (window[self.row[rows]] for window in self._windows)
        alive *= self.part[rows, None]
        alive += living
        alive *= self.scale[rows, None]
        return alive


def _lives(book: Book) -> list[_Lives]:
    return [_Lives(book[f"age{n}"], book[f"sex{n}"]) for n in ("", "_2") if f"age{n}" in book]


def _share(alive: list[Floats], fraction: Any) -> Floats:
    if len(alive) == 1:
        return alive[0]
    return fraction * (alive[0] + alive[1]) + (1 - 2 * fraction) * (alive[0] * alive[1])


class _Annuities(heavylight.Model):
    """A step for each month. It adds to a total, since a returned array would stay cached."""

    def paid(self, t: int) -> float:
        if t > 0:
            share = _share([life.at(t) for life in self.lives], self.fraction)
            if t <= self.longest_certain:
                np.maximum(share, t <= self.certain, out=share)
            share *= (1 + RATE) ** (-t / 12) / 12
            self.total += share
        return 0.0


def heavylight_factors(book: Book) -> Floats:
    lives, certain = _lives(book), 12 * book["certain_years"]
    model = _Annuities(
        lives=lives,
        certain=certain,
        longest_certain=certain.max(),
        fraction=book.get("survivor_fraction"),
        total=np.zeros(len(certain)),
    )
    model.RunModel(max(life.months_left for life in lives) + 1)
    return model.total


def numpy_factors(book: Book) -> Floats:
    """A contracts-by-months matrix, 64 rows at a time so that it stays in cache."""
    lives = _lives(book)
    months = np.arange(1, max(life.months_left for life in lives) + 1)
    discount, factors = (1 + RATE) ** (-months / 12) / 12, np.empty(len(book["age"]))
    certain = 12 * book["certain_years"]
    longest = certain.max()
    for start in range(0, len(factors), 64):
        rows = slice(start, start + 64)
        fraction = book["survivor_fraction"][rows, None] if len(lives) == 2 else None
        share = _share([life.matrix(rows, months) for life in lives], fraction)
        share[:, :longest][months[:longest] <= certain[rows, None]] = 1
        factors[rows] = share @ discount
    return factors


@cache
def _actuarialmath(sex: str) -> tuple[Any, Any]:
    from actuarialmath import UDD, LifeTable

    life = LifeTable(udd=True).set_interest(i=RATE)
    life.set_table(q=dict(enumerate(_rates(sex).tolist())))
    return life, UDD(m=12, life=life)


def actuarialmath_factors(book: Book) -> Floats:
    """One life a call, at the nearest whole age: it takes no other."""
    factors = []
    columns = (np.round(book["age"]).astype(int), book["sex"], book["certain_years"])
    for age, sex, years in zip(*(column.tolist() for column in columns), strict=True):
        life, monthly = _actuarialmath(sex)
        certain = life.interest.annuity(t=years, m=12, due=False) if years else 0.0
        later = monthly.whole_life_annuity(age + years) - 1 / 12
        factors.append(certain + life.E_x(age, t=years) * later)
    return np.array(factors)
