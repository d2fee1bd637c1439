"""Conservative scanline fill: list every point that a camera might see from a cell, whatever its heading.

The points lie in rows, one pixel apart. A row of pixels is such a row, and a target is a row of one point. A
*run* is an unbroken part of a row. The visibility polygon among the shortened walls is a fan of triangles and
sectors. Each is widened by a margin, so that rounding never loses a point, and is then filled row by row.

The cost is one visibility polygon, and one step for each row that each piece of the fan passes.
"""

import math
from typing import NamedTuple

import numpy as np

from ...model.arrays import Ints
from ..jit import by_reference, helper, inlined
from ..structures import Grid, Record, Records, Scratch
from ..visibility.polygon import visibility_polygon
from .cells import enclosing_disc
from .umbra import Occluders, shrink_walls

_ANGLE_MARGIN = 1e-6

# Point i of a row is at (x + i, y), and is number `first` + i of all the points. Rows are in order of y.
ROW = np.dtype([("x", "f8"), ("y", "f8"), ("first", "i8"), ("count", "i8")], align=True)
# The same, with x and y relative to the cell's middle, for the points from `start` up to `stop`.
RUN = np.dtype([("x", "f8"), ("y", "f8"), ("first", "i8"), ("start", "i8"), ("stop", "i8")], align=True)

HalfPlane = tuple[float, float, bool]  # its edge is x = [0] + [1] * y, and [2] says if it lies left of that


@by_reference
class Viewer(NamedTuple):
    """All that is needed to list the points in view of a cell. It belongs to one thread."""

    grid: Grid
    occluders: Occluders
    scratch: Scratch
    sensors: Records
    rows: Records
    margin: float  # a point this near to a view counts as in it
    diameter: float  # no point is farther from a camera than this
    all_round: Records  # one sensor and one pose, for the visibility polygon
    pose: Records
    runs: Records
    latest: Ints  # for each row, the run that was last added to it
    work: Ints  # one counter of the steps taken, which stands in for a clock


@helper
def half_plane(nx: float, ny: float, offset: float) -> HalfPlane:
    """The points p with n . p <= offset, for a unit vector n."""
    nx = math.copysign(max(abs(nx), 1e-12), nx)
    return offset / nx, -ny / nx, nx > 0


@helper
def clipped(left: float, right: float, y: float, plane: HalfPlane) -> tuple[float, float]:
    """The part of a row from `left` to `right` that is in the half-plane."""
    x = plane[0] + plane[1] * y
    return (left, min(right, x)) if plane[2] else (max(left, x), right)


@helper
def _right_of(dx: float, dy: float, x: float, y: float, margin: float) -> HalfPlane:
    """The points right of the line through (x, y) in the direction (dx, dy), or within the margin of it."""
    length = math.sqrt(dx * dx + dy * dy)
    return half_plane(-dy / length, dx / length, (dx * y - dy * x) / length + margin)


@helper
def _unwound_pseudo_angle(angle: float) -> float:
    """A pseudo-angle that goes on growing past a full turn."""
    quarters = math.floor(angle / (math.pi / 2))
    rest = angle - quarters * (math.pi / 2)
    return quarters + math.sin(rest) / (math.sin(rest) + math.cos(rest))


