"""Separated views: the most views of a point whose directions are pairwise at least some angle apart.

This is a maximum independent set of equal arcs on a circle. The bearings are sorted. From a given first view,
it is best always to take the next bearing that is far enough from the last one taken, until the circle
closes. Any first view gives at most one less than the optimum, and some optimal choice has a view between it
and the second one taken. So only those are tried as the first, until one does better.
A point with n views costs O(n^2) at worst.
"""

import math
from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats, Ints
from ..jit import by_reference, helper, kernel
from ..structures import Grid, Record, Records, Scratch
from .points import has_line_of_sight, in_field_of_view


@by_reference
class Viewers(NamedTuple):
    """Working memory for the views of one point."""

    bearings: Floats  # in degrees, sorted
    cameras: Ints  # the camera at each of those bearings
    chosen: Ints  # the cameras that `most_separated` took


def new_viewers(cameras: int) -> Viewers:
    return Viewers(np.empty(cameras), np.empty(cameras, np.int64), np.empty(cameras, np.int64))


def least_angle(separation: float) -> float:
    """The angle that kernels compare with. It is a little less, so that exactly the separation is enough."""
    return separation * (1 - 1e-7)


@helper
def bearing_of(pose: Record, x: float, y: float, tolerance: float) -> float:
    """The direction in which a camera looks at a point. A camera on the point looks along its heading."""
    dx, dy = x - pose.x, y - pose.y
    if dx * dx + dy * dy <= tolerance * tolerance:
        dx, dy = pose.hx, pose.hy
    return math.degrees(math.atan2(dy, dx))


@helper
def add_viewer(viewers: Viewers, count: int, camera: int, bearing: float) -> int:
    """Insert a view among the first `count`, in order of bearing. Returns the new count."""
    place = count
    while place and viewers.bearings[place - 1] > bearing:
        viewers.bearings[place] = viewers.bearings[place - 1]
        viewers.cameras[place] = viewers.cameras[place - 1]
        place -= 1
    viewers.bearings[place], viewers.cameras[place] = bearing, camera
    return count + 1


@helper
def most_separated(viewers: Viewers, count: int, angle: float, enough: int) -> int:
    """The most views that are pairwise that angle apart. If it reaches `enough`, they are in `chosen`."""
    most, first, last_start = 0, 0, count - 1
    while first <= last_start:
        viewers.chosen[0], taken, last_turn = viewers.cameras[first], 1, 0.0
        for step in range(first + 1, first + count):
            i, lap = (step, 0.0) if step < count else (step - count, 360.0)
            turn = viewers.bearings[i] - viewers.bearings[first] + lap
            if turn - last_turn >= angle and 360 - turn >= angle:
                viewers.chosen[taken], last_turn = viewers.cameras[i], turn
                if first == 0 and taken == 1:
                    last_start = i
                taken += 1
        if taken >= enough or (first and taken > most):
            return taken
        most, first = max(most, taken), first + 1
    return most


@kernel
def count_separated_views(
    grid: Grid, sensors: Records, poses: Records, points: Floats, angle: float, scratch: Scratch,
    viewers: Viewers, views: Ints,
) -> None:  # fmt: skip
    """For poses (m, n), write to views (m, points) the number of separated views of each point."""
    for i in range(len(poses)):
        for t in range(len(points)):
            x, y, count = points[t, 0], points[t, 1], 0
            for j in range(len(sensors)):
                pose = poses[i, j]
                is_in_view = in_field_of_view(sensors[j], pose, x, y, grid.tolerance)
                if is_in_view and has_line_of_sight(grid, pose, x, y, scratch):
                    count = add_viewer(viewers, count, j, bearing_of(pose, x, y, grid.tolerance))
            views[i, t] = most_separated(viewers, count, angle, count)
