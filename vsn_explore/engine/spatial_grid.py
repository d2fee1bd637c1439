"""A uniform grid: the spatial index of the scene's segments.

The plan is cut into square cells, and each cell lists the segments that touch it. A query about a point, a
line or a view then visits only the cells near it, so its cost does not grow with the size of the plan.

There are about as many cells as segments. Building the grid sorts the pairs of a cell and a segment, which
takes O(s log s) time for s segments of ordinary length.
"""

import math

import numpy as np
import shapely

from ..model.arrays import Floats, Ints
from ..model.parts import Region
from .jit import helper, kernel
from .structures import BOUNDARY, MIXED, ON_FLOOR, Grid, Record, Records, Scratch

_SEGMENTS_A_CELL = 1.5


def build_grid(segments: Records, floor: Region, bounds: Floats, tolerance: float) -> Grid:
    """Index the parts of the segments that lie within the bounds (left, bottom, right, top)."""
    margin = 4 * tolerance
    left, bottom = bounds[:2] - margin
    width, height = bounds[2:] - bounds[:2] + 2 * margin
    ax, ay, bx, by = (segments[name] for name in ("ax", "ay", "bx", "by"))
    length = np.hypot(bx - ax, by - ay).clip(max=width + height).mean()
    wanted = len(segments) / _SEGMENTS_A_CELL
    # The last two terms keep the grid small for a very thin plan and for many long walls.
    cell = max(math.sqrt(width * height / wanted), max(width, height) / wanted, length / 8)
    columns, rows = int(width / cell) + 1, int(height / cell) + 1

    def cells_between(low: Floats, high: Floats, count: int) -> tuple[Ints, Ints]:
        first = np.floor((low - margin) / cell).clip(0, count).astype(int)
        return expand(first, np.floor((high + margin) / cell + 1).clip(0, count).astype(int))

    member, row = cells_between(np.minimum(ay, by) - bottom, np.maximum(ay, by) - bottom, rows)
    rise, run = (by - ay)[member], (bx - ax)[member]
    band = bottom + np.array([cell * row - margin, cell * (row + 1) + margin]) - ay[member]
    along = np.divide(band, rise, out=np.sign(band), where=rise != 0).clip(0, 1)
    xs = ax[member] + along * run - left
    piece, column = cells_between(xs.min(axis=0), xs.max(axis=0), columns)
    member, cells = member[piece], row[piece] * columns + column

    centre_rows, centre_columns = np.divmod(np.arange(rows * columns), columns)
    centres = left + (centre_columns + 0.5) * cell, bottom + (centre_rows + 0.5) * cell
    cell_kinds = shapely.contains_xy(floor, *centres).astype(np.int8)
    cell_kinds[cells[segments["roles"][member] & BOUNDARY != 0]] = MIXED
    order = np.argsort(cells, kind="stable")
    starts = np.searchsorted(cells[order], np.arange(rows * columns + 1))
    return Grid(
        segments, starts, member[order], cell_kinds,
        float(left), float(bottom), float(cell), columns, rows, tolerance,
    )  # fmt: skip


