"""Positions that a problem's mount allows."""

import numpy as np

from ..engine.tables import Floats
from .problem import Problem

_REDRAWS = 30  # after these, a point that still misses a very sparse floor is moved onto it


def nearest_allowed(problem: Problem, points: Floats) -> Floats:
    """For points (..., sensors, 2), the nearest places where those cameras may be."""
    if isinstance(problem.mount, str):
        return problem._plan.snap(points, to_walls=problem.mount == "walls")
    return np.broadcast_to(problem.mount, points.shape).copy()


def random_poses(problem: Problem, count: int, rng: np.random.Generator) -> Floats:
    """Shape (count, sensors, 3), uniform over the floor or along the walls."""
    plan, shape = problem._plan, (count, len(problem.sensors))
    if problem.mount == "walls":
        starts, runs = plan.mounts[:, :2], plan.mounts[:, 2:] - plan.mounts[:, :2]
        lengths = np.hypot(*runs.T)
        wall = rng.choice(len(lengths), shape, p=lengths / lengths.sum())
        points = plan.from_pixels(starts[wall] + rng.random((*shape, 1)) * runs[wall])
    elif problem.mount == "anywhere":
        points, missed = np.empty((*shape, 2)), np.ones(shape, bool)
        for _ in range(_REDRAWS):
            drawn = plan.from_pixels(rng.random((missed.sum(), 2)) * plan.size)
            points[missed] = placed = plan.snap(drawn, to_walls=False)
            missed[missed] = (placed != drawn).any(axis=1)
            if not missed.any():
                break
    else:
        points = np.broadcast_to(problem.mount, (*shape, 2))
    return np.concatenate([points, rng.uniform(0, 360, (*shape, 1))], axis=2)
