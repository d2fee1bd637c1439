"""Reports of progress, and notices that tell the user what is slow or what was guessed."""

import os
import sys
from time import monotonic
from typing import Self, TextIO

_BAR_DELAY = 2  # seconds
# A log gets its first line after some seconds, and another whenever the time has grown by half.
_FIRST_LINE, _LINE_GROWTH, _LONGEST_SILENCE = 5, 1.5, 600


def _are_enabled() -> bool:
    """False under VSN_EXPLORE_QUIET=1, which keeps a notebook's output the same on any machine."""
    return os.environ.get("VSN_EXPLORE_QUIET", "0") in ("", "0")


def _is_notebook() -> bool:
    return type(sys.stdout).__module__.startswith("ipykernel")


def _stream() -> TextIO:
    """Standard error, except in a notebook, which would show that in red as if something had failed."""
    return sys.stdout if _is_notebook() else sys.stderr


def say(text: str) -> None:
    if _are_enabled():
        print(text, file=_stream(), flush=True)


class Progress:
    """A context that shows how far some work has come.

    A terminal or a notebook gets a bar, which appears after two seconds and is removed at the end. Any other
    stream, such as a log file, cannot redraw a bar, so it gets a whole line now and then. With a `unit`, such
    as "runs", the work is counted up to `total`. Without one it is a fraction, and shows as a percentage.
    """

    def __init__(self, activity: str, is_wanted: bool = True, *, total: int = 1, unit: str = "") -> None:
        from tqdm import tqdm

        is_shown = is_wanted and _are_enabled() and _stream() is not None
        can_redraw = is_shown and (_is_notebook() or _stream().isatty())
        self._activity, self._total, self._unit = activity, total, unit
        self._writes_lines = is_shown and not can_redraw
        self._began, self._next_line = monotonic(), float(_FIRST_LINE)
        self._bar = tqdm(
            total=total,
            file=_stream(),
            disable=not can_redraw,
            delay=_BAR_DELAY,
            leave=False,
            smoothing=0,
            miniters=0,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._bar.close()

    def show(self, done: float | None, detail: str = "", *, is_steady: bool = True) -> None:
        """Report how much is `done`, or None if that is unknown. Only steady work has a time left."""
        elapsed, as_time = monotonic() - self._began, self._bar.format_interval
        remarks = [detail] if detail else []
        if done and is_steady:
            remarks.insert(0, f"{as_time(elapsed * max(self._total / done - 1, 0))} left")
        status = ", ".join([f"{as_time(elapsed)} elapsed", *remarks])
        if not self._writes_lines:
            self._draw_bar(done, ", ".join(remarks) if done and is_steady else status)
        elif elapsed >= self._next_line:
            amount = "" if done is None else f"{self._amount(done)}, "
            say(f"{self._activity}: {amount}{status}")
            self._next_line = min(elapsed * _LINE_GROWTH, elapsed + _LONGEST_SILENCE)

    def _amount(self, done: float) -> str:
        return f"{done} of {self._total} {self._unit}" if self._unit else f"{done:.0%}"

    def _draw_bar(self, done: float | None, status: str) -> None:
        start = f"{self._activity}:" if done is None else f"{self._amount(done):>4} |{{bar:20}}|"
        self._bar.bar_format = f"{start} {{desc}}"
        self._bar.set_description_str(status, refresh=False)
        self._bar.update((done or 0) - self._bar.n)
