"""Finitely many poses that see every set of targets that fits in a view, on a floor without walls.

A camera can be turned until a target, the *anchor*, is on the right edge of its view, without losing any.
That leaves the position to choose. As it changes with the anchor kept on that edge, a target enters or leaves
the view only where the position crosses one of these curves:

- a circle round the target, whose radius is the range or that of the blind zone;
- the line through the anchor and the target, on which both are on the right edge;
- the circle through the two on which the target is on the left edge, by the inscribed angle theorem.

The positions that see a given set are bounded by those curves and by the floor's outline, so one of them is
where two curves cross, or is on a target. An anchor with m targets near it has O(m ** 2) such crossings.
Points are complex numbers here, measured in pixels from the anchor.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ...engine import CompiledScene
from ...engine.structures import MOUNTABLE
from ...model import Sensor
from ...model.arrays import Floats

Points = NDArray[np.complex128]

_ROUNDING = 1e-9  # relative


def count_crossings(scene: CompiledScene, sensor: Sensor) -> int:
    """At most how many poses `extreme_poses` gives."""
    curves_each, outline = 4 if sensor.near else 3, len(_outline(scene)[0])
    return sum((curves_each * (len(near) + 1) + outline) ** 2 for _, near in _neighbours(scene, sensor))


def extreme_poses(scene: CompiledScene, sensor: Sensor, margin: float) -> Iterator[Floats]:
    """For each anchor, the poses on the floor at its crossings, for a view that is smaller by a fraction."""
    fov, reach = np.radians(sensor.fov) * (1 - margin), sensor.range / scene.pixel * (1 - margin)
    limits = [reach, sensor.near / scene.pixel * (1 + margin)] if sensor.near else [reach]
    starts, directions = _outline(scene)
    for anchor, others in _neighbours(scene, sensor):
        centres, radii = np.tile(np.append(others, 0), len(limits)), np.repeat(limits, len(others) + 1)
        if abs(np.sin(fov)) > _ROUNDING:  # or else the left edge is in line with the right one
            inscribed = others / (1 - np.exp(2j * fov))
            centres, radii = np.append(centres, inscribed), np.append(radii, abs(inscribed))
        found = _crossings(
            np.append(np.zeros(len(others)), starts - anchor), np.append(others, directions), centres, radii
        )
        found = found[(abs(found) > _ROUNDING * reach) & (abs(found) < (1 + _ROUNDING) * reach)]
        positions = scene.from_pixels(np.column_stack([(anchor + found).real, (anchor + found).imag]))
        on_floor = scene.snap(positions, to_walls=False)
        is_on_floor = np.hypot(*(on_floor - positions).T) <= scene.tolerance * scene.pixel
        yield np.column_stack([on_floor, np.degrees(np.angle(-found) + fov / 2) % 360])[is_on_floor]


def _neighbours(scene: CompiledScene, sensor: Sensor) -> Iterator[tuple[complex, Points]]:
    """Each target, and the vectors from it to the others that could be in one view with it."""
    targets = np.unique(scene.targets @ np.array([1, 1j]))
    widest = sensor.range / scene.pixel * max(2 * np.sin(np.radians(min(sensor.fov, 180)) / 2), 1)
    for anchor in targets:
        others = targets - anchor
        yield anchor, others[(others != 0) & (abs(others) <= widest + scene.tolerance)]


def _outline(scene: CompiledScene) -> tuple[Points, Points]:
    """The starts and directions of the open edges of the floor. Walls get candidates of their own."""
    edges = scene.grid.segments[scene.grid.segments["roles"] & MOUNTABLE == 0]
    starts = edges["ax"] + 1j * edges["ay"]
    return starts, edges["bx"] + 1j * edges["by"] - starts


def _crossings(starts: Points, directions: Points, centres: Points, radii: Floats) -> Points:
    """Where any two of some lines and circles cross. Two that miss give points that are not finite."""
    directions = directions / abs(directions)
    with np.errstate(divide="ignore", invalid="ignore"):
        i, j = np.triu_indices(len(starts), 1)
        along = ((starts[j] - starts[i]) / directions[j]).imag / (directions[i] / directions[j]).imag
        of_lines = starts[i] + along * directions[i]

        # Two circles cross where one of them meets their radical axis.
        i, j = np.triu_indices(len(centres), 1)
        between = centres[j] - centres[i]
        on_axes = centres[i] + between * (1 + (radii[i] ** 2 - radii[j] ** 2) / abs(between) ** 2) / 2
        of_circles = _line_meets_circle(on_axes, 1j * between / abs(between), centres[i], radii[i])

        of_both = _line_meets_circle(starts[:, None], directions[:, None], centres, radii)
    return np.concatenate([of_lines, of_circles, of_both])


def _line_meets_circle(starts: Points, directions: Points, centres: Points, radii: Floats) -> Points:
    """Both points for each line and circle. The directions have length 1."""
    centres = (centres - starts) / directions  # along and across the line
    squared = radii**2 - centres.imag**2
    half_chords = np.sqrt(np.where(squared > -_ROUNDING * radii**2, squared.clip(0), np.nan))
    return np.ravel([starts + (centres.real + sign * half_chords) * directions for sign in (-1, 1)])
