"""Poses worth trying for one camera. Each try has a row of `dice`: random numbers from 0 up to 1."""

import math
from typing import NamedTuple

from .grid import is_inside, nearest
from .jit import helper
from .lanes import LANES
from .tables import MOUNT, RIM, WORD, Floats, Record
from .team import Site, Team

_KIND, _SIZE, _X, _Y, _TURN, _STYLE, _MARK, _SIDE, LUCK = range(9)
DICE = 9

Pose = tuple[float, float, float]

FIXED = 0  # as a role: the camera only turns


class Room(NamedTuple):
    """Where cameras may go, and what they might look at."""

    role: int  # of the segments that a camera is moved onto: MOUNT, RIM if it is off the floor, or FIXED
    places: Floats  # (m, 2), spread over the mount
    marks: Floats  # (m, 2): the targets first, then points of the zones and the floor
    spacing: float
    size: float  # of the plan


@helper
def _is_seen(site: Site, team: Team, mark: int, x: float, y: float) -> bool:
    if mark < len(team.views):
        return team.views[mark] > 0
    row, column, bits = int(y), int(x), 0
    for digit in range(team.tally.floor.shape[1] if len(team.tally.floor) else 0):
        bits |= team.tally.floor[row // LANES * site.pixels.words + column // WORD, digit, row % LANES]
    return bits >> column % WORD & 1 != 0


@helper
def _mark(site: Site, team: Team, room: Room, eye: Record, reach: float, dice: Floats) -> tuple[float, float]:
    """A point to look at. It is within reach of the eye and, half the time, unseen, if one is soon found."""
    x = y = 0.0
    for attempt in range(min(len(room.marks), 40)):
        mark = (int(dice[_MARK] * len(room.marks)) + attempt * 7919) % len(room.marks)
        x, y = room.marks[mark, 0], room.marks[mark, 1]
        is_near = (x - eye.x) ** 2 + (y - eye.y) ** 2 <= reach * reach
        if is_near and (dice[_MARK] * 1e6 % 1 < 0.5 or not _is_seen(site, team, mark, x, y)):
            break
    return x, y


@helper
def _towards(x: float, y: float) -> float:
    return math.degrees(math.atan2(y, x))


@helper
def propose(site: Site, team: Team, room: Room, camera: int, leaps: float, dice: Floats) -> Pose:
    """A new x, y and heading. That share of tries leap to somewhere else, and the others stay close."""
    grid, lens, eye = site.grid, site.lenses[camera], team.eyes[camera]
    x, y, heading = team.poses[camera, 0], team.poses[camera, 1], team.poses[camera, 2]
    half, reach = _towards(lens.cos, lens.sin), min(lens.range, room.size)
    style, side, turn = dice[_STYLE], 1 if dice[_SIDE] < 0.5 else -1, 2 * dice[_TURN] - 1
    is_leap = dice[_KIND] < leaps
    kind = dice[_KIND] / leaps if is_leap else (dice[_KIND] - leaps) / (1 - leaps)
    size = math.exp(-6 * dice[_SIZE])  # every scale is as likely, from 1 down to a four-hundredth
    aims = False

    if room.role == FIXED:
        if kind < 0.3:
            return x, y, heading + turn * (180 if is_leap else 2 * half * size)
        mark_x, mark_y = _mark(site, team, room, eye, lens.range, dice)
        return x, y, _towards(mark_x - x, mark_y - y) + half * (side * (1 - 1e-6) if style < 0.7 else turn)
    if not is_leap and kind < 0.2:
        return x, y, heading + turn * 2 * half * size
    if not is_leap:
        # Keep looking at one point, on an edge of the view or in its middle.
        angle, distance = math.radians(heading + side * half * (style < 0.45)), reach * dice[_MARK]
        mark_x, mark_y = x + distance * math.cos(angle), y + distance * math.sin(angle)
        step = reach * size * (kind > 0.25)
        x, y, aims = x + step * (dice[_X] - 0.5), y + step * (dice[_Y] - 0.5), style < 0.6
        heading += -math.degrees(angle) if aims else turn * half * size * (style < 0.8)
    else:
        mark_x, mark_y = _mark(site, team, room, eye, math.inf, dice)
        if kind < 0.5:
            place = int(dice[_X] * len(room.places))
            x, y, heading = room.places[place, 0], room.places[place, 1], 180 * turn
        else:
            angle, distance = 2 * math.pi * dice[_X], reach * dice[_Y] ** (1.5 if room.role == MOUNT else 0.5)
            x, y = mark_x + distance * math.cos(angle), mark_y + distance * math.sin(angle)
            heading, aims = half * turn, True

    seeks_wall = is_leap and style < 0.3 and len(team.tally.floor) > 0
    along_wall = is_leap and (kind < 0.5 or style < 0.3) or not is_leap and kind < 0.35
    if room.role == MOUNT or seeks_wall or not is_inside(grid, x, y):
        x, y, index = nearest(grid, x, y, room.role)
        wall = grid.segments[index]
        if along_wall and dice[_SIZE] < 0.4:  # into the nearer corner
            is_a = (x - wall.ax) ** 2 + (y - wall.ay) ** 2 < (x - wall.bx) ** 2 + (y - wall.by) ** 2
            x, y = (wall.ax, wall.ay) if is_a else (wall.bx, wall.by)
        if aims:
            heading, aims = heading + _towards(mark_x - x, mark_y - y), False
        if along_wall:  # turn away from the wall, until at most an edge of the view runs along it
            direction, least = _towards(wall.bx - wall.ax, wall.by - wall.ay), min(half, 90.0)
            angle = (heading - direction + 180) % 360 - 180
            away = min(max(abs(angle), least), 180 - least)
            if not is_leap:
                away = least if away < 90 else 180 - least
            heading = direction + (away if wall.roles & RIM else math.copysign(away, angle))
    return x, y, heading + (_towards(mark_x - x, mark_y - y) if aims else 0.0)
