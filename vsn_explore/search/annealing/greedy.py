"""The greedy algorithm: place one camera after another, each where it adds most, and never move it again.

There are infinitely many poses, so each camera gets an equal part of the budget and takes the best pose that
it meets. The poses come from the annealer's moves, and each costs one camera's view.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..problem import Problem
from ..run import Method, Run
from ..sampling import random_poses
from .annealer import Annealer, annealing_refusal
from .schedule import strict_weights

_JUMP_PROBABILITY = 0.9


@dataclass(frozen=True)
class Greedy(Method):
    default_evaluations = 200_000
    breaks_ties = True

    def refusal(self, problem: Problem) -> str | None:
        return annealing_refusal(problem)

    def __call__(self, run: Run) -> Iterator[None]:
        return place_greedily(run, Annealer(run), until=0.95)


def place_greedily(run: Run, annealer: Annealer, until: float) -> Iterator[None]:
    """Place all the cameras by the time that the run's progress reaches `until`."""
    count, since = len(run.problem.sensors), run.progress
    poses = run.archive.best_poses if run.history else random_poses(run.problem, 1, run.rng)[0]
    annealer.load(poses)  # this comes first, since its kernel takes the longest to compile
    run.evaluate(poses[None])
    weights = np.tile(strict_weights(len(run.problem.objectives)), (2, 1))
    moves = int(min(annealer.moves_per_step, run.max_evaluations * until / count / 4 + 1))
    for camera in range(count):
        annealer.add(np.array([camera]))
        while run.progress < since + (until - since) * (camera + 1) / count:
            annealer.improve(np.array([camera]), moves, _JUMP_PROBABILITY, weights)
            yield
        if camera < count - 1 and camera % (count // 50 + 1) == 0:
            run.score(annealer.poses[None])  # with the remaining cameras still in their starting poses
            yield
