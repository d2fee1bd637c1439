"""The event queue, which turns a flood of events from any thread into frames.

Drawing after every mouse move would lag seconds behind a drag. So events are queued, and each frame runs all
the queued actions on the kernel's event loop and then draws once.
"""

import asyncio
import threading
import time
from collections.abc import Callable, Hashable
from functools import partial
from typing import NamedTuple

from ..state.workspace import Workspace

# All canvases share one manager, which is not thread-safe.
_DRAWING_LOCK = threading.RLock()
# call_soon would merge nothing, as the kernel hands over one message for each turn of its loop.
_MIN_WAIT = 0.002  # seconds from the first event of a frame to the frame
_FRAME_GAP = 0.012  # seconds from the end of one frame to the next
_POLL = 0.3  # seconds


class _Event(NamedTuple):
    action: Callable[[], object]
    source: Hashable
    keeps_notice: bool


class EventQueue:
    def __init__(self, workspace: Workspace, show: Callable[[], None]) -> None:
        self._workspace, self._show = workspace, show
        self._queue: list[_Event] = []
        self._queue_lock = threading.Lock()
        self._next_frame = 0.0
        try:
            self._loop: asyncio.AbstractEventLoop | None = asyncio.get_running_loop()
        except RuntimeError:
            self._loop = None

    def post(self, action: Callable[[], object], source: Hashable = None, keeps_notice: bool = False) -> None:
        """Queue an action for the next frame.

        Of consecutive events from one `source`, only the last is run.
        """
        with self._queue_lock:
            is_first = not self._queue
            if source is not None and self._queue and self._queue[-1].source == source:
                self._queue.pop()
            self._queue.append(_Event(action, source, keeps_notice))
        if self._loop is None or self._loop.is_closed():
            self._flush()
        elif is_first:
            wait = max(_MIN_WAIT, self._next_frame - time.monotonic())
            self._loop.call_soon_threadsafe(self._loop.call_later, wait, self._flush)

    def later(self, seconds: float, action: Callable[[], object]) -> None:
        """Queue an action after a delay, or at once if no event loop is running."""
        post = partial(self.post, action, keeps_notice=True)
        if self._loop is None or self._loop.is_closed():
            post()
        else:
            self._loop.call_soon_threadsafe(self._loop.call_later, seconds, post)

    def redraw_when(self, has_happened: Callable[[], bool]) -> None:
        """Keep asking whether something has happened that sends no event, and then draw a frame."""
        if self._loop is None or self._loop.is_closed():
            return
        if has_happened():
            self.post(lambda: None, keeps_notice=True)
        else:
            self._loop.call_soon_threadsafe(self._loop.call_later, _POLL, self.redraw_when, has_happened)

    def is_waiting(self, source: Hashable) -> bool:
        """Whether an event from that source is still in the queue."""
        with self._queue_lock:
            return any(event.source == source for event in self._queue)

    def now(self, action: Callable[[], object]) -> None:
        """Run an action and draw at once.

        Errors are raised, which suits a call from the user's Python code.
        """
        with _DRAWING_LOCK:
            action()
            self._show()

    def deliver(self, update: Callable[[], object]) -> None:
        """Apply an update from a search or a background task, and draw at once.

        Errors go to the status line.
        """
        self._run_and_show([_Event(update, None, keeps_notice=True)])

    def _flush(self) -> None:
        with self._queue_lock:
            events, self._queue = self._queue, []
        self._run_and_show(events)
        self._next_frame = time.monotonic() + _FRAME_GAP

    def _run_and_show(self, events: list[_Event]) -> None:
        with _DRAWING_LOCK:
            for event in events:
                self._workspace.is_in_use |= not event.keeps_notice
                self._workspace.run_action(event.action, event.keeps_notice)
            notice = self._workspace.notice
            self._workspace.run_action(self._show, keeps_notice=True)
            if self._workspace.notice is not notice:  # showing failed, as when an observer raises
                self._workspace.run_action(self._show, keeps_notice=True)
