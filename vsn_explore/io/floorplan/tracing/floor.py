"""Find the floor of a building: from an outline that was drawn, or else from the walls.

Both ways return the floor and whether it is enclosed, which means that its edge is a wall.
"""

import numpy as np
import shapely

from ....model.parts import Region, polygons_of
from ..diagnostics import Diagnostic, Kind, no_building
from .geometry import (
    Geometries,
    as_lines,
    buffered,
    lines_in,
    mean_width,
    merged,
    noded,
    not_covered,
    polygons_in,
    segments_of,
    single_parts,
    union_of,
    valid_polygon,
)
from .interior import interior_of
from .solids import close_undershoots
from .strokes import components_of

_LEAST_WALL_ASPECT = 10  # a solid counts as a wall if it is about this many times as long as it is thick
_NEAR = 0.1  # lines within this distance of each other belong together
_SMALLEST_OUTLINE = 0.04  # as a fraction of the largest; a smaller separate outline is a legend or a compass
_WALL_DEPTH = 1.5  # a wall within this distance of a room bounds that room


def drawn_floor(drawn: Geometries, walls: Geometries, solids: Region) -> tuple[Region, bool]:
    """Return the floor that the floor layers show. The walls help to close an outline that has gaps."""
    lines = lines_in([part for part in single_parts(drawn) if not isinstance(part, shapely.Polygon)])
    is_closed = shapely.is_closed(lines)
    joined = lines_in([*lines[is_closed], merged(close_undershoots(lines[~is_closed]))])
    rings, open_lines = joined[shapely.is_closed(joined)], joined[~shapely.is_closed(joined)]
    floor = union_of([*polygons_in(drawn), _region_with_holes(rings)])
    if shapely.length(not_covered(open_lines, floor)).sum() <= 0.1 * floor.length:
        return floor, True
    floor = union_of([floor, interior_of(np.concatenate([lines, walls]), solids)])
    is_paving = shapely.length(open_lines).sum() > 2 * floor.length  # a pattern of tiles, not an outline
    return floor, not is_paving or _is_walled(floor, walls, solids)


def inferred_floor(
    walls: Geometries, solids: Region, paving: Geometries, notes: list[Diagnostic]
) -> tuple[Region, bool]:
    """Return what the walls enclose. If that is too little, fall back on the paving or the convex hull."""

    def note(summary: str) -> None:
        notes.append(Diagnostic(Kind.FLOOR_GUESSED, summary))

    structure = noded(walls, solids)
    if not len(structure):
        raise no_building("the chosen layers hold no walls", "check walls=, crop= and the scale")
    outlines = polygons_in(interior_of(walls, solids))
    free_areas = shapely.area(shapely.difference(outlines, solids))
    floor = union_of(outlines[free_areas > _SMALLEST_OUTLINE * free_areas.max(initial=0)])
    outside = _fraction_outside(structure, polygons_of(floor - solids))
    hull = shapely.MultiLineString(list(structure)).convex_hull
    if len(paving) and outside > 0.15:
        note("The walls have no closed outline, so the floor is as far as the paving is drawn.")
        floor = interior_of(np.concatenate([walls, close_undershoots(lines_in(paving))]), solids)
        floor = union_of([floor, buffered(buffered(floor, _NEAR), -_NEAR)])  # this fills the joints of tiles
    elif outside > 0.5 and floor.area < 0.3 * hull.area:
        summary = "The walls have no closed outline, so the floor is their convex hull."
        notes.append(
            Diagnostic(Kind.FLOOR_GUESSED, summary, f"{summary} Set it with floor=.", option="floor")
        )
        floor = polygons_of(hull)
    else:
        note("The floor is what the walls enclose, with the gaps in their outline closed.")
        if outside > 0.01:
            note(f"{outside:.0%} of the walls' length lies outside it.")
        return floor, True
    return floor, _is_walled(floor, walls, solids)


