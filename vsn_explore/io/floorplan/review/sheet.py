"""Check that the floor is that of one drawing, and not of several drawings or of the whole sheet.

The walls are grouped by single-linkage clustering, and groups whose convex hulls overlap are
merged. A group that encloses a floor by itself is a drawing. The cost is that of tracing a few more floors.
"""

from typing import NamedTuple

import numpy as np
import shapely
from scipy import spatial

from ....model.arrays import Bools, Ints
from ....model.parts import Region
from ..diagnostics import Diagnostic, Kind
from ..layer_names import PAVING
from ..tracing.geometry import (
    Geometries,
    as_lines,
    buffered,
    lines_in,
    mean_width,
    merged,
    near,
    pieces_of,
    polygons_in,
    union_of,
    without_holes,
)
from ..tracing.interior import interior_of
from ..tracing.strokes import components_of
from .evidence import Evidence

# These lengths are in metres.
_STEP = 0.2  # between the points on a wall
_LINKS = (1.15, 2.0)  # walls that are this close belong together, even across a door or a window
_NEAR_INK = 0.3
_THICKEST_BORDER = 0.07  # a rectangle that is this thick may be the outer wall
_WIDEST_DOOR, _WIDEST_WINDOW = 1.3, 2.6
_SMALLEST_DRAWING = 0.04  # as a fraction of the largest
_MAX_DRAWINGS = 12


class _Group(NamedTuple):
    lines: Geometries
    hull: Region


def separate_drawings(evidence: Evidence) -> Diagnostic | None:
    """Warn if the floor covers several drawings, such as storeys or a plan and its elevations."""
    if (
        evidence.is_geographic
        or "floor" in evidence.chosen
        or (evidence.is_image and evidence.has_drawn_floor)
    ):
        return None
    floor = evidence.building.floor
    blocks = polygons_in(buffered(floor, _NEAR_INK))
    parts = _large(
        shapely.intersection(blocks, floor), 0.2 if evidence.has_drawn_floor else _SMALLEST_DRAWING
    )
    if not evidence.has_drawn_floor:
        parts = max(parts, _drawings_under(evidence), key=len)
    if len(parts) < 2:
        return None
    parts = sorted(parts, key=lambda part: part.bounds)
    summary = f"The plan is in {len(parts)} separate parts, which all count as floor."
    advice = evidence.crop_advice("If they are storeys or elevations, choose one", parts)
    return evidence.warning(Kind.SEPARATE_FLOORS, summary, parts, advice)


def border_taken_for_wall(evidence: Evidence) -> Diagnostic | None:
    """Warn if the floor is an upright rectangle with no door, in which a building stands free."""
    floor = without_holes(evidence.building.floor)
    if evidence.has_drawn_floor or len(evidence.building.gaps) or floor.area < 0.97 * floor.envelope.area:
        return None
    lines = pieces_of(evidence.building.structure, _STEP)
    lines = lines[near(lines, floor, _NEAR_INK)]
    cluster = _clusters(lines, 2 * _STEP)
    is_border = np.isin(cluster, cluster[near(lines, floor.boundary, _NEAR_INK)])
    if shapely.length(lines[~is_border]).sum() < 0.6 * shapely.length(lines[is_border]).sum():
        return None
    own_floors = [_own_floor(evidence, group) for group in _groups(lines[~is_border], _LINKS[1])]
    buildings = [own for own in own_floors if (own & evidence.free).area > 0.04 * floor.area]
    if "inside" in evidence.chosen:  # the rooms are then floor only if a door leads to the margin
        buildings = [own for own in buildings if (evidence.free - own).area > 0.1 * floor.area]
    if sum(own.area for own in buildings) < 0.12 * floor.area:
        return None
    summary = "The floor runs to a rectangle around everything else, which may be the border of the sheet."
    advice = evidence.crop_advice("If it is, choose the building", buildings)
    return evidence.warning(Kind.FLOOR_AT_BORDER, summary, floor.boundary, advice)


def wall_taken_for_border(evidence: Evidence) -> Diagnostic | None:
    """Warn if the rectangle that was left out as the sheet's border is thick enough to be a wall."""
    border, floor = evidence.building.border, evidence.building.floor
    if not (mean_width(polygons_in(border)) >= _THICKEST_BORDER).any():
        return None
    margin = border.envelope - border - without_holes(floor)
    if margin.area < 0.05 * floor.area:  # a crop has cut it off, or paving has made it floor
        return None
    summary = "The rectangle that was left out as the sheet's border is thick enough to be the outer wall."
    advice = evidence.inside_advice("If it is that wall, choose the floor", margin)
    return evidence.warning(Kind.WALLS_OUTSIDE, summary, border, advice)


