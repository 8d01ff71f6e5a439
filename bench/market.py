"""A long history of quotes, uploaded and analysed, and a calibration against a plain price.

Each size runs in a process of its own, on a new SQLite file, so that its peak memory is its own.
"""

import asyncio
import csv
import json
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from importlib import resources
from multiprocessing import get_context
from typing import Any, NamedTuple

import httpx
import numpy as np

from bench.in_process import PLAIN_PRICE, running, seconds_in_turns
from bench.timing import peak_megabytes, report, reset_peak
from bench.workload import BASIS

SMALL, LARGE, INSURERS = 25_000, 100_000, 20
IMPROVING = BASIS | {"mortality": BASIS["mortality"] | {"improvement": {"scale": "g2"}}}


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float  # the rise in the process's peak


def history_file(count: int) -> bytes:
    """Twenty insurers a day, around a payout that wanders and returns."""
    draws, level = np.random.default_rng(2013), 0.0
    lines = ["date,age,sex,certain_years,insurer,rating,monthly_income"]
    for offset in range(count // INSURERS):
        day, level = date(2005, 1, 1) + timedelta(offset), 0.997 * level + draws.normal(0, 2)
        for insurer, income in enumerate(draws.normal(600 + level, 6, INSURERS)):
            lines.append(f"{day},65,male,10,Insurer {insurer},A+,{income:.2f}")
    return "\n".join(lines).encode() + b"\n"


async def cost_of(folder: str, path: str, body: bytes) -> tuple[Cost, Any]:
    async with running(folder) as app:
        transport = httpx.ASGITransport(app)
        async with httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1") as client:
            before = Cost(time.perf_counter(), time.process_time(), reset_peak())
            response = await client.post(path, content=body)
            after = Cost(time.perf_counter(), time.process_time(), peak_megabytes())
    return Cost(*np.subtract(after, before)), response.raise_for_status().json()


def upload(folder: str, count: int) -> Cost:
    cost, receipt = asyncio.run(cost_of(folder, "/v1/market-quotes", history_file(count)))
    assert receipt["stored"] == count
    return cost


def analyse(folder: str, count: int) -> Cost:
    body = json.dumps({"filter": {}, "basis": IMPROVING}).encode()
    cost, answer = asyncio.run(cost_of(folder, "/v1/market/history", body))
    assert len(answer["items"]) == count // INSURERS
    assert answer["rate_model"]
    return cost


async def in_plain_prices(folder: str) -> dict[str, float]:
    """CPU time in the best of several rounds, in which the routes take turns."""
    text = (resources.files("annuitas") / "data/examples/us-market-2012-08.csv").read_text()
    quotes = [
        {"date": row["date"], "sex": row["sex"]}
        | {name: float(row[name]) for name in ("age", "certain_years", "monthly_income")}
        for row in csv.DictReader(text.splitlines())
    ]
    on_curve = IMPROVING | {"interest": {"type": "curve", "name": "us-treasury"}}
    months = [quotes[0] | {"date": f"2012-{month:02}"} for month in range(1, 13)]
    requests = {
        "price": ("/v1/price", PLAIN_PRICE, 100),
        "gompertz": ("/v1/market/calibrate", {"quotes": quotes}, 1),
        "basis": (
            "/v1/market/calibrate",
            {"quotes": quotes, "model": "basis", "basis": on_curve},
            1,
        ),
        "history": ("/v1/market/history", {"quotes": months, "basis": IMPROVING}, 10),
    }
    async with running(folder) as app:
        best = await seconds_in_turns(app, requests, rounds=8)
    return {name: seconds / best["price"] for name, seconds in best.items()}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        ratios = asyncio.run(in_plain_prices(folder))
    for model in ("gompertz", "basis"):
        report(f"Calibrating {model} on 60 quotes", ratios[model], "plain prices", at_most=500)
    report("A history of 12 dates, on a basis", ratios["history"], "plain prices", at_most=20)

    costs = {}
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for count in (SMALL, LARGE):
            with tempfile.TemporaryDirectory() as folder:
                for step in (upload, analyse):
                    costs[step, count] = pool.submit(step, folder, count).result()
    report(f"Upload of {LARGE:,} quotes", costs[upload, LARGE].seconds, "s", at_most=10)
    for step, name in ((upload, "Upload"), (analyse, "History")):
        small, large = costs[step, SMALL], costs[step, LARGE]
        report(f"{name} of {LARGE:,} quotes, CPU", large.cpu_seconds, "s")
        report(f"{name} of {LARGE:,} quotes, memory", large.megabytes, "MB")
        for measure, field in (("CPU", "cpu_seconds"), ("memory", "megabytes")):
            growth = getattr(large, field) / getattr(small, field) * SMALL / LARGE
            report(f"{name}: {measure} a row, over that at {SMALL:,}", growth, "times")


if __name__ == "__main__":
    main()
