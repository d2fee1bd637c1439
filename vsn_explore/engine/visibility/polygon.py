"""The visibility polygon of a camera, computed as the envelope of the walls around it.

The visibility polygon is the region that a camera sees: its field of view, less everything that walls
occlude. In each direction, its boundary is the nearest wall or else the arc at the sensor's range.

The directions are handled one quadrant at a time. With the camera at the origin and the quadrant's axes
called u and v, a point is projected to

    its pseudo-angle  v / (u + v)    and    its inverse depth  1 / (u + v).

This is a perspective projection, so a straight wall stays straight: its inverse depth is a linear function of
the pseudo-angle, which is simply called the angle below. The nearest wall in a direction is the one with the
greatest inverse depth, and so the view is the upper envelope of these line segments. No trigonometry is
needed, and walls may cross each other.

1. The envelope is a sorted list of intervals of angle. Interval i runs from starts[i] to starts[i + 1] and
   shows the wall owners[i]. At first there is one interval, which shows no wall.
2. `_build_envelope` visits the cells of the spatial grid from near to far. It keeps between the least and the
   greatest angle that is still open, and stops when all the remaining ones are occluded or out of range.
3. `_may_be_visible` culls most of the walls found. `_project` clips each of the others to the quadrant and
   the range, and `_merge_wall` puts it into the envelope wherever it is nearer than what is there.
4. `visibility_polygon` projects the ends of each interval back to x and y. These are the polygon's vertices.

The cost is O(w e) at worst, for w walls visited and e intervals in the envelope. The search ends at the
depth of the view, so the cost follows what is visible and not the size of the plan.
"""

import math
from typing import NamedTuple

from ..jit import helper, inlined, kernel
from ..spatial_grid import column_of, new_query, row_of, slots_of, touches
from ..structures import ONE_SIDED, OPAQUE, Grid, Record, Records, Scratch

# What an interval can show. Each owner has a row in `scratch.lines`.
OPEN = 0  # no wall within range, which has an inverse depth of 0
BASE = 1  # the far side of a triangle sensor
FIRST_WALL = 2  # segment i is the owner FIRST_WALL + i

# A narrower interval is a crack that rounding left at a joint, or a wall seen edge-on.
SLIVER = 3e-8

Direction = tuple[float, float]


class Quadrant(NamedTuple):
    """The u axis as a step along x and y, and the range of angles in view. v is a quarter turn left of u."""

    ux: int
    uy: int
    first: float
    last: float


@helper
def _inverse_depth(scratch: Scratch, owner: int, angle: float) -> float:
    """A wall's inverse depth at an angle. It is stored as one angle, its value there, and its slope."""
    lines = scratch.lines
    return lines[owner, 1] + (angle - lines[owner, 0]) * lines[owner, 2]


@inlined
def _project(
    quadrant: Quadrant, radius: float, ax: float, ay: float, bx: float, by: float
) -> tuple[float, float, float, float]:
    """Clip a wall from a to b, and return the angle and the inverse depth of each of its ends.

    The wall must run counter-clockwise around the camera at (0, 0). All four values are 0 if no part of it is
    both in the quadrant and within the radius.
    """
    nothing = 0.0, 0.0, 0.0, 0.0
    au, av = ax * quadrant.ux + ay * quadrant.uy, ay * quadrant.ux - ax * quadrant.uy
    bu, bv = bx * quadrant.ux + by * quadrant.uy, by * quadrant.ux - bx * quadrant.uy
    # Clip the wall to the quadrant.
    if av < 0 < bv:
        au, av = (au * bv - av * bu) / (bv - av), 0.0
    if bu < 0 < au:
        bu, bv = 0.0, (au * bv - av * bu) / (au - bu)
    if au <= 0 or av < 0 or bu < 0 or bv <= 0:
        return nothing
    # Clip it to the circle of the sensor's range.
    if max(au * au + av * av, bu * bu + bv * bv) > radius * radius:
        du, dv = bu - au, bv - av
        length2, cross = du * du + dv * dv, au * dv - av * du
        discriminant = radius * radius * length2 - cross * cross
        if discriminant <= 0:
            return nothing
        middle, half = -(au * du + av * dv) / length2, math.sqrt(discriminant) / length2
        if middle + half <= 0 or middle - half >= 1:
            return nothing
        if middle + half < 1:
            bu, bv = au + (middle + half) * du, av + (middle + half) * dv
        if middle - half > 0:
            au, av = au + (middle - half) * du, av + (middle - half) * dv
    a_inverse, b_inverse = 1 / (au + av), 1 / (bu + bv)
    return av * a_inverse, a_inverse, bv * b_inverse, b_inverse


@helper
def _append_interval(scratch: Scratch, count: int, start: float, owner: int) -> int:
    """Add an interval to the replacements, unless it only continues the last. Returns their number."""
    if count and scratch.owners[1, count - 1] == owner:
        return count
    scratch.starts[1, count], scratch.owners[1, count] = start, owner
    return count + 1


