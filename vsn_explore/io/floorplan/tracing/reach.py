"""Point location in an arrangement of lines: the floor is the space that can be reached from given points.

Every line is a barrier, whatever it stands for. The lines divide the plane into faces, and the faces that
hold a point are the free space. Only if a point is in the unbounded face is anything guessed: the gaps in the
outline are then closed as in `floor`. The cost is O((n + k) log n) for n segments with k intersections.
"""

import numpy as np
import shapely

from ....model.parts import Region, polygons_of
from ..diagnostics import Diagnostic, Kind
from .floor import inferred_floor
from .geometry import (
    TOUCH,
    Geometries,
    as_lines,
    buffered,
    dissolved,
    faces_of,
    holds_disc,
    mean_width,
    polygons_in,
    segments_of,
    union_of,
    without_holes,
)
from .solids import WALL_THICKNESS

_NARROWEST_ROOM = 1.6


def reached_space(
    points: Geometries, barriers: Geometries, paving: Geometries, notes: list[Diagnostic]
) -> tuple[Region, bool]:
    """Return the space that can be reached from the points, and whether its edge is a wall.

    A point that is outside the building reaches nothing.
    """
    faces, enclosed = faces_of(barriers), True
    point, face = shapely.STRtree(faces).query(points, "within")
    summary = "The floor is the space that can be reached from the chosen points."
    if len(point) < len(points):
        solids = dissolved(faces[~holds_disc(faces, WALL_THICKNESS)])
        outline, enclosed = inferred_floor(barriers, solids, paving, [])
        faces = faces_of(barriers, as_lines(segments_of(outline), TOUCH))
        point, face = shapely.STRtree(faces).query(points, "within")
        summary += " The gaps that lead outdoors were closed."
    notes.append(Diagnostic(Kind.FLOOR_GUESSED, summary))
    rooms = np.delete(faces, face)
    rooms = rooms[holds_disc(rooms, _NARROWEST_ROOM)]
    if len(rooms):
        summary = f"Closed spaces of {shapely.area(rooms).sum():,.0f} m2 in all were not reached."
        notes.append(Diagnostic(Kind.LEFT_OUT, f"{summary} Add a point in each one that is a room."))
    return dissolved(faces[np.unique(face)]), enclosed


def floor_around(free: Region) -> Region:
    """Return the free space together with what it surrounds, and with the walls that stand between its parts.

    A wall between two rooms then counts as one radio loss, and not as two edges of the floor.
    """
    closing = buffered(buffered(free, WALL_THICKNESS / 2), -WALL_THICKNESS / 2)
    between = polygons_in(closing - free)
    between = between[mean_width(between) > 2 * TOUCH]
    return without_holes(union_of([free, *buffered(between, TOUCH / 2)]))


def behind_glass(unreached: Region, panes: Geometries) -> Region:
    """Return the unreached parts of the floor that are bounded largely by glass, such as double panes."""
    parts = polygons_in(unreached)
    along_glass = shapely.intersection(shapely.boundary(parts), union_of(buffered(panes, 2 * TOUCH)))
    return polygons_of(union_of(parts[shapely.length(along_glass) > 0.5 * shapely.length(parts)]))
