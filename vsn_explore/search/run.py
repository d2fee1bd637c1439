"""What a search method works with: the budget, and the record of what it has found."""

import threading
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np

from ..engine.jit import working_clock
from ..model.arrays import Floats
from .archive import ParetoArchive
from .bounds.bound import Bound, gaps, tighter
from .compiled_problem import compile_problem
from .problem import Problem
from .sampling import spacing_violations

_CAMERAS_PER_STEP = 2500


class BudgetSpentError(Exception):
    """Ends a method in the middle of its work."""


@dataclass(frozen=True)
class Improvement:
    """A new best deployment, in the history of a search.

    Attributes
    ----------
    evaluations : int
        The evaluations spent when it was found.
    seconds : float
        The time spent when it was found.
    scores : tuple of float
        The value of each objective.
    poses : ndarray, shape (sensors, 3)
        The x, y and heading of each camera.
    """

    evaluations: int
    seconds: float = field(compare=False)
    scores: tuple[float, ...]
    poses: Floats = field(compare=False, repr=False)


@dataclass(frozen=True)
class Method:
    """A search method. A subclass's fields are its options, and `methods.py` lists it under its name."""

    default_evaluations: ClassVar[int] = 20_000
    breaks_ties: ClassVar[bool] = False  # whether its search ends with `tie_breaking.break_ties`

    def refusal(self, problem: Problem) -> str | None:
        """Why the method cannot take the problem and what to do instead, or None if it can."""
        return None

    def __call__(self, run: "Run") -> Iterator[None]:
        """Search by calling `run.evaluate`, and yield often, so that the caller can draw or stop."""
        raise NotImplementedError


class Stopwatch:
    """A clock that runs only between `resume` and `pause`, and not while numba compiles."""

    def __init__(self) -> None:
        self._seconds = self._resumed_at = 0.0
        self._thread: int | None = None  # the one in which it is running

    def resume(self) -> None:
        self._resumed_at, self._thread = working_clock(), threading.get_ident()

    def pause(self) -> None:
        self._seconds, self._thread = self.seconds, None

    @property
    def seconds(self) -> float:
        """Another thread gets the time at the last pause, because each thread has a clock of its own."""
        is_running_here = self._thread == threading.get_ident()
        return self._seconds + (working_clock() - self._resumed_at if is_running_here else 0)


