"""Each route that neither simulates nor fits, against a plain price.

Every request is its route's first example.
"""

import asyncio
import tempfile
from typing import Any

from fastapi import FastAPI

from bench.in_process import PLAIN_PRICE, running, seconds_in_turns
from bench.timing import report

GROUPS = ("/v1/mortality/", "/v1/analysis/", "/v1/market/", "/v1/products/")
# These fit or simulate; a history is measured by its rows.
LEFT_OUT = ("/v1/mortality/fit", "/v1/market/calibrate", "/v1/market/history", "/v1/products/glwb")
ROUNDS, CALLS = 15, 20


def first_examples(app: FastAPI) -> dict[str, Any]:
    found = {}
    for path, methods in app.openapi()["paths"].items():
        if path.startswith(GROUPS) and path not in LEFT_OUT:
            examples = methods["post"]["requestBody"]["content"]["application/json"]["examples"]
            found[path] = next(iter(examples.values()))["value"]
    return found


async def seconds_by_route(folder: str) -> dict[str, float]:
    async with running(folder) as app:
        bodies = {"/v1/price": PLAIN_PRICE} | first_examples(app)
        requests = {path: (path, body, CALLS) for path, body in bodies.items()}
        return await seconds_in_turns(app, requests, ROUNDS)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        seconds = asyncio.run(seconds_by_route(folder))
    plain = seconds.pop("/v1/price")
    report("A plain price", plain * 1000, "ms")
    for path, taken in seconds.items():
        report(path, taken / plain, "plain prices", at_most=20)


if __name__ == "__main__":
    main()
