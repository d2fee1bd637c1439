"""The stages of the warm-up. Between them they call every kernel.

numba compiles a kernel at its first call, for the types of the arguments in that call. So each stage works on
a tiny problem in the usual way. Stages run side by side, so each keeps to the kernels that it is for.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from .. import scenes
from ..metrics import view
from ..model import Radio, Scene, Sensor, Zone
from ..search import Problem
from ..search.annealing.annealer import compile_annealing
from ..search.bounds.scores import Prover
from ..search.compiled_problem import compile_problem

_POSES = np.array([(1.0, 1.0, 0.0), (1.0, 2.0, 270.0)])
_BOUND_WORK = 1_000_000  # enough for one whole round of the proof


@cache
def evaluation() -> None:
    """Score a deployment and draw it. This is all that a gesture in the Explorer needs."""
    problem = _problem()
    seen = problem.evaluate(_POSES)
    _ = seen.pixel_views, view(seen.scene, seen.cameras[0])
    compiled = compile_problem(problem)
    scene, sensors, poses = compiled.scene, compiled.sensors, compiled.counts(_POSES[None]).poses
    scene.snap(_POSES[:, :2], to_walls=True)
    scene.links(poses[0], Radio(9))
    scene.separated_views(sensors, poses, scene.targets, 30)


def annealing(separation: float = 0) -> None:
    compile_annealing(_problem(separation))


def reports() -> None:
    """Compute the metrics that are not always wanted."""
    seen = _problem(separation=30).evaluate(_POSES)
    _ = seen.area_coverage_after_loss, seen.components_after_loss


def bound() -> None:
    prover = Prover(replace(_problem(), objectives=("area_coverage",)))
    for _ in prover.steps(lambda: 0.0):
        if prover.work >= _BOUND_WORK:
            break


def requirements() -> None:
    """A separation, or a zone's own requirement, has an annealing loop of its own."""
    annealing(separation=30)


def fewest() -> None:
    from ..studies.fewest import fewest_cameras

    fewest_cameras(scenes.flat(), Sensor(90, 15), {"area_coverage": 0.999}, evaluations=3000, progress=False)
    # The art gallery problem has kernels of its own.
    fewest_cameras(
        scenes.warehouse(), Sensor(360, 100), {"area_coverage": 1}, evaluations=3000, progress=False
    )


def _problem(separation: float = 0) -> Problem:
    corners = [(0, 0), (8, 0), (8, 2), (2, 2), (2, 8), (0, 8)]
    scene = Scene(corners, zones=[Zone([(0, 0), (2, 0), (2, 2), (0, 2)])], targets=[(1, 1)], pixel=0.25)
    return Problem(scene, [Sensor(90, 4)] * len(_POSES), Radio(9), separation=separation)
