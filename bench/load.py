"""Five minutes of mixed requests from 64 connections on Postgres, and prices beside a full pool."""

import asyncio
import random
import statistics
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path

import httpx
import psutil

from annuitas.schemas.pricing import EXAMPLE_COUPLE
from bench.timing import report
from tests.support.operations import BY_ID, OPERATIONS, example_requests
from tests.support.postgres import Postgres
from tests.support.random_requests import random_request
from tests.support.service import Server, command

CONNECTIONS, SECONDS, SAMPLES = 64, 300, 10
_SLOW = {"method": "monte_carlo", "simulation": {"paths": 100_000}}


def _next_request(rng: random.Random, examples: list[dict]) -> dict:
    kind, post = rng.random(), {"method": "POST", "url": "/v1/price"}
    if kind < 0.5:  # each on assumptions of its own, so that every cache fills and turns over
        return post | {"json": random_request(rng.getrandbits(32))}
    if kind < 0.65:
        return post | {"url": "/v1/quotes", "json": EXAMPLE_COUPLE}
    if kind < 0.67:
        basis = {"interest": {"type": "flat", "rate": rng.uniform(0, 0.1)}}
        return {"method": "PUT", "url": "/v1/bases/changing", "json": basis}
    return rng.choice(examples)


async def _call_until(
    deadline: float, server: Server, next_request: Callable[[], dict], statuses: Counter
) -> None:
    options = {"headers": server.client.headers, "timeout": 120, "trust_env": False}
    async with httpx.AsyncClient(base_url=server.url, verify=False, **options) as client:
        while time.monotonic() < deadline:
            response = await client.request(**next_request())
            pool_full = response.status_code == 503 and "simulation threads" in response.text
            statuses["pool full" if pool_full else response.status_code] += 1
            if pool_full:
                await asyncio.sleep(0.25)


def _megabytes(server: Server) -> list[float]:
    api = psutil.Process(server.process.pid)
    return [process.memory_info().rss / 1e6 for process in (api, *api.children()[:1])]


async def _mixed_load(server: Server) -> None:
    examples = [
        request
        for operation in OPERATIONS
        if operation.method != "DELETE" and "/jobs/" not in operation.path
        for request in example_requests(operation, server.client)
    ]
    rng, statuses, deadline = random.Random(0), Counter(), time.monotonic() + SECONDS
    calls = asyncio.gather(
        *(
            _call_until(deadline, server, lambda: _next_request(rng, examples), statuses)
            for _ in range(CONNECTIONS)
        )
    )
    memory = []
    for _ in range(SAMPLES):
        await asyncio.sleep(SECONDS / SAMPLES)
        memory.append(_megabytes(server))
    await calls
    print(f"statuses: {dict(statuses)}")
    failures = sum(n for status, n in statuses.items() if status != "pool full" and status >= 500)
    report("5xx, but for a full pool's 503", failures, f"of {statuses.total():,}", at_most=0)
    for name, series in zip(("API", "worker"), zip(*memory, strict=True), strict=True):
        print(f"{name}, MB: {' '.join(f'{size:.0f}' for size in series)}")
        growth = max(series[-2:]) / max(series[3:5])
        report(f"{name}: memory in the last minute against mid-run", growth, "times", at_most=1.05)


async def _beside_a_full_pool(server: Server) -> None:
    heavy = example_requests(BY_ID["lifetimeRuin"], server.client)[0]
    heavy = heavy | {"json": {k: v for k, v in heavy["json"].items() if k != "target"} | _SLOW}
    statuses, deadline = Counter(), time.monotonic() + 8
    calls = asyncio.gather(
        *(_call_until(deadline, server, lambda: heavy, statuses) for _ in range(24))
    )
    await asyncio.sleep(2)
    for path, body in (("/healthz", None), ("/v1/price", EXAMPLE_COUPLE)):
        waits = []
        for _ in range(100):
            started = time.perf_counter()
            send = partial(server.client.request, "POST" if body else "GET", path, json=body)
            (await asyncio.to_thread(send)).raise_for_status()
            waits.append(1000 * (time.perf_counter() - started))
        report(f"{path} while the pool is full, median", statistics.median(waits), "ms")
        report(f"{path} while the pool is full, slowest of 100", max(waits), "ms")
    await calls
    assert statuses["pool full"], statuses


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Postgres() as postgres:
        url = postgres.new_database()
        key = command(url, "keys", "create", "--org", "load", "--scope", "admin").stdout.strip()
        with Server(url, Path(folder), job_workers=1) as server:
            server.client.headers["Authorization"] = f"Bearer {key}"
            asyncio.run(_beside_a_full_pool(server))
            asyncio.run(_mixed_load(server))


if __name__ == "__main__":
    main()
