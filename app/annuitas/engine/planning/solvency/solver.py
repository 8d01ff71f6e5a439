"""Solves budgets, on grids that are halved until the answer settles."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from annuitas.engine.arrays import Floats
from annuitas.engine.planning.solvency.backward import FREE, Policy, Programme, invest, solve
from annuitas.engine.planning.solvency.grid import Grid, Span, band_length, grid_of
from annuitas.engine.planning.solvency.opening import SureYear, opening
from annuitas.engine.planning.solvency.plan import Budget, Plan
from annuitas.errors import InputError

COARSEST_STEP = 0.05
PATIENCE = 0.5  # seconds: the most that one finer grid may cost
_FINEST_STEP = COARSEST_STEP / 128
_SETTLED_SOLVENCY, _SETTLED_BEQUEST = 0.0005, 0.005  # the second is relative
_CHEAP, _FREE = 0.03, 0.005  # seconds
_WIDEST_SPAN = 150.0  # in log wealth, which keeps every product finite
_MOST_CELLS = 1e7  # years x states x nodes

# Measured, in seconds on one ordinary core.
_PER_WEIGHT, _PER_NODE, _PER_SOLVE, _PER_SURE_YEAR = 1e-10, 4e-8, 4e-4, 5e-5


class Outcome(NamedTuple):
    budget: Budget
    solvency: float
    bequest: float  # expected present value, with what the annuity owes heirs
    fund: int  # to hold now
    plan: Plan  # that was followed
    step: float
    solvency_doubt: float = 0.0  # mostly, the change on the last halving of the step
    bequest_doubt: float = 0.0

    @property
    def settled(self) -> bool:
        scale = self.bequest + 0.01 * self.budget.wealth
        return (
            self.solvency_doubt <= _SETTLED_SOLVENCY
            and self.bequest_doubt <= _SETTLED_BEQUEST * scale + self.budget.slack
        )


class Solved(NamedTuple):
    grid: Grid
    programme: Programme
    values: Floats  # at the end of the first year with any risk
    policy: Policy


class Family:
    """Budgets whose flows are multiples of one another, and so share each backward pass."""

    def __init__(self, plan: Plan, budgets: Sequence[Budget]) -> None:
        self.plan, self.budgets = plan, budgets
        self._funds = tuple(plan.funds[index] for index in plan.by_mean)
        self._flows = budgets[0].flows / budgets[0].unit
        self._rows = np.count_nonzero(plan.household.alive[plan.sure_years :])

    def seconds(self, step: float) -> float:
        """An estimate of one backward pass."""
        lengths = [band_length(fund, step) for fund in self._funds]
        weights = 3 * max(lengths) + (sum(lengths) if self.plan.held is None else 0)
        nodes = (self._span.high - self._span.low) / step
        row = _PER_WEIGHT * nodes * weights + _PER_NODE * (nodes + max(lengths))
        return _PER_SOLVE + self._rows * row

    def rough_seconds(self) -> float:
        followed = (
            _PER_SURE_YEAR * (self.plan.sure_years + 2) * len(self.budgets) * self._flows.shape[1]
        )
        return float(followed + self.seconds(self.first_step))

    def settled_seconds(self, patience: float) -> float:
        """The most that `settle` can take."""
        seconds = self.rough_seconds()
        if self._rows:
            seconds += 1.5 * max(self.seconds(self._settling_step / 2), patience)
        if self._riskless is not None:
            seconds += 4 * _PER_SURE_YEAR * self.plan.household.years * len(self.budgets)
        return seconds

    @cached_property
    def first_step(self) -> float:
        """A grid blurs a fund calmer than its step, so start finer while that costs little."""
        step, calmest = COARSEST_STEP, min(fund.volatility for fund in self._funds)
        while step > max(1.5 * calmest, 4 * _FINEST_STEP) and self.seconds(step / 4) < _CHEAP:
            step /= 2
        return step

    @cached_property
    def _settling_step(self) -> float:
        """Two coarse grids can agree by chance, chiefly where bills all but end in some year."""
        step, bills = self.first_step, np.maximum(-self._flows, 0)
        goes_on = self.plan.household.alive[1:] > 0
        abrupt = (goes_on & (bills[1:] < bills[:-1] / 2)).any()
        if abrupt:
            step = min(step, COARSEST_STEP / 2)
        while step > COARSEST_STEP / 4 and self.seconds(step / 4) < _FREE:
            step /= 2
        return step

    def settle(self, patience: float = PATIENCE) -> list[Outcome]:
        step = self._settling_step
        outcomes = self.on_grid(step)
        unsettled = list(range(len(outcomes))) if self._rows else []
        while unsettled and (step == self._settling_step or self._affords(step / 2, patience)):
            step /= 2
            for index, finer in zip(unsettled, self.on_grid(step, unsettled), strict=True):
                outcomes[index] = finer._replace(
                    solvency_doubt=abs(finer.solvency - outcomes[index].solvency),
                    bequest_doubt=abs(finer.bequest - outcomes[index].bequest),
                )
            unsettled = [index for index in unsettled if not outcomes[index].settled]
        return self._or_riskless(outcomes)

    def on_grid(self, step: float, which: Sequence[int] | None = None) -> list[Outcome]:
        solved = self.solve(step) if self._rows else None
        indexes = range(len(self.budgets)) if which is None else which
        return [self._read(solved, index, step) for index in indexes]

    def solve(self, step: float, keep_policy: bool = False) -> Solved:
        plan, years = self.plan, self.plan.household.years
        held = [FREE] * years if plan.held is None else list(map(plan.by_mean.index, plan.held))
        weights = plan.weight(self.budgets[0]) * plan.discount ** np.arange(float(years))
        programme = Programme(
            plan.household, self._flows, np.array(held), weights, plan.discount, plan.sure_years
        )
        grid = grid_of(self._funds, self._span, step)
        return Solved(grid, programme, *solve(grid, programme, keep_policy))

    def _read(self, solved: Solved | None, index: int, step: float) -> Outcome:
        plan, budget, year = self.plan, self.budgets[index], self.plan.sure_years
        ruin, start = self._openings[index]
        bequest, band = start.bequest + budget.purchase.owed_to_heirs, 0
        if solved is not None:
            grid, programme, values, policy = solved
            held, weight = programme.held[year], programme.weights[year]
            band = policy.funds[0, 0, 0]
            for state, wealth, chance in zip(*(part.tolist() for part in start[:3]), strict=True):
                best, risk, left = invest(grid, values[state], wealth / budget.unit, held, weight)
                ruin += chance * risk
                bequest += chance * left * budget.unit * plan.discount**year
                band = best if wealth else band
        fund = plan.by_mean[band] if plan.held is None else plan.held[0]
        return Outcome(budget, min(max(1 - ruin, 0.0), 1.0), max(bequest, 0.0), fund, plan, step)

    @cached_property
    def _openings(self) -> list[tuple[float, SureYear]]:
        """Each budget's chance of ruin before any risk is taken, and where it then stands."""
        openings = []
        for budget in self.budgets:
            years = list(opening(self.plan, budget))
            openings.append((sum(year.ruined for year in years), years[-1]))
        return openings

    def _affords(self, step: float, patience: float) -> bool:
        cells = self._flows.size * (self._span.high - self._span.low) / step
        return step >= _FINEST_STEP and cells <= _MOST_CELLS and self.seconds(step) <= patience

    @cached_property
    def _span(self) -> Span:
        """From well under any flow or starting wealth, to above all likely wealth and any risk."""
        sizes = np.abs(self._flows[self._flows != 0])
        starts = [
            max(budget.wealth + budget.flows[0, 0], budget.slack) / budget.unit
            for budget in self.budgets
        ]
        real = [
            budget.wealth / budget.unit for budget in self.budgets if budget.wealth > budget.slack
        ]
        lowest = min(sizes.min(initial=np.inf) / 50, min(real, default=1.0) / 1000)
        years = np.arange(self.plan.household.years + 1.0)
        drifts, volatilities = np.array([(f.drift, f.volatility) for f in self._funds]).T[..., None]
        luck = (drifts * years + 4 * volatilities * np.sqrt(years)).max()
        saved = max(starts) + np.maximum(self._flows[1:], 0).max(axis=1, initial=0).sum()
        highest = max(math.log(saved) + luck, math.log(20 * np.abs(self._flows).max(1).sum() + 1))
        if self._rows and highest - math.log(lowest) > _WIDEST_SPAN:
            raise InputError(
                f"Over {len(years) - 1} years this plan's amounts range across more than "
                f"{_WIDEST_SPAN / math.log(10):.0f} powers of ten. Check the means, the growth "
                "rates and the mortality.",
                "/portfolios",
            )
        return Span(math.log(lowest), highest + 1)

    @cached_property
    def _riskless(self) -> int | None:
        """The best fund with no risk, where there is also a choice of others and a bill to pay."""
        if self.plan.held is not None or not (self._flows[1:] < 0).any():
            return None
        return next((i for i in self.plan.by_mean if not self.plan.funds[i].volatility), None)

    def _or_riskless(self, outcomes: list[Outcome]) -> list[Outcome]:
        """No grid can see that wealth is just enough to pay every bill without taking any risk."""
        if self._riskless is None:
            return outcomes
        last_bill = int(np.flatnonzero((self._flows < 0).any(axis=1))[-1])
        strategy = (self._riskless,) * last_bill + self.plan.by_mean[:1]
        safely = replace(self.plan, strategy=strategy)

        def score(outcome: Outcome) -> float:
            budget = outcome.budget
            return outcome.solvency + self.plan.weight(budget) * outcome.bequest / budget.unit

        nudged = [o.budget._replace(wealth=o.budget.wealth * (1 + 2 * o.step)) for o in outcomes]
        exact = Family(safely, [*self.budgets, *nudged]).on_grid(COARSEST_STEP / 4)
        better = []
        for free, safe, nearly in zip(outcomes, exact, exact[len(outcomes) :], strict=False):
            best = max(free, safe, key=score)
            # Nor can it see that wealth is just too little, however still its answer seems.
            doubt = max(free.solvency_doubt * (safe.solvency < 1), nearly.solvency - best.solvency)
            better.append(best._replace(solvency_doubt=doubt))
        return better


