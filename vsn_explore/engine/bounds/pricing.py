"""The highest price of any view from a cell of poses, where a view's price is the sum over its points.

Prices are whole numbers and are given as prefix sums, so a run's price is exact and costs two look-ups. For
an interval of headings, the runs are clipped to a wedge that holds the field of view of every pose. The
headings are scanned in long steps where the price is low, and in short ones where it is high.

A cell costs one list of runs, and one pass over that list for each step of the scan.
"""

import math
from typing import NamedTuple

from ...model.arrays import Floats, Ints
from ..jit import by_reference, helper, inlined, kernel
from ..structures import Record, Records
from .cells import HEADING_STEPS, enclosing_disc, extent
from .runs import HalfPlane, Viewer, clipped, find_runs, half_plane


class Wedge(NamedTuple):
    """Three half-planes. The view is where they overlap or, if `is_reflex`, everywhere else."""

    right: HalfPlane
    left: HalfPlane
    far: HalfPlane
    is_reflex: bool


@by_reference
class Blocks(NamedTuple):
    """The points that share a price form a block. A *stretch* is a series of points in the same block."""

    stretch_of: Ints  # for each point
    stops: Ints  # for each stretch, the first point beyond it
    block_of: Ints  # for each stretch; points without a price are in the last block


@by_reference
class SeenBlocks(NamedTuple):
    """A sparse matrix, in compressed rows, of how many points of each block each view holds."""

    starts: Ints
    blocks: Ints
    counts: Ints
    tally: Ints  # working memory: one count for each block, which starts and ends at 0


@helper
def _side(cell: Record, angle: float, offset: float, sign: float) -> HalfPlane:
    """What lies at most `offset` beyond the cell in a direction. With a sign of -1, it is all the rest."""
    x, y, _ = enclosing_disc(cell)
    nx, ny = math.cos(angle), math.sin(angle)
    return half_plane(sign * nx, sign * ny, sign * (extent(cell, x, y, nx, ny)[1] + offset))


@helper
def _wedge(cell: Record, sensor: Record, margin: float, diameter: float, low: float, high: float) -> Wedge:
    """A region that holds the field of view for each position of the cell and each heading in an interval."""
    half_fov, far = math.atan2(sensor.sin, sensor.cos), (math.inf, 0.0, True)
    if half_fov >= math.pi or high - low + 2 * half_fov >= 2 * math.pi:
        return Wedge(far, far, far, False)
    if sensor.triangle:  # turning by an angle moves no point of the far side by more than range * angle
        depth = sensor.range * sensor.cos + min(sensor.range, diameter) * (high - low) / 2
        far = _side(cell, (low + high) / 2, depth + margin, 1.0)
    first, last = max(low - half_fov, cell.first), min(high + half_fov, cell.last)
    is_reflex = last - first > math.pi
    sign = -1.0 if is_reflex else 1.0
    right, left = (
        _side(cell, first - math.pi / 2, margin, sign),
        _side(cell, last + math.pi / 2, margin, sign),
    )
    return Wedge(right, left, right if is_reflex else far, is_reflex)


@helper
def _overlap(run: Record, wedge: Wedge) -> tuple[int, int]:
    """The start and stop of the part of a run that is in all three half-planes."""
    left, right = clipped(run.x + run.start - 0.5, run.x + run.stop - 0.5, run.y, wedge.right)
    left, right = clipped(left, right, run.y, wedge.left)
    left, right = clipped(left, right, run.y, wedge.far)
    if left > right:
        return run.start, run.start
    return math.ceil(left - run.x), math.floor(right - run.x) + 1


@helper
def _wedge_price(runs: Records, wedge: Wedge, sums: Ints, total: int) -> int:
    """The price of the runs in a wedge, given the total price of all of them."""
    price = 0
    for i in range(len(runs)):
        run = runs[i]
        start, stop = _overlap(run, wedge)
        if start < stop:
            price += sums[run.first + stop] - sums[run.first + start]
    return total - price if wedge.is_reflex else price


@helper
def _drop_free_runs(runs: Records, count: int, sums: Ints) -> tuple[int, int]:
    """Keep only the runs that have a price. Returns their number and their total price."""
    kept = total = 0
    for i in range(count):
        run, slot = runs[i], runs[kept]
        price = sums[run.first + run.stop] - sums[run.first + run.start]
        slot.x, slot.y, slot.first, slot.start, slot.stop = run.x, run.y, run.first, run.start, run.stop
        kept, total = kept + (price > 0), total + price
    return kept, total