class Run(Stopwatch):
    """One search in progress.

    Attributes
    ----------
    start
        The poses (sensors, 3) that the user gave to go on from, or None.
    method, found_by
        The method now at work, and the one that found the best deployment.
    rng
        Draw every random number from this, so that the same seed gives the same result.
    breaks_ties
        Whether `loop.py` breaks ties when the method has ended.
    sufficient_costs
        Costs are clamped from below at these values, and the search ends when it reaches them all.
    """

    def __init__(
        self,
        problem: Problem,
        method: str,
        seed: int,
        evaluations: float,
        seconds: float,
        start: Floats | None,
    ) -> None:
        super().__init__()
        self.problem, self.compiled, self.start = problem, compile_problem(problem), start
        self.method = self.found_by = method
        self.rng = np.random.default_rng(seed)
        self.max_evaluations, self.max_seconds = evaluations, seconds
        self.evaluations = 0
        self.history: list[Improvement] = []
        self.archive = ParetoArchive.empty(len(problem.sensors), len(problem.objectives))
        self.sufficient_costs = self.compiled.ideal_costs
        self.optimal = self.breaks_ties = False
        self.bound: Bound | None = None
        self._worst_costs = np.full(len(problem.objectives), float(len(self.compiled.sensors)))

    @property
    def progress(self) -> float:
        """The fraction of the budget that is spent."""
        return min(max(self.evaluations / self.max_evaluations, self.seconds / self.max_seconds), 1.0)

    @property
    def is_over(self) -> bool:
        """Whether there is a result, and no budget or no reason to look for a better one."""
        return bool(self.history) and (self.progress >= 1 or self.optimal)

    @property
    def has_goals(self) -> bool:
        """Whether the search only has to reach some given scores, so that a bound is of no interest."""
        return self.sufficient_costs is not self.compiled.ideal_costs

    def take_steps(self, steps: Iterator[None]) -> Iterator[None]:
        """Run a method as a part of other work. The clock stands still at the yield after each step."""
        has_ended = False
        while not has_ended and not self.is_over:
            self.resume()
            try:
                next(steps)
            except (StopIteration, BudgetSpentError):
                has_ended = True
            finally:
                self.pause()
            yield

    def tighten(self, bound: Bound) -> None:
        """Record a bound that holds for every allowed deployment. One that reaches it is optimal."""
        if any(score is not None for score in bound.scores):
            self.bound = tighter(self.bound, bound, self.compiled.signs)
            self._check_gap()

    def allowance(self, wanted: int) -> int:
        """How many of the wanted evaluations the budget still allows."""
        return int(min(wanted, self.max_evaluations - self.evaluations))

    def evaluate(self, poses: Floats) -> Floats:
        """Score and record deployments (m, sensors, 3), as many as the budget allows. Returns their costs."""
        allowed = poses[: self.allowance(len(poses))]
        self.evaluations += len(allowed)
        costs = self.score(allowed)
        if len(allowed) < len(poses):
            raise BudgetSpentError
        return costs

    def evaluate_in_steps(self, poses: Floats) -> Generator[None, None, Floats]:
        """The same as `evaluate`, for use with `yield from`, so that a large problem still stops promptly."""
        # A user's metric may take any time, so those deployments are scored one by one.
        size = 1 if "evaluation" in self.compiled.needs else max(1, _CAMERAS_PER_STEP // poses.shape[1])
        costs = []
        for first in range(0, len(poses), size):
            costs.append(self.evaluate(poses[first : first + size]))
            yield
        return np.concatenate(costs)

    def score(self, poses: Floats) -> Floats:
        """The same as `evaluate`, for deployments that have been charged to the budget already.

        A deployment that breaks the spacing is not recorded, and costs more than any that was met so far.
        """
        costs = np.maximum(self.problem.evaluate_many(poses) * self.compiled.signs, self.sufficient_costs)
        violations = spacing_violations(self.problem, poses)
        is_allowed = violations == 0
        self._record(poses[is_allowed], costs[is_allowed])
        if self.problem.spacing:
            self._worst_costs = np.vstack([self._worst_costs, costs]).max(axis=0)
            costs[~is_allowed] = self._worst_costs + violations[~is_allowed, None]
        return costs

    def replace_best(self, poses: Floats) -> None:
        """Make poses (sensors, 3) the best deployment. They must be at least as good on every objective."""
        if (self.score(poses[None])[0] == self.archive.best_costs).all():
            members = np.concatenate([poses[None], self.archive.poses[1:]])
            self.archive, best = replace(self.archive, poses=members), poses.copy()
            best.flags.writeable = False
            self.history[-1] = replace(self.history[-1], poses=best)

    def _record(self, poses: Floats, costs: Floats) -> None:
        if not len(poses):
            return
        before, self.archive = self.archive, self.archive.merged(poses, costs)
        best_costs = self.archive.best_costs
        if before.is_improved_by(best_costs):
            scores, best = tuple((best_costs * self.compiled.signs).tolist()), self.archive.best_poses.copy()
            best.flags.writeable = False
            self.history.append(Improvement(self.evaluations, self.seconds, scores, best))
            self.found_by = self.method
            if (best_costs == self.sufficient_costs).all():
                self.optimal = True
                if not self.has_goals:
                    self.tighten(Bound(scores, "every deployment"))
            self._check_gap()

    def _check_gap(self) -> None:
        if self.history and self.bound is not None:
            shortfalls = gaps(self.bound, self.history[-1].scores, self.compiled.signs)
            self.optimal |= all(gap == 0 for gap in shortfalls)
