"""What a book of policies is expected to pay out in each year."""

import math

import numpy as np

from annuitas.compiler import compiled, inlined
from annuitas.engine.arrays import SAME_TIME, Floats, Records
from annuitas.engine.mortality.survival import MAX_HORIZON
from annuitas.engine.pricing.records import FLOW_COLUMNS, flows_in
from annuitas.engine.pricing.walk import walk

YEARS = int(MAX_HORIZON) + 4
# No interest, and a knot at each anniversary, where a continuous income's quadrature then breaks.
_UNDISCOUNTED = np.array([(year, 0.0, 0.0) for year in range(YEARS)])
_ROWS = 24_000  # the pricing kernel's, and those that the knots add


def outgo_by_year(policies: Records, incomes: Floats, models: Records) -> Floats:
    """Shape (YEARS,): entry y is for times over y - 1 and up to y.

    Each POLICY with an income above 0 must be one that `value_policies` priced.
    """
    outgo = np.zeros(YEARS)
    _add_all(policies, incomes, models, _UNDISCOUNTED, np.empty((FLOW_COLUMNS, _ROWS)), outgo)
    return outgo


@compiled
def _add_all(
    policies: Records, incomes: Floats, models: Records, knots: Floats, work: Floats, outgo: Floats
) -> None:
    flows = flows_in(work)
    for index in range(len(policies)):
        if incomes[index] > 0:
            for row in range(walk(policies[index], models, knots, flows)[2]):
                expected = flows.amount[row] * flows.share[row]
                expected += flows.benefit[row] * flows.benefit_chance[row]
                outgo[_year_of(flows.time[row])] += incomes[index] * expected


@inlined
def _year_of(time: float) -> int:
    return math.ceil(time - SAME_TIME)