@inlined
def _merge_wall(scratch: Scratch, intervals: int, wall: int, ends: tuple[float, float, float, float]) -> int:
    """Merge a projected wall into the envelope where it is nearer. Returns the new number of intervals."""
    starts, owners = scratch.starts, scratch.owners
    a, a_inverse, b, b_inverse = ends
    low, high = max(a, starts[0, 0]), min(b, starts[0, intervals])
    if low >= high:
        return intervals
    scratch.lines[wall, 0], scratch.lines[wall, 1] = a, a_inverse
    scratch.lines[wall, 2] = (b_inverse - a_inverse) / (b - a)

    # Find by bisection the interval in which the wall starts.
    first, beyond = 0, intervals
    while beyond - first > 1:
        middle = (first + beyond) // 2
        first, beyond = (middle, beyond) if starts[0, middle] <= low else (first, middle)

    # Work out what replaces each interval that the wall overlaps. It is visible where its lead is positive.
    count, i, is_visible = 0, first, False
    while starts[0, i] < high:
        old, start, stop = owners[0, i], starts[0, i], starts[0, i + 1]
        left, right = max(start, low), min(stop, high)
        lead_left = _inverse_depth(scratch, wall, left) - _inverse_depth(scratch, old, left)
        lead_right = _inverse_depth(scratch, wall, right) - _inverse_depth(scratch, old, right)
        if lead_left <= 0 and lead_right <= 0:
            right = left
        elif lead_left < 0 or lead_right < 0:  # the two walls cross
            crossing = min(left + (right - left) * lead_left / (lead_left - lead_right), right)
            left, right = (crossing, right) if lead_left < 0 else (left, crossing)
        if start < left or left == right:
            count = _append_interval(scratch, count, start, old)
        if left < right:
            count, is_visible = _append_interval(scratch, count, left, wall), True
            if right < stop:
                count = _append_interval(scratch, count, right, old)
        i += 1
    if not is_visible:
        return intervals

    # Make room for the replacements, and copy them in.
    growth = count - (i - first)
    # The next wall may split each interval into three, and its replacements must still fit.
    if 3 * (intervals + growth) + 4 > starts.shape[1]:
        raise RuntimeError("a view has more intervals than its walls can make")
    for j in range(intervals, i - 1, -1) if growth > 0 else range(i, intervals + 1, 1):
        starts[0, j + growth], owners[0, j + growth] = starts[0, j], owners[0, j]
    for j in range(count):
        starts[0, first + j], owners[0, first + j] = starts[1, j], owners[1, j]
    return intervals + growth


@inlined
def _open_angles(scratch: Scratch, intervals: int, depth: float) -> tuple[float, float]:
    """The least and the greatest angle at which the view still reaches as far as u + v = depth."""
    low, high = 1.0, 0.0
    for i in range(intervals):
        owner, start, stop = scratch.owners[0, i], scratch.starts[0, i], scratch.starts[0, i + 1]
        if min(_inverse_depth(scratch, owner, start), _inverse_depth(scratch, owner, stop)) * depth <= 1:
            low, high = min(low, start), stop
    return low, high


@helper
def _direction(quadrant: Quadrant, angle: float) -> Direction:
    """The x and y of the point at that angle and a depth of 1."""
    u, v = 1 - angle, angle
    return u * quadrant.ux - v * quadrant.uy, u * quadrant.uy + v * quadrant.ux


@inlined
def _may_be_visible(wall: Record, pose: Record, right: Direction, left: Direction) -> bool:
    """Whether an opaque wall may show between two directions.

    It has no branch, because the processor cannot predict the answer, and most walls are culled here.
    """
    ax, ay, bx, by = wall.ax - pose.x, wall.ay - pose.y, wall.bx - pose.x, wall.by - pose.y
    # Back-face culling: the front of the same solid occludes the back of a one-sided wall.
    is_facing = (ax * by > ay * bx) | (wall.roles & ONE_SIDED == 0)
    is_past_right = max(right[0] * ay - right[1] * ax, right[0] * by - right[1] * bx) > 0
    is_before_left = min(left[0] * ay - left[1] * ax, left[0] * by - left[1] * bx) < 0
    return (wall.roles & OPAQUE != 0) & is_facing & is_past_right & is_before_left