def without_sheet_border(
    walls: Geometries, solids: Region, notes: list[Diagnostic]
) -> tuple[Geometries, Region, Region]:
    """Remove the border of the sheet: a rectangle around the building that is thinner than its walls.

    Return the walls and the solids that remain, and the border if it was a solid rather than a single line.
    """
    unchanged = walls, solids, shapely.Polygon()
    parts = np.concatenate([not_covered(walls, solids), polygons_in(solids)])
    if solids.is_empty or len(parts) < 2:
        return unchanged
    sheet = shapely.box(*shapely.total_bounds(parts))
    along_edge = shapely.union_all(buffered(parts[shapely.dwithin(sheet.boundary, parts, _NEAR)], _NEAR))
    if not along_edge.covers(sheet.boundary):
        return unchanged

    # The border includes whatever is connected to it, such as a title block.
    cluster = components_of(len(parts), shapely.STRtree(parts).query(parts, "dwithin", 2 * _NEAR).T)
    is_border = np.isin(cluster, cluster[shapely.dwithin(sheet.boundary, parts, _NEAR)])
    border = shapely.union_all(buffered(parts[is_border], _NEAR))
    inner, outer = polygons_of(solids - border), polygons_of(solids & border)
    is_single_line = (sheet.boundary & buffered(outer, _NEAR)).length < 0.5 * sheet.length
    if inner.is_empty or (not is_single_line and _wall_thickness(outer) > 0.7 * _wall_thickness(inner)):
        return unchanged  # it is about as thick as the rest, so it is the outer wall
    inner_walls = walls[~shapely.intersects(walls, border)]
    if interior_of(inner_walls, inner).area - inner.area < 0.1 * sheet.area:
        return unchanged  # what is inside it is no building by itself
    summary = "A thin rectangle around the building is taken as the sheet's border, and left out."
    notes.append(Diagnostic(Kind.LEFT_OUT, summary))
    return inner_walls, inner, shapely.Polygon() if is_single_line else outer


def _wall_thickness(solids: Region) -> float:
    """Return the mean thickness of the long solids, or 0 if there are only columns and furniture."""
    parts = polygons_in(solids)
    walls = parts[shapely.length(parts) / 2 > _LEAST_WALL_ASPECT * mean_width(parts)]
    return float(np.average(mean_width(walls), weights=shapely.length(walls))) if len(walls) else 0.0


def _region_with_holes(rings: Geometries) -> Region:
    """Fill the rings. One strictly inside another is a hole, while those that touch or overlap are united."""
    areas = polygons_in(
        [valid_polygon(shapely.Polygon(ring.coords)) for ring in rings if len(ring.coords) > 3]
    )
    areas = np.array(list({area.normalize().wkb: area for area in areas}.values()), dtype=object)  # unique
    _, contained = shapely.STRtree(areas).query(areas, "contains_properly")
    depths = np.bincount(contained, minlength=len(areas))
    region = union_of([])
    for depth in np.unique(depths):
        at_depth = union_of(areas[depths == depth])
        region = polygons_of(region - at_depth if depth % 2 else region | at_depth)
    return region


def _fraction_outside(walls: Geometries, rooms: Region) -> float:
    """Return the fraction of the walls' length that bounds no room."""
    near_rooms = rooms.simplify(0.1).buffer(_WALL_DEPTH, quad_segs=2)
    shapely.prepare(near_rooms)
    segments = as_lines(segments_of(shapely.segmentize(walls, _WALL_DEPTH)))
    return float(np.average(~shapely.intersects(near_rooms, segments), weights=shapely.length(segments)))


def _is_walled(floor: Region, walls: Geometries, solids: Region) -> bool:
    """Tell whether most of the floor's edge runs along walls."""
    # To buffer many lines that cross is slow, so only those that can reach the edge with a mitre are taken.
    _, at_edge = shapely.STRtree(walls).query(as_lines(segments_of(floor)), "dwithin", 6 * _NEAR)
    near_walls = buffered(shapely.GeometryCollection([solids, *walls[np.unique(at_edge)]]), _NEAR)
    return floor.is_empty or (floor.boundary & near_walls).length > 0.7 * floor.length
