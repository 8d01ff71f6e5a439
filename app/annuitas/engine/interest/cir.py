"""The Cox-Ingersoll-Ross process: dr = speed (mean - r) dt + volatility sqrt(r) dB."""

from typing import NamedTuple

import numpy as np

from annuitas.engine.arrays import Floats


class Transition(NamedTuple):
    """The next rate is `scale` x a noncentral chi-square of noncentrality r x decay / scale."""

    scale: Floats
    degrees: float
    decay: Floats


class Cir(NamedTuple):
    mean: float
    speed: float
    volatility: float

    def transition(self, years: Floats) -> Transition:
        """Exact over a step of any length. It needs a speed and a volatility above 0."""
        scale = -(self.volatility**2) * np.expm1(-self.speed * years) / (4 * self.speed)
        degrees = 4 * self.speed * self.mean / self.volatility**2
        return Transition(scale, degrees, np.exp(-self.speed * years))
