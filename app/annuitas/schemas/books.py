"""Books of policies."""

from annuitas.schemas.answer import Answer
from annuitas.schemas.base import Model
from annuitas.schemas.basis import BasisOrName, Dated


class Valuation(Dated):
    basis: BasisOrName


class YearOfPayments(Model):
    year: int
    """Year 1 runs from the day after the valuation date to its first anniversary, inclusive.
    Year 0 is the valuation date itself."""
    amount: float
    """Income and death benefits expected to be paid, in money, not discounted."""


class BookSummary(Answer):
    policies: int
    """Rows in the result, the rejected ones included."""
    rejected: int
    """Rows with a `problem`. They count towards none of the figures."""
    present_value: float
    """Of all benefits, in money, before loads."""
    duration: float | None
    """Mean time of all benefits in years, weighted by present value; null if that is 0."""
    expected_payments: list[YearOfPayments]
    """Every year from 0 to the last with a payment."""
