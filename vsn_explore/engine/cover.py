"""Count the pixels that several views cover, with sets of pixels as rows of bits."""

from .jit import helper, kernel, popcount
from .outline import trace
from .spans import find_spans
from .tables import Bits, Grid, Ints, Pixels, Raster, Record, Records, Scratch


@helper
def view_spans(
    grid: Grid, pixels: Pixels, lens: Record, eye: Record, scratch: Scratch, raster: Raster
) -> int:
    corners = trace(grid, lens, eye, scratch)
    return find_spans(pixels, lens, eye, scratch.outline[:corners], raster)


@helper
def _ends(start: int, stop: int) -> tuple[int, int, int, int]:
    """The first and last word of a span, and the span's bits in each."""
    return start >> 6, (stop - 1) >> 6, -1 << (start & 63), ~(-2 << ((stop - 1) & 63))


@helper
def count_bits(bits: Bits, row: int, start: int, stop: int) -> int:
    first, last, head, tail = _ends(start, stop)
    total = 0
    while first < last:
        total += popcount(bits[row, first] & head)
        first, head = first + 1, -1
    return total + popcount(bits[row, last] & head & tail)


@helper
def paint(seen: Bits, spans: Ints) -> None:
    """Add a view to the pixels seen at least once."""
    for i in range(len(spans)):
        row = spans[i, 0]
        first, last, head, tail = _ends(spans[i, 1], spans[i, 2])
        while first < last:
            seen[row, first] |= head
            first, head = first + 1, -1
        seen[row, last] |= head & tail


@helper
def paint_again(pixels: Pixels, seen: Bits, spans: Ints) -> None:
    """Raise by one level the pixels of a view that were seen before. Only zones need the higher levels."""
    for i in range(len(spans)):
        row = spans[i, 0]
        if pixels.run_starts[row] == pixels.run_starts[row + 1]:
            continue
        first, last, head, tail = _ends(spans[i, 1], spans[i, 2])
        for word in range(first, last + 1):
            bits = (head if word == first else -1) & (tail if word == last else -1)
            for level in range(len(seen) - 1, 0, -1):
                seen[level, row, word] |= seen[level - 1, row, word] & bits


@helper
def count_zones(pixels: Pixels, seen: Bits, low: int, high: int, counts: Ints) -> None:
    """Add to each zone's count its pixels that are set, in the rows from low to high."""
    for row in range(low, high):
        for i in range(pixels.run_starts[row], pixels.run_starts[row + 1]):
            counts[pixels.runs[i, 2]] += count_bits(seen, row, pixels.runs[i, 0], pixels.runs[i, 1])


@kernel
def cover_all(
    grid: Grid, pixels: Pixels, lenses: Records, eyes: Records, scratch: Scratch, raster: Raster,
    area: Ints, zones: Ints,
) -> None:  # fmt: skip
    """For each deployment in eyes (m, n), count the pixels seen.

    `area` (m) gets the floor's. `zones` (m, 2, z) gets each zone's seen at all and seen at the top level.
    """
    seen, once = raster.seen, raster.seen[0]
    for i in range(len(eyes)):
        low, high, left, right = len(once), 0, pixels.columns, 0
        for j in range(len(lenses)):
            spans = raster.spans[: view_spans(grid, pixels, lenses[j], eyes[i, j], scratch, raster)]
            if len(seen) > 1:
                paint_again(pixels, seen, spans)
            paint(once, spans)
            for s in range(len(spans)):
                low, high = min(low, spans[s, 0]), max(high, spans[s, 0] + 1)
                left, right = min(left, spans[s, 1]), max(right, spans[s, 2])
        if zones.shape[2]:
            count_zones(pixels, once, low, high, zones[i, 0])
            count_zones(pixels, seen[-1], low, high, zones[i, 1])
        # Count and wipe only the box that was painted, so that a large plan costs no more than a small one.
        total = 0
        for row in range(low, high):
            for word in range(left >> 6, (right + 63) >> 6):
                total += popcount(once[row, word] & pixels.floor[row, word])
                once[row, word] = 0
            if pixels.run_starts[row] < pixels.run_starts[row + 1]:
                for level in range(1, len(seen)):
                    for word in range(left >> 6, (right + 63) >> 6):
                        seen[level, row, word] = 0
        area[i] = total


@kernel
def count_views(
    grid: Grid, pixels: Pixels, lenses: Records, eyes: Records, scratch: Scratch, raster: Raster, views: Ints
) -> None:
    """Add to views (rows, columns) the number of cameras that see each pixel."""
    for j in range(len(lenses)):
        spans = raster.spans[: view_spans(grid, pixels, lenses[j], eyes[j], scratch, raster)]
        for i in range(len(spans)):
            for column in range(spans[i, 1], spans[i, 2]):
                views[spans[i, 0], column] += 1
