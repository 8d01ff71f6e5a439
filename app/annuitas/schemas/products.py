"""Products beyond the plain annuity."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from annuitas.engine.arrays import MAX_AGE, MAX_RATE, MAX_SPAN
from annuitas.engine.products.glwb import MAX_FEE
from annuitas.errors import InputError
from annuitas.schemas.answer import Answer, Pin
from annuitas.schemas.base import (
    Age,
    AnyCase,
    Flag,
    Model,
    Number,
    PositiveAmount,
    Rate,
    Share,
    Span,
    Whole,
    examples,
)
from annuitas.schemas.basis import BasisOrName, OnInterest, OnMortality
from annuitas.schemas.contract import Contract, Frequency
from annuitas.schemas.lives import Lives
from annuitas.schemas.pricing import EXAMPLE_BASIS, AnnuityRequest, OneAmount, Terms
from annuitas.schemas.simulation import FanRow, Portfolio, Simulation, Volatility

Fee = Annotated[Number, Field(ge=0, le=MAX_FEE)]
YearReturn = Annotated[Number, Field(ge=-1, le=10)]
_EXAMPLE_RETIREE: dict[str, Any] = {
    "lives": [{"age": 65, "sex": "female"}],
    "mortality": EXAMPLE_BASIS["mortality"],
}


class Lapse(Model):
    """Buyers stop paying, and keep nothing, at a yearly force of rate x exp(-decay t)."""

    rate: Share
    """At purchase, as a decimal."""
    decay: Annotated[Number, Field(ge=0, le=10)] = 0.0
    """A year. At 0 the force stays level."""


class AldaRequest(OneAmount, AnnuityRequest):
    """With `premium` in place of `annual_income`, the income is what that buys as one payment."""

    model_config = examples(
        {
            "lives": [{"age": 45, "sex": "female"}],
            "contract": {"deferral_years": 35},
            "annual_income": 12000,
            "basis": {**EXAMPLE_BASIS, "interest": {"type": "flat", "rate": 0.02}},
            "realised_basis": {**EXAMPLE_BASIS, "interest": {"type": "flat", "rate": 0.03}},
        }
    )

    lives: Lives
    """One or two; the first is the primary."""
    contract: Contract
    """It needs `deferral_years` or `first_payment_date`."""
    premium_frequency: Frequency | None = None
    """Premiums a year, in advance until the income starts. Default: the contract's frequency."""
    lapse: Lapse | None = None
    """Default: every buyer who lives goes on paying."""
    realised_basis: BasisOrName | None = None
    """The experience that a participating contract passes on."""


class PaidUp(Model):
    years: float
    """Premiums stop with the one that falls due this long after purchase."""
    fraction: float
    """Of the income, that those before it have bought."""


class AldaAnswer(Answer):
    annual_income: float
    """At the income's start, in money."""
    single_premium: float
    """The premium of /v1/price. Lapses do not change it."""
    periodic_premium: float
    """A year, level until the income starts."""
    premium_payment: float | None
    """Each premium: periodic_premium / premium_frequency; null if they are continuous."""
    income_multiple: float
    """annual_income / periodic_premium"""
    paid_up: list[PaidUp]
    """At each anniversary, and at the income's start."""
    bonus_multiple: float | None
    """Of the income, on `realised_basis`; never under 1."""
    realised_basis: Pin | None
    """The request's `realised_basis`, if it is a stored one."""


class VariableRequest(OneAmount, OnMortality, Terms):
    """Give `returns` for one path of the income, or `portfolio` for its range."""

    model_config = examples(
        {**_EXAMPLE_RETIREE, "premium": 100000, "assumed_return": 0.04, "returns": [0.1, -0.25]},
        {
            **_EXAMPLE_RETIREE,
            "premium": 100000,
            "assumed_return": 0.035,
            "fee": 0.01,
            "portfolio": {"mean": 0.06, "volatility": 0.12},
        },
    )

    assumed_return: Rate
    """The annual return at which the income stays level, as a decimal."""
    fee: Fee = 0.0
    """The share of the fund that is charged each year."""
    returns: Annotated[tuple[YearReturn, ...], Field(min_length=1, max_length=MAX_SPAN)] | None = (
        None
    )
    """The fund's, in each year from purchase, as decimals and before the fee."""
    portfolio: Portfolio | None = None
    """The fund, before the fee. In place of `returns`."""
    simulation: Simulation | None = None
    """Has no effect: the percentiles are exact."""

    @model_validator(mode="after")
    def _one_future(self) -> Self:
        if (self.returns is None) == (self.portfolio is None):
            raise InputError("Give exactly one of returns and portfolio.", "/returns")
        return self