@inlined
def _build_envelope(grid: Grid, sensor: Record, pose: Record, quadrant: Quadrant, scratch: Scratch) -> int:
    """Merge the walls of one quadrant from near to far. Returns the number of intervals."""
    scratch.starts[0, 0], scratch.starts[0, 1], scratch.owners[0, 0] = quadrant.first, quadrant.last, OPEN
    intervals, query = 1, new_query(scratch)
    if sensor.triangle:  # its far side limits the view just as a wall would
        x, y = sensor.range * sensor.cos * pose.hx, sensor.range * sensor.cos * pose.hy
        dx, dy = -sensor.range * pose.hy, sensor.range * pose.hx
        intervals = _merge_wall(
            scratch, intervals, BASE, _project(quadrant, sensor.range, x - dx, y - dy, x + dx, y + dy)
        )

    ux, uy = quadrant.ux, quadrant.uy
    row, column = row_of(grid, pose.y), column_of(grid, pose.x)
    x, y = (pose.x - grid.left) / grid.cell - column - 0.5, (pose.y - grid.bottom) / grid.cell - row - 0.5
    u, v = 0.5 + x * ux + y * uy, 0.5 + y * ux - x * uy  # the camera within its cell
    cells_ahead = grid.columns - 1 - column, grid.rows - 1 - row, column, row
    axis = 1 - ux if ux else 2 - uy  # 0, 1, 2 or 3 for a u axis along +x, +y, -x or -y
    most_u, most_v = cells_ahead[axis], cells_ahead[(axis + 1) % 4]

    # Cells on one diagonal are about equally deep. Only those within the open angles are visited.
    for diagonal in range(most_u + most_v + 1):
        near, far = max(diagonal - u - v, 0.0), diagonal + 2 - u - v
        low, high = _open_angles(scratch, intervals, near * grid.cell)
        if low >= high or near * grid.cell > sensor.range * math.sqrt(2):
            break
        # A point at angle a and depth d has v = a d and u = (1 - a) d. So the open angles and the diagonal's
        # depths limit both v and u, and so do the grid's edges. All the limits are written as steps along v.
        first = max(int(low * near + v), diagonal - int((1 - low) * far + u), diagonal - most_u, 0)
        last = min(int(high * far + v), diagonal - int((1 - high) * near + u), most_v)
        # Every wall is written to the list, but the list grows only if that wall is a candidate.
        right, left, candidates = _direction(quadrant, low), _direction(quadrant, high), 0
        for along_v in range(first, last + 1):
            along_u = diagonal - along_v
            cell = row + along_u * uy + along_v * ux, column + along_u * ux - along_v * uy
            for slot in slots_of(grid, cell[0], cell[1]):
                index = grid.members[slot]
                is_new = scratch.visited[index] != query
                scratch.visited[index] = query
                scratch.candidates[candidates] = index
                candidates += is_new & _may_be_visible(grid.segments[index], pose, right, left)

        for candidate in range(candidates):
            index = scratch.candidates[candidate]
            wall = grid.segments[index]
            if pose.on_wall and touches(wall, pose.x, pose.y, grid.tolerance):
                continue  # this wall has already limited the pose's angles
            ax, ay, bx, by = wall.ax - pose.x, wall.ay - pose.y, wall.bx - pose.x, wall.by - pose.y
            if ax * by <= ay * bx:
                ax, ay, bx, by = bx, by, ax, ay
            ends = _project(quadrant, sensor.range, ax, ay, bx, by)
            intervals = _merge_wall(scratch, intervals, FIRST_WALL + index, ends)
    return intervals


@helper
def visibility_polygon(grid: Grid, sensor: Record, pose: Record, scratch: Scratch) -> int:
    """Write the visibility polygon to `scratch.polygon`, and return its number of vertices.

    The vertices are relative to the camera. They run counter-clockwise from (0, 0) and back to it. No arc
    passes from one quadrant into the next.
    """
    first, last = (0.0, 4.0) if pose.last - pose.first > 4 - SLIVER else (pose.first, pose.last)
    polygon, vertices = scratch.polygon, 1
    polygon[0, 0], polygon[0, 1], polygon[0, 2] = 0.0, 0.0, 0.0
    for quarter in range(math.floor(first + SLIVER), math.ceil(last - SLIVER)):
        ux, uy = ((1, 0), (0, 1), (-1, 0), (0, -1))[quarter % 4]
        quadrant = Quadrant(ux, uy, max(first - quarter, 0.0), min(last - quarter, 1.0))
        for i in range(_build_envelope(grid, sensor, pose, quadrant, scratch)):
            owner = scratch.owners[0, i]
            if scratch.starts[0, i + 1] - scratch.starts[0, i] < SLIVER:
                continue
            for end in range(2):
                angle = scratch.starts[0, i + end]
                x, y = _direction(quadrant, angle)
                inverse_depth = max(
                    _inverse_depth(scratch, owner, angle), math.sqrt(x * x + y * y) / sensor.range
                )
                polygon[vertices, 0], polygon[vertices, 1] = x / inverse_depth, y / inverse_depth
                polygon[vertices, 2] = owner == OPEN and end == 0
                vertices += 1
    polygon[vertices, 0], polygon[vertices, 1], polygon[vertices, 2] = 0.0, 0.0, 0.0
    return vertices + 1


@kernel
def visibility_polygon_of(grid: Grid, sensors: Records, poses: Records, camera: int, scratch: Scratch) -> int:
    return visibility_polygon(grid, sensors[camera], poses[camera], scratch)
