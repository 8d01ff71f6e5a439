"""Where work runs: on the event loop, in a thread, or on the bounded pool for simulations."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import anyio
from starlette.concurrency import run_in_threadpool

from annuitas.errors import UnavailableError
from annuitas.store.database import WouldBlockError

Result = TypeVar("Result")


async def quickly(work: Callable[[], Result]) -> Result:
    """On the event loop while the caches can answer; else all over again in a thread."""
    try:
        return work()
    except WouldBlockError:
        return await run_in_threadpool(work)


class Pool:
    """A few threads and a short queue, so that heavy work never starves the rest."""

    def __init__(self, threads: int, queue: int) -> None:
        self._executor = ThreadPoolExecutor(threads, thread_name_prefix="simulation")
        self._places = threads + queue
        self.taken = 0  # touched only on the event loop
        self._readers = anyio.CapacityLimiter(2)
        self._trials = anyio.CapacityLimiter(2)

    async def run(self, work: Callable[[], Result]) -> Result:
        if self.taken >= self._places:
            raise UnavailableError("All simulation threads are busy. Try again shortly.")
        self.taken += 1
        try:
            return await asyncio.get_running_loop().run_in_executor(self._executor, work)
        finally:
            self.taken -= 1

    async def read_file(self, work: Callable[[], Result]) -> Result:
        """A file in hand takes many times its size, so uploads queue for a few threads."""
        return await anyio.to_thread.run_sync(work, limiter=self._readers)

    async def try_job(self, work: Callable[[], Result]) -> Result:
        """A job's checks queue apart, so that it is accepted even while the pool is full."""
        return await anyio.to_thread.run_sync(work, limiter=self._trials)

    def close(self) -> None:
        self._executor.shutdown(cancel_futures=True)
