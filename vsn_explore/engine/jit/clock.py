"""A clock that stands still while a kernel is compiled or loaded, so that a first run loses no budget."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class _Pauses(threading.local):
    """Each thread has its own, since one that goes on working meanwhile must still be timed."""

    seconds = 0.0


_pauses = _Pauses()


def working_clock() -> float:
    """The time in seconds. Compare only readings that were taken in one thread."""
    return time.perf_counter() - _pauses.seconds


@contextmanager
def paused() -> Iterator[None]:
    began = working_clock()
    try:
        yield
    finally:
        _pauses.seconds += working_clock() - began
