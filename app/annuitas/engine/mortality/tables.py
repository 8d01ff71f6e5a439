"""Mortality tables and improvement scales, as their publishers give them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from annuitas.engine.arrays import Floats

TableSex: TypeAlias = Literal["male", "female", "unisex"]
MAX_TABLE_AGE = 150  # some publishers carry their rates past any age that a life may have


@dataclass(frozen=True, slots=True, eq=False)
class SelectRates:
    first_age: int  # at selection
    q: Floats  # (ages at selection, years since); NaN pads a row that ends early


@dataclass(frozen=True, slots=True, eq=False)
class Rates:
    """One sex's chance of dying within a year, by whole age."""

    first_age: int
    q: Floats  # ultimate, (ages,)
    select: SelectRates | None = None

    @property
    def last_age(self) -> int:
        return self.first_age + len(self.q) - 1


@dataclass(frozen=True, slots=True, eq=False)
class MortalityTable:
    rates: Mapping[TableSex, Rates]
    base_year: int | None = None
    source: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class ScaleRates:
    """One sex's yearly fall in q. The rate of year Y takes q from Y - 1 to Y."""

    first_age: int
    first_year: int | None  # None for a scale by age alone, which has one column
    rates: Floats  # (ages, years)


@dataclass(frozen=True, slots=True, eq=False)
class ImprovementScale:
    rates: Mapping[TableSex, ScaleRates]
    source: str | None = None
