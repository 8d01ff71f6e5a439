"""Each route that neither simulates nor fits, against a plain price.

Every request is its route's first example. It goes through the whole application in this process,
with no client or socket, whose fixed cost would flatter the ratios.
"""

import asyncio
import json
import tempfile
import time
from contextlib import closing
from typing import Any

from fastapi import FastAPI

from annuitas.api.app import create_app
from annuitas.settings import Settings
from annuitas.store.database import Database
from annuitas.store.migrations import migrate
from bench.timing import report
from bench.workload import BASIS

GROUPS = ("/v1/mortality/", "/v1/analysis/", "/v1/market/", "/v1/products/")
# These fit or simulate; a history is measured by its rows.
LEFT_OUT = ("/v1/mortality/fit", "/v1/market/calibrate", "/v1/market/history", "/v1/products/glwb")
PLAIN_PRICE = {"lives": [{"age": 65, "sex": "male"}], "premium": 100000, "basis": BASIS}
ROUNDS, CALLS = 15, 20


def first_examples(app: FastAPI) -> dict[str, Any]:
    found = {}
    for path, methods in app.openapi()["paths"].items():
        if path.startswith(GROUPS) and path not in LEFT_OUT:
            examples = methods["post"]["requestBody"]["content"]["application/json"]["examples"]
            found[path] = next(iter(examples.values()))["value"]
    return found


async def post(app: FastAPI, path: str, body: bytes) -> None:
    async def receive() -> dict[str, Any]:
        return {"type": "http.request", "body": body}

    async def send(message: Any) -> None:
        if message.get("status", 200) != 200:
            raise SystemExit(f"{path} answered {message['status']}.")

    scope = {
        "type": "http",
        "method": "POST",
        "scheme": "http",
        "path": path,
        "query_string": b"",
        "client": ("127.0.0.1", 0),
        "headers": [(b"host", b"127.0.0.1"), (b"content-type", b"application/json")],
    }
    await app(scope, receive, send)


async def seconds_by_route(app: FastAPI) -> dict[str, float]:
    """CPU time of one call in its best round. Routes take turns, so all meet the same noise."""
    requests = {"/v1/price": PLAIN_PRICE} | first_examples(app)
    best = dict.fromkeys(requests, float("inf"))
    async with app.router.lifespan_context(app):
        for _ in range(ROUNDS):
            for path, request in requests.items():
                body, start = json.dumps(request).encode(), time.process_time()
                for _ in range(CALLS):
                    await post(app, path, body)
                best[path] = min(best[path], (time.process_time() - start) / CALLS)
    return best


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        url = f"sqlite:///{folder}/db.sqlite"
        with closing(Database(url)) as database:
            migrate(database)
        seconds = asyncio.run(seconds_by_route(create_app(Settings(database_url=url))))
    plain = seconds.pop("/v1/price")
    report("A plain price", plain * 1000, "ms")
    for path, taken in seconds.items():
        report(path, taken / plain, "plain prices", at_most=20)


if __name__ == "__main__":
    main()
