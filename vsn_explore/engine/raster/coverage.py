"""Count the pixels that whole deployments cover, as the size of a union of bit sets.

The spans of each camera's visibility polygon are ORed into one bit set, and a population count gives the
size of the union. Only the tiles that a view touches are painted, counted and cleared, so the cost follows
the area in view and not the size of the plan. Zones use counters instead, because they also need k-coverage.
"""

from ...model.arrays import Ints
from ..jit import inlined, kernel
from ..simd import LANES, broadcast, load, popcount, reduce_add, store
from ..structures import Grid, Pixels, Raster, Records, Scratch, Tiles
from ..visibility.polygon import visibility_polygon
from .counters import add_to_counts, at_least
from .scanline import bits_of, find_spans


@inlined
def _paint(pixels: Pixels, raster: Raster, count: int, painted: int) -> int:
    """Add spans to the pixels that are seen, and list the tiles that are new. Returns the list's length."""
    for i in range(count):
        span, starts, stops = raster.spans[i], load(raster.starts, i), load(raster.stops, i)
        row = span.strip * pixels.words
        for word in range(span.first, span.beyond):
            tile = raster.painted[painted] = row + word
            painted += not raster.is_painted[tile]
            raster.is_painted[tile] = True
            store(raster.seen, tile, load(raster.seen, tile) | bits_of(starts, stops, word))
    return painted


@inlined
def _count_and_clear(pixels: Pixels, raster: Raster, painted: int) -> int:
    """Count the floor pixels seen in the painted tiles, and clear those again."""
    counts = broadcast(0)
    for i in range(painted):
        tile = raster.painted[i]
        counts += popcount(load(raster.seen, tile) & load(pixels.floor, tile))
        store(raster.seen, tile, 0)
        raster.is_painted[tile] = False
    return reduce_add(counts)


@inlined
def _count_in_zones(pixels: Pixels, raster: Raster, count: int, counters: Tiles) -> None:
    """Add spans to the counters of the zones' tiles."""
    for i in range(count):
        span, starts, stops = raster.spans[i], load(raster.starts, i), load(raster.stops, i)
        for tile in range(pixels.zone_starts[span.strip], pixels.zone_starts[span.strip + 1]):
            if span.first <= pixels.zone_words[tile] < span.beyond:
                add_to_counts(counters, tile, bits_of(starts, stops, pixels.zone_words[tile]), 1)


@kernel
def count_covered(
    grid: Grid, pixels: Pixels, sensors: Records, poses: Records, k: int, scratch: Scratch, raster: Raster,
    counters: Tiles, area: Ints, zones: Ints,
) -> None:  # fmt: skip
    """For each deployment in poses (m, n), count the pixels seen.

    `area` (m) receives the count for the floor. `zones` (m, 2, zones) receives each zone's pixels seen at
    least once and at least k times. An array that is empty is skipped.
    """
    for i in range(len(poses)):
        painted = 0
        for j in range(len(sensors)):
            polygon, edge = scratch.polygon[: visibility_polygon(grid, sensors[j], poses[i, j], scratch)], 0
            while edge < len(polygon):
                edge, count = find_spans(pixels, sensors[j], poses[i, j], polygon, edge, raster)
                if area.size:
                    painted = _paint(pixels, raster, count, painted)
                if zones.size:
                    _count_in_zones(pixels, raster, count, counters)
        if area.size:
            area[i] = _count_and_clear(pixels, raster, painted)
        for tile in range(len(counters)):
            for level in range(2):
                bits = at_least(counters, tile, k if level else 1) & load(pixels.zone_bits, tile)
                zones[i, level, pixels.zone_of[tile]] += reduce_add(popcount(bits))
            for digit in range(counters.shape[1]):
                store(counters, tile * counters.shape[1] + digit, 0)


@kernel
def count_views(
    grid: Grid,
    pixels: Pixels,
    sensors: Records,
    poses: Records,
    scratch: Scratch,
    raster: Raster,
    views: Ints,
) -> None:
    """Add to views (rows, columns) the number of cameras that see each pixel."""
    for j in range(len(sensors)):
        polygon, edge = scratch.polygon[: visibility_polygon(grid, sensors[j], poses[j], scratch)], 0
        while edge < len(polygon):
            edge, count = find_spans(pixels, sensors[j], poses[j], polygon, edge, raster)
            for i in range(count):
                for lane in range(LANES):
                    row = raster.spans[i].strip * LANES + lane
                    for column in range(raster.starts[i, lane], raster.stops[i, lane]):
                        views[row, column] += 1
