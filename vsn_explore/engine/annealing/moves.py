"""The moves of simulated annealing: propose a new pose for one camera.

A local move turns or shifts the camera a little, and a jump takes it somewhere else. Good poses tend to be in
a corner, to have an edge of the field of view along a wall, or to look at something that is still unseen, so
the moves favour those. Most jumps go to a pose that the search suggests, if it suggests any. A move costs a
few nearest-wall queries.

The random numbers are drawn in advance, as one row of `draws` for each move, uniform from 0 up to 1. So the
kernel holds no random state, and the same seed always gives the same moves.
"""

import math
from typing import NamedTuple

from ...model.arrays import Floats, Ints
from ..jit import by_reference, helper
from ..simd import LANES
from ..spatial_grid import is_inside, nearest
from ..structures import BOUNDARY, MOUNTABLE, WORD, Grid, Record, Tiles
from .state import Deployment

# What each number in a row of draws decides. _KIND chooses the move, and _VARIANT the details within it.
DRAWS = 9
_JUMP, _KIND, _SIZE, _X, _Y, _TURN, _VARIANT, _AIM, ACCEPTANCE = range(DRAWS)

# In place of a segment's role: the camera only turns, or it moves among listed sites.
FIXED, SITES = 0, -1

_SUGGESTED = 0.7  # the fraction of the jumps that go to a suggested pose
_AIM_ATTEMPTS = 50
_AIM_STRIDE = 7919  # a prime, so that successive attempts are spread over the list

Point = tuple[float, float]
Pose = tuple[float, float, float]


@by_reference
class MoveSpace(NamedTuple):
    """Where cameras may go, and what they might look at."""

    role: int  # of the segments to move a camera onto: MOUNTABLE, BOUNDARY if off the floor, FIXED or SITES
    positions: Floats  # (m, 2), spread over the mount; for SITES, all of them in sorted order
    aim_points: Floats  # (m, 2): the targets first, and then points of the zones and of the floor
    spacing: float
    diagonal: float  # of the plan
    words: int  # in a strip of pixels
    wall_probability: float  # that a jump goes to a wall although the mount does not require it
    suggestions: Floats  # (cameras, s, 3): allowed poses that look good for each camera; s may be 0


class _Move(NamedTuple):
    """A pose that has not been put onto the mount yet."""

    position: Point
    heading: float
    aim: Point
    is_aimed: bool  # if so, `heading` is measured from the line to `aim`, once the position is final
    respects_wall: bool  # whether to slide into a corner, and to turn the field of view clear of the wall


@helper
def propose(
    grid: Grid, space: MoveSpace, deployment: Deployment, moving: int, pose: Pose, jump_probability: float,
    draws: Floats,
) -> Pose:  # fmt: skip
    """A new pose for the camera that has `pose` now. The view counts are those of the other cameras."""
    x, y, heading = pose
    sensor, coordinates = deployment.sensors[moving], deployment.coordinates
    target_views, floor_views = deployment.target_views, deployment.floor_views
    half_fov, reach = _direction(sensor.cos, sensor.sin), min(sensor.range, space.diagonal)
    is_jump, kind, has_targets = draws[_JUMP] < jump_probability, draws[_KIND], len(target_views) > 0

    if space.suggestions.shape[1] and draws[_JUMP] < _SUGGESTED * jump_probability:
        suggested = space.suggestions[moving, int(draws[_X] * space.suggestions.shape[1])]
        return suggested[0], suggested[1], suggested[2]

    if space.role == FIXED or (space.role == SITES and 2 * draws[_JUMP] > 1 + jump_probability):
        if kind < 0.3:
            return x, y, heading + _rotation(half_fov, is_jump, draws)
        aim = _aim_point(space, (x, y), reach, target_views, floor_views, draws[_AIM])
        return x, y, _direction(aim[0] - x, aim[1] - y) + _offset_in_view(half_fov, draws)

    if not is_jump:
        if kind < 0.2:
            return x, y, heading + _rotation(half_fov, is_jump, draws)
        move = _shift(pose, half_fov, reach, draws)
    elif kind < 0.05:
        move = _jump_beside_camera(space, coordinates, half_fov, draws)
    elif kind < (0.15 if has_targets else 0.5):
        move = _jump_anywhere(space, draws)
    else:
        move = _jump_to_see_point(space, (x, y), half_fov, reach, target_views, floor_views, draws)
    if space.role == SITES:
        present = coordinates[: deployment.totals[0].present]
        x, y = _nearest_free_site(space.positions, move.position, present, moving)
        return x, y, move.heading + (_direction(move.aim[0] - x, move.aim[1] - y) if move.is_aimed else 0.0)
    return _put_on_mount(grid, space, move, half_fov, is_jump, draws)


