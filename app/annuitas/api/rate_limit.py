"""How often each key may call. Each server process counts for itself."""

import math
import time

import limits
from limits.storage import MemoryStorage
from limits.strategies import FixedWindowRateLimiter

from annuitas.errors import RateLimitedError


class RateLimit:
    def __init__(self, rule: str) -> None:
        self._limits = limits.parse_many(rule)
        self._limiter = FixedWindowRateLimiter(MemoryStorage())

    def count(self, key_id: str) -> None:
        for limit in self._limits:
            if not self._limiter.hit(limit, key_id):
                error = RateLimitedError(
                    f"This key may make {limit}. Wait for Retry-After seconds."
                )
                reset = self._limiter.get_window_stats(limit, key_id).reset_time
                error.retry_after = max(1, math.ceil(reset - time.time()))
                raise error
