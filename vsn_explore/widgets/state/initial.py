"""The document that an Explorer starts with, and the built-in scenes."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ... import scenes
from ...engine import compile_scene
from ...metrics import Evaluation, Metric
from ...model import Radio, Scene, Sensor, checks
from ...model.geometry import geometry_of
from ...search import Problem, Result
from ...search.mount import Sites
from .document import Document
from .edits import scattered_cameras

Subject = Problem | Scene | Evaluation | Result

DEFAULT_MODEL = "fixed 2 MP", "observe"  # a generic model, and the task that gives its range
_RANGES = (8, 10, 12, 15, 20, 30)  # metres: the camera ranges that an imported building may start with
_MAX_INITIAL_CAMERAS = 20

# Each built-in scene has cameras that suit it, but too few to make covering it easy.
BUILT_IN: dict[str, Callable[[], Problem]] = {
    "Room": lambda: Problem(scenes.room(), [Sensor(90, 9)] * 2, mount="walls"),
    "Flat": lambda: Problem(scenes.flat(), [Sensor(90, 8)] * 4, Radio(11), "walls"),
    "Comb": lambda: Problem(scenes.comb(), [Sensor(360, 25)] * 4, objectives=["area_coverage"]),
    "Warehouse": lambda: Problem(
        scenes.warehouse(),
        [Sensor(90, 20)] * 8,
        Radio(26),
        "walls",
        ["components", "zone_coverage", "target_coverage", "area_coverage"],
    ),
    "Office": lambda: Problem(scenes.office(), [Sensor(60, 700)] * 12, Radio(700), "walls"),
    "Open field": lambda: Problem(scenes.open_field(), [Sensor(60, 70)] * 20),
    "Empty floor": lambda: Problem(Scene([(0, 0), (20, 0), (20, 11), (0, 11)]), [Sensor(90, 10)] * 3),
}


def initial_document(subject: Subject) -> Document:
    """Make a document from a problem, a scene, a deployment or a result. The first two get random cameras."""
    if isinstance(subject, Result):
        return replace(_document_of(subject.problem, subject.best), placed_by="optimiser")
    if isinstance(subject, Evaluation):
        sensors = [camera.sensor for camera in subject.cameras] or _default_sensors(subject.scene)
        return Document(subject, Problem(subject.scene, sensors))
    if isinstance(subject, Scene):
        subject = Problem(subject, _default_sensors(subject), mount=_default_mount(subject))
    if not isinstance(subject, Problem):
        raise ValueError(
            f"cannot explore {checks.shown(subject)}; give a problem, a scene, a deployment or a result"
        )
    cameras = (*subject.pinned, *scattered_cameras(subject))
    deployment = Evaluation(subject.scene, cameras, subject.radio, subject.k, subject.rho, subject.separation)
    return replace(_document_of(subject, deployment), placed_by="chance")


def building_document(scene: Scene) -> Document:
    """Make the document of an imported building. It has no cameras and no radio, until the user adds some."""
    sensor = Sensor.generic(*DEFAULT_MODEL, metres_per_unit=scene.metres_per_unit)
    problem = Problem(scene, [sensor], mount=_default_mount(scene))
    return replace(_document_of(problem, Evaluation(scene, ())), placed_by="user")


def mount_fields(mount: object) -> dict[str, Any]:
    """The fields of a document that stand for a problem's mount."""
    if isinstance(mount, Sites):
        return {"mount": "sites", "sites": mount}
    return {"mount": mount if isinstance(mount, str) else "fixed"}


def _document_of(problem: Problem, deployment: Evaluation) -> Document:
    default = Problem(problem.scene, problem.sensors, problem.radio).objectives
    return Document(
        deployment,
        problem,
        **mount_fields(problem.mount),
        # The default objectives follow the scene, so that the first zone drawn in it counts.
        objectives=() if problem.objectives == default else problem.objectives,
        user_metrics=tuple(objective for objective in problem.objectives if isinstance(objective, Metric)),
        spacing=problem.spacing,
        pinned=frozenset(range(len(problem.pinned))),
    )


def _default_mount(scene: Scene) -> str:
    return "walls" if scene.source is not None and len(compile_scene(scene).mountable_walls) else "anywhere"


def _default_sensors(scene: Scene) -> list[Sensor]:
    if scene.source is not None:  # a real building gets real cameras, and about enough of them
        area = scene.floor_area * scene.metres_per_unit**2
        metres = next((reach for reach in _RANGES if reach >= math.sqrt(area) / 2), _RANGES[-1])
        count = min(max(round(area / (0.3 * metres**2)), 2), _MAX_INITIAL_CAMERAS)
        return [Sensor(fov=90, range=metres / scene.metres_per_unit)] * count
    return [Sensor(fov=90, range=float(f"{max(geometry_of(scene).size) / 2:.2g}"))] * 4
