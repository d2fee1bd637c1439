"""Call functions in another process, which can be ended at any moment.

`multiprocessing` does not fit: it would run a script that has no main guard a second time, and its pools
cannot end a call that is in progress. So a worker is a plain subprocess that exchanges pickles over its
standard input and output. It runs this file as a script, and imports only what each call needs. That is why
this file imports nothing from the package: a worker that only runs SciPy's solver never loads numba.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, BinaryIO, Self, TypeVar

T = TypeVar("T")


class WorkerError(Exception):
    """A call gave no result: it could not be sent, it raised an exception, or the process ended."""


class Worker:
    """One subprocess, which carries out calls in the order in which they are submitted.

    Functions and their arguments must be picklable. A `with` block closes the worker at its end. It also
    ends with the process that started it, however that ends, and never delays its exit.
    """

    def __init__(self, niceness: int = 0) -> None:
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", __file__, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            process_group=0,  # Ctrl+C reaches only the caller, which then ends the worker
        )
        if niceness:
            with suppress(AttributeError, OSError):  # Windows has no such priorities
                os.setpriority(os.PRIO_PROCESS, self._process.pid, niceness)
        self._calls: SimpleQueue[tuple[Future[Any], tuple[Any, ...]] | None] = SimpleQueue()
        self._is_closed, self._closing = False, threading.Lock()
        # Python would wait at its exit for the thread of a ThreadPoolExecutor, and so for the call.
        self._messenger = threading.Thread(target=self._relay, daemon=True)
        self._messenger.start()

    def submit(self, function: Callable[..., T], *arguments: Any, **keywords: Any) -> "Future[T]":
        """Start a call. If it fails, the future raises `WorkerError`."""
        future: Future[T] = Future()
        with self._closing:
            if self._is_closed:
                raise WorkerError("the worker is closed")
            self._calls.put((future, (function, arguments, keywords)))
        return future

    def close_when_idle(self) -> None:
        """Take no more calls, and end the process once it has answered those that were submitted."""
        with self._closing:
            self._is_closed = True
            self._calls.put(None)

    def close(self) -> None:
        """End the process at once. Calls that have not finished fail."""
        self._process.kill()
        self.close_when_idle()
        if not sys.is_finalizing():  # by then Python has frozen the thread, and this would never return
            self._messenger.join()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _relay(self) -> None:
        with suppress(OSError), self._process:  # leaving the block closes the pipes and reaps the process
            for future, call in iter(self._calls.get, None):
                try:
                    future.set_result(self._call(call))
                except WorkerError as error:
                    future.set_exception(error)

    def _call(self, call: tuple[Any, ...]) -> Any:
        try:
            # The call is pickled twice, so that the worker reads all of it even if it cannot unpickle it.
            pickle.dump(pickle.dumps(call), self._process.stdin)
            self._process.stdin.flush()
            has_succeeded, outcome = pickle.load(self._process.stdout)
        except Exception as error:
            raise WorkerError(f"the worker could not be reached: {error!r}") from error
        if not has_succeeded:
            raise WorkerError(outcome)
        return outcome


def _serve() -> None:
    """Answer each call on the standard input."""
    sys.path[:] = sys.argv[1:]
    calls, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # a call must not read those that follow it
    os.dup2(2, 1)  # whatever a call prints, as HiGHS does, must not get among the answers
    messages: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_receive, args=(calls, messages), daemon=True).start()
    while True:
        message = messages.get()
        try:
            function, arguments, keywords = pickle.loads(message)
            answer = pickle.dumps((True, function(*arguments, **keywords)))
        except Exception as error:
            answer = pickle.dumps((False, repr(error)))
        answers.write(answer)
        answers.flush()


def _receive(calls: BinaryIO, messages: "SimpleQueue[bytes]") -> None:
    """End the process as soon as the caller's end of the pipe is closed, even in the middle of a call."""
    try:
        while True:
            messages.put(pickle.load(calls))
    finally:
        os._exit(0)


if __name__ == "__main__":
    _serve()
