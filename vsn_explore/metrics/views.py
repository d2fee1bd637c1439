"""The exact region that one camera sees."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from ..engine import plan_of
from ..engine.tables import Floats
from ..model import Camera, Scene, Sensor, checks
from ..model.parts import Region, merged
from .scoring import stand_cameras


@dataclass(frozen=True, eq=False, repr=False)
class View:
    """What `camera` sees. `view` makes one."""

    camera: Camera
    _corners: Floats  # measured from the camera, counter-clockwise from it and back to it
    _starts_arc: NDArray[np.bool_]

    @property
    def area(self) -> float:
        """Exact, with true arcs, in square units."""
        cross, angle = self._wedges()
        return float(np.where(self._starts_arc[:-1], angle * self.camera.sensor.range**2, cross).sum() / 2)

    @property
    def polygon(self) -> Region:
        """The view for Shapely. Arcs become chords of a quarter degree, so its area is a little less."""
        points = self._points(degrees_a_chord=0.25)
        if len(points) < 4:
            return shapely.Polygon()
        polygon = shapely.Polygon(points)
        # A view all the way round has a seam, and a crack can leave a spike of no width.
        return merged([shapely.make_valid(polygon, method="structure", keep_collapsed=False)])

    def _wedges(self) -> tuple[Floats, Floats]:
        """For each edge, the cross product of its ends and the angle between them."""
        (ax, ay), (bx, by) = self._corners[:-1].T, self._corners[1:].T
        cross = ax * by - ay * bx
        return cross, np.arctan2(cross, ax * bx + ay * by)

    def _points(self, degrees_a_chord: float) -> Floats:
        """The outline in the scene's coordinates."""
        angles = self._wedges()[1] * self._starts_arc[:-1]
        chords = np.maximum(np.ceil(np.degrees(angles) / degrees_a_chord).astype(int), 1)
        steps = np.arange(chords.sum()) - np.repeat(chords.cumsum() - chords, chords)
        turns = np.exp(1j * steps * np.repeat(angles / chords, chords))
        points = np.append(np.repeat(self._corners[:-1] @ [1, 1j], chords) * turns, 0)
        return np.column_stack([points.real + self.camera.x, points.imag + self.camera.y])

    def __repr__(self) -> str:
        return f"<View from {checks.written((self.camera.x, self.camera.y))}, area={self.area:.6g}>"


def view(scene: Scene, camera: Camera) -> View:
    """Find what one camera sees, from the geometry of the walls."""
    checks.instance("scene", scene, Scene)
    return views_of(scene, [checks.instance("camera", camera, Camera)], name="the camera")[0]


def views_of(scene: Scene, cameras: Sequence[Camera], name: str = "cameras[{}]") -> list[View]:
    lenses, eyes = stand_cameras(scene, cameras, name)
    return [View(camera, *plan_of(scene).outline(lenses, eyes, i)) for i, camera in enumerate(cameras)]


class Gain(NamedTuple):
    absolute: float  # in square units
    relative: float  # as a share of the triangle's area


def sector_gain(sensor: Sensor) -> Gain:
    """How much more a sector sees than the triangle with the same opening and range: both forms of Eq. 11.

    With a = fov in radians, `absolute` is R^2 (a - sin a) / 2 and `relative` is a / sin a - 1.
    """
    if checks.instance("sensor", sensor, Sensor).fov >= 180:
        raise ValueError(f"fov is {sensor.fov:g}; there is a triangle to compare with only below 180")
    angle = math.radians(sensor.fov)
    return Gain(sensor.range**2 * (angle - math.sin(angle)) / 2, angle / math.sin(angle) - 1)
