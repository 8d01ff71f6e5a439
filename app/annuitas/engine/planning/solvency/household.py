"""Who is alive in each year of a plan, as a Markov chain."""

import math
from typing import NamedTuple

import numpy as np

from annuitas.engine.arrays import Floats
from annuitas.engine.mortality.lives import Lives

BOTH, FIRST, SECOND = range(3)  # a couple's states; one life has only the state 0
_OUTLIVED = 1e-9  # a plan ends when the chance that anyone is alive falls under this
_IMPOSSIBLE = 1e-12  # a state's chance, under which its moves would be rounding error


class Household(NamedTuple):
    alive: Floats  # (years, states): the chance of each state at the start of the year
    moves: Floats  # (years, from, to): the chance of each state a year later
    deaths: Floats  # (years, states): the chance that the last life dies within the year

    @property
    def years(self) -> int:
        return len(self.alive)

    @property
    def is_couple(self) -> bool:
        return bool(self.alive.shape[1] > 1)

    def by_state(self, first_alone: float, second_alone: float) -> Floats:
        """A share for each state, which is 1 while nobody has died."""
        return np.array([1.0, first_alone, second_alone] if self.is_couple else [1.0])

    def last_deaths(self) -> Floats:
        """The chance, seen from today, that the last death falls in each year."""
        return np.asarray((self.alive * self.deaths).sum(axis=1))


def household_of(lives: Lives) -> Household:
    survival = lives.survival(np.arange(math.ceil(lives.horizon()) + 2.0))
    years = int(np.count_nonzero(survival.either >= _OUTLIVED))
    first, second, both = (chances[: years + 1] for chances in survival[:3])
    if len(lives.members) == 1:
        alive, moving = first[:-1, None], first[1:, None, None].copy()
    else:
        alive = np.column_stack([both, first - both, second - both])[:-1]
        first_goes_on = lives.both_alive(first[1:], second[:-1])
        second_goes_on = lives.both_alive(first[:-1], second[1:])
        moving = np.zeros((years, 3, 3))
        moving[:, BOTH, BOTH] = both[1:]
        moving[:, BOTH, FIRST] = first_goes_on - both[1:]
        moving[:, BOTH, SECOND] = second_goes_on - both[1:]
        moving[:, FIRST, FIRST] = first[1:] - first_goes_on
        moving[:, SECOND, SECOND] = second[1:] - second_goes_on

    possible = alive >= _IMPOSSIBLE
    moves = np.maximum(moving, 0) / np.where(possible, alive, np.inf)[:, :, None]
    moves[:-1] *= possible[1:, None, :]
    moves[-1] = 0
    moves /= np.maximum(moves.sum(axis=2, keepdims=True), 1)
    return Household(np.where(possible, alive, 0.0), moves, np.maximum(1 - moves.sum(axis=2), 0))
