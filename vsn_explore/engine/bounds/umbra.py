"""Occluder shrinking: shorten the walls so that the view from a cell's middle holds every view from the cell.

Take a *chain* of walls, joined end to end, that runs counter-clockwise around every position of the cell.
Suppose that it hides a point from the middle, and slide the camera to any other position. The point can come
into view only when the line of sight slips past an end of the chain. Seen from the middle, the point then
lies within that end's *parallax*, the range of directions in which the cell's positions see the end. So cut
the parallax off both ends of every chain. What the rest hides from the middle is in the *umbra*, which is
hidden from the whole cell.

A wall whose line passes through the cell is left out, which can only enlarge the view. The cost is one pass
over the opaque segments.
"""

import math
from typing import NamedTuple

import numpy as np

from ...model.arrays import Ints
from ..jit import by_reference, helper, inlined
from ..structures import OPAQUE, Grid, Record, Records
from .cells import enclosing_disc, extent, is_near

_LEAST_PARALLAX = 2e-7  # so that a real gap is never mistaken for a crack that rounding left
_LEAST_SLOPE = 1e-3  # a wall that meets a cell at a smaller angle cannot be told from one along it

# A wall that faces the cell, directed counter-clockwise. Ends 0 and 1 are its start and its finish. `x` and
# `y` are relative to the cell's middle, and `cut` is the fraction of the wall to take off at each end.
LINK = np.dtype(
    [("segment", "i8"), ("vertex", "i8", (2,)), ("x", "f8", (2,)), ("y", "f8", (2,)), ("cut", "f8", (2,))],
    align=True,
)


@by_reference
class Occluders(NamedTuple):
    """The opaque segments, and the working memory in which they are shortened."""

    walls: Ints  # rows of (segment, vertex at a, vertex at b); equal points have one vertex number
    shrunk: Grid  # the scene's grid with segments of its own, which `shrink_walls` rewrites
    links: Records
    link_at: Ints  # (vertices, 2): a link whose end 0, and one whose end 1, is at that vertex, or -1


def new_occluders(grid: Grid) -> Occluders:
    opaque = np.flatnonzero(grid.segments["roles"] & OPAQUE)
    segments = grid.segments[opaque]
    ends = np.column_stack([segments["ax"] + 1j * segments["ay"], segments["bx"] + 1j * segments["by"]])
    points, vertices = np.unique(ends.ravel(), return_inverse=True)
    vertices = vertices.reshape(-1, 2)
    _, distinct = np.unique(vertices.min(axis=1) * len(points) + vertices.max(axis=1), return_index=True)
    shrunk = grid.segments.copy()
    shrunk["roles"] = 0
    return Occluders(
        walls=np.column_stack([opaque, vertices])[distinct].astype(np.int64),
        shrunk=grid._replace(segments=shrunk),
        links=np.zeros(len(distinct), LINK),
        link_at=np.full((len(points), 2), -1, np.int64),
    )


@helper
def _find_links(grid: Grid, occluders: Occluders, cell: Record, reach: float) -> int:
    """List the walls within reach that have the whole cell on one side, and return their number."""
    x, y, radius = enclosing_disc(cell)
    count, clearance = 0, max(2 * grid.tolerance, _LEAST_SLOPE * radius)
    is_confined, middle = cell.last - cell.first < math.pi + 1e-9, (cell.first + cell.last) / 2
    nx, ny = (math.cos(middle), math.sin(middle)) if is_confined else (0.0, 0.0)
    for i in range(len(occluders.walls)):
        index = occluders.walls[i, 0]
        wall = grid.segments[index]
        occluders.shrunk.segments[index].roles = 0
        is_behind = (
            max(nx * wall.ax + ny * wall.ay, nx * wall.bx + ny * wall.by) < nx * x + ny * y - clearance
        )
        if is_behind or not is_near(wall, x, y, reach):
            continue
        dx, dy = wall.bx - wall.ax, wall.by - wall.ay
        scale = 1 / math.sqrt(dx * dx + dy * dy)
        left = (dx * (y - wall.ay) - dy * (x - wall.ax)) * scale
        if abs(left) <= clearance:
            continue
        if abs(left) <= radius:
            scale = math.copysign(scale, left)
            if extent(cell, wall.ax, wall.ay, -dy * scale, dx * scale)[0] < -grid.tolerance:
                continue
        link, a = occluders.links[count], 0 if left > 0 else 1
        link.segment = index
        link.x[a], link.y[a], link.x[1 - a], link.y[1 - a] = (
            wall.ax - x,
            wall.ay - y,
            wall.bx - x,
            wall.by - y,
        )
        link.vertex[a], link.vertex[1 - a] = occluders.walls[i, 1], occluders.walls[i, 2]
        for end in range(2):
            link.cut[end], occluders.link_at[link.vertex[end], end] = 0.0, count
        count += 1
    return count


