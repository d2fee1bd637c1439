"""Find doors by their shape, where they share a layer with the walls."""

import numpy as np
import shapely

from .geometry import Floats, Geometries, cross

_LEAF = (0.5, 1.5)  # the narrowest and widest door
_SWEEP = np.radians([40, 125])
_CORNER = np.radians(35)


def without_swings(lines: Geometries) -> tuple[Geometries, int]:
    """The lines without each door's arc and leaf, and the number of doors."""
    strokes = [stroke for line in lines for stroke in _between_corners(shapely.get_coordinates(line))]
    arcs = {i: centre for i, stroke in enumerate(strokes) if (centre := _hinge(stroke)) is not None}
    if not arcs:
        return lines, 0
    drawn = np.array([shapely.LineString(stroke) for stroke in strokes], dtype=object)
    tree, keep, doors = shapely.STRtree(drawn), np.ones(len(drawn), bool), 0
    for i, hinge in arcs.items():
        tips = strokes[i][[0, -1]]
        slack = 0.13 * np.hypot(*(tips[0] - hinge))
        leaves = [
            j
            for j in tree.query(shapely.Point(hinge), "dwithin", slack)
            if any(_joins(strokes[j], hinge, tip, slack) for tip in tips)
        ]
        # A rounded corner of a wall has no leaf, and goes on at both ends.
        is_loose = any(len(tree.query(shapely.Point(tip), "dwithin", slack)) == 1 for tip in tips)
        has_twin = any(j != i and np.hypot(*(hinge - arcs[j])) < slack for j in _near(tree, drawn[i], arcs))
        if leaves or (is_loose and not has_twin):
            keep[[i, *leaves]] = False
            doors += 1
    return drawn[keep], doors


def _near(tree: shapely.STRtree, arc: shapely.Geometry, arcs: dict[int, Floats]) -> list[int]:
    return [j for j in tree.query(arc, "dwithin", _LEAF[0]) if j in arcs]


def _between_corners(points: Floats) -> list[Floats]:
    if len(points) == 2:
        return [points]
    points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    runs = np.diff(points, axis=0)
    turns = np.arctan2(cross(runs[:-1], runs[1:]), (runs[:-1] * runs[1:]).sum(axis=1))
    cuts = [0, *(np.flatnonzero(np.abs(turns) > _CORNER) + 1), len(points) - 1]
    return [points[cuts[i] : cuts[i + 1] + 1] for i in range(len(cuts) - 1) if len(runs)]


def _hinge(points: Floats) -> Floats | None:
    """The centre of the stroke, if it is an arc of a door's size."""
    if len(points) < 4:
        return None
    local = points - points[0]
    centre = np.linalg.lstsq(np.column_stack([2 * local, np.ones(len(local))]), (local**2).sum(axis=1))[0][:2]
    radii = np.hypot(*(local - centre).T)
    radius, length = radii.mean(), np.hypot(*np.diff(local, axis=0).T).sum()
    is_arc = _LEAF[0] <= radius <= _LEAF[1] and np.ptp(radii) < 0.05 * radius
    return centre + points[0] if is_arc and _SWEEP[0] <= length / radius <= _SWEEP[1] else None


def _joins(stroke: Floats, a: Floats, b: Floats, slack: float) -> bool:
    ends = stroke[[0, -1]]
    return any(np.hypot(*(ends - pair).T).max() <= slack for pair in (np.array([a, b]), np.array([b, a])))
