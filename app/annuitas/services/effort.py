"""Heavy work is estimated before it starts, and refused if it would take too long."""

from contextvars import ContextVar

from annuitas.errors import InputError

REQUEST_SECONDS = 20.0
budget_seconds: ContextVar[float] = ContextVar("budget_seconds", default=REQUEST_SECONDS)


def require_affordable(seconds: float, pointer: str, remedy: str) -> None:
    """`seconds` is CPU time on one ordinary core, estimated from the request's sizes alone."""
    if seconds > budget_seconds.get():
        raise InputError(
            f"This would take about {seconds:,.0f} seconds, and the limit is "
            f"{budget_seconds.get():,.0f}. {remedy}",
            pointer,
        )
