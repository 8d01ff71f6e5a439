"""How a worker's threads make way for each other, and how one is stopped."""

import ctypes
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import TypeVar

Result = TypeVar("Result")


class Gate:
    """Many may be inside at once, or one alone. Whoever waits to be alone goes next."""

    def __init__(self) -> None:
        self._turn, self._left = threading.Lock(), threading.Condition()
        self._inside = 0

    @contextmanager
    def alone(self) -> Iterator[None]:
        with self._turn:
            with self._left:
                self._left.wait_for(lambda: not self._inside)
            yield

    @contextmanager
    def together(self) -> Iterator[None]:
        with self._turn, self._left:
            self._inside += 1
        try:
            yield
        finally:
            with self._left:
                self._inside -= 1
                self._left.notify()


class Interrupted(BaseException):
    """Not an Exception, so that no service takes it for an error of its own."""


class Interruptible:
    """Stops a calculation from outside, when it next runs Python between two kernel calls.

    Only for work that stores nothing: it may be stopped at any line.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._threads: dict[int, Hashable] = {}

    def run(self, key: Hashable, work: Callable[[], Result]) -> Result:
        thread = threading.get_ident()
        try:
            with self._lock:
                self._threads[thread] = key
            return work()
        finally:
            with self._lock:
                self._threads.pop(thread, None)
            time.sleep(0)  # an interruption that was sent just now arrives here, and no later

    def interrupt(self, key: Hashable) -> None:
        with self._lock:
            for thread in [thread for thread, held in self._threads.items() if held == key]:
                del self._threads[thread]
                ctypes.pythonapi.PyThreadState_SetAsyncExc(
                    ctypes.c_ulong(thread), ctypes.py_object(Interrupted)
                )
