"""For load balancers and container platforms. These need no key."""

from typing import Literal

from fastapi import APIRouter, Request

from annuitas.api.runtime import runtime_of
from annuitas.errors import UnavailableError
from annuitas.schemas.base import Model
from annuitas.store.migrations import is_migrated
from annuitas.version import __version__

router = APIRouter(tags=["Operation"])


class Health(Model):
    status: Literal["ok"] = "ok"
    engine_version: str = __version__


@router.get("/healthz")
async def health() -> Health:
    """The process is alive."""
    return Health()


@router.get("/readyz")
def readiness(request: Request) -> Health:
    """The kernels are loaded, and the database is reachable and migrated."""
    if not is_migrated(runtime_of(request).store.database):
        raise UnavailableError("The database is not migrated. Run: annuitas migrate")
    return Health()
