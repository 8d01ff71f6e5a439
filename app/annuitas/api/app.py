"""The application."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline
from starlette.concurrency import run_in_threadpool

from annuitas.api import (
    analysis,
    deferral,
    health,
    mortality,
    pricing,
    products,
    quotes,
    reference,
    ruin,
    solvency,
    spending,
    uploads,
)
from annuitas.api.document import openapi_document
from annuitas.api.problems import handle_errors
from annuitas.api.runtime import Runtime
from annuitas.api.work import Pool
from annuitas.services.warm_up import warm_up
from annuitas.settings import Settings, read_settings
from annuitas.store.store import Store
from annuitas.version import __version__

# In the order of the docs, and of matching: the busiest first.
ROUTERS = (
    pricing.router,
    quotes.router,
    mortality.router,
    analysis.router,
    products.router,
    ruin.router,
    solvency.router,
    reference.router,
    uploads.router,
    deferral.router,
    spending.router,
    health.router,
)


def create_app(settings: Settings | None = None) -> FastAPI:
    """The database is not touched until the application starts."""

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        chosen = settings or read_settings()
        pool = Pool(chosen.simulation_threads, chosen.simulation_queue)
        app.state.runtime = runtime = Runtime(chosen, Store(chosen.database_url), pool)
        await run_in_threadpool(warm_up)
        try:
            yield
        finally:
            pool.close()
            runtime.store.close()

    app = FastAPIOffline(
        title="Annuitas",
        version=__version__,
        lifespan=lifespan,
        redoc_url=None,
        static_url="/docs/static",
        redirect_slashes=False,
        swagger_ui_parameters={"validatorUrl": None, "defaultModelsExpandDepth": 0},
    )
    # Laid flat: an included router costs every request a further round of matching.
    app.router.routes[:0] = [route for router in ROUTERS for route in router.routes]
    app.openapi = partial(openapi_document, app)  # type: ignore[method-assign]
    handle_errors(app)
    return app
