"""Compiled survival. Every probability of being alive in the product comes from here."""

import math

import numpy as np

from annuitas.compiler import compiled, inlined
from annuitas.engine.arrays import MAX_AGE, Floats, Record, Records
from annuitas.engine.mortality.models import COHORT_YEARS

UDD, CONSTANT_FORCE, LAW = range(3)
MODEL = np.dtype(
    [
        ("kind", "i8"),
        ("multiplier", "f8"),
        ("accident_rate", "f8"),  # a law's three numbers, with the age shift in log_level
        ("log_level", "f8"),
        ("growth", "f8"),
        ("closed_age", "f8"),
        ("years", "i8", (MAX_AGE + 1,)),  # by whole age: rates up to the first q of 1, or 0 if none
        ("q", "f8", (MAX_AGE + 1, COHORT_YEARS)),
    ]
)
LIFE = np.dtype([("model", "i8"), ("age", "f8"), ("multiplier", "f8")])
NOBODY = -1  # the model of a life that is absent or has died

MAX_HORIZON = 400.0  # years
# A law is followed until ln(survival) < -(40 + 0.66 t): negligible even for the fastest increases
# at the most negative interest.
_NEGLIGIBLE_LOG, _FASTEST_GROWTH = 40.0, 0.66


@inlined
def scaled(q: float, multiplier: float) -> float:
    return 1.0 if q >= 1 else min(q * multiplier, 1.0)


@inlined
def multiplier_of(models: Records, life: Record) -> float:
    multiplier: float = models[life.model].multiplier * life.multiplier
    return multiplier


@inlined
def _ageing_force(models: Records, life: Record) -> float:
    """The part of a law's force that grows with age, today."""
    model = models[life.model]
    return multiplier_of(models, life) * math.exp(model.log_level + model.growth * life.age)


@compiled
def horizon(models: Records, life: Record) -> float:
    """Years until survival is 0 or negligible; MAX_HORIZON for a law that takes longer."""
    if life.model == NOBODY:
        return 0.0
    model = models[life.model]
    if model.kind == LAW:
        years, scale = MAX_HORIZON, _ageing_force(models, life) / model.growth
        for _ in range(3):  # each step stays above the root
            needed = _NEGLIGIBLE_LOG + _FASTEST_GROWTH * years
            years = min(years, math.log1p(needed / scale) / model.growth)
        return years
    whole, multiplier, alive, year = int(life.age), multiplier_of(models, life), 1.0, 0
    while alive > 1e-100:
        alive *= 1 - scaled(model.q[whole, year], multiplier)
        year += 1
    return float(whole + year - life.age)


@compiled
def fill_survival(
    models: Records, life: Record, times: Floats, alive: Floats, dying: Floats
) -> None:
    """Fill the chance of being alive, and the density of death, at each of the rising `times`."""
    if life.model == NOBODY:
        for k in range(len(times)):
            alive[k] = dying[k] = 0.0
    elif models[life.model].kind == LAW:
        _follow_law(models, life, times, alive, dying)
    else:
        _follow_table(models, life, times, alive, dying)


@inlined
def _follow_law(models: Records, life: Record, times: Floats, alive: Floats, dying: Floats) -> None:
    growth, ageing = models[life.model].growth, _ageing_force(models, life)
    accident = multiplier_of(models, life) * models[life.model].accident_rate
    for k in range(len(times)):
        rise = ageing * math.expm1(min(growth * times[k], 500.0))
        alive[k] = math.exp(-accident * times[k] - rise / growth)
        dying[k] = alive[k] * (accident + ageing + rise) if alive[k] > 0 else 0.0


@inlined
def _follow_table(
    models: Records, life: Record, times: Floats, alive: Floats, dying: Floats
) -> None:
    model, multiplier = models[life.model], multiplier_of(models, life)
    whole, uniform = int(life.age), model.kind == UDD
    fraction, year = life.age - whole, 0
    q = scaled(model.q[whole, 0], multiplier)
    # Survivors at the last birthday, for each one alive today.
    at_birthday = 1 / (1 - fraction * q) if uniform or q == 1 else (1 - q) ** -fraction
    force, ratio, last_gap = np.nan, 1.0, np.inf
    for k in range(len(times)):
        part = fraction + times[k] - year
        while part >= 1 and at_birthday > 0:
            at_birthday *= 1 - q
            year, part, force = year + 1, part - 1, np.nan
            q = scaled(model.q[whole, year], multiplier)
        if at_birthday == 0:
            alive[k] = dying[k] = 0.0
        elif uniform or q == 1:
            alive[k], dying[k] = at_birthday * (1 - part * q), at_birthday * q
        else:
            if math.isnan(force):
                force, last_gap = -math.log1p(-q), np.inf
                alive[k] = at_birthday * math.exp(-force * part)
            else:
                gap = times[k] - times[k - 1]
                if abs(gap - last_gap) > 1e-13:
                    ratio, last_gap = math.exp(-force * gap), gap
                alive[k] = alive[k - 1] * ratio
            dying[k] = alive[k] * force
        alive[k] = min(alive[k], 1.0)


@inlined
def both_alive(first: float, second: float, theta: float) -> float:
    """Frank's copula of two lives' survival; their product at a theta of 0."""
    if abs(theta) < 1e-12:
        return first * second
    ratio = math.expm1(-theta * first) * math.expm1(-theta * second) / math.expm1(-theta)
    if ratio > -0.5:
        both = -math.log1p(ratio) / theta
    else:  # 1 + ratio would lose its digits
        both = -math.log(_frank_sum(first, second, theta) / math.expm1(-theta)) / theta
    return min(both, first, second)


@inlined
def alive_at_death(dying: float, other: float, theta: float) -> float:
    """The chance that the other life is alive when one dies: the copula's slope in `dying`."""
    if abs(theta) < 1e-12:
        return other
    return math.exp(-theta * dying) * math.expm1(-theta * other) / _frank_sum(dying, other, theta)


@inlined
def _frank_sum(u: float, w: float, theta: float) -> float:
    """expm1(-theta) + expm1(-theta u) expm1(-theta w), as two terms of one sign."""
    first_term = math.exp(-theta * u) * math.expm1(-theta * w)
    return first_term + math.exp(-theta * w) * math.expm1(-theta * (1 - w))


@compiled
def fill_both(first: Floats, second: Floats, theta: float, both: Floats) -> None:
    for k in range(len(both)):
        both[k] = both_alive(first[k], second[k], theta)
