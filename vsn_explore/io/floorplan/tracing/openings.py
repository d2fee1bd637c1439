"""Find doors that are marked on unbroken walls, gaps in the outline, and courtyards."""

import numpy as np
import shapely

from ....model.parts import Region, polygons_of
from .geometry import (
    TOUCH,
    Geometries,
    buffered,
    dissolved,
    faces_of,
    holds_disc,
    lines_in,
    merged,
    polygons_in,
    single_parts,
    union_of,
)

_DOOR_WIDTH = 0.9  # of a door that is marked by a point
_MARK_TO_WALL = 0.35  # the greatest distance from a door's mark to the faces of its wall
_WIDEST_PATCH = 3.0
_NARROWEST_GAP = 0.4
_COURTYARD_EXIT = 2.0  # a courtyard ends where it gets narrower than this


def cut_doorways(walls: Geometries, solids: Region, marks: Geometries) -> tuple[Geometries, Region]:
    """Return the thin walls and the solids, with a doorway at each mark.

    A mark is a point, a line along the threshold, or a patch that covers the wall.
    """
    points, lines, patches = (marks[shapely.get_dimensions(marks) == dimension] for dimension in range(3))
    is_straight = shapely.length(lines) < 2.1 * shapely.minimum_bounding_radius(lines)  # and so not a swing
    patches = patches[shapely.minimum_bounding_radius(patches) <= _WIDEST_PATCH / 2]
    thresholds = [*lines[is_straight], *_thresholds_at(points, np.concatenate([walls, lines_in(solids)]))]
    passages = shapely.buffer(thresholds, _MARK_TO_WALL, cap_style="flat")
    doors = polygons_in([*passages, *buffered(patches, 0.01)])

    # A door meets both faces of its wall. What meets only one is furniture that stands against the wall.
    wall_faces = shapely.MultiLineString(list(lines_in(solids)))

    def goes_through(overlap: shapely.Polygon) -> bool:
        return len(polygons_in(buffered(wall_faces & buffered(overlap, TOUCH), TOUCH))) > 1

    overlaps = [overlap for door in doors for overlap in polygons_in(door & solids) if goes_through(overlap)]
    doorways = union_of(buffered(np.array(overlaps, dtype=object), TOUCH))
    cut_walls = lines_in(shapely.difference(walls, union_of([doorways, *passages])))
    return cut_walls, polygons_of(solids - doorways)


def closets_in(walls: Geometries, door_marks: Geometries) -> Region:
    """Return the spaces that a door leads into. While its door is shut, a small one looks like a column."""
    faces = faces_of(walls) if len(door_marks) else single_parts([])
    _, at_door = shapely.STRtree(faces).query(door_marks, "dwithin", _MARK_TO_WALL)
    faces = faces[np.unique(at_door)]
    return dissolved(faces[holds_disc(faces, _DOOR_WIDTH)])


def _thresholds_at(points: Geometries, walls: Geometries) -> list[shapely.LineString]:
    """Return a segment as long as a door is wide, centred on each point and parallel to the nearest wall."""
    point, wall = shapely.STRtree(walls).query_nearest(points, _MARK_TO_WALL, all_matches=False)
    thresholds = []
    for centre, line in zip(points[point], walls[wall], strict=True):
        along = line.project(centre)
        before, after = shapely.get_coordinates(line.interpolate([max(along - 0.05, 0), along + 0.05]))
        half = (after - before) * _DOOR_WIDTH / 2 / max(np.hypot(*(after - before)), TOUCH)
        thresholds.append(shapely.LineString(centre.coords[0] + np.array([-half, half])))
    return thresholds


def outline_gaps(floor: Region, structure: Geometries) -> Geometries:
    """Return the stretches of the floor's edge along which nothing is built."""
    edge, structure = floor.boundary, single_parts(structure)
    shapely.prepare(edge)
    built = shapely.union_all(buffered(structure[shapely.dwithin(edge, structure, 3 * TOUCH)], 3 * TOUCH))
    gaps = lines_in(merged(lines_in(edge - built)))
    return gaps[shapely.length(gaps) >= _NARROWEST_GAP]


def courtyards_in(floor: Region, structure: Geometries, marks: Geometries) -> Region:
    """Return the polygons among the marks, and the space between the walls around each point among them."""
    points = marks[shapely.get_dimensions(marks) == 0]
    courtyards = polygons_in(marks)
    if len(points):
        free = floor - shapely.union_all(buffered(single_parts(structure), TOUCH / 10))
        cores = polygons_in(buffered(free, -_COURTYARD_EXIT / 2))  # shrinking separates spaces at their doors
        spaces = polygons_in(buffered(cores, _COURTYARD_EXIT / 2))
        spaces = spaces[shapely.intersects(spaces, shapely.multipoints(points))]
        # A label that is not shut off from the rooms must not remove them too.
        courtyards = np.concatenate([courtyards, spaces[shapely.area(spaces) < 0.6 * free.area]])
    return polygons_of(union_of(courtyards) & floor)
