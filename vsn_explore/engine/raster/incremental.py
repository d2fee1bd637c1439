"""Incremental evaluation: score one more camera against the stored view counts of the others.

A view can be added to the counters or removed from them. Its marginal gain is the number of its pixels that
no other camera sees. So scoring a move of one camera costs one visibility polygon, however many cameras the
deployment has.
"""

from ...model.arrays import Ints
from ..jit import helper, kernel
from ..simd import broadcast, load, popcount, reduce_add
from ..structures import Grid, Pixels, Raster, Record, Records, Scratch, ViewCounts
from ..visibility.polygon import visibility_polygon
from .counters import add_to_counts, exactly
from .scanline import bits_of, find_spans


@helper
def view_gain(
    grid: Grid, pixels: Pixels, sensor: Record, pose: Record, own_count: int, change: int, k: int,
    scratch: Scratch, raster: Raster, view_counts: ViewCounts, zones: Ints,
) -> int:  # fmt: skip
    """Count the floor pixels of a view that no other camera sees, and then add `change` to its counts.

    `own_count` is 1 if the counts hold this view already, and otherwise 0. `change` is 1 to add the view, -1
    to remove it, or 0. Unless it is empty, `zones` (2, zones) receives the pixels that need this view to have
    1 and to have k views.
    """
    for zone in range(zones.shape[1]):
        zones[0, zone] = zones[1, zone] = 0
    polygon = scratch.polygon[: visibility_polygon(grid, sensor, pose, scratch)]
    edge, counts = 0, broadcast(0)
    while edge < len(polygon):
        edge, count = find_spans(pixels, sensor, pose, polygon, edge, raster)
        for i in range(count):
            span, starts, stops = raster.spans[i], load(raster.starts, i), load(raster.stops, i)
            for word in range(span.first, span.beyond if len(view_counts.floor) else 0):
                tile, bits = span.strip * pixels.words + word, bits_of(starts, stops, word)
                gained = bits & exactly(view_counts.floor, tile, own_count)
                counts += popcount(gained & load(pixels.floor, tile))
                if change:
                    add_to_counts(view_counts.floor, tile, bits, change)
            for tile in range(
                pixels.zone_starts[span.strip], pixels.zone_starts[span.strip + 1] if zones.size else 0
            ):
                if span.first <= pixels.zone_words[tile] < span.beyond:
                    bits = bits_of(starts, stops, pixels.zone_words[tile]) & load(pixels.zone_bits, tile)
                    for row in range(2):
                        gained = bits & exactly(view_counts.zones, tile, own_count + (k - 1) * row)
                        zones[row, pixels.zone_of[tile]] += reduce_add(popcount(gained))
                    if change:
                        add_to_counts(view_counts.zones, tile, bits, change)
    return reduce_add(counts)


@kernel
def count_exclusive_pixels(
    grid: Grid, pixels: Pixels, sensors: Records, poses: Records, scratch: Scratch, raster: Raster,
    view_counts: ViewCounts, no_zones: Ints, exclusive: Ints,
) -> None:  # fmt: skip
    """For poses (m, n), write to `exclusive` (m, n) the floor pixels that each camera alone sees."""
    for i in range(len(poses)):
        # Add all the views, measure each, and remove them again.
        for own_count, change in ((0, 1), (1, 0), (1, -1)):
            for j in range(len(sensors)):
                gain = view_gain(
                    grid, pixels, sensors[j], poses[i, j], own_count, change, 1, scratch, raster, view_counts,
                    no_zones,
                )  # fmt: skip
                if change == 0:
                    exclusive[i, j] = gain
