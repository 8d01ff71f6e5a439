"""A cache that is never more than half a second behind the database."""

import time
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Value = TypeVar("Value")
FRESH_SECONDS = 0.5


class Fresh(Generic[Value]):
    def __init__(self) -> None:
        self._entries: dict[Hashable, tuple[float, Value]] = {}
        self._changed_at = 0.0

    def get(self, key: Hashable, load: Callable[[Value | None], Value]) -> Value:
        """`load` is handed the stale value, if any. None is never kept."""
        started = time.monotonic()  # before the query, so that a slow one is not taken as recent
        loaded_at, value = self._entries.get(key, (0.0, None))
        if value is None or loaded_at <= max(started - FRESH_SECONDS, self._changed_at):
            value = load(value)
            if value is None:
                self._entries.pop(key, None)
            else:
                self._entries[key] = started, value
        return value

    def expire(self) -> None:
        """Call after a commit. Loads that began before it expire too."""
        self._changed_at = time.monotonic()
