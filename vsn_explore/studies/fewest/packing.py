"""A lower bound for an area goal near 1: a fractional packing of pixels that are hard to see.

Suppose that w pixels are chosen so that no position sees more than c of them, and the goal lets m pixels stay
unseen. The cameras must see at least w - m of the chosen ones, so there are at least (w - m) / c cameras.
Sight goes both ways, so a position sees no more pixels than there are visibility polygons over it, and
`engine/cover/packing.py` keeps that number at c or below.

Pixels with a small visibility polygon leave most room for others, so they are tried first. They lie together
in nooks, so the neighbours of a chosen pixel are tried next. The cost is one polygon for each pixel tried.
"""

import heapq
import math
from collections.abc import Iterator

import numpy as np
import shapely

from ...engine.cover.packing import CHORD_DEPTH, Packing, pack_views
from ...engine.structures import Records
from ...metrics.samples import sample_points
from ...model import Sensor
from ...model.arrays import Floats
from ...model.geometry import geometry_of
from ...search.candidates import pinned_views, with_headings
from .record import Record
from .task import Task

# Each cell is counted up to c times. A large c goes with few and large views, for which coarse cells will do.
_MOST_CELLS, _MOST_COUNTS = 600_000, 100_000_000
_MOST_PIXELS = 15_000  # that are chosen, about
# The term m / c as a fraction of the cameras: what is aimed for, and beyond what the bound is not worth
# trying.
_SLACK, _MOST_SLACK = 0.08, 0.4
_SEEDS_PER_CAMERA, _MOST_CORNERS = 30, 3000
_BATCH = 32
_NEIGHBOURS = [(dx, dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1)]


def prove_by_packing(task: Task, record: Record, cameras: int) -> Iterator[None]:
    """The bound rises with each step. `cameras` should be near the answer, as it sets the capacity c."""
    scene, goal = task.scene, task.goals.get("area_coverage", 0)
    misses = math.floor((1 - goal) * scene.floor_pixels + 1e-6)
    capacity = min(max(math.ceil(misses / (_SLACK * cameras)), 4), _MOST_PIXELS // cameras)
    if misses > _MOST_SLACK * cameras * capacity or not goal:
        return
    cell = math.sqrt(scene.size.prod() / min(_MOST_CELLS, _MOST_COUNTS / capacity))
    shape = (scene.size[::-1] / cell).astype(int) + 1
    packing, count = Packing(np.zeros(shape, np.int32), np.zeros(shape, np.int32), cell, capacity), 0
    pixels = _Pixels(task)
    seeds = pixels.seeds(_SEEDS_PER_CAMERA * cameras)
    for first in range(0, len(seeds), 500):
        pixels.queue(seeds[first : first + 500])
        yield
    while len(batch := pixels.smallest(_BATCH)):
        fits = np.empty(len(batch), bool)
        sensors, poses = pixels.all_round_at(batch)
        count = pack_views(scene.grid, sensors, poses, packing, count, scene.scratch(), fits)
        reason = (
            f"{count - misses:,} of {count:,} chosen pixels must be seen, and no camera sees over {capacity}"
        )
        record.prove_count(max(math.ceil((count - misses) / capacity), 0), reason)
        pixels.queue((batch[fits, None] + _NEIGHBOURS).reshape(-1, 2))
        yield


class _Pixels:
    """A queue of the floor's pixels by the area that sees them. A pixel is its centre, and is queued once."""

    def __init__(self, task: Task) -> None:
        self._task, self._scene = task, task.scene
        self._is_new = self._scene.floor_mask().copy()
        self._heap: list[tuple[int, float, float]] = []
        # With this range, even the chords that stand for an arc lie outside the true one.
        reach = min(task.problem.sensors[0].range, float(np.hypot(*self._scene.size)) * self._scene.pixel)
        self._sensor = self._scene.sensor_records([Sensor(360, 1.0001 * reach / CHORD_DEPTH)])

    def seeds(self, count: int) -> Floats:
        """Some pixels spread over the floor, and those around its corners."""
        corners = shapely.get_coordinates(geometry_of(self._task.problem.scene).free_space)
        corners = np.floor(self._scene.to_pixels(corners[:: len(corners) // _MOST_CORNERS + 1])) + 0.5
        around = corners[:, None] + [(-1, -1), (1, -1), (-1, 1), (1, 1)]
        return np.concatenate([around.reshape(-1, 2), sample_points(self._scene.floor_runs(), count)])

    def all_round_at(self, centres: Floats) -> tuple[Records, Records]:
        sensors, poses = (
            self._sensor.repeat(len(centres)),
            with_headings(self._scene.from_pixels(centres), np.zeros(1)),
        )
        return sensors, self._scene.resolve_poses(sensors, poses[None])[0]

    def queue(self, centres: Floats) -> None:
        scene = self._scene
        centres = np.unique(
            centres[((centres > 0) & (centres < (scene.columns, scene.rows))).all(axis=1)], axis=0
        )
        columns, rows = centres.astype(int).T
        centres, self._is_new[rows, columns] = centres[self._is_new[rows, columns]], False
        if self._task.problem.pinned:
            centres = centres[pinned_views(self._task.problem, centres) == 0]
        # A pixel on a wall is seen from both sides, which its visibility polygon does not show.
        poses = self.all_round_at(centres)[1]
        centres, poses = centres[~poses["on_wall"]], poses[~poses["on_wall"]]
        areas = scene.covered_pixels(self._sensor, poses[:, None], 1, with_floor=True, with_zones=False)[0]
        for area, (x, y) in zip(areas.tolist(), centres.tolist(), strict=True):
            heapq.heappush(self._heap, (area, x, y))

    def smallest(self, count: int) -> Floats:
        return np.array([heapq.heappop(self._heap)[1:] for _ in range(min(count, len(self._heap)))]).reshape(
            -1, 2
        )
