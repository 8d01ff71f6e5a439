"""What every answer carries, and the shape of an error."""

import datetime
from typing import Generic, Self, TypeVar

from pydantic import ConfigDict, Field

from annuitas.errors import AnnuitasError
from annuitas.schemas.base import Model

Item = TypeVar("Item")


class Notice(Model):
    code: str
    """Stable, for programs."""
    detail: str
    """For people."""


class Pin(Model):
    """The exact version of something stored."""

    name: str
    version: int
    content_hash: str
    """SHA-256 of the content."""


class CurvePin(Pin):
    date: datetime.date
    """Of the rates that were used."""


class Assumptions(Model):
    valuation_date: datetime.date
    purchase_date: datetime.date | None
    """Time 0, where that is later than the valuation date."""
    ages: list[float]
    """Of the request's `lives` at time 0, in years."""
    basis: Pin | None
    """The request's basis, if it is a stored one."""
    tables: list[Pin]
    scales: list[Pin]
    curves: list[CurvePin]
    seed: int | None
    """Of a simulation."""


class Answer(Model):
    warnings: list[Notice]
    """Show these beside the figures."""
    assumptions: Assumptions
    engine_version: str


class Page(Model, Generic[Item]):
    items: list[Item]
    next_cursor: str | None
    """Send it as `cursor` for the next page; null on the last."""


def _absent(value: object) -> bool:
    return value is None


class _Sparse(Model):
    model_config = ConfigDict(json_schema_serialization_defaults_required=False)


class ProblemCause(_Sparse):
    detail: str
    pointer: str | None = Field(None, exclude_if=_absent)
    """A JSON pointer into the request's body."""
    parameter: str | None = Field(None, exclude_if=_absent)
    """The parameter that is wrong, or that would settle the matter."""
    line: int | None = Field(None, exclude_if=_absent)
    """Of a file, from 1."""
    column: int | str | None = Field(None, exclude_if=_absent)


class Problem(_Sparse):
    """An error, as RFC 9457 describes it."""

    type: str
    title: str
    status: int
    detail: str
    errors: list[ProblemCause]

    @staticmethod
    def type_of(code: str) -> str:
        return f"urn:annuitas:problem:{code}"

    @classmethod
    def of(cls, error: AnnuitasError) -> Self:
        causes = [
            ProblemCause(
                detail=f.detail,
                pointer=f.pointer,
                parameter=f.parameter,
                line=f.line,
                column=f.column,
            )
            for f in error.faults
        ]
        return cls(
            type=cls.type_of(error.code),
            title=error.title,
            status=error.status,
            detail=str(error),
            errors=causes,
        )
