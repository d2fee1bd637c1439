"""Place one camera after another, each where it adds most, and never move it again."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..annealer import Annealer
from ..mounts import far_apart
from ..run import Method, Run


@dataclass(frozen=True)
class Greedy(Method):
    usual_evaluations = 200_000

    def __call__(self, run: Run) -> Iterator[None]:
        return place_greedily(run, Annealer(run), until=0.95)


def place_greedily(run: Run, annealer: Annealer, until: float) -> Iterator[None]:
    """The cameras share the budget equally, up to that progress. They go on from the start, if any."""
    count, since = len(run.problem.sensors), run.progress
    poses = far_apart(run.problem, run.rng) if run.start is None else run.start
    run.evaluate(poses[None])
    annealer.load(poses)
    by_priority = 1e4 ** np.arange(len(run.problem.objectives), 0, -1.0) * 1e6
    tries = int(min(annealer.tries_a_step, run.most_evaluations * until / count / 4 + 1))
    for camera in range(count):
        annealer.join(np.array([camera]))
        while run.progress < since + (until - since) * (camera + 1) / count:
            annealer.improve(np.array([camera]), tries, 0.9, np.array([by_priority, by_priority]))
            yield
        if camera < count - 1 and camera % (count // 50 + 1) == 0:
            run.score(annealer.poses[None])  # with the others still where chance put them
