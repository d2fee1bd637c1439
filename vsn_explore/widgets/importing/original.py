"""A floor plan as it was drawn, kept to be shown under what was traced from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from io import BytesIO
from typing import NamedTuple

import numpy as np
import shapely
from PIL import Image

from ...io.floorplan.drawing import Drawing, Shape
from ...io.floorplan.roles import guessed_roles
from ...io.floorplan.tracing.geometry import single_parts
from ...io.original_plan import segments_of, shown_among
from ...model import Scene
from ...model.arrays import Floats
from ...model.checks import Point
from ...model.original_plan import square
from ...model.source import Source

Reader = Callable[[str | None, str | None], Drawing | Scene]  # reads one level and one page of a file
_MAX_PIXELS = 3000  # along a side of the picture that goes to the browser
_STRAY = 10  # a line this many times the plan's size away does not count for the view


class Original:
    """A drawing, prepared for display in its own coordinates. This is slow for a large plan."""

    def __init__(self, drawing: Drawing) -> None:
        self.drawing = drawing
        self.guess = guessed_roles(drawing)
        self.segments = {name: _segments_and_dots(shapes) for name, shapes in drawing.layers.items()}
        self.visible = [name for name, shapes in drawing.layers.items() if not all(s.hidden for s in shapes)]
        self.png = b""
        if drawing.raster is None:
            self._corners = self.lines(self.visible or list(self.segments)).reshape(-1, 2)
            self.bounds = _bounds(self._corners)
        else:
            height, width = drawing.raster.grey.shape
            self._corners, self.bounds = np.empty((0, 2)), (0.0, 0.0, float(width), float(height))
            picture, file = Image.fromarray(drawing.raster.grey), BytesIO()
            picture.thumbnail((_MAX_PIXELS, _MAX_PIXELS))
            picture.save(file, "png")
            self.png = file.getvalue()

    def lines(self, layers: list[str]) -> Floats:
        """The line segments of those layers, in shape (n, 2, 2)."""
        return np.concatenate([np.empty((0, 2, 2)), *(self.segments[name] for name in layers)])

    def snapped(self, position: Point, reach: float) -> Point:
        distances = np.hypot(*(self._corners - position).T)
        x, y = self._corners[distances.argmin()] if distances.min(initial=np.inf) <= reach else position
        return float(x), float(y)

    def matrix_from(self, source: Source) -> Floats:
        """The 3 x 3 affine matrix to the drawing from a scene made of it. Both share any map projection."""
        return np.linalg.solve(square(self.drawing.source.matrix), square(source.matrix)).astype(float)


@dataclass(frozen=True)
class Choices:
    """The user's choices for an import. None leaves a choice to the file, or to the importer's guess."""

    level: str | None = None
    page: str | None = None
    roles: Mapping[str, str] | None = None  # of the ticked layers
    metres_per_unit: float | None = None
    crop: tuple[float, ...] | None = None  # in the file's coordinates
    inside: tuple[Point, ...] = ()  # likewise


class Origin(NamedTuple):
    """The file and the choices of an import, which are kept so that the import can be reopened."""

    read: Reader
    levels: tuple[str, ...]
    pages: tuple[str, ...]
    original: Original
    choices: Choices
    findings: tuple[str, ...] = ()  # the notes and warnings that those choices gave


def transformed(points: Floats, matrix: Floats) -> Floats:
    """Apply a 3 x 3 affine matrix to points."""
    return points @ matrix[:2, :2].T + matrix[:2, 2]


def _segments_and_dots(shapes: list[Shape]) -> Floats:
    """A layer's line segments, and each of its points as a segment of no length."""
    parts = single_parts([shape.geometry for shape in shown_among(shapes)])
    dots = shapely.get_coordinates(parts[shapely.get_dimensions(parts) == 0])
    return np.concatenate([segments_of(shapes), np.stack([dots, dots], axis=1)])


def _bounds(points: Floats) -> tuple[float, float, float, float]:
    """The bounding box of the points, without any stray ones that lie far from the rest."""
    if not len(points):
        raise ValueError("it holds no lines; export the plan again")
    low, high = np.percentile(points, [10, 90], axis=0, method="nearest")
    if reach := _STRAY * (high - low).max():
        points = points[((points >= low - reach) & (points <= high + reach)).all(axis=1)]
    (left, bottom), (right, top) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    return (left, bottom, right, top) if right > left or top > bottom else (left, bottom, left + 1, top + 1)