@helper
def _rotation(half_fov: float, is_jump: bool, draws: Floats) -> float:
    """The angle of a turn on the spot: any angle for a jump, and otherwise less than the field of view."""
    return _turn(draws) * (180 if is_jump else 2 * half_fov * _step_size(draws))


@helper
def _offset_in_view(half_fov: float, draws: Floats) -> float:
    """How far to look past an aim point. It is mostly just inside an edge, which leaves room for more."""
    if draws[_VARIANT] < 0.7:
        return half_fov * math.copysign(1 - 1e-6, _turn(draws))
    return half_fov * _turn(draws)


@helper
def _shift(pose: Pose, half_fov: float, reach: float, draws: Floats) -> _Move:
    """Step aside. The camera mostly keeps looking at one point, on an edge of its view or in the middle."""
    x, y, heading = pose
    kind, variant, size, turn = draws[_KIND], draws[_VARIANT], _step_size(draws), _turn(draws)
    offset = math.copysign(half_fov, turn) if variant < 0.45 else 0.0
    aim = _advance(x, y, heading + offset, reach * draws[_AIM])
    step = reach * size if kind > 0.25 else 0.0
    position = x + step * (draws[_X] - 0.5), y + step * (draws[_Y] - 0.5)
    is_aimed = variant < 0.6
    if is_aimed:
        heading = -offset
    elif variant < 0.8:
        heading += turn * half_fov * size
    return _Move(position, heading, aim, is_aimed, kind < 0.35)


@helper
def _jump_beside_camera(space: MoveSpace, coordinates: Floats, half_fov: float, draws: Floats) -> _Move:
    """Go next to another camera and look much the same way, which adds redundancy and a radio link."""
    other = int(draws[_X] * len(coordinates))
    distance = space.spacing * (1 + _step_size(draws))
    position = _advance(coordinates[other, 0], coordinates[other, 1], 360 * draws[_Y], distance)
    heading = coordinates[other, 2]
    if draws[_VARIANT] < space.wall_probability:
        heading += 2 * half_fov * _turn(draws)
    return _Move(position, heading, position, False, False)


@helper
def _jump_anywhere(space: MoveSpace, draws: Floats) -> _Move:
    index = int(draws[_X] * len(space.positions))
    position = space.positions[index, 0], space.positions[index, 1]
    return _Move(position, 180 * _turn(draws), position, False, True)


@helper
def _jump_to_see_point(
    space: MoveSpace, start: Point, half_fov: float, reach: float, target_views: Ints, floor_views: Tiles,
    draws: Floats,
) -> _Move:  # fmt: skip
    """Choose an aim point, go to a position within range of it, and look at it."""
    aim = _aim_point(space, start, math.inf, target_views, floor_views, draws[_AIM])
    if draws[_KIND] < 0.7 and len(target_views):  # nearly in line with a second point, so as to see both
        second = _aim_point(space, aim, reach, target_views, floor_views, draws[_X])
        dx, dy = aim[0] - second[0], aim[1] - second[1]
        angle = _direction(dx, dy) + 2 * half_fov * _turn(draws) * draws[_SIZE]
        distance = (reach - math.hypot(dx, dy)) * draws[_Y]
    else:
        angle = 360 * draws[_X]
        distance = reach * draws[_Y] ** (1.5 if space.role == MOUNTABLE else 0.5)
    position = _advance(aim[0], aim[1], angle, distance)
    return _Move(position, half_fov * _turn(draws), aim, True, draws[_VARIANT] < 0.3)


