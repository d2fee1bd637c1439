"""Pack visibility polygons onto a grid of cells, so that no cell is touched by more than a given number.

A polygon is a fan of triangles around its witness. Each triangle is rasterised conservatively: in each row of
cells it takes every cell between its leftmost and its rightmost point there. So every position from which the
witness can be seen lies in a cell that was counted. The cost is one visibility polygon, and its cells.
"""

import math
from typing import NamedTuple

from ...model.arrays import Floats, Ints
from ..jit import by_reference, helper, kernel
from ..structures import Grid, Records, Scratch
from ..visibility.polygon import visibility_polygon

_CHORDS = 12  # for an arc, which spans at most a quarter turn
CHORD_DEPTH = math.cos(math.atan(1 / _CHORDS))  # the least distance of a chord, over the arc's radius


@by_reference
class Packing(NamedTuple):
    loads: Ints  # (rows, columns): how many polygons touch each cell
    stamps: Ints  # the same shape: the number of the last polygon that was counted there
    cell: float  # the side of a cell, in pixels
    capacity: int


@helper
def _reach_in_row(ax: float, ay: float, bx: float, by: float, row: int) -> tuple[float, float]:
    """The least and the greatest x of a segment within a row. They are in the wrong order if it misses."""
    if max(ay, by) < row or min(ay, by) > row + 1:
        return math.inf, -math.inf
    if ay != by:
        slope, x, y = (bx - ax) / (by - ay), ax, ay
        ax, bx = x + slope * (min(max(ay, row), row + 1) - y), x + slope * (min(max(by, row), row + 1) - y)
    return min(ax, bx), max(ax, bx)


@helper
def _visit_triangle(
    packing: Packing, x: float, y: float, ax: float, ay: float, bx: float, by: float, stamp: int
) -> bool:
    """With a stamp, count the polygon in the triangle's cells. With 0, return whether they all have room."""
    loads, stamps, margin = packing.loads, packing.stamps, 1e-4
    for row in range(max(int(min(y, ay, by)), 0), min(int(max(y, ay, by)) + 1, loads.shape[0])):
        first, second = _reach_in_row(x, y, ax, ay, row), _reach_in_row(x, y, bx, by, row)
        third = _reach_in_row(ax, ay, bx, by, row)
        left, right = min(first[0], second[0], third[0]), max(first[1], second[1], third[1])
        if left > right:
            continue
        for column in range(max(int(left - margin), 0), min(int(right + margin) + 1, loads.shape[1])):
            if not stamp:
                if loads[row, column] >= packing.capacity:
                    return False
            elif stamps[row, column] != stamp:
                stamps[row, column] = stamp
                loads[row, column] += 1
    return True


@helper
def _visit_polygon(packing: Packing, x: float, y: float, polygon: Floats, stamp: int) -> bool:
    """The same for every triangle. The position and the polygon are in pixels, and the rest in cells."""
    x, y, scale = x / packing.cell, y / packing.cell, 1 / packing.cell
    for edge in range(1, len(polygon) - 2):
        ax, ay = polygon[edge, 0] * scale, polygon[edge, 1] * scale
        dx, dy = polygon[edge + 1, 0] * scale - ax, polygon[edge + 1, 1] * scale - ay
        chords, px, py = _CHORDS if polygon[edge, 2] else 1, ax, ay
        for chord in range(1, chords + 1):
            qx, qy = ax + dx * chord / chords, ay + dy * chord / chords
            outward = math.hypot(ax, ay) / math.hypot(qx, qy) if chords > 1 else 1.0
            qx, qy = qx * outward, qy * outward
            if not _visit_triangle(packing, x, y, x + px, y + py, x + qx, y + qy, stamp):
                return False
            px, py = qx, qy
    return True


@kernel
def pack_views(
    grid: Grid, sensors: Records, poses: Records, packing: Packing, count: int, scratch: Scratch, fits: Ints
) -> int:
    """Add each all-round view in turn to the `count` that are packed, if it fits. Returns the new count."""
    for i in range(len(poses)):
        polygon = scratch.polygon[: visibility_polygon(grid, sensors[i], poses[i], scratch)]
        fits[i] = _visit_polygon(packing, poses[i].x, poses[i].y, polygon, 0)
        if fits[i]:
            count += 1
            _visit_polygon(packing, poses[i].x, poses[i].y, polygon, count)
    return count