class IncomeYear(Model):
    year: int
    """From 1, counted from the purchase."""
    annual_income: float
    """After that year's return."""
    change: float
    """From the year before, as a decimal."""


class IncomeFanRow(FanRow):
    """Percentiles of the annual income, for those still alive."""

    shortfall_probability: float
    """Of an income under the one at the start."""


class VariableAnswer(Answer):
    annuity_factor: float
    """At the assumed return."""
    premium: float
    """The single premium, in money."""
    annual_income: float
    """At the start."""
    path: list[IncomeYear] | None
    """With `returns`, from year 1."""
    fan: list[IncomeFanRow] | None
    """With `portfolio`, from year 0."""


class TontineRequest(OnInterest):
    model_config = examples(
        {
            **_EXAMPLE_RETIREE,
            "interest": {"type": "flat", "rate": 0.04},
            "stake": 100000,
            "members": 400,
            "design": "natural",
        }
    )

    lives: Lives
    """One, who stands for every member."""
    stake: PositiveAmount
    """What each member pays in."""
    members: Annotated[int, Field(strict=True, ge=1, le=100_000_000), Whole]
    """How many join the pool."""
    max_age: Age = MAX_AGE
    """The pool pays up to this age, and is then spent."""
    design: Annotated[Literal["flat", "natural"], AnyCase] = "flat"
    """The pool pays the same each year (`flat`), or in step with expected survival."""
    survivors_vs_expected: Annotated[Number, Field(ge=0, le=100)] = 1.0
    """1.2 shows the payouts if 20% more members survive than the mortality expects."""

    @model_validator(mode="after")
    def _one_life(self) -> Self:
        if len(self.lives) > 1:
            raise InputError("A tontine's members are single lives. Give one.", "/lives")
        return self


class TontineYear(Model):
    year: int
    """The payout falls at its end."""
    pool_payout: float
    """To all survivors together."""
    survivors: float
    """Expected, and so not a whole number."""
    payout: float
    """pool_payout / survivors, or all of it where under one is expected."""
    p5: float
    """The 5th percentile of a survivor's payout, as the others' deaths vary by chance."""
    p95: float
    """The 95th."""


class TontineAnswer(Answer):
    annuity_payout: float
    """The yearly income that the stake buys as a life annuity to `max_age`, with no load."""
    items: list[TontineYear]
    """By year, from 1 until `max_age`."""


class GlwbRequest(OnInterest):
    model_config = examples(
        {
            **_EXAMPLE_RETIREE,
            "interest": {"type": "flat", "rate": 0.045},
            "premium": 100000,
            "withdrawal_rate": 0.05,
            "fee": 0.01,
            "volatility": 0.14,
            "deferral_years": 5,
            "roll_up": 0.04,
            "step_up": True,
            "mean": 0.07,
        }
    )

    lives: Lives
    """One or two. Withdrawals go on in full to the last death."""
    premium: PositiveAmount
    """The account and the benefit base both start at this."""
    withdrawal_rate: Annotated[Number, Field(ge=0.0001, le=1)]
    """The share of the benefit base that is withdrawn each year."""
    fee: Fee
    """Charged on the account, as a continuous yearly rate."""
    volatility: Volatility
    """Of the fund's log return in a year."""
    deferral_years: Span = 0.0
    """Until withdrawals start."""
    roll_up: Annotated[Number, Field(ge=0, le=MAX_RATE)] = 0.0
    """The base's compound growth in each year of the deferral."""
    step_up: Flag = False
    """At each anniversary, raise the base to the account if that is higher."""
    mean: Rate | None = None
    """The fund's real-world continuous return, before the fee. It sets only the depletion."""
    simulation: Simulation | None = None
    """Has no effect: the values come from an equation, with no sampling error."""


class GlwbAnswer(Answer):
    guarantee_value: float
    """Risk-neutral present value of the withdrawals that fall on the insurer, in money."""
    fee_value: float
    """Risk-neutral present value of the fees, in money."""
    fair_fee: float | None
    """The lowest fee at which the two are equal; null if none up to 0.5 is."""
    depletion_probability: float
    """That the account empties while someone is alive: at `mean` if given, else risk-neutral."""
    guaranteed_income: float
    """A year's withdrawals with the roll-up, and before any step-up."""
    annuity_income: float
    """A year, from a monthly life annuity for the same premium and deferral, with no load."""