@helper
def _put_on_mount(
    grid: Grid, space: MoveSpace, move: _Move, half_fov: float, is_jump: bool, draws: Floats
) -> Pose:
    """Move the position onto a wall where that is required or chosen, and then settle the heading."""
    (x, y), heading, index = move.position, move.heading, -1
    prefers_wall = is_jump and draws[_VARIANT] < space.wall_probability
    if space.role == MOUNTABLE or prefers_wall or not is_inside(grid, x, y):
        x, y, index = nearest(grid, x, y, space.role)
        if index >= 0 and move.respects_wall and draws[_SIZE] < 0.4:
            x, y = _nearer_end(grid.segments[index], x, y)
    if move.is_aimed:
        heading += _direction(move.aim[0] - x, move.aim[1] - y)
    if index >= 0 and move.respects_wall:
        heading = _turn_clear_of(grid.segments[index], heading, half_fov, not is_jump)
    return x, y, heading


@helper
def _nearest_free_site(sites: Floats, point: Point, coordinates: Floats, moving: int) -> Point:
    """A position that is listed several times takes as many cameras. Its copies are next to each other."""
    least, found = math.inf, point
    for site in range(len(sites)):
        x, y = sites[site, 0], sites[site, 1]
        squared = (x - point[0]) * (x - point[0]) + (y - point[1]) * (y - point[1])
        if squared < least:
            copy = site
            for other in range(len(coordinates)):
                copy += other != moving and coordinates[other, 0] == x and coordinates[other, 1] == y
            if copy < len(sites) and sites[copy, 0] == x and sites[copy, 1] == y:
                least, found = squared, (x, y)
    return found


@helper
def _nearer_end(wall: Record, x: float, y: float) -> Point:
    if math.hypot(x - wall.ax, y - wall.ay) < math.hypot(x - wall.bx, y - wall.by):
        return wall.ax, wall.ay
    return wall.bx, wall.by


@helper
def _turn_clear_of(wall: Record, heading: float, half_fov: float, aligns_edge: bool) -> float:
    """Turn until the wall cuts nothing from the view. With `aligns_edge`, an edge then runs along it."""
    direction, clearance = _direction(wall.bx - wall.ax, wall.by - wall.ay), min(half_fov, 90.0)
    angle = (heading - direction + 180) % 360 - 180
    if aligns_edge:
        away = clearance if abs(angle) < 90 else 180 - clearance
    else:
        away = min(max(abs(angle), clearance), 180 - clearance)
    has_floor_on_left_only = wall.roles & BOUNDARY
    return direction + (away if has_floor_on_left_only else math.copysign(away, angle))


@helper
def _aim_point(
    space: MoveSpace, start: Point, reach: float, target_views: Ints, floor_views: Tiles, draw: float
) -> Point:
    """A point to look at, within reach of `start`. Half of the time, one that is still unseen is sought."""
    points, found = space.aim_points, start
    accepts_seen = draw * 1e6 % 1 < 0.5  # the draw's later digits serve as a second random number
    for attempt in range(min(len(points), _AIM_ATTEMPTS)):
        index = (int(draw * len(points)) + attempt * _AIM_STRIDE) % len(points)
        x, y = points[index, 0], points[index, 1]
        if not 0 < (x - start[0]) * (x - start[0]) + (y - start[1]) * (y - start[1]) <= reach * reach:
            continue
        found = x, y
        if index < len(target_views):
            is_seen = target_views[index] != 0
        else:
            is_seen = _is_pixel_seen(floor_views, space.words, int(y), int(x))
        if accepts_seen or not is_seen:
            break
    return found


@helper
def _is_pixel_seen(floor_views: Tiles, words: int, row: int, column: int) -> bool:
    if not len(floor_views):
        return False
    tile, bits = row // LANES * words + column // WORD, 0
    for digit in range(floor_views.shape[1]):
        bits |= floor_views[tile, digit, row % LANES]
    return (bits >> (column % WORD)) & 1 != 0


@helper
def _turn(draws: Floats) -> float:
    """Uniform from -1 to 1."""
    return 2 * draws[_TURN] - 1


@helper
def _step_size(draws: Floats) -> float:
    """Log-uniform from 1 down to about 1 / 400, so that every scale of step is equally likely."""
    return math.exp(-6 * draws[_SIZE])


@helper
def _direction(dx: float, dy: float) -> float:
    return math.degrees(math.atan2(dy, dx))


@helper
def _advance(x: float, y: float, heading: float, distance: float) -> Point:
    return x + distance * math.cos(math.radians(heading)), y + distance * math.sin(math.radians(heading))
