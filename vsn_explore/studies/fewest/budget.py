"""What a search for the fewest cameras may spend, and what it has spent."""

import math
from collections.abc import Generator, Iterator

from ...search.run import Run, Stopwatch

_DEFAULT_EVALUATIONS, _DEFAULT_FULL_EVALUATIONS = 200_000, 8_000
_CAMERAS_PER_DEFAULT = 8  # given time, a search is as patient with each so many cameras as it is by default


class Budget(Stopwatch):
    """The time and the evaluations that are spent.

    Every decision that does not ask the clock must follow from the evaluations, so that a run repeats.

    Attributes
    ----------
    evaluations
        The work done so far. Work that is not an evaluation is charged at about what it costs.
    max_seconds
        The time limit of the whole search, which may be infinite.
    deadline
        The time at which the present stage must end.
    """

    def __init__(self, evaluations: int | None, seconds: float | None, has_own_metric: bool) -> None:
        super().__init__()
        self._patience = evaluations or (
            _DEFAULT_FULL_EVALUATIONS if has_own_metric else _DEFAULT_EVALUATIONS
        )
        self._grows = evaluations is None and seconds is not None
        self.max_seconds = self.deadline = seconds or math.inf
        self.evaluations = 0

    @property
    def seconds_left(self) -> float:
        return self.deadline - self.seconds

    def evaluations_in(self, seconds: float) -> float:
        """About how many evaluations fit into a time, which may be infinite."""
        is_measured = seconds < math.inf and self.evaluations > 0
        return seconds * self.evaluations / self.seconds if is_measured else math.inf

    def patience(self, cameras: int) -> int:
        """The evaluations after which the search for a deployment of so many cameras is given up."""
        return self._patience * (1 + cameras // _CAMERAS_PER_DEFAULT if self._grows else 1)

    def progress(self) -> float:
        """The fraction of the time that is spent. Without a limit it is a guess, which never reaches 1."""
        if self.max_seconds < math.inf:
            return min(self.seconds / self.max_seconds, 1.0)
        return 1 - math.exp(-self.evaluations / self._patience / 1.5)

    def spend_on(self, run: Run, steps: Iterator[None]) -> Generator[None, None, None]:
        """Take a method's steps until its run ends, and charge them here."""
        charged = run.evaluations
        for _ in run.take_steps(steps):
            self.evaluations, charged = self.evaluations + run.evaluations - charged, run.evaluations
            yield
