"""Finite sets of candidate poses, and which of those poses sees which point."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..engine import CompiledScene, compile_scene
from ..metrics.scoring import resolve_cameras
from ..model import Sensor
from ..model.arrays import Floats, Ints
from ..model.geometry import geometry_of
from .compiled_problem import compile_problem
from .problem import Problem

_ENTRIES_PER_BATCH = 1_000_000


def coverage_rows(problem: Problem, sensor: Sensor, poses: Floats, points: Floats) -> Ints:
    """Shape (poses, points): 1 where that pose sees that point. Points are in pixels."""
    scene = compile_scene(problem.scene)
    sensors = scene.sensor_records([sensor])
    return scene.point_views(sensors, scene.resolve_poses(sensors, poses[:, None]), points).astype(np.int8)


def pinned_views(problem: Problem, points: Floats) -> Ints:
    sensors, poses = resolve_cameras(problem.scene, problem.pinned)
    return compile_scene(problem.scene).point_views(sensors, poses[None], points)[0]


def batches(rows: NDArray[Any], columns: int) -> Iterator[NDArray[Any]]:
    """Split the rows into batches, each small enough that its coverage matrix is quick to compute."""
    size = max(_ENTRIES_PER_BATCH // max(columns, 20), 1)
    return (rows[first : first + size] for first in range(0, len(rows), size))


def wall_length(scene: CompiledScene) -> float:
    """The total length of the walls that may carry a camera, in pixels."""
    return float(np.hypot(*(scene.mountable_walls[:, 2:] - scene.mountable_walls[:, :2]).T).sum())


def wall_positions(scene: CompiledScene, step: float) -> tuple[Floats, Floats]:
    """Positions at most `step` pixels apart on every wall, its ends included, and the wall's direction."""
    starts, vectors = (
        scene.mountable_walls[:, :2],
        scene.mountable_walls[:, 2:] - scene.mountable_walls[:, :2],
    )
    gaps = np.ceil(np.hypot(*vectors.T) / step - 1e-9).clip(1).astype(int)
    wall = np.repeat(np.arange(len(gaps)), gaps + 1)
    along = (np.arange(len(wall)) - (np.cumsum(gaps + 1) - gaps - 1)[wall]) / gaps[wall]
    return scene.from_pixels(starts[wall] + along[:, None] * vectors[wall]), direction(vectors)[wall]


def floor_positions(scene: CompiledScene, step: float) -> Floats:
    """The positions on the floor of a lattice `step` pixels wide. Coarser lattices come first."""
    across, up = (np.arange(int(side / step + 1e-9) + 1) for side in scene.size)
    columns, rows = (part.ravel() for part in np.meshgrid(across, up))
    either = columns | rows | (1 << 20)
    coarsest_lattice = either & -either  # the largest power of two that divides both indices
    order = np.argsort(-coarsest_lattice, kind="stable")
    positions = scene.from_pixels((np.column_stack([columns, rows])[order] * step).astype(float))
    return positions[(scene.snap(positions, to_walls=False) == positions).all(axis=1)]


def direction(vectors: Floats) -> Floats:
    return np.degrees(np.arctan2(vectors[..., 1], vectors[..., 0]))


def with_headings(positions: Floats, headings: Floats) -> Floats:
    """Every position (m, 2) with each of its headings (m, h) or (h), as poses."""
    headings = np.broadcast_to(headings, (len(positions), headings.shape[-1]))
    return np.column_stack([np.repeat(positions, headings.shape[1], axis=0), headings.ravel() % 360])


def spread_poses(problem: Problem, sensor: Sensor, count: int, rng: np.random.Generator) -> Floats:
    """About `count` poses spread over the mount. On a wall, the outermost have an edge along it."""
    scene, half, poses = compile_scene(problem.scene), min(sensor.fov / 2, 90), []
    turn = min(max(sensor.fov / 3, 10), 30)
    if compile_problem(problem).mount.allows_open_floor:
        headings = np.linspace(0, 360, 1 if sensor.fov == 360 else math.ceil(360 / turn), endpoint=False)
        count = count // 2 if len(scene.mountable_walls) else count
        step = math.sqrt(scene.floor_pixels * len(headings) / count)
        poses.append(with_headings(floor_positions(scene, max(step, scene.size.max() / count)), headings))
    if len(scene.mountable_walls):
        angles = np.linspace(half, 180 - half, math.ceil((180 - 2 * half) / turn) + 1)
        length = wall_length(scene)
        positions, directions = wall_positions(scene, length * 2 * len(angles) / count)
        if len(positions) > 2 * count:  # every wall has two ends, however many walls there are
            kept = rng.choice(len(positions), 2 * count, replace=False)
            positions, directions = positions[kept], directions[kept]
        facing = with_headings(positions, directions[:, None] + np.concatenate([angles, -angles]))
        sensors = scene.sensor_records([sensor])
        facing = np.unique(facing[~scene.resolve_poses(sensors, facing[:, None])["blind"][:, 0]], axis=0)
        poses.append(facing[np.sort(rng.permutation(len(facing))[: 2 * count])])
    return np.concatenate(poses)


def edge_poses(problem: Problem, sensor: Sensor, positions: Floats) -> Floats:
    """The poses at these positions that have a target on the right edge of their view, and in range."""
    scene = compile_scene(problem.scene)
    vectors = scene.from_pixels(scene.targets) - positions[:, None]
    squared = np.einsum("ptc,ptc->pt", vectors, vectors)
    position, target = np.nonzero(squared <= (sensor.range + geometry_of(problem.scene).tolerance) ** 2)
    return np.column_stack(
        [positions[position], (direction(vectors[position, target]) + sensor.fov / 2) % 360]
    )


def critical_poses(problem: Problem, sensor: Sensor, position: Floats) -> Floats:
    """Poses at one position, among which every set of targets that can be seen from there is seen.

    A camera can point in infinitely many directions. But the set of targets that it sees changes only when a
    target crosses an edge of its field of view or, on a wall, when its heading passes a wall or a target. So
    only those critical headings and one between each two need testing. The latter come first, as they are the
    safest.
    """
    scene, half = compile_scene(problem.scene), sensor.fov / 2
    vectors = scene.from_pixels(scene.targets) - position
    vectors = vectors[np.hypot(*vectors.T) <= sensor.range + geometry_of(problem.scene).tolerance]
    offsets: list[float | Floats] = [half, -half]
    if sensor.shape == "triangle":
        depth = sensor.range * math.cos(math.radians(half))
        to_base = np.degrees(np.arccos(depth / np.hypot(*vectors.T).clip(depth)))
        offsets += [to_base, -to_base]
    walls = direction(scene.walls_through(position))
    if len(walls):
        offsets += [0, 180]
    changes = np.unique(
        np.concatenate([[0], walls, walls + 180, *(direction(vectors) + t for t in offsets)]) % 360
    )
    gaps = np.diff(changes, append=changes[0] + 360)
    return with_headings(
        position[None], np.concatenate([(changes + gaps / 2)[np.argsort(-gaps, kind="stable")], changes])
    )
