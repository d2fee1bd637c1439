"""Polygonisation of double-line walls: a wall that is drawn as two lines becomes one solid.

The lines are split wherever they meet, and the faces that they enclose are found. A narrow face is the inside
of a wall. Walls are often left open at doors, so short segments, called caps, are first added across nearby
free ends and across the ends of lines that run side by side.

Nearby lines are found with an R-tree. The cost is O((n + k) log n) for n segments, of which k pairs lie
within a wall's thickness of each other. Both numbers are checked against `limits` beforehand.
"""

import numpy as np
import shapely

from ....model import checks
from ....model.arrays import Bools, Floats
from ....model.parts import Region
from ... import limits
from .geometry import (
    GRID,
    TOUCH,
    Geometries,
    as_lines,
    cross,
    dissolved,
    faces_of,
    holds_disc,
    lie_in,
    lines_in,
    mean_width,
    noded,
    not_covered,
    polygons_in,
    segments_of,
    single_parts,
    valid_polygon,
)

WALL_THICKNESS = 0.65  # lines nearer than this are the two faces of one wall
_MASSIVE_THICKNESS = 1.0  # or than this, if they are closed and most walls of the plan have two faces
_SMALLEST_ROOM = 1.6  # a space that holds a disc this wide is never a wall
_UNDERSHOOT = 0.03  # how far a line may stop short of the one that it was meant to meet
_PARALLEL_SLOPE = np.sin(np.radians(6))


def close_undershoots(lines: Geometries) -> Geometries:
    """Node the lines, and extend each free end that nearly meets another line to the nearest one."""
    _check_limits(as_lines(segments_of(lines)))
    lines = noded(lines)
    ends = np.asarray(shapely.points(_free_ends(lines)[0]))
    end, line = shapely.STRtree(lines).query(ends, "dwithin", _UNDERSHOOT)
    gaps = shapely.shortest_line(ends[end], lines[line])
    lengths = shapely.length(gaps)
    order = np.lexsort([lengths, end])  # by end, and for each end the shortest gap first
    order = order[lengths[order] > 0]  # every end touches its own line
    _, first = np.unique(end[order], return_index=True)
    if not len(first):
        return lines
    return noded(lines, as_lines(segments_of(gaps[order[first]]), 2 * GRID))


def enclosed_areas(geometries: Geometries) -> tuple[Geometries, Geometries]:
    """Return the areas that are filled or have a line all round them, and the lines that are not rings."""
    parts = single_parts(geometries)
    lines = parts[shapely.get_dimensions(parts) == 1]
    is_ring = shapely.is_closed(lines) & (shapely.get_num_points(lines) > 3)
    inside_rings = [valid_polygon(shapely.Polygon(ring.coords)) for ring in lines[is_ring]]
    open_lines = close_undershoots(lines[~shapely.is_closed(lines)])
    return polygons_in([*polygons_in(parts), *inside_rings, *faces_of(open_lines)]), open_lines


def solids_between(lines: Geometries, known: Region) -> Region:
    """Return the known solids, together with whatever lies between the two faces of a wall."""
    lines = noded(lines, known)
    faces = faces_of(lines)
    solids = dissolved(faces[_is_narrow(faces, WALL_THICKNESS) | lie_in(faces, known)])
    unpaired = not_covered(lines, solids)
    if len(unpaired):
        caps = np.concatenate([_caps_of_parallels(unpaired, solids), caps_of_free_ends(lines)])
        faces = faces_of(lines, as_lines(caps, TOUCH))
        solids = dissolved(faces[_is_narrow(faces, WALL_THICKNESS) | lie_in(faces, solids)])
    is_double_line_plan = shapely.length(not_covered(lines, solids)).sum() < solids.length
    surrounds_a_room = shapely.get_num_interior_rings(faces) > 0
    is_massive = _is_narrow(faces, _MASSIVE_THICKNESS) & (is_double_line_plan | surrounds_a_room)
    return shapely.simplify(dissolved(faces[is_massive | lie_in(faces, solids)]), 3 * GRID)


def _is_narrow(faces: Geometries, width: float) -> Bools:
    """Tell which faces are at most that wide on average, and are nowhere as wide as a room."""
    is_narrow = mean_width(faces) <= width
    is_narrow[is_narrow] = ~holds_disc(faces[is_narrow], _SMALLEST_ROOM)
    return is_narrow