@helper
def _scan_headings(viewer: Viewer, cell: Record, count: int, sums: Ints, total: int, enough: float) -> None:
    """Set the cell's price, and narrow its headings to those whose price may be more than `enough`."""
    low, width = cell.low, cell.high - cell.low
    steps = int(min(width / cell.step, HEADING_STEPS - 1.0)) + 1
    # The step that was best before goes first. A long stride that cannot beat it needs no closer look.
    done = min(max(int((cell.heading - low) / width * steps), 0), steps - 1) if steps > 1 else 0
    stride, highest, is_preview, is_empty = 1, 0.0, steps > 4, True
    done *= is_preview
    while done < steps:
        stride = min(stride, steps - done)
        start, stop = low + width * done / steps, low + width * (done + stride) / steps
        wedge = _wedge(cell, viewer.sensors[cell.sensor], viewer.margin, viewer.diameter, start, stop)
        price = float(_wedge_price(viewer.runs[:count], wedge, sums, total))
        viewer.work[0] += 20 + count
        if stride == 1 and price > highest:
            highest, cell.heading = price, (start + stop) / 2
        if is_preview:
            done, stride, is_preview = 0, (steps + 7) // 8, False
        elif price > max(highest, enough):
            stride = (stride + 1) // 2
        else:
            if price > enough:
                cell.low, cell.high, is_empty = start if is_empty else cell.low, stop, False
            done += stride
            if price < 0.97 * max(highest, enough):
                stride += (stride + 1) // 2
    cell.price = 0.0 if is_empty else min(cell.price, highest)


@kernel
def price_cells(viewer: Viewer, cells: Records, sums: Ints, enough: Floats, work: int) -> int:
    """Lower the `price` of cells until `viewer.work` reaches `work`, and return how many were done.

    Poses whose price is at most the cell's entry in `enough` are dropped. If none is left, the price is 0.
    """
    for i in range(len(cells)):
        cell = cells[i]
        count, farthest = find_runs(viewer, cell)
        cell.step = max(2 * enclosing_disc(cell)[2] / max(farthest, 1e-9), 1e-12)
        if count >= 0:
            count, total = _drop_free_runs(viewer.runs, count, sums)
            if total <= enough[i]:
                cell.price = 0.0
            else:
                _scan_headings(viewer, cell, count, sums, total, enough[i])
        if viewer.work[0] >= work:
            return i + 1
    return len(cells)


@inlined
def _tally(blocks: Blocks, seen: SeenBlocks, start: int, stop: int, entries: int) -> int:
    """Count a series of points towards their blocks. Returns the new number of entries in the matrix."""
    stretch = blocks.stretch_of[start] if start < stop else 0
    while start < stop:
        block, end = blocks.block_of[stretch], min(blocks.stops[stretch], stop)
        if not seen.tally[block]:
            seen.blocks[entries] = block
            entries += 1
        seen.tally[block] += end - start
        start, stretch = end, stretch + 1
    return entries


@kernel
def count_blocks_seen(viewer: Viewer, cells: Records, blocks: Blocks, seen: SeenBlocks, work: int) -> int:
    """Fill in a row of `seen` for each cell, until it is full or the work is done. Returns their number."""
    entries = 0
    for i in range(len(cells)):
        cell = cells[i]
        count = find_runs(viewer, cell)[0]
        wedge = _wedge(cell, viewer.sensors[cell.sensor], viewer.margin, viewer.diameter, cell.low, cell.high)
        for r in range(count):
            run = viewer.runs[r]
            start, stop = _overlap(run, wedge)
            if wedge.is_reflex:
                entries = _tally(blocks, seen, run.first + run.start, run.first + start, entries)
                start, stop = stop, run.stop
            entries = _tally(blocks, seen, run.first + start, run.first + stop, entries)
        for entry in range(seen.starts[i], entries):
            seen.counts[entry], seen.tally[seen.blocks[entry]] = seen.tally[seen.blocks[entry]], 0
        seen.starts[i + 1] = entries
        viewer.work[0] += 2 * max(count, 0) + 4 * (entries - seen.starts[i])
        if viewer.work[0] >= work or entries + len(seen.tally) > len(seen.blocks):
            return i + 1
    return len(cells)
