"""The short way to value the commonest policies: a year of payments in one step.

Under uniform deaths, survival runs in a straight line between birthdays, and ends at 0. So it is
the sum, over the birthdays b still to come, of bend(b) x (t - b), where bend(b) is the rise at b in
the rate at which it falls. A birthday's part in the value then takes only the sums of c, c t, c t^2
and c t^3 over the payments before it, where c is a payment discounted. Running totals of those hold
for any ages, and policies with the same dates and increases share them.
"""

import math

from numpy import uint64

from annuitas.compiler import inlined, inner
from annuitas.engine.arrays import Floats, Record, Records
from annuitas.engine.interest.curve import fill_discount
from annuitas.engine.mortality.survival import NOBODY, UDD, multiplier_of, scaled
from annuitas.engine.pricing.contract import CONTINUOUS
from annuitas.engine.pricing.records import Flows, shares_alone
from annuitas.engine.pricing.schedule import fill_payments, first_time, payments_in
from annuitas.engine.pricing.walk import has_death_benefit


@inlined
def goes_by_years(policy: Record, models: Records) -> bool:
    terms, first, second = policy.terms, policy.first, policy.second
    if terms.frequency == CONTINUOUS or has_death_benefit(policy) or terms.bought_later:
        return False
    if terms.simple_increase and terms.increase_rate < 0:  # the walk looks for negative payments
        return False
    if first.model == NOBODY or models[first.model].kind != UDD:
        return False
    return bool(second.model == NOBODY or (models[second.model].kind == UDD and policy.theta == 0))


@inlined
def same_payments(terms: Record, other: Record) -> bool:
    return bool(
        terms.frequency == other.frequency
        and terms.in_advance == other.in_advance
        and terms.deferral_years == other.deferral_years
        and terms.increase_rate == other.increase_rate
        and terms.increase_offset == other.increase_offset
        and terms.simple_increase == other.simple_increase
    )


@inlined
def years_left(models: Records, life: Record) -> int:
    return 0 if life.model == NOBODY else int(models[life.model].years[int(life.age)])


@inlined
def payments_needed(policy: Record, models: Records) -> int:
    terms = policy.terms
    years = max(years_left(models, policy.first), years_left(models, policy.second))
    for_life = int((years - terms.deferral_years) * terms.frequency) + 1
    most = max(for_life, payments_in(terms, terms.certain_years))
    return min(most, payments_in(terms, terms.term_years))


@inner
def fill_totals(terms: Record, segments: Floats, count: int, flows: Flows, totals: Floats) -> None:
    """totals[k, p] is the sum of c t^p over the payments before k, for k up to `count`."""
    times = flows.time[:count]
    fill_payments(terms, times, flows.amount)
    fill_discount(segments, times, flows.discount)
    s0 = s1 = s2 = s3 = 0.0
    totals[0, 0] = totals[0, 1] = totals[0, 2] = totals[0, 3] = 0.0
    for k in range(count):
        time, value = times[k], flows.amount[k] * flows.discount[k]
        totals[k + 1, 0] = s0 = s0 + value
        totals[k + 1, 1] = s1 = s1 + value * time
        totals[k + 1, 2] = s2 = s2 + value * time * time
        totals[k + 1, 3] = s3 = s3 + value * time * time * time


@inlined
def _first_birthday(terms: Record, life: Record) -> int:
    """The index of the first payment on or after the next birthday; it may be negative."""
    wait: float = int(life.age) + 1 - life.age - first_time(terms)
    return math.ceil(wait * float(terms.frequency))


@inlined
def _kink(
    totals: Floats, begin: int, end: int, edge: int, birthday: float
) -> tuple[float, float, float]:
    """Sums of c t^p (t - birthday), over those of payments `begin` to `end` that precede `edge`."""
    # Unsigned, so that numba skips its test for negative indexes.
    low, high = uint64(begin), uint64(min(max(edge, begin), end))
    s0, s1 = totals[high, 0] - totals[low, 0], totals[high, 1] - totals[low, 1]
    s2, s3 = totals[high, 2] - totals[low, 2], totals[high, 3] - totals[low, 3]
    return s1 - birthday * s0, s2 - birthday * s1, s3 - birthday * s2


@inlined
def _start(models: Records, life: Record) -> tuple[Floats, float, float, float, float]:
    """Rates and multiplier; the next birthday's time; survival's fall until it, and level at it."""
    rates, multiplier = models[life.model].q[int(life.age)], multiplier_of(models, life)
    q, birthday = scaled(rates[0], multiplier), int(life.age) + 1 - life.age
    scale = 1 / (1 - (1 - birthday) * q)
    return rates, multiplier, birthday, q * scale, (1 - q) * scale


@inner
def one_life(
    policy: Record, models: Records, totals: Floats, begin: int, end: int
) -> tuple[float, float]:
    """The value of payments `begin` to `end` while the first life lives, and that times t."""
    rates, multiplier, birthday, slope, alive = _start(models, policy.first)
    edge, frequency = _first_birthday(policy.terms, policy.first), policy.terms.frequency
    value = by_time = 0.0
    for year in range(years_left(models, policy.first)):
        q = scaled(rates[uint64(year + 1)], multiplier)
        bend, slope = alive * q - slope, alive * q
        u0, u1, _ = _kink(totals, begin, end, edge, birthday)
        value += bend * u0
        by_time += bend * u1
        alive, birthday, edge = alive * (1 - q), birthday + 1, edge + frequency
    return value, by_time


@inner
def two_lives(
    policy: Record, models: Records, totals: Floats, begin: int, end: int
) -> tuple[float, float]:
    """As `one_life`, for the share that a couple is paid.

    That share is linear in either life's survival, with a weight that is linear in the other's.
    """
    terms, one, two = policy.terms, policy.first, policy.second
    alone_1, alone_2 = shares_alone(policy)
    if one.age - int(one.age) < two.age - int(two.age):  # let `one` have the next birthday
        one, two, alone_1, alone_2 = two, one, alone_2, alone_1
    joint, frequency = 1 - alone_1 - alone_2, terms.frequency
    rates_1, multiplier_1, birthday_1, slope_1, alive_1 = _start(models, one)
    rates_2, multiplier_2, birthday_2, slope_2, alive_2 = _start(models, two)
    edge_1, edge_2 = _first_birthday(terms, one), _first_birthday(terms, two)
    value = by_time = 0.0
    for year in range(max(years_left(models, one), years_left(models, two))):
        q = scaled(rates_1[uint64(year + 1)], multiplier_1)
        bend, slope_1 = alive_1 * q - slope_1, alive_1 * q
        weight, tilt = alone_1 + joint * (alive_2 + slope_2 * birthday_2), joint * slope_2
        u0, u1, u2 = _kink(totals, begin, end, edge_1, birthday_1)
        value += bend * (weight * u0 - tilt * u1)
        by_time += bend * (weight * u1 - tilt * u2)
        alive_1, birthday_1, edge_1 = alive_1 * (1 - q), birthday_1 + 1, edge_1 + frequency

        q = scaled(rates_2[uint64(year + 1)], multiplier_2)
        bend, slope_2 = alive_2 * q - slope_2, alive_2 * q
        weight, tilt = alone_2 + joint * (alive_1 + slope_1 * birthday_1), joint * slope_1
        u0, u1, u2 = _kink(totals, begin, end, edge_2, birthday_2)
        value += bend * (weight * u0 - tilt * u1)
        by_time += bend * (weight * u1 - tilt * u2)
        alive_2, birthday_2, edge_2 = alive_2 * (1 - q), birthday_2 + 1, edge_2 + frequency
    return value, by_time