def expand(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """Every pair (i, value) with starts[i] <= value < stops[i]."""
    counts = stops - starts
    index = np.repeat(np.arange(len(counts)), counts)
    return index, np.arange(len(index)) + (stops - counts.cumsum())[index]


@helper
def column_of(grid: Grid, x: float) -> int:
    return int(min(max((x - grid.left) / grid.cell, 0.0), grid.columns - 1.0))


@helper
def row_of(grid: Grid, y: float) -> int:
    return int(min(max((y - grid.bottom) / grid.cell, 0.0), grid.rows - 1.0))


@helper
def slots_of(grid: Grid, row: int, column: int) -> range:
    """Where in `grid.members` a cell's segments are."""
    cell = row * grid.columns + column
    return range(grid.starts[cell], grid.starts[cell + 1])


@helper
def new_query(scratch: Scratch) -> int:
    """A new query number. Marking segments with it lets a walk over several cells test each one once."""
    scratch.queries[0] += 1
    return scratch.queries[0]


@helper
def closest_point(segment: Record, x: float, y: float) -> tuple[float, float]:
    dx, dy = segment.bx - segment.ax, segment.by - segment.ay
    along = ((x - segment.ax) * dx + (y - segment.ay) * dy) / (dx * dx + dy * dy)
    along = min(max(along, 0.0), 1.0)
    return segment.ax + along * dx, segment.ay + along * dy


@helper
def touches(segment: Record, x: float, y: float, tolerance: float) -> bool:
    dx, dy = segment.bx - segment.ax, segment.by - segment.ay
    if abs(dx * (y - segment.ay) - dy * (x - segment.ax)) > tolerance * (abs(dx) + abs(dy)):
        return False  # far from its line: the usual case, settled with no division
    px, py = closest_point(segment, x, y)
    return (px - x) * (px - x) + (py - y) * (py - y) <= tolerance * tolerance


@helper
def roles_at(grid: Grid, x: float, y: float) -> int:
    """The roles of all the segments through a point."""
    roles = 0
    for slot in slots_of(grid, row_of(grid, y), column_of(grid, x)):
        index = grid.members[slot]
        if touches(grid.segments[index], x, y, grid.tolerance):
            roles |= grid.segments[index].roles
    return roles


@helper
def is_inside(grid: Grid, x: float, y: float) -> bool:
    """Whether a point that is not on the floor's boundary is on the floor.

    This is the even-odd rule. The ray goes right only until a cell lies wholly on or off the floor.
    """
    if not (0 <= x - grid.left <= grid.columns * grid.cell and 0 <= y - grid.bottom <= grid.rows * grid.cell):
        return False
    row, odd = row_of(grid, y), False
    for column in range(column_of(grid, x), grid.columns):
        kind = grid.cell_kinds[row * grid.columns + column]
        if kind != MIXED:
            return (kind == ON_FLOOR) != odd
        for slot in slots_of(grid, row, column):
            index = grid.members[slot]
            edge = grid.segments[index]
            if edge.roles & BOUNDARY and (edge.ay > y) != (edge.by > y):
                crossing = edge.ax + (y - edge.ay) / (edge.by - edge.ay) * (edge.bx - edge.ax)
                odd ^= crossing > x and column_of(grid, crossing) == column
    return odd


@helper
def nearest(grid: Grid, x: float, y: float, role: int) -> tuple[float, float, int]:
    """The nearest point on a segment with that role, and that segment. Cells are searched in rings."""
    row, column = row_of(grid, y), column_of(grid, x)
    best, found = math.inf, (x, y, -1)
    for ring in range(max(grid.rows, grid.columns)):
        for r in range(max(row - ring, 0), min(row + ring + 1, grid.rows)):
            stride = 1 if abs(r - row) == ring else 2 * ring
            for c in range(column - ring, column + ring + 1, stride):
                if not 0 <= c < grid.columns:
                    continue
                for slot in slots_of(grid, r, c):
                    index = grid.members[slot]
                    if grid.segments[index].roles & role:
                        px, py = closest_point(grid.segments[index], x, y)
                        squared = (px - x) * (px - x) + (py - y) * (py - y)
                        if squared < best:
                            best, found = squared, (px, py, index)
        if best <= ring * ring * grid.cell * grid.cell:
            break
    return found


@kernel
def snap(grid: Grid, points: Floats, role: int) -> None:
    """Move points onto the nearest segment with that role. BOUNDARY moves only points off the floor."""
    for i in range(len(points)):
        x, y = points[i, 0], points[i, 1]
        if role != BOUNDARY or not is_inside(grid, x, y):
            points[i, 0], points[i, 1], _ = nearest(grid, x, y, role)
