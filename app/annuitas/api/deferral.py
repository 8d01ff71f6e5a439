"""Buy now or wait."""

from annuitas.api.access import Pricer
from annuitas.api.routing import v1_router
from annuitas.schemas.deferral import DeferralAnswer, DeferralRequest
from annuitas.services import deferral as service

router = v1_router("Planning")


@router.post("/planning/deferral")
async def deferral(body: DeferralRequest, caller: Pricer) -> DeferralAnswer:
    """Buy the annuity now, or stay invested and buy it later: the chance of doing as well."""
    return await caller.heavy(service.deferral, body)
