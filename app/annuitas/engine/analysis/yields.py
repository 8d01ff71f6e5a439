"""The flat rate at which some payments are worth a given sum."""

import math

import numpy as np

from annuitas.compiler import compiled
from annuitas.engine.arrays import SAME_TIME, Floats


def implied_force(
    times: Floats, amounts: Floats, target: float, guess: float = 0.0
) -> float | None:
    """The continuous rate at which `amounts` at `times`, none negative, are worth `target`.

    None where there is no such rate: nothing is paid after time 0, or what is paid at time 0
    reaches the target already. The rate has no bounds, so `exp` of it may overflow.
    """
    times, amounts = np.ascontiguousarray(times, float), np.ascontiguousarray(amounts, float)
    force = _solve(times, amounts, float(target), float(guess))
    return None if math.isnan(force) else force


@compiled
def _solve(times: Floats, amounts: Floats, target: float, force: float) -> float:
    """Newton's method on the log of the value, which is convex, so any start leads to the root."""
    first, last, owed = np.inf, 0.0, target
    for k in range(len(times)):
        if times[k] <= SAME_TIME:
            owed -= amounts[k]
        elif amounts[k] > 0:
            first, last = min(first, times[k]), max(last, times[k])
    if last == 0 or owed <= 1e-14 * abs(target):
        return np.nan
    for _ in range(200):
        origin = first if force > 0 else last  # seen from here, no factor is above 1
        value = by_time = 0.0
        for k in range(len(times)):
            if times[k] > SAME_TIME and amounts[k] > 0:
                present = amounts[k] * math.exp(-force * (times[k] - origin))
                value, by_time = value + present, by_time + present * times[k]
        step = (math.log(value) - force * origin - math.log(owed)) * (value / by_time)
        force += step
        if abs(step) * last < 1e-7 or abs(step) < 1e-13 * abs(force):  # the next is its square
            break
    return force
