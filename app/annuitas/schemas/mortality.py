"""Survival, fitted laws and mortality credits."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from annuitas.errors import InputError
from annuitas.schemas.answer import Answer
from annuitas.schemas.base import Age, AnyCase, Model, Sex, Span, examples
from annuitas.schemas.basis import OnInterest, OnMortality
from annuitas.schemas.lives import GompertzMortality, Lives, MakehamMortality
from annuitas.schemas.pricing import EXAMPLE_BASIS, EXAMPLE_COUPLE

_EXAMPLE_TABLE = EXAMPLE_BASIS["mortality"]


class SurvivalRequest(OnMortality):
    model_config = examples(
        {"lives": EXAMPLE_COUPLE["lives"], "mortality": _EXAMPLE_TABLE},
        {
            "lives": [{"age": 70}, {"age": 68}],
            "mortality": {"type": "gompertz", "modal_age": 90, "dispersion": 9.5},
            "dependence": {"type": "frank", "theta": 3.4},
            "years": [10, 20, 30],
        },
    )

    lives: Lives
    """One or two."""
    years: tuple[Span, ...] | None = Field(None, min_length=1, max_length=1500)
    """From now. Default: 0, 1, 2 and so on, until nobody is left."""


class SurvivalItem(Model):
    years: float
    """From now."""
    survival: list[float]
    """Each life's chance of being alive then."""
    both: float
    """That both are; with one life, its survival."""
    either: float
    """That at least one is."""


class SurvivalAnswer(Answer):
    life_expectancy: float
    """Complete, in years from now, to the last death."""
    median_years: float
    """Until the chance that anyone is alive is a half."""
    standard_deviation: float
    """Of the time to the last death, in years."""
    items: list[SurvivalItem]
    """In the order of `years`."""


class FitRequest(OnMortality):
    model_config = examples(
        {"lives": [{"age": 65, "sex": "female"}], "mortality": _EXAMPLE_TABLE},
        {"lives": [{"age": 50, "sex": "male"}], "basis": "us-example", "law": "makeham"},
    )

    lives: Lives
    """One, at the age from which the law is to hold."""
    law: Annotated[Literal["gompertz", "makeham"], AnyCase] = "gompertz"
    """Makeham's adds a force that does not depend on age."""

    @model_validator(mode="after")
    def _has_one_life(self) -> Self:
        if len(self.lives) > 1:
            raise InputError("A law is fitted to one life. Send a request for each.", "/lives")
        return self


class FitAnswer(Answer):
    mortality: GompertzMortality | MakehamMortality
    """Ready to use in any request, for this life."""
    max_error: float
    """The largest gap between the two survival probabilities, over whole years."""


class CreditsRequest(OnInterest):
    model_config = examples(
        {
            "mortality": _EXAMPLE_TABLE,
            "sex": "female",
            "ages": [55, 60, 65, 70, 75, 80, 85, 90],
            "interest": {"type": "flat", "rate": 0.045},
        }
    )

    sex: Sex | None = None
    """Needed where the table or scale has one set of rates for each sex."""
    ages: tuple[Age, ...] = Field(min_length=1, max_length=1500)
    """In years, on the valuation date."""


class CreditItem(Model):
    age: float
    """One of `ages`."""
    q: float
    """The chance of dying within a year."""
    survivor_return: float | None
    """A year's return to those who survive in a pool: (1 + i) / (1 - q) - 1. Null at a q of 1."""
    credit: float | None
    """survivor_return less the annual rate of interest i."""


class CreditsAnswer(Answer):
    items: list[CreditItem]
    """In the order of `ages`."""