def _check_limits(segments: Geometries) -> None:
    """Refuse lines that would take too long to trace. The close pairs are estimated from a sample."""
    advice = "choose fewer layers, or crop the plan"
    checks.at_most("wall segments", len(segments), limits.WALL_SEGMENTS, advice)
    stride = len(segments) // 200 + 1
    sampled_pairs = shapely.STRtree(segments).query(segments[::stride], "dwithin", WALL_THICKNESS).shape[1]
    checks.at_most(
        "pairs of close lines", sampled_pairs * stride, limits.WALL_PAIRS, f"check the scale, {advice}"
    )


def _free_ends(lines: Geometries) -> tuple[Floats, Floats]:
    """Return the points at which only one noded line ends, and the unit vectors in which it points there."""

    def vertices(index: int) -> Floats:
        return shapely.get_coordinates(shapely.get_point(lines, index))

    ends = np.concatenate([vertices(0), vertices(-1)])
    next_to_ends = np.concatenate([vertices(1), vertices(-2)])
    _, first, counts = np.unique(ends, axis=0, return_index=True, return_counts=True)
    free = first[counts == 1]
    vectors = ends[free] - next_to_ends[free]
    return ends[free], vectors / np.hypot(*vectors.T)[:, None]


def caps_of_free_ends(lines: Geometries) -> Floats:
    """Return segments between free ends that lie side by side or nearly meet. They close curved walls too."""
    ends, directions = _free_ends(lines)
    points = np.asarray(shapely.points(ends))
    first, second = shapely.STRtree(points).query(points, "dwithin", WALL_THICKNESS)
    gaps = ends[second] - ends[first]
    widths = np.hypot(*gaps.T)
    point_the_same_way = (directions[first] * directions[second]).sum(axis=1) > 0.9
    is_gap_sideways = np.abs(cross(directions[first], gaps)) > widths / 2
    is_cap = (point_the_same_way & is_gap_sideways) | (widths < 3 * _UNDERSHOOT)
    return np.stack([ends[first], ends[second]], axis=1)[(first < second) & is_cap]


def _caps_of_parallels(unpaired: Geometries, solids: Region) -> Floats:
    """Return segments across both ends of every stretch along which two lines run side by side."""
    own = segments_of(shapely.simplify(shapely.line_merge(shapely.multilinestrings(unpaired)), 3 * GRID))
    segments = np.concatenate([own, segments_of(shapely.simplify(lines_in(solids), 3 * GRID))])
    first, second = shapely.STRtree(as_lines(segments)).query(as_lines(own), "dwithin", WALL_THICKNESS)
    a, b = segments[first[first < second]], segments[second[first < second]]

    # Express the endpoints of each b in a frame that starts at a and runs along it.
    length = np.hypot(*(a[:, 1] - a[:, 0]).T)
    tangent = (a[:, 1] - a[:, 0]) / length[:, None]
    normal = tangent[:, ::-1] * [-1, 1]
    offsets = b - a[:, :1]
    along, across = (offsets * tangent[:, None]).sum(axis=2), cross(tangent[:, None], offsets)
    run, rise = np.diff(along)[:, 0], np.diff(across)[:, 0]
    is_parallel = np.abs(rise) < _PARALLEL_SLOPE * np.abs(run)

    # Find the interval of a that b overlaps, and the signed distance to b at both of its ends.
    overlap = np.sort(along).clip(0, length[:, None])
    slope = rise / np.where(is_parallel, run, 1)
    distance = across[:, :1] + slope[:, None] * (overlap - along[:, :1])
    width = np.abs(distance).max(axis=1)
    # The jambs of a narrow door are parallel too, but they are short compared with their distance.
    is_long = np.diff(overlap)[:, 0] >= 1.5 * width
    is_wall = is_parallel & is_long & (width > TOUCH) & (width <= WALL_THICKNESS)

    on_a = a[:, :1] + overlap[..., None] * tangent[:, None]
    on_b = on_a + distance[..., None] * normal[:, None]
    return np.stack([on_a, on_b], axis=2)[is_wall].reshape(-1, 2, 2)
