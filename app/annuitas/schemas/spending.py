"""Life-cycle consumption, and annuity equivalent wealth."""

from typing import Annotated, Any

from pydantic import Field

from annuitas.schemas.answer import Answer
from annuitas.schemas.base import Amount, Model, Number, PositiveAmount, Rate, Share, examples
from annuitas.schemas.basis import Load, OnInterest
from annuitas.schemas.lives import Lives
from annuitas.schemas.pricing import EXAMPLE_BASIS

_EXAMPLE: dict[str, Any] = {
    "lives": [{"age": 65, "sex": "female"}],
    "mortality": EXAMPLE_BASIS["mortality"],
    "interest": {"type": "flat", "rate": 0.02},
    "wealth": 500000,
    "pension": 24000,
    "risk_aversion": 3,
}


class ConsumptionRequest(OnInterest):
    """Amounts and the flat interest are all real, or all nominal."""

    model_config = examples(_EXAMPLE)

    lives: Lives
    """One or two. Spending goes on until the last death."""
    wealth: Amount
    """Savings today, which earn the interest and cannot fall below 0."""
    pension: Amount = 0.0
    """Income a year, paid continuously until the last death."""
    risk_aversion: Annotated[Number, Field(ge=0.01, le=100)]
    """Constant and relative; 1 is log utility. The higher it is, the flatter the spending."""
    discount_rate: Rate | None = None
    """Impatience, as a continuous yearly rate. Default: the interest, made continuous."""


class EquivalentWealthRequest(ConsumptionRequest):
    model_config = examples({**_EXAMPLE, "annuitized_share": 0.5, "load": 0.05})

    wealth: PositiveAmount
    """Savings today, before any annuity is bought."""
    annuitized_share: Share = 1.0
    """Of the wealth, that buys a continuous level annuity to the last death."""
    load: Load | None = None
    """On that annuity's fair price, as a decimal. Default: the basis's, else 0."""


class ConsumptionRow(Model):
    year: int
    """Counted from 0, which is now."""
    consumption: float
    """The yearly rate of spending at that moment, pension included."""
    wealth: float
    """What is left then, if anyone is alive."""


class ConsumptionAnswer(Answer):
    initial_consumption: float
    """The yearly rate of spending today, pension included."""
    depletion_age: float | None
    """The first life's age when the wealth runs out; null with no pension."""
    path: list[ConsumptionRow]
    """From year 0, while the chance that anyone is alive is at least one in a billion."""


class EquivalentWealthAnswer(Answer):
    equivalent_wealth: float
    """The multiple of the wealth that, without annuities, would do as well."""
    annuity_income: float
    """What the annuitised share buys, a year."""
