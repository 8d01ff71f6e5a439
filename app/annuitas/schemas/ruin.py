"""Lifetime ruin."""

from typing import Annotated, Literal

from pydantic import Field

from annuitas.schemas.answer import Answer
from annuitas.schemas.base import Amount, AnyCase, Model, Number, examples
from annuitas.schemas.basis import OnMortality
from annuitas.schemas.lives import Lives
from annuitas.schemas.pricing import EXAMPLE_BASIS
from annuitas.schemas.simulation import Portfolio, Simulation


class RuinRequest(OnMortality):
    """Amounts and returns are all in real terms."""

    model_config = examples(
        {
            "lives": [{"age": 67, "sex": "male"}, {"age": 64, "sex": "female"}],
            "mortality": EXAMPLE_BASIS["mortality"],
            "wealth": 1000000,
            "spending": 70000,
            "income": 25000,
            "portfolio": {"mean": 0.042, "volatility": 0.12},
            "target": 0.1,
        }
    )

    lives: Lives
    """One or two. Spending and income go on in full to the last death."""
    wealth: Amount
    """Invested in the portfolio today."""
    spending: Amount
    """A year, paid continuously."""
    income: Amount = 0.0
    """A year, for life: pensions and annuities."""
    portfolio: Portfolio
    """Holds the wealth; its mean is after inflation."""
    method: Annotated[Literal["pde", "monte_carlo", "reciprocal_gamma"], AnyCase] = "pde"
    """`pde` is the most accurate; `reciprocal_gamma` is a rule of thumb."""
    simulation: Simulation = Simulation()
    """For `monte_carlo`."""
    target: Annotated[Number, Field(ge=0.0001, le=0.9999)] | None = None
    """A ruin probability, for which to find the sustainable spending."""


class RuinErrors(Model):
    ruin_probability: float
    """Its standard error."""
    sustainable_spending: float
    """Its standard error, in money a year."""


class RuinAnswer(Answer):
    ruin_probability: float
    """That wealth runs out before the last death."""
    standard_error: float | None
    """Of that probability, for `monte_carlo`."""
    sustainable_spending: float | None
    """A year, including `income`: the spending whose ruin probability is `target`."""
    standard_errors: RuinErrors | None
    """Of both figures, for `monte_carlo` with a `target`."""