@inlined
def _neighbour(occluders: Occluders, link: int, end: int) -> int:
    """The link that continues the chain at that end, or -1. Where walls branch, only one pair is joined."""
    vertex = occluders.links[link].vertex[end]
    return occluders.link_at[vertex, 1 - end] if occluders.link_at[vertex, end] == link else -1


@inlined
def _cut_parallax(occluders: Occluders, cell: Record, index: int, end: int, x: float, y: float) -> None:
    """Shorten a chain at the end of one link. The cell's middle is at (x, y)."""
    tolerance, inwards = occluders.shrunk.tolerance, 1.0 - 2 * end
    end_x, end_y = occluders.links[index].x[end], occluders.links[index].y[end]
    # Of the directions in which the corners see the end, find the one that turns farthest into the chain.
    dx, dy, nearest = end_x, end_y, max(abs(end_x), abs(end_y))
    for i in range(cell.corners):
        ex, ey = end_x + (x - cell.x[i]), end_y + (y - cell.y[i])
        if ex * ex + ey * ey > tolerance * tolerance:
            nearest = min(nearest, max(abs(ex), abs(ey)))
            if inwards * (end_x * ey - end_y * ex) > 0 and inwards * (dx * ey - dy * ex) > 0:
                dx, dy = ex, ey
    turn = inwards * (_LEAST_PARALLAX + 2 * tolerance / nearest)  # a camera may be that far off its wall
    dx, dy = dx - turn * dy, dy + turn * dx

    while index >= 0:
        link = occluders.links[index]
        past_near = inwards * (link.x[end] * dy - link.y[end] * dx)
        past_far = inwards * (link.x[1 - end] * dy - link.y[1 - end] * dx)
        if past_far < 0 <= past_near:
            link.cut[end] = past_near / (past_near - past_far)
            return
        link.cut[end] = 1.0
        index = _neighbour(occluders, index, 1 - end)


@helper
def shrink_walls(grid: Grid, occluders: Occluders, cell: Record, reach: float) -> int:
    """Put the shortened walls within reach of the cell's middle in `occluders.shrunk`, and count them."""
    x, y, _ = enclosing_disc(cell)
    count = _find_links(grid, occluders, cell, reach)
    for i in range(count):
        for end in range(2):
            if _neighbour(occluders, i, end) < 0:
                _cut_parallax(occluders, cell, i, end, x, y)
    for i in range(count):
        link = occluders.links[i]
        occluders.link_at[link.vertex[0], 0] = occluders.link_at[link.vertex[1], 1] = -1
        start, finish = link.cut[0], link.cut[1]
        if start + finish < 1:
            wall, dx, dy = (
                occluders.shrunk.segments[link.segment],
                link.x[1] - link.x[0],
                link.y[1] - link.y[0],
            )
            wall.ax, wall.ay = x + (link.x[0] + start * dx), y + (link.y[0] + start * dy)
            wall.bx, wall.by = x + (link.x[1] - finish * dx), y + (link.y[1] - finish * dy)
            wall.roles = OPAQUE
    return count
