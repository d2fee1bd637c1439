"""Assemble walls, glass, obstacles and floor into a building whose parts meet without cracks.

`trace_building` takes these steps:

1. Remove doors, stairs and tiles from the wall lines (`symbols`, `tiles`), and fill the space between the two
   faces of each wall (`solids`).
2. Take the floor as it was drawn, or else infer it from the walls (`floor`).
3. Remove courtyards, and cut doorways where doors are marked (`openings`).
4. Cut the floor and the solids from one arrangement of lines, so that they have the same vertices.
5. Keep the lines that are left on the floor as walls of no thickness.

If the user has chosen points inside the building, `reach` replaces the first three steps.

Each step is a few polygon overlays, which take O((n + k) log n) time for n segments with k intersections.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ....model.arrays import Floats
from ....model.parts import Region, polygons_of
from ..diagnostics import Diagnostic, Kind, no_building
from ..drawing import listed
from ..layer_names import OPENINGS, OUTDOORS, PAVING
from .detail import without_detail
from .floor import drawn_floor, inferred_floor, without_sheet_border
from .geometry import (
    GRID,
    TOUCH,
    Geometries,
    as_lines,
    buffered,
    dissolved,
    faces_of,
    holds_disc,
    lie_in,
    lines_in,
    mean_width,
    merged,
    near,
    noded,
    not_covered,
    polygons_in,
    segments_of,
    single_parts,
    union_of,
)
from .openings import closets_in, courtyards_in, cut_doorways, outline_gaps
from .reach import behind_glass, floor_around, reached_space
from .solids import caps_of_free_ends, close_undershoots, enclosed_areas, solids_between
from .symbols import without_symbols
from .tiles import without_tiles

_FILLED_ROOM = 3.0  # a filled shape that holds a disc this wide is a coloured room, not a wall
_CRACK = 0.12  # a narrower gap between solids is a drawing error
_POCKET = 0.3  # a sealed space that holds no disc this wide is not floor
_SHORTEST_WALL = 0.1


@dataclass(frozen=True)
class Building:
    """The geometry of a traced building. Walls of no thickness are segments, of shape (n, 2, 2)."""

    floor: Region
    solids: Region  # thick walls and obstacles
    glass_solids: Region
    walls: Floats
    glass_walls: Floats
    gaps: Floats  # the segments that close the openings in the outline
    enclosed: bool  # whether the edge of the floor is a wall
    structure: Geometries  # the lines of all the walls and the glass, whether or not they are on the floor
    tiles: Geometries  # the lines among the walls that were taken for floor tiles
    border: Region  # the solid that was taken for the sheet's border, if any
    notes: list[Diagnostic]


class StrandedPointError(Exception):
    """The point with this index, which was said to be inside the building, is on a wall or outdoors."""

    def __init__(self, index: int) -> None:
        super().__init__(index)
        self.index = index


class _Layout(NamedTuple):
    """The floor and what stands on it, before they are fitted to each other."""

    floor: Region
    enclosed: bool
    opaque: Region
    all_solids: Region  # the opaque ones and the glass
    walls: Geometries
    panes: Geometries
    tiles: Geometries
    border: Region
    is_edge_drawn: bool  # the edge of a floor that was drawn is a wall all along, with no gaps


def trace_building(
    drawn: Mapping[str, Geometries], window: Region | None, inside: Geometries | None, from_image: bool
) -> Building:
    """Make a building of the geometries that were `drawn` for each role, and cut it to the crop `window`.

    If there are points `inside`, the floor is what can be reached from them. Walls that come `from_image`
    need no cleaning, and their polygons are already solid.
    """
    notes: list[Diagnostic] = []
    if inside is None:
        layout = _recognised_layout(drawn, from_image, notes)
    else:
        layout = _reached_layout(drawn, inside, from_image, notes)
    return _fitted(layout, window, notes)


def _recognised_layout(drawn: Mapping[str, Geometries], from_image: bool, notes: list[Diagnostic]) -> _Layout:
    doors, has_drawn_floor = drawn[OPENINGS], len(drawn["floor"]) > 0
    if from_image:
        walls = drawn["walls"][shapely.get_dimensions(drawn["walls"]) == 1]
        opaque, tiles = union_of(drawn["walls"]), single_parts([])
    else:
        walls, opaque, tiles = _lines_and_solids(drawn["walls"], doors, notes)
    border: Region = shapely.Polygon()
    if not has_drawn_floor:
        walls, opaque, border = without_sheet_border(walls, opaque, notes)

    panes, with_glass = single_parts([]), opaque
    if len(drawn["glass"]):
        panes = close_undershoots(without_symbols(lines_in(drawn["glass"]))[0])
        with_glass = solids_between(np.concatenate([walls, panes]), opaque)
        with_glass = polygons_of(with_glass - closets_in(walls, doors))
    obstacles, obstacle_lines = enclosed_areas(drawn["obstacles"])
    opaque = union_of([opaque, *obstacles])
    all_solids = union_of([opaque, with_glass])

    all_lines = np.concatenate([walls, panes])
    if has_drawn_floor:
        floor, enclosed = drawn_floor(drawn["floor"], all_lines, all_solids)
    else:
        floor, enclosed = inferred_floor(all_lines, all_solids, np.concatenate([drawn[PAVING], tiles]), notes)
    if len(drawn[OUTDOORS]):
        floor = _without_courtyards(floor, single_parts([*all_lines, all_solids]), drawn[OUTDOORS], notes)
    if len(doors):  # only now, because the floor is easier to find while the doors are shut
        walls, with_doorways = cut_doorways(walls, opaque, doors)
        all_solids = polygons_of(all_solids - (opaque - with_doorways))
        opaque = with_doorways
    walls = np.concatenate([walls, obstacle_lines])
    return _Layout(floor, enclosed, opaque, all_solids, walls, panes, tiles, border, has_drawn_floor)


def _reached_layout(
    drawn: Mapping[str, Geometries], inside: Geometries, from_image: bool, notes: list[Diagnostic]
) -> _Layout:
    walls = np.concatenate([drawn["walls"], drawn["obstacles"], drawn["floor"]])
    walls = lines_in(walls if from_image else without_detail(walls)[0])
    panes = lines_in(drawn["glass"])
    if not from_image:
        walls, panes = close_undershoots(walls), close_undershoots(panes)
        walls = np.concatenate([walls, as_lines(caps_of_free_ends(walls), TOUCH)])
    if len(drawn[OPENINGS]):
        solids = polygons_of(solids_between(walls, union_of([])) - closets_in(walls, drawn[OPENINGS]))
        walls, solids = cut_doorways(walls, solids, drawn[OPENINGS])
        walls = noded(walls, solids)
    barriers = close_undershoots(np.concatenate([walls, panes])) if len(panes) else walls
    free, enclosed = reached_space(inside, barriers, drawn[PAVING], notes)

    # A point on something solid, or off a floor that was drawn, reaches nothing.
    free = polygons_of(free - union_of([*drawn["obstacles"], *(drawn["walls"] if from_image else [])]))
    if len(polygons_in(drawn["floor"])):
        free = polygons_of(free & union_of(drawn["floor"]))
    is_stranded = ~shapely.intersects(free, inside)
    if is_stranded.any():
        raise StrandedPointError(int(is_stranded.argmax()))

    floor = floor_around(free)
    unreached = polygons_of(floor - free)
    opaque = polygons_of(unreached - behind_glass(unreached, panes))
    tiles, border = single_parts([]), shapely.Polygon()
    return _Layout(floor, enclosed, opaque, unreached, walls, panes, tiles, border, is_edge_drawn=False)


def _fitted(layout: _Layout, window: Region | None, notes: list[Diagnostic]) -> Building:
    floor = layout.floor if window is None else polygons_of(layout.floor & window)
    floor, opaque, glass = _partition(floor, layout.opaque, layout.all_solids)
    if polygons_of(floor - opaque - glass).is_empty:
        raise no_building("the chosen layers enclose no floor", "check walls=, floor= and the scale")

    built = shapely.GeometryCollection([opaque, glass, *([floor.boundary] if layout.enclosed else [])])
    thin_walls = _thin_walls(layout.walls, floor, built)
    thin_glass = _thin_walls(layout.panes, floor, shapely.GeometryCollection([built, *thin_walls]))
    gaps = single_parts([])
    if layout.enclosed and not layout.is_edge_drawn:
        crop_edge = [] if window is None else [window.boundary]
        gaps = outline_gaps(floor, single_parts([*layout.walls, opaque, glass, *crop_edge]))
    return Building(
        floor,
        opaque,
        glass,
        segments_of(thin_walls),
        segments_of(thin_glass),
        segments_of(gaps),
        layout.enclosed,
        np.concatenate(
            [
                not_covered(np.concatenate([layout.walls, layout.panes]), layout.all_solids),
                lines_in(layout.all_solids),
            ]
        ),
        layout.tiles,
        layout.border if window is None else polygons_of(layout.border & window),
        notes,
    )


def _lines_and_solids(
    drawn: Geometries, doors: Geometries, notes: list[Diagnostic]
) -> tuple[Geometries, Region, Geometries]:
    """Return the cleaned lines of the wall layers, the solids that they form, and the lines of any tiles."""
    drawn, letters = without_detail(drawn)
    lines, symbols = without_symbols(lines_in(drawn))
    if letters:
        symbols["letters"] = letters
    if symbols:
        notes.append(
            Diagnostic(Kind.LEFT_OUT, f"Among the walls, and left out: {listed(symbols, quoted=False)}.")
        )
    lines, tiles = without_tiles(close_undershoots(lines))
    filled = polygons_in(drawn)
    filled = filled[~holds_disc(filled, _FILLED_ROOM)]
    if symbols:
        filled = _still_outlined(filled, lines)
    known = union_of(filled)
    solids = solids_between(lines, known)
    if len(doors):
        solids = union_of([solids - closets_in(lines, doors), known])
    return lines, solids, tiles


def _still_outlined(filled: Geometries, lines: Geometries) -> Geometries:
    """Return the filled shapes whose outlines are among the lines. The sector of a door has lost its arc."""
    points, shape = shapely.get_coordinates(shapely.segmentize(filled, _SHORTEST_WALL), return_index=True)
    is_lost = ~near(np.asarray(shapely.points(points)), lines, TOUCH)
    return filled[np.bincount(shape, is_lost, minlength=len(filled)) == 0]


def _without_courtyards(
    floor: Region, structure: Geometries, marks: Geometries, notes: list[Diagnostic]
) -> Region:
    """Remove from the floor the areas that are marked as outdoors."""
    courtyards = courtyards_in(floor, structure, np.concatenate([marks, enclosed_areas(marks)[0]]))
    if courtyards.is_empty:
        return floor
    notes.append(Diagnostic(Kind.LEFT_OUT, f"Under the open sky, and left out: {courtyards.area:,.0f} m2."))
    return polygons_of(floor - courtyards)


def _partition(floor: Region, opaque: Region, all_solids: Region) -> tuple[Region, Region, Region]:
    """Return the floor, the opaque solids and the glass as unions of the same faces, so that they fit."""
    fillers = _cracks_and_pockets(floor, all_solids)
    shapely.prepare(opaque)
    all_solids = union_of([all_solids, *fillers[shapely.intersects(all_solids, fillers)]])
    opaque = union_of([opaque, *fillers[shapely.intersects(opaque, fillers)]])

    faces = faces_of(floor, opaque, all_solids)
    faces = faces[lie_in(faces, floor)]
    is_sliver = mean_width(faces) < 2 * TOUCH
    is_opaque = lie_in(faces, opaque) | (is_sliver & shapely.dwithin(opaque, faces, TOUCH))
    is_glass = ~is_opaque & lie_in(faces, all_solids)
    return dissolved(faces), dissolved(faces[is_opaque]), dissolved(faces[is_glass])


def _cracks_and_pockets(floor: Region, solids: Region) -> Geometries:
    """Return the parts of the free space that are too narrow to be floor, enlarged to overlap their edges."""
    free = polygons_of(floor - solids)
    wide = buffered(buffered(free, -_CRACK / 2), _CRACK / 2)  # a morphological opening
    cracks = polygons_in(free - buffered(wide, TOUCH))
    shapely.prepare(solids)
    cracks = cracks[(shapely.length(cracks) > 4 * _CRACK) & shapely.dwithin(solids, cracks, TOUCH)]
    spaces = polygons_in(free)
    pockets = spaces[~holds_disc(spaces, _POCKET)]
    return buffered(np.concatenate([cracks, pockets]), 2 * TOUCH)


def _thin_walls(lines: Geometries, floor: Region, built: BaseGeometry) -> Geometries:
    """Return the lines that are on the floor and are not just the face of something that is already built."""
    lines = not_covered(noded(lines, built), built)
    lines = lines_in(merged(lines[lie_in(lines, buffered(floor, TOUCH))]))
    lines = shapely.simplify(lines, 3 * GRID)
    # A short line is dropped only if it has a free end. Otherwise a view would leak through the wall.
    tree = shapely.STRtree([*lines, *lines_in(built)])
    is_stub = np.zeros(len(lines), bool)
    for i in np.flatnonzero(shapely.length(lines) < _SHORTEST_WALL):
        ends = shapely.get_point(lines[i], [0, -1])
        is_stub[i] = any(len(tree.query(end, "dwithin", TOUCH)) < 2 for end in ends)
    return lines[~is_stub]
