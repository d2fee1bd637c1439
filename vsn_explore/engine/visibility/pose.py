"""Resolve a camera's pose against the walls that it touches.

A camera on a wall belongs to the side that it faces, and that wall still cuts its view. Moving the camera a
little off the wall would make results depend on the size of that step. Instead, the directions of the
segments through the camera are compared with its heading, which gives the range of directions it can see.
This costs one pass over the segments in the camera's cell of the grid.

Directions are *pseudo-angles*, which sort like angles but need no trigonometry. A full turn runs from 0 to 4,
one for each quadrant, and within the first quadrant the pseudo-angle is y / (x + y).
"""

import math

from ...model.arrays import Floats
from ..jit import helper, kernel
from ..spatial_grid import column_of, is_inside, roles_at, row_of, slots_of, touches
from ..structures import BARRIER, BOUNDARY, ONE_SIDED, OPAQUE, SOLID, SOLID_UNION, Grid, Record, Records

_SAME_TURN = 1e-9


@helper
def pseudo_angle(x: float, y: float) -> float:
    fraction = y / (abs(x) + abs(y))
    return 2 - fraction if x < 0 else fraction if y >= 0 else 4 + fraction


@helper
def _turn(start: float, end: float, lowest: float) -> float:
    """The counter-clockwise turn from one pseudo-angle to another, from `lowest` up to `lowest` + 4."""
    turn = end - start
    return turn - 4 * math.floor((turn - lowest) / 4)


@helper
def _free_angles(grid: Grid, pose: Record, role: int) -> tuple[float, float, int]:
    """How far a camera on a wall can look right and left before it looks along a segment with that role.

    The third value is the segment whose back (its right side) the camera faces, or -1 if there is none.
    """
    right, left, faced = 4.0, 5.0, -1
    heading = pseudo_angle(pose.hx, pose.hy)
    for slot in slots_of(grid, row_of(grid, pose.y), column_of(grid, pose.x)):
        index = grid.members[slot]
        wall = grid.segments[index]
        if not (wall.roles & role and touches(wall, pose.x, pose.y, grid.tolerance)):
            continue
        is_parallel = abs((wall.bx - wall.ax) * pose.hy - (wall.by - wall.ay) * pose.hx) <= grid.tolerance
        for x, y, is_end in ((wall.ax, wall.ay, False), (wall.bx, wall.by, True)):
            x, y = x - pose.x, y - pose.y
            if x * x + y * y <= grid.tolerance * grid.tolerance:
                continue
            # Facing along a wall, the camera is on its left: the wall is a whole turn away to the left.
            is_ahead = is_parallel and x * pose.hx + y * pose.hy > 0
            turn = _turn(heading, pseudo_angle(x, y), 2.0 if is_ahead else 0.0)
            right = min(right, 4 - turn)
            # Two solids that touch have two segments in one place, and then the back of one counts.
            if turn < left - _SAME_TURN or (is_end and turn < left + _SAME_TURN):
                faced = index if is_end else -1
            left = min(left, turn)
    return right, left, faced


@helper
def resolve_pose(grid: Grid, sensor: Record, x: float, y: float, heading: float, pose: Record) -> bool:
    """Fill in a POSE record from a position and a heading in degrees. Returns False off the floor."""
    roles = roles_at(grid, x, y)
    if not (roles & BOUNDARY or is_inside(grid, x, y)):
        return False
    angle = math.radians(heading if 0 <= heading < 360 else heading % 360)  # a remainder is slow
    hx, hy = math.cos(angle), math.sin(angle)
    pose.x, pose.y, pose.hx, pose.hy = x, y, hx, hy
    pose.on_wall, pose.solid, pose.blind = roles & BARRIER != 0, -1, False
    ahead = pseudo_angle(hx, hy)
    right = _turn(
        pseudo_angle(hx * sensor.cos + hy * sensor.sin, hy * sensor.cos - hx * sensor.sin), ahead, -1.0
    )
    left = _turn(
        ahead, pseudo_angle(hx * sensor.cos - hy * sensor.sin, hy * sensor.cos + hx * sensor.sin), -1.0
    )
    for role in (OPAQUE, ONE_SIDED, SOLID_UNION, SOLID):
        if roles & role:
            free_right, free_left, faced = _free_angles(grid, pose, role)
            if role == OPAQUE:
                right, left = min(right, free_right), min(left, free_left)
            elif faced >= 0:
                pose.blind = True
                pose.solid = faced if role == SOLID else -1
    pose.first, pose.last = (ahead, ahead) if pose.blind else (ahead - right, ahead + left)
    return True


@kernel
def resolve_poses(
    grid: Grid, sensors: Records, coordinates: Floats, origin: Floats, pixel: float, poses: Records
) -> int:
    """Fill in poses (m, n) from coordinates (m, n, 3) in the scene's unit.

    Returns the flat index of a camera that is off the floor, or -1.
    """
    for i in range(len(poses)):
        for j in range(len(sensors)):
            x, y = (coordinates[i, j, 0] - origin[0]) / pixel, (coordinates[i, j, 1] - origin[1]) / pixel
            if not resolve_pose(grid, sensors[j], x, y, coordinates[i, j, 2], poses[i, j]):
                return i * len(sensors) + j
    return -1
