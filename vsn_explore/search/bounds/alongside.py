"""Prove a bound in turns with a search, on a small part of the search's budget.

With a budget in seconds, the bound takes a part of them, and a short search for area gets back the rest of
that part once its gaps are small. With a budget in evaluations the bound takes none of those, but does work
in proportion to them. That work is counted in steps and not timed, so the run repeats exactly.
"""

from collections.abc import Generator, Iterator
from contextlib import closing

from ... import warm_up
from ..run import Run
from .bound import gaps
from .pricer import NANOSECONDS_PER_WORK
from .scores import Prover

_FRACTION = 0.2  # of the seconds
_LEAST_SECONDS = 0.1  # in less, prices prove too little to be worth compiling and setting up
_SMALL_GAP, _SECONDS_FOR_SMALL_GAP = 0.05, 1.0  # in less time, prices of pixels seldom narrow such a gap

# The bound is worked out between these fractions of the budget. An easy problem is solved before the first.
_FROM, _UNTIL = 0.05, 0.6


def with_bound(run: Run, search: Generator[None, None, None], nanoseconds: float) -> Iterator[None]:
    """Do a search's steps, and keep `run.bound` up to date. Each evaluation earns it so many nanoseconds."""
    if run.has_goals:
        yield from search
        return
    prover, spent = Prover(run.problem), 0.0
    run.tighten(prover.bound())
    work, seconds = run.max_evaluations * nanoseconds / NANOSECONDS_PER_WORK, run.max_seconds * _FRACTION
    if min(work * NANOSECONDS_PER_WORK / 1e9, seconds) < _LEAST_SECONDS:
        yield from search
        return
    warm_up.start_on_spare_cores("bound", "evaluation")

    def progress() -> float:
        return max(prover.work / work, spent / seconds)

    def is_tight_enough() -> bool:
        if seconds >= _SECONDS_FOR_SMALL_GAP or "floor" not in run.compiled.needs or run.bound is None:
            return False
        shortfalls = gaps(run.bound, run.history[-1].scores, run.compiled.signs)
        return spent >= _LEAST_SECONDS and all(gap is None or gap < _SMALL_GAP for gap in shortfalls)

    steps = prover.steps(progress)

    def prove_until(fraction: float) -> Iterator[None]:
        nonlocal spent
        while run.history and not run.optimal and progress() < min(fraction, 1) and not is_tight_enough():
            began = run.seconds
            prover.note_reached(run.history[-1].scores)
            if next(steps, StopIteration) is StopIteration:
                return
            run.tighten(prover.bound())
            spent += run.seconds - began
            yield

    with closing(search):
        for _ in search:
            yield
            yield from prove_until((run.progress - _FROM) / (_UNTIL - _FROM))
    yield from prove_until(1)
