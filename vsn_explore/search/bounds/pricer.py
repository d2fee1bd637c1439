"""The Python side of the kernels in `engine/bounds`: their memory, and calls cut into short steps."""

from collections.abc import Generator, Iterator, Sequence
from typing import Any

import numpy as np

from ...engine import CompiledScene
from ...engine.bounds.cells import CELL, split_cells
from ...engine.bounds.pricing import SeenBlocks, count_blocks_seen, price_cells
from ...engine.bounds.runs import RUN, Viewer
from ...engine.bounds.umbra import new_occluders
from ...engine.structures import POSE, Records
from ...model import Sensor
from ...model.arrays import Floats, Ints
from .points import Points

NANOSECONDS_PER_WORK = 8
WORK_PER_STEP = 1_000_000

_ENTRIES_PER_STEP = 200_000


class Pricer:
    """Prices cells of poses for one set of points. Its generators are for `yield from`."""

    def __init__(self, scene: CompiledScene, sensors: Sequence[Sensor], points: Points) -> None:
        self._points, diameter = points, float(np.hypot(*scene.size)) + 2
        # The engine drops slivers of a view, and takes points within its tolerance for one point.
        self.rounding = 3e-7 * diameter + 1000 * scene.tolerance
        self._viewer = Viewer(
            scene.grid,
            new_occluders(scene.grid),
            scene.new_scratch(),
            scene.sensor_records(sensors),
            points.rows,
            self.rounding + points.radius,
            diameter,
            all_round=scene.sensor_records([Sensor(360, 1)]),
            pose=np.zeros(1, POSE),
            runs=np.zeros(min(200 * len(points.rows), 2_000_000) + 1000, RUN),
            latest=np.zeros(len(points.rows), np.int64),
            work=np.zeros(1, np.int64),
        )

    @property
    def work(self) -> int:
        """A count of the steps taken. Unlike a clock, it is the same in every run."""
        return int(self._viewer.work[0])

    def charge(self, work: int) -> None:
        """Count work that was done elsewhere."""
        self._viewer.work[0] += work

    def split(self, cells: Records) -> Generator[None, None, Records]:
        """The parts of the cells. Each keeps its cell's price, which is true of it too."""
        grid, parts = self._viewer.grid, np.repeat(cells, 2)
        work_each = 50 + len(grid.segments) // 2 * bool((cells["corners"] > 2).any())
        size = WORK_PER_STEP // work_each + 1
        for first in range(0, len(cells), size):
            split_cells(grid, cells[first : first + size], parts[2 * first : 2 * (first + size)])
            self.charge(work_each * len(cells[first : first + size]))
            yield
        return parts[parts["corners"] > 0]

    def price(self, cells: Records, sums: Ints, enough: Floats, stride: int = 1) -> Iterator[None]:
        """Lower the cells' prices in place, and drop the poses whose price is at most `enough`.

        With a stride, only every so many rows are counted. That is quicker, but gives only an estimate.
        """
        viewer = self._viewer._replace(rows=self._viewer.rows[stride // 2 :: stride].copy())
        done, enough = 0, enough / stride
        cells["price"] /= stride
        while done < len(cells):
            done += price_cells(viewer, cells[done:], sums, enough[done:], self.work + WORK_PER_STEP)
            yield
        cells["price"] *= stride

    def blocks_seen(self, poses: Records) -> Generator[None, None, Any]:
        """A sparse array (poses, blocks) of the points that each pose sees. A pose is a cell of no size."""
        from scipy import sparse

        blocks = len(self._points.sizes)
        entries = np.empty((2, _ENTRIES_PER_STEP + blocks + 1), np.int64)
        seen = SeenBlocks(
            np.zeros(len(poses) + 1, np.int64), entries[0], entries[1], np.zeros(blocks + 1, np.int64)
        )
        parts, done = [sparse.csr_array((0, blocks + 1), dtype=np.float32)], 0
        while done < len(poses):
            limit = self.work + WORK_PER_STEP
            count = count_blocks_seen(self._viewer, poses[done:], self._points.blocks, seen, limit)
            starts = seen.starts[: count + 1].astype(np.int32)
            data, indices = (
                seen.counts[: starts[-1]].astype(np.float32),
                seen.blocks[: starts[-1]].astype(np.int32),
            )
            parts.append(sparse.csr_array((data, indices, starts), shape=(count, blocks + 1)))
            done += count
            yield
        return sparse.vstack(parts, format="csr")[:, :blocks]


def joined(*cells: Records) -> Records:
    return np.concatenate(cells, dtype=CELL)