def _drawings_under(evidence: Evidence) -> list[Region]:
    """Return the groups of walls on the floor, if one of them is a whole building apart from the others."""
    building = evidence.building
    gaps = as_lines(building.gaps)
    samples = shapely.line_interpolate_point(gaps[:, None], np.linspace(0.1, 0.9, 5), normalized=True)
    is_drawn = near(samples.ravel(), lines_in(evidence.ink), _NEAR_INK).reshape(samples.shape).all(axis=1)
    windows = pieces_of(gaps[is_drawn], _STEP)
    lines = np.concatenate([building.structure, lines_in(evidence.drawn[PAVING])])
    lines = pieces_of(lines, _STEP)
    lines = np.concatenate([lines[near(lines, building.floor, _NEAR_INK)], windows])
    for link in _LINKS:
        groups = _groups(lines, link)
        if len(groups) < 2:
            break
        own_floors = (_own_floor(evidence, group) for group in groups)
        if any(not own.is_empty and not _opens_onto_the_rest(evidence, own) for own in own_floors):
            return _large(shapely.intersection([group.hull for group in groups], building.floor), 0)
    return []


def _own_floor(evidence: Evidence, group: _Group) -> Region:
    """Return what the group encloses, if that fills most of it and has an outline that is mostly drawn."""
    own = interior_of(group.lines, shapely.Polygon())
    is_whole = (own - evidence.solids).area > 0.35 * group.hull.area and shapely.length(
        _blanks(evidence, own)
    ).sum() < 0.25 * own.length
    return own if is_whole else shapely.Polygon()


def _blanks(evidence: Evidence, region: Region) -> Geometries:
    """Return the stretches of the region's edge along which nothing is drawn."""
    edge = pieces_of(region, 0.1)
    edge = edge[~near(edge, evidence.building.structure, 0.1)]
    return lines_in(merged(edge[~near(edge, lines_in(evidence.drawn[PAVING]), 0.1)]))


def _opens_onto_the_rest(evidence: Evidence, own: Region) -> bool:
    """Tell whether a part has several doors to the rest of the floor, or a wide opening, as a wing has."""
    blanks = _blanks(evidence, own)
    blanks = blanks[near(blanks, buffered(evidence.building.floor, -_NEAR_INK), 0)]
    widths = shapely.length(blanks) + 0.2  # the ends of an opening are near its jambs
    is_door = (widths > 0.6) & (widths < _WIDEST_DOOR - 0.15)
    return bool(is_door.sum() >= 2 or (widths > _WIDEST_WINDOW).any())


def _groups(lines: Geometries, link: float) -> list[_Group]:
    """Cluster short lines, merge the clusters that overlap, and return the large ones."""
    if not len(lines):
        return []
    cluster = _clusters(lines, link)
    while True:
        order = np.argsort(cluster, kind="stable")
        hulls = np.asarray(
            shapely.convex_hull(shapely.multilinestrings(lines[order], indices=cluster[order]))
        )
        a, b = shapely.STRtree(hulls).query(hulls, "intersects")
        merger = components_of(len(hulls), np.column_stack([a, b])[_overlap(hulls[a], hulls[b])])
        if merger.max() + 1 == len(hulls):
            break
        cluster = merger[cluster]
    areas = shapely.area(hulls)
    largest = np.argsort(-areas)[:_MAX_DRAWINGS]
    return [
        _Group(lines[cluster == i], hulls[i]) for i in largest if areas[i] > _SMALLEST_DRAWING * areas.max()
    ]


def _overlap(hulls: Geometries, others: Geometries) -> Bools:
    """Tell which hulls have a good part of their area in the other. Most pairs need no intersection."""
    needed = 0.3 * shapely.area(hulls)
    shapely.prepare(others)
    overlaps = (needed == 0) | shapely.covers(others, hulls)
    unsure = ~overlaps & (shapely.area(others) >= needed)
    overlaps[unsure] = shapely.area(shapely.intersection(hulls[unsure], others[unsure])) >= needed[unsure]
    return overlaps


def _clusters(lines: Geometries, link: float) -> Ints:
    """Return the number of each short line's cluster."""
    centres = shapely.get_coordinates(shapely.centroid(lines))
    cells, cell_of_line = np.unique(np.round(centres / _STEP), axis=0, return_inverse=True)
    neighbours = spatial.KDTree(cells).query_pairs(link / _STEP, output_type="ndarray")
    return components_of(len(cells), neighbours)[cell_of_line.ravel()]


def _large(parts: Geometries, fraction: float) -> list[Region]:
    areas = shapely.area(parts)
    return [union_of(part) for part in parts[areas > fraction * areas.max()]]
