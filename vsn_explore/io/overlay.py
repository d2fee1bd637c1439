"""Convert a deployment to the coordinates of the file that its scene came from, for export."""

import math
from collections.abc import Iterator
from itertools import repeat
from typing import NamedTuple

import numpy as np
import shapely

from ..metrics import Evaluation
from ..metrics.evaluation import link_walls
from ..metrics.views import views_of
from ..model.arrays import Floats
from ..model.geometry import geometry_of
from ..model.parts import Region, polygons_of
from ..model.source import Source


class Overlay(NamedTuple):
    """The geometry of a deployment in the file's coordinates."""

    positions: Floats  # of the cameras, shape (n, 2)
    arrow_tips: Floats  # of short arrows along their headings
    views: list[Region]  # their visibility polygons
    corners: Floats  # of the floor's bounding box
    metres_per_unit: float  # nan for a map that is not in units of length


def overlay_of(evaluation: Evaluation) -> Overlay:
    """Return the overlay. A scene that was not imported keeps its own coordinates."""
    scene = evaluation.scene
    source = scene.source or Source()
    poses = np.reshape([(camera.x, camera.y, camera.heading) for camera in evaluation.cameras], (-1, 3))
    angles = np.radians(poses[:, 2])
    arrows = max(geometry_of(scene).size) / 80 * np.column_stack([np.cos(angles), np.sin(angles)])
    views = (view.polygon.simplify(scene.pixel / 20) for view in views_of(scene, evaluation.cameras))
    units_per_scene_unit = math.hypot(source.matrix[0], source.matrix[3])
    return Overlay(
        source.to_file(poses[:, :2]),
        source.to_file(poses[:, :2] + arrows),
        [polygons_of(shapely.transform(view, source.to_file)) for view in views],
        source.to_file(np.reshape(scene.bounds, (2, 2))),
        scene.metres_per_unit / units_per_scene_unit if source.centre is None else math.nan,
    )


def links_of(evaluation: Evaluation) -> Iterator[tuple[int, int, int]]:
    """Yield each link's two cameras and the walls that it crosses.

    There can be millions, for which `Evaluation.graph` would take too much memory.
    """
    if evaluation.radio is None:
        return
    for camera, walls in enumerate(link_walls(evaluation)):
        others = np.flatnonzero(walls >= 0)
        yield from zip(repeat(camera), others.tolist(), walls[others].tolist())