class Batch:
    """Any budgets of one plan, sorted into families."""

    def __init__(self, plan: Plan, budgets: Sequence[Budget]) -> None:
        places: dict[bytes, list[int]] = {}
        for index, budget in enumerate(budgets):
            shape = np.append(budget.flows / budget.unit, plan.weight(budget))
            mantissas, exponents = np.frexp(shape)  # single precision, but of any size
            key = mantissas.astype(np.float32).tobytes() + exponents.tobytes()
            places.setdefault(key, []).append(index)
        self._order = np.argsort([index for indexes in places.values() for index in indexes])
        self.families = [Family(plan, [budgets[i] for i in indexes]) for indexes in places.values()]
        self._patience = min(PATIENCE, 4.0 / len(self.families))

    def seconds(self) -> float:
        return sum(family.settled_seconds(self._patience) for family in self.families)

    def settle(self) -> list[Outcome]:
        return self._in_order([family.settle(self._patience) for family in self.families])

    def on_grid(self, step: float | None = None) -> list[Outcome]:
        """With no halving. Each family's first step is good enough to compare choices."""
        return self._in_order([each.on_grid(step or each.first_step) for each in self.families])

    def _in_order(self, by_family: list[list[Outcome]]) -> list[Outcome]:
        outcomes = [outcome for family in by_family for outcome in family]
        return [outcomes[place] for place in self._order]
