"""The short way to value the commonest policies: a year of payments in one step.

Under uniform deaths a life's survival is linear in time between birthdays, and two independent
lives' is quadratic. So the payments of such a span are worth a few multiples of the sums of
c, c t, c t^2 and c t^3 over it, where c is a payment discounted. Running totals of those hold for
any ages, and policies with the same dates and increases share them.
"""

import math

from numpy import uint64

from annuitas.compiler import compiled, inlined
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


@compiled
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


@compiled
def one_life(
    policy: Record, models: Records, totals: Floats, begin: int, end: int
) -> tuple[float, float]:
    """The value of payments `begin` to `end` while the first life lives, and that times t."""
    life, frequency = policy.first, policy.terms.frequency
    whole, multiplier = int(life.age), multiplier_of(models, life)
    rates = models[life.model].q[whole]
    birthday = whole - life.age  # the time of the last one
    alive = 1 / (1 + birthday * scaled(rates[0], multiplier))
    edge, low = _first_birthday(policy.terms, life), begin
    value = by_time = 0.0
    for year in range(years_left(models, life)):
        q = scaled(rates[year], multiplier)
        slope = alive * q
        level = alive + slope * birthday  # survival = level - slope t
        high = min(max(edge, begin), end)
        s0, s1, s2, _ = _between(totals, low, high)
        value += level * s0 - slope * s1
        by_time += level * s1 - slope * s2
        alive, birthday, edge, low = alive * (1 - q), birthday + 1, edge + frequency, high
    return value, by_time


@compiled
def two_lives(
    policy: Record, models: Records, totals: Floats, begin: int, end: int
) -> tuple[float, float]:
    """As `one_life`, for the share that a couple is paid. Each year has two spans."""
    terms, one, two = policy.terms, policy.first, policy.second
    alone_1, alone_2 = shares_alone(policy)
    if one.age - int(one.age) < two.age - int(two.age):  # let `one` have the next birthday
        one, two, alone_1, alone_2 = two, one, alone_2, alone_1
    joint = 1 - alone_1 - alone_2
    rates_1, rates_2 = models[one.model].q[int(one.age)], models[two.model].q[int(two.age)]
    multiplier_1, multiplier_2 = multiplier_of(models, one), multiplier_of(models, two)
    birthday_1, birthday_2 = int(one.age) - one.age, int(two.age) - two.age
    q_1, q_2 = scaled(rates_1[0], multiplier_1), scaled(rates_2[0], multiplier_2)
    alive_1, alive_2 = 1 / (1 + birthday_1 * q_1), 1 / (1 + birthday_2 * q_2)
    slope_1 = alive_1 * q_1
    level_1 = alive_1 + slope_1 * birthday_1
    edge_1, edge_2, low = _first_birthday(terms, one), _first_birthday(terms, two), begin
    value = by_time = 0.0
    for year in range(max(years_left(models, one), years_left(models, two))):
        slope_2 = alive_2 * q_2
        level_2 = alive_2 + slope_2 * birthday_2
        # The share paid is (weight - tilt t) x one's survival + alone_2 x two's.
        weight, tilt = alone_1 + joint * level_2, joint * slope_2
        middle, high = min(max(edge_1, begin), end), min(max(edge_2, begin), end)

        early = _times_line(_between(totals, low, middle), level_1, slope_1)
        alive_1, birthday_1 = alive_1 * (1 - q_1), birthday_1 + 1
        q_1 = scaled(rates_1[year + 1], multiplier_1)
        slope_1 = alive_1 * q_1
        level_1 = alive_1 + slope_1 * birthday_1
        late = _times_line(_between(totals, middle, high), level_1, slope_1)
        with_one = (early[0] + late[0], early[1] + late[1], early[2] + late[2])
        with_two = _times_line(_between(totals, low, high), level_2, slope_2)
        value += weight * with_one[0] - tilt * with_one[1] + alone_2 * with_two[0]
        by_time += weight * with_one[1] - tilt * with_one[2] + alone_2 * with_two[1]

        alive_2, birthday_2 = alive_2 * (1 - q_2), birthday_2 + 1
        q_2 = scaled(rates_2[year + 1], multiplier_2)
        edge_1, edge_2, low = edge_1 + terms.frequency, edge_2 + terms.frequency, high
    return value, by_time


@inlined
def _between(totals: Floats, low: int, high: int) -> tuple[float, float, float, float]:
    i, j = uint64(low), uint64(high)  # unsigned, so that numba skips its test for negative indexes
    return (
        totals[j, 0] - totals[i, 0],
        totals[j, 1] - totals[i, 1],
        totals[j, 2] - totals[i, 2],
        totals[j, 3] - totals[i, 3],
    )


@inlined
def _times_line(
    sums: tuple[float, float, float, float], level: float, slope: float
) -> tuple[float, float, float]:
    """Sums of c t^p, with each term multiplied by level - slope t."""
    s0, s1, s2, s3 = sums
    return level * s0 - slope * s1, level * s1 - slope * s2, level * s2 - slope * s3
