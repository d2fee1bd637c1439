"""What is being edited, and what a pointer does to it. Nothing here draws, so it needs no browser."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..engine import plan_of
from ..metrics import Evaluation
from ..model import Camera, Scene, Sensor, checks, limits
from ..search import Problem, Result
from ..search.mounts import random_poses

# In points on the screen.
GRAB = 16  # how near a press must be to take hold
ARM = 44  # from a camera to the handle that turns it
SNAP = 8  # how near a wall a camera jumps onto it


def handle_of(camera: Camera, point: float) -> checks.Point:
    """Where the handle is, if a point on the screen is that long in the scene."""
    angle = math.radians(camera.heading)
    return camera.x + ARM * point * math.cos(angle), camera.y + ARM * point * math.sin(angle)


class Editor:
    """A problem and the cameras placed in it. Places are in the scene's coordinates."""

    def __init__(self, subject: Problem | Scene | Evaluation | Result) -> None:
        self.problem, self.evaluation = _starting_point(subject)
        self.selected: int | None = None
        self._turning = False
        self._grip: checks.Point | None = None  # from the pointer to the camera, while one is held

    @property
    def cameras(self) -> tuple[Camera, ...]:
        return self.evaluation.cameras

    def set_cameras(self, cameras: Iterable[Camera]) -> None:
        """Bad cameras are refused, and change nothing."""
        self.evaluation = replace(
            self.evaluation, cameras=checks.instances("cameras", cameras, Camera, limits.CAMERAS)
        )
        if self.selected is not None and self.selected >= len(self.cameras):
            self.selected = self._grip = None

    def press(self, x: float, y: float, point: float) -> bool:
        """Take hold of the nearest camera or handle, if one is in reach."""
        grips = [
            (math.dist((x, y), handle_of(camera, point) if turning else (camera.x, camera.y)), i, turning)
            for i, camera in enumerate(self.cameras)
            for turning in (False, True)
            if camera not in self.problem.pinned
        ]
        distance, index, turning = min(grips, default=(math.inf, 0, False))
        if distance > GRAB * point:
            self.selected = self._grip = None
            return False
        self.selected, self._turning = index, turning
        self._grip = self.cameras[index].x - x, self.cameras[index].y - y
        return True

    @property
    def is_dragging(self) -> bool:
        return self._grip is not None

    def drag(self, x: float, y: float, point: float) -> None:
        if self._grip is None or self.selected is None:
            return
        cameras = list(self.cameras)
        camera = cameras[self.selected]
        if self._turning or not isinstance(self.problem.mount, str):
            camera = replace(
                camera, heading=round(math.degrees(math.atan2(y - camera.y, x - camera.x))) % 360
            )
        else:
            x, y = self._allowed(x + self._grip[0], y + self._grip[1], point)
            camera = replace(camera, x=x, y=y)
        cameras[self.selected] = camera
        self.set_cameras(cameras)

    def release(self) -> None:
        self._grip = None

    def _allowed(self, x: float, y: float, point: float) -> list[float]:
        """The nearest place on the floor, or on a wall if one is near or the mount asks for it."""
        plan, wanted = plan_of(self.problem.scene), np.array([x, y], float)
        on_floor, on_wall = plan.snap(wanted, to_walls=False), plan.snap(wanted, to_walls=True)
        snaps = self.problem.mount == "walls" or math.dist(on_floor, on_wall) <= SNAP * point
        return (on_wall if snaps and len(plan.mounts) else on_floor).tolist()


def _starting_point(subject: Problem | Scene | Evaluation | Result) -> tuple[Problem, Evaluation]:
    if isinstance(subject, Result):
        return subject.problem, subject.best
    if isinstance(subject, Evaluation):
        sensors = [camera.sensor for camera in subject.cameras] or [_usual_sensor(subject.scene)] * 4
        return Problem(subject.scene, sensors, subject.radio, k=subject.k, rho=subject.rho), subject
    if isinstance(subject, Scene):
        subject = Problem(subject, [_usual_sensor(subject)] * 4)
    if not isinstance(subject, Problem):
        raise ValueError(f"cannot explore {checks.shown(subject)}; give a problem, a scene or a deployment")
    # Random places, each with the best of a few headings, so that none starts by staring at a wall.
    poses = random_poses(subject, 1, np.random.default_rng(0))[0]
    for pose, sensor in zip(poses, subject.sensors, strict=True):
        tries = np.array([[(*pose[:2], heading)] for heading in range(0, 360, 45)])
        alone = Problem(subject.scene, [sensor], objectives=["area_coverage"])
        pose[:] = tries[alone.evaluate_many(tries).argmax(), 0]
    return subject, subject.evaluate(poses)


def _usual_sensor(scene: Scene) -> Sensor:
    return Sensor(fov=90, range=float(f"{max(scene._size) / 2:.2g}"))
