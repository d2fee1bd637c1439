"""Ctrl+C, held back until the work in hand can stop safely."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def deferred_interrupt() -> Iterator[threading.Event]:
    """Let the first Ctrl+C wait for the end of the step, so that nothing is left half done."""
    interrupted = threading.Event()
    can_handle_signal = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )

    def record_interrupt(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    if can_handle_signal:
        signal.signal(signal.SIGINT, record_interrupt)
    try:
        yield interrupted
    finally:
        if can_handle_signal:
            signal.signal(signal.SIGINT, signal.default_int_handler)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Raise the KeyboardInterrupt of a first Ctrl+C only at the end of the block."""
    with deferred_interrupt() as interrupted:
        yield
    if interrupted.is_set():
        raise KeyboardInterrupt