@inlined
def _fill_piece(viewer: Viewer, vertex: int, x: float, y: float, reach: float, count: int) -> int:
    """Add the runs of the piece of the fan that starts at a vertex. Returns their new number, or -1."""
    polygon, rows, runs, margin = viewer.scratch.polygon, viewer.rows, viewer.runs, viewer.margin
    ax, ay, bx, by = polygon[vertex, 0], polygon[vertex, 1], polygon[vertex + 1, 0], polygon[vertex + 1, 1]
    is_arc = polygon[vertex, 2] != 0 or abs(ax - bx) + abs(ay - by) < 1e-9
    first_side, last_side = _right_of(-ax, -ay, 0.0, 0.0, margin), _right_of(bx, by, 0.0, 0.0, margin)
    far_side = first_side if is_arc else _right_of(ax - bx, ay - by, ax, ay, margin)
    least_x, most_x = min(min(ax, bx), 0.0) - margin, max(max(ax, bx), 0.0) + margin
    bottom, top = y + min(min(ay, by), 0.0) - margin, y + max(max(ay, by), 0.0) + margin

    lowest, beyond = 0, len(rows)
    while lowest < beyond:
        middle = (lowest + beyond) // 2
        lowest, beyond = (middle + 1, beyond) if rows[middle].y < bottom else (lowest, middle)
    for i in range(lowest, len(rows)):
        row = rows[i]
        if row.y > top:
            break
        viewer.work[0] += 1
        row_x, row_y = row.x - x, row.y - y
        left, right = clipped(max(least_x, row_x), min(most_x, row_x + row.count - 0.5), row_y, first_side)
        left, right = clipped(left, right, row_y, last_side)
        left, right = clipped(left, right, row_y, far_side)
        if is_arc:
            half_chord = math.sqrt(max((reach + margin) * (reach + margin) - row_y * row_y, 0.0))
            left, right = max(left, -half_chord), min(right, half_chord)
        if left > right:
            continue
        start, stop = math.ceil(left - row_x), int(right - row_x) + 1
        if start >= stop:
            continue
        run = runs[viewer.latest[i]]
        if viewer.latest[i] < count and run.first == row.first and start <= run.stop and stop >= run.start:
            run.start, run.stop = min(run.start, start), max(run.stop, stop)
        elif 2 * count + 2 > len(runs):  # the blind zone may cut each run in two
            return -1
        else:
            run, viewer.latest[i] = runs[count], count
            run.x, run.y, run.first, run.start, run.stop = row_x, row_y, row.first, start, stop
            count += 1
    return count


@helper
def _cut_blind_zone(runs: Records, count: int, radius: float) -> int:
    """Take a disc around the cell's middle out of the runs. What lies right of it becomes a new run."""
    for i in range(count):
        run = runs[i]
        if abs(run.y) < radius:
            half_chord, rest = math.sqrt(radius * radius - run.y * run.y), runs[count]
            rest.x, rest.y, rest.first, rest.stop = run.x, run.y, run.first, run.stop
            rest.start = min(max(run.start, math.ceil(half_chord - run.x)), run.stop)
            run.stop = max(min(rest.start, math.floor(-half_chord - run.x) + 1), run.start)
            count += rest.start < rest.stop
    return count


@helper
def find_runs(viewer: Viewer, cell: Record) -> tuple[int, float]:
    """Fill `viewer.runs`. Returns their number, or -1 if they do not fit, and how far the view reaches."""
    sensor, pose = viewer.sensors[cell.sensor], viewer.pose[0]
    x, y, radius = enclosing_disc(cell)
    reach = viewer.all_round[0].range = min(sensor.range + radius, viewer.diameter)
    pose.x, pose.y, pose.first, pose.last = x, y, 0.0, 4.0
    if cell.last - cell.first < 2 * math.pi:
        pose.first = _unwound_pseudo_angle(cell.first - _ANGLE_MARGIN)
        pose.last = _unwound_pseudo_angle(cell.last + _ANGLE_MARGIN)
    links = shrink_walls(viewer.grid, viewer.occluders, cell, reach)
    vertices = visibility_polygon(viewer.occluders.shrunk, viewer.all_round[0], pose, viewer.scratch)
    viewer.work[0] += 100 + len(viewer.occluders.walls) // 2 + 6 * links + 15 * vertices

    count, farthest, polygon = 0, 0.0, viewer.scratch.polygon
    for vertex in range(1, vertices - 1, 2):
        count = _fill_piece(viewer, vertex, x, y, reach, count)
        if count < 0:
            return -1, reach
        for end in range(vertex, vertex + 2):
            farthest = max(farthest, polygon[end, 0] * polygon[end, 0] + polygon[end, 1] * polygon[end, 1])
    blind_radius = min(sensor.near, viewer.diameter) - radius - viewer.margin
    if blind_radius > 0:
        count = _cut_blind_zone(viewer.runs, count, blind_radius)
    return count, math.sqrt(farthest)
