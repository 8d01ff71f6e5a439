"""Least squares of a pricing model on quotes, and how firmly the quotes fix its parameters."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from annuitas.engine.arrays import Floats, Ints

_MAX_STEPS = 100
_LEAST_NOISE = 0.3  # about that of rounding a monthly income to a whole unit
_INDISTINCT = 1e-6  # the least singular value of the Jacobian over the greatest, by `doubt`


class Parameter(NamedTuple):
    start: float
    low: float
    high: float
    doubt: float  # a standard error over this leaves it undecided; also its scale in the search


class Calibration(NamedTuple):
    values: Floats
    residuals: Floats  # the model less each quote
    standard_errors: Floats | None  # None if the quotes cannot tell the parameters apart
    converged: bool


def calibrate(
    model: Callable[[Floats], Floats | None],
    parameters: Sequence[Parameter],
    quotes: Floats,
    prices: Ints,
    contracts: int,
) -> Calibration:
    """`model` gives several prices, or None where it has none, which is not so at the start.

    `prices` says which of them each of `quotes` is for. `contracts` counts the different ones,
    since more quotes on the same contract do not average out the model's own error.
    """
    counts = np.bincount(prices)
    means, weights = np.bincount(prices, quotes) / counts, np.sqrt(counts / len(quotes))
    start, low, high, doubt = np.array(parameters).reshape(-1, 4).T

    priced = cache(lambda *values: model(np.array(values)))

    def incomes(values: Floats) -> Floats:
        found = priced(*values.tolist())
        return beyond_reach if found is None else found

    beyond_reach = means + 10 * (np.abs(incomes(start) - means).max() + means)
    if not parameters:
        return Calibration(start, incomes(start)[prices] - quotes, np.empty(0), True)

    def misses(scaled: Floats) -> Floats:
        return np.asarray(weights * (incomes(scaled * doubt) - means))

    # Rate and longevity trade off along a flat valley, hence the tight rules for stopping.
    search = least_squares(
        misses,
        start / doubt,
        bounds=(low / doubt, high / doubt),
        x_scale="jac",
        ftol=1e-8,
        xtol=1e-8,
        gtol=1e-12,
        max_nfev=_MAX_STEPS,
    )
    values = np.clip(search.x * doubt, low, high)
    residuals = incomes(values)[prices] - quotes
    _, sizes, directions = np.linalg.svd(np.asarray(search.jac), full_matrices=False)
    if sizes[-1] <= _INDISTINCT * sizes[0] or sizes[0] < 1e-4:
        return Calibration(values, residuals, None, search.status > 0)
    spare = max(contracts - len(parameters), 1)
    noise = max(math.sqrt(np.mean(residuals**2) / spare), _LEAST_NOISE / math.sqrt(contracts))
    errors = noise * doubt * np.linalg.norm(directions / sizes[:, None], axis=0)
    return Calibration(values, residuals, errors, search.status > 0)
