"""Reduce a drawing to an `OriginalPlan` that is small enough to be saved in every project file."""

import math
from collections.abc import Sequence
from dataclasses import replace
from io import BytesIO

import numpy as np
import shapely
from numpy.typing import NDArray

from ..model import Scene
from ..model.arrays import Floats
from ..model.original_plan import OriginalPlan, square
from .floorplan.drawing import Drawing, Shape

MAX_LINES = 50_000
MAX_PICTURE_SIDE = 3_000
_GREYS = 16  # a scan's noise would make a PNG of 256 greys several times as large
_GRID_DIVISIONS = (10_000, 1_000)  # at least so many across the scene; the second if there are too many lines


def with_original(scene: Scene, drawing: Drawing) -> Scene:
    """Return the imported scene with a copy of its drawing in ``scene.source.original``."""
    assert scene.source is not None
    if drawing.raster is not None:
        original = _picture(drawing.raster.grey, drawing.source.matrix)
    else:
        to_drawing = np.linalg.solve(square(drawing.source.matrix), square(scene.source.matrix))
        corners = (
            shapely.get_coordinates(shapely.box(*scene.bounds)) @ to_drawing[:2, :2].T + to_drawing[:2, 2]
        )
        original = OriginalPlan(drawing.source.matrix, _lines_around(segments_of(drawing.shapes), corners))
    return replace(scene, source=replace(scene.source, original=original))


def shown_among(shapes: Sequence[Shape]) -> Sequence[Shape]:
    """The shapes that are not hidden, or all of them if all are, as in a layer that is switched off."""
    return [shape for shape in shapes if not shape.hidden] or shapes


def segments_of(shapes: Sequence[Shape]) -> Floats:
    """The line segments of the shapes that are shown, in shape (n, 2, 2)."""
    parts = shapely.get_parts(shapely.get_parts([shape.geometry for shape in shown_among(shapes)]))
    dimensions = shapely.get_dimensions(parts)
    lines = np.concatenate([parts[dimensions == 1], shapely.get_rings(parts[dimensions == 2])])
    points, line = shapely.get_coordinates(lines, return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]]


def _lines_around(lines: Floats, corners: Floats) -> Floats:
    """Keep the lines that are no farther from the scene than its own size, rounded to a few digits."""
    low, high = corners.min(axis=0), corners.max(axis=0)
    size = (high - low).max()
    lines = lines[((lines.max(axis=1) >= low - size) & (lines.min(axis=1) <= high + size)).all(axis=1)]
    for divisions in _GRID_DIVISIONS:
        # On a grid, most chords of a small curve shrink to nothing, and the others still join up.
        lines = lines.round(-math.floor(math.log10(size / divisions)))
        lengths = np.abs(lines[:, 0] - lines[:, 1]).sum(axis=1)
        if np.count_nonzero(lengths) <= MAX_LINES:
            return lines[lengths > 0]
    return lines[np.sort(np.argpartition(-lengths, MAX_LINES)[:MAX_LINES])]


def _picture(grey: NDArray[np.uint8], matrix: tuple[float, ...]) -> OriginalPlan:
    from PIL import Image

    picture, file = Image.fromarray(grey), BytesIO()
    picture.thumbnail((MAX_PICTURE_SIDE, MAX_PICTURE_SIDE), Image.Resampling.BOX)
    step = 255 // (_GREYS - 1)
    picture = picture.point(lambda value: round(value / step))
    picture.putpalette([level * step for level in range(_GREYS) for _ in "rgb"])
    picture.save(file, "png", bits=4)
    enlargement = np.diag([grey.shape[1] / picture.width, grey.shape[0] / picture.height, 1])
    reduced_matrix = tuple((square(matrix) @ enlargement)[:2].ravel().tolist())
    return OriginalPlan(reduced_matrix, np.empty((0, 2, 2)), file.getvalue())
