"""The one kernel behind a price, a batch, a rate sheet and a book."""

import threading

import numpy as np

from annuitas.compiler import compiled, inlined, inner
from annuitas.engine.arrays import MAX_AGE, Floats, Ints, Record, Records
from annuitas.engine.interest.curve import Curve
from annuitas.engine.mortality.models import COHORT_YEARS
from annuitas.engine.mortality.survival import (
    LAW,
    MAX_HORIZON,
    NOBODY,
    fill_survival,
    horizon,
)
from annuitas.engine.pricing.by_years import (
    fill_totals,
    goes_by_years,
    one_life,
    payments_needed,
    same_payments,
    two_lives,
    years_left,
)
from annuitas.engine.pricing.records import (
    AGE_NOT_COVERED,
    FLOW_COLUMNS,
    PRICED,
    VALUE,
    Flows,
    flows_in,
    share_paid,
    vesting_time,
)
from annuitas.engine.pricing.schedule import payments_in
from annuitas.engine.pricing.walk import moments, walk

_MAX_ROWS = 20_000  # monthly payments need 6,300 at most; a quadrature checks for itself


class Scratch(threading.local):
    """Room for the kernel to work in, so that it allocates nothing. Each thread has its own."""

    def __init__(self) -> None:
        self.work = np.empty((FLOW_COLUMNS, _MAX_ROWS))
        self.totals = np.empty((12 * COHORT_YEARS + 2, 4))


SCRATCH = Scratch()


def value_policies(policies: Records, models: Records, curve: Curve) -> Records:
    """The VALUE of each POLICY. No policy's figures depend on which others come with it."""
    values, order = np.empty(len(policies), VALUE), payment_order(policies)
    _value_all(policies, order, models, curve.segments, SCRATCH.work, SCRATCH.totals, values)
    return values


def payment_order(policies: Records) -> Ints:
    """An order in which policies that can share running totals come together."""
    if len(policies) > 2:
        keys = np.empty(len(policies))
        if _fill_payment_keys(policies, keys):
            return np.argsort(keys)
    return np.arange(len(policies))


@compiled
def _fill_payment_keys(policies: Records, keys: Floats) -> bool:
    """Give policies that can share running totals the same key. True if the keys differ."""
    differ = False
    for index in range(len(policies)):
        terms = policies[index].terms
        kind = 4 * terms.frequency + 2 * terms.in_advance + terms.simple_increase
        key = 1000.0 * kind + terms.deferral_years + np.pi * terms.increase_offset
        keys[index] = key + np.e * terms.increase_rate
        differ |= keys[index] != keys[0]
    return differ


@compiled
def _value_all(
    policies: Records,
    order: Ints,
    models: Records,
    segments: Floats,
    work: Floats,
    totals: Floats,
    values: Records,
) -> None:
    flows = flows_in(work)
    totalled, totalled_count = 0, -1  # whose payments are in `totals`, and how many
    for index in order:
        policy, out = policies[index], values[index]
        out.factor = out.duration = out.closed_share[0] = out.closed_share[1] = 0.0
        out.status, out.premium_years = PRICED, policy.premium.years
        if not (_is_covered(models, policy.first) and _is_covered(models, policy.second)):
            out.status = AGE_NOT_COVERED
            continue
        if goes_by_years(policy, models):
            count = payments_needed(policy, models)
            if count > totalled_count or not same_payments(policy.terms, policies[totalled].terms):
                fill_totals(policy.terms, segments, count, flows, totals)
                totalled, totalled_count = index, count
            value, by_time = _by_years(policy, models, totals, count, flows)
        else:
            out.status, _, rows, out.premium_years = walk(policy, models, segments, flows)
            if out.status != PRICED:
                continue
            value, by_time, _ = moments(flows, rows)
        if value > 0:
            out.factor, out.duration = value, max(by_time / value, 0.0)
        out.closed_share[0] = _closed_share(models, policy.first, flows)
        out.closed_share[1] = _closed_share(models, policy.second, flows)


@inlined
def _is_covered(models: Records, life: Record) -> bool:
    if life.model == NOBODY:
        return True
    if not 0 <= life.age < MAX_AGE + 1:
        return False
    if models[life.model].kind == LAW:
        return horizon(models, life) < MAX_HORIZON
    return years_left(models, life) > 0


@inlined
def _by_years(
    policy: Record, models: Records, totals: Floats, count: int, flows: Flows
) -> tuple[float, float]:
    certain = min(payments_in(policy.terms, policy.terms.certain_years), count)
    if policy.second.model == NOBODY:
        value, by_time = one_life(policy, models, totals, certain, count)
        first_alone = share_paid(policy, 1.0, 0.0, 0.0)
        value, by_time = first_alone * value, first_alone * by_time
    else:
        value, by_time = two_lives(policy, models, totals, certain, count)
    vested, vests = 1.0, vesting_time(policy)
    if certain and vests > 0:
        first = alive_at(models, policy.first, vests, flows)
        second = alive_at(models, policy.second, vests, flows)
        vested = share_paid(policy, first, second, first * second)
    return value + vested * totals[certain, 0], by_time + vested * totals[certain, 1]


@inlined
def _closed_share(models: Records, life: Record, flows: Flows) -> float:
    if life.model == NOBODY or models[life.model].closed_age == np.inf:
        return 0.0
    return alive_at(models, life, max(models[life.model].closed_age - life.age, 0.0), flows)


@inner
def alive_at(models: Records, life: Record, time: float, flows: Flows) -> float:
    """Survival to one time. It overwrites the first row of `flows`."""
    flows.time[0] = time
    fill_survival(models, life, flows.time[:1], flows.first, flows.first_dying)
    return float(flows.first[0])
