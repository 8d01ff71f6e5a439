"""Prometheus metrics. With several processes, any one of them reports for all."""

import os
from collections.abc import Callable, Iterator, Mapping
from functools import cache

from prometheus_client import REGISTRY, CollectorRegistry, Counter, Histogram, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.multiprocess import MultiProcessCollector

from annuitas.store.jobs import Status

_REQUESTS = Counter("annuitas_requests", "Requests answered.", ["method", "route", "status"])
_SECONDS = Histogram(
    "annuitas_request_seconds",
    "From a request's start to the end of its answer.",
    ["method", "route"],
    buckets=(0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10, 30),
)


def count_request(method: str, route: str, status: int, seconds: float) -> None:
    count, observe = _series(method, route, status)
    count()
    observe(seconds)


@cache
def _series(
    method: str, route: str, status: int
) -> tuple[Callable[[], None], Callable[[float], None]]:
    return _REQUESTS.labels(method, route, status).inc, _SECONDS.labels(method, route).observe


class _JobGauge:
    """Read at each scrape, so that it is the same from every process."""

    def __init__(self, jobs: Mapping[Status, int]) -> None:
        self._jobs = jobs

    def collect(self) -> Iterator[GaugeMetricFamily]:
        jobs = GaugeMetricFamily("annuitas_jobs", "Jobs that are kept.", labels=["status"])
        for status, count in self._jobs.items():
            jobs.add_metric([status], count)
        yield jobs


def exposition(jobs: Mapping[Status, int]) -> bytes:
    """`jobs` counts them by status."""
    requests = REGISTRY
    if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
        MultiProcessCollector(requests := CollectorRegistry())  # type: ignore[no-untyped-call]
    return generate_latest(requests) + generate_latest(_JobGauge(jobs))
