"""Count the pixels of each zone that have enough views, where views must be separated or detailed enough.

A count of views is not enough for this, because it matters which cameras see a pixel. So each camera keeps
its own bit set of the zones' tiles. A pixel density is reached within a disc around the camera.

By the inscribed angle theorem, the points that see two cameras at least some angle apart are bounded by two
circular arcs through both cameras, so they too can be filled row by row. A tile is then settled by
*witnesses*. Take any pixel that is not settled, and find its separated views. If there are enough, the same
cameras settle every pixel that they all see from far enough apart. If there are too few, that settles every
pixel with no other view and no other separated pair.

Most tiles need only a few witnesses, and with n cameras in view of the tile each costs O(n^2) vector steps.
The worst case is one witness for each pixel, with very many cameras and k times the angle close to 360.
"""

import math
from typing import NamedTuple

from ...model.arrays import Bools, Floats, Ints
from ..jit import by_reference, helper, kernel
from ..simd import LANES, Vector, broadcast, lane_indices, load, popcount, reduce_add, store
from ..structures import WORD, Grid, Pixels, Raster, Records, Scratch, Tiles
from ..visibility.polygon import visibility_polygon
from ..visibility.separation import Viewers, add_viewer, bearing_of, most_separated
from .scanline import bits_of, disc_bits, find_spans

# The rows of a tally. MET counts the pixels that meet the zone's own requirement, and K_TIMES those with k
# separated views. The other two add up the views of each pixel, as far as those that it needs.
TALLIES = 4
MET, K_TIMES, VIEWS_TOWARDS_MET, VIEWS_TOWARDS_K = range(TALLIES)


@by_reference
class ZoneViews(NamedTuple):
    """What each camera sees of the zones, and the tallies that follow from it."""

    needed: Ints  # for each zone, the views that a pixel needs
    densities: Floats  # for each zone, the pixels per metre that a view needs, or 0
    k: int
    angle: float  # in degrees, between views that count as different
    strips: Ints  # for each zone tile, its strip
    bits: Tiles  # for each camera in turn, its view of every zone tile
    is_stale: Bools  # for each zone tile, whether a view has changed since it was tallied
    tile_tallies: Ints  # (TALLIES, zone tiles)
    tallies: Ints  # (TALLIES, zones)
    # The rest is working memory for one tile.
    cameras: Ints  # those that see any of it
    usable: Tiles  # for each of those, the pixels at which its view counts
    levels: Tiles  # entry v holds the pixels with at least v such views
    viewers: Viewers


@helper
def _size(bits: Vector) -> int:
    return reduce_add(popcount(bits))


@helper
def set_view(
    grid: Grid, pixels: Pixels, sensors: Records, poses: Records, camera: int, scratch: Scratch,
    raster: Raster, zones: ZoneViews,
) -> None:  # fmt: skip
    """Replace a camera's view by the one from its present pose. Call `update_tallies` afterwards."""
    sensor, pose, first = sensors[camera], poses[camera], camera * len(zones.strips)
    for tile in range(len(zones.strips)):
        if _size(load(zones.bits, first + tile)):
            store(zones.bits, first + tile, 0)
            zones.is_stale[tile] = True
    polygon, edge = scratch.polygon[: visibility_polygon(grid, sensor, pose, scratch)], 0
    while edge < len(polygon):
        edge, count = find_spans(pixels, sensor, pose, polygon, edge, raster)
        for i in range(count):
            span, starts, stops = raster.spans[i], load(raster.starts, i), load(raster.stops, i)
            for tile in range(pixels.zone_starts[span.strip], pixels.zone_starts[span.strip + 1]):
                if span.first <= pixels.zone_words[tile] < span.beyond:
                    bits = bits_of(starts, stops, pixels.zone_words[tile]) & load(pixels.zone_bits, tile)
                    store(zones.bits, first + tile, load(zones.bits, first + tile) | bits)
                    zones.is_stale[tile] = True


@helper
def update_tallies(pixels: Pixels, sensors: Records, poses: Records, zones: ZoneViews) -> None:
    """Count again in the tiles of which a view has changed."""
    for tile in range(len(zones.strips)):
        if not zones.is_stale[tile]:
            continue
        zone, zones.is_stale[tile] = pixels.zone_of[tile], False
        needed, density = zones.needed[zone], zones.densities[zone]
        own = k_times = _tally(pixels, sensors, poses, zones, tile, needed, density)
        if density or needed != zones.k:
            k_times = _tally(pixels, sensors, poses, zones, tile, zones.k, 0.0)
        for row, value in enumerate((own[0], k_times[0], own[1], k_times[1])):
            zones.tallies[row, zone] += value - zones.tile_tallies[row, tile]
            zones.tile_tallies[row, tile] = value


@helper
def _tally(
    pixels: Pixels, sensors: Records, poses: Records, zones: ZoneViews, tile: int, needed: int, density: float
) -> tuple[int, int]:
    """The pixels of a tile that have the needed views, and the sum of their views up to that number."""
    count, levels = 0, zones.levels
    for camera in range(len(sensors)):
        bits = load(zones.bits, camera * len(zones.strips) + tile)
        if density and _size(bits):
            pose, reach = poses[camera], sensors[camera].detail / density + pixels.tolerance
            bits &= disc_bits(pixels, pose.x, pose.y, reach, zones.strips[tile], pixels.zone_words[tile])
        if _size(bits):
            store(zones.usable, count, bits)
            zones.cameras[count] = camera
            count += 1

    depth = min(needed, count)
    for level in range(depth + 1):
        store(levels, level, 0 if level else -1)
    for i in range(count):
        for level in range(depth, 0, -1):
            store(levels, level, load(levels, level) | load(levels, level - 1) & load(zones.usable, i))

    bits, views = broadcast(-1), 0
    for level in range(1, depth + 1):
        bits &= load(levels, level)
        if level > 1 and zones.angle:
            bits = _with_separated_views(pixels, poses, zones, tile, count, bits, level)
        views += _size(bits)
    return _size(bits) if depth == needed else 0, views


@helper
def _with_separated_views(
    pixels: Pixels, poses: Records, zones: ZoneViews, tile: int, count: int, unsettled: Vector, needed: int
) -> Vector:
    """Of the unsettled pixels, those at which the needed number of the `count` views are separated."""
    viewers, found = zones.viewers, broadcast(0)
    while _size(unsettled) and needed * zones.angle <= 360:
        lane, bit = _first_pixel(unsettled, zones.levels)
        x, y = pixels.zone_words[tile] * WORD + bit + 0.5, zones.strips[tile] * LANES + lane + 0.5
        witness, views, no_other_view = ((lane_indices() ^ lane) < 1) & (1 << bit), 0, unsettled
        for i in range(count):
            if zones.usable[i, lane] >> bit & 1:
                bearing = bearing_of(poses[zones.cameras[i]], x, y, pixels.tolerance)
                views = add_viewer(viewers, views, i, bearing)
            else:
                no_other_view &= ~load(zones.usable, i)

        if _has_separated_views(viewers, views, zones.angle, needed):
            settled = unsettled
            for a in range(needed):
                for b in range(a):
                    settled &= _seen_apart(pixels, poses, zones, tile, viewers.chosen[a], viewers.chosen[b])
            found |= settled | witness
        else:
            settled = no_other_view
            for a in range(views):
                for b in range(a if _size(settled & ~witness) else 0):
                    turn = viewers.bearings[a] - viewers.bearings[b]
                    if min(turn, 360 - turn) < zones.angle:
                        first, second = viewers.cameras[a], viewers.cameras[b]
                        settled &= ~_seen_apart(pixels, poses, zones, tile, first, second)
        unsettled &= ~(settled | witness)
    return found


@helper
def _has_separated_views(viewers: Viewers, views: int, angle: float, needed: int) -> bool:
    """If so, they are in `viewers.chosen`. Views with room to spare are preferred, as they settle more."""
    generous = (angle + 360 / needed) / 2
    if views > needed and most_separated(viewers, views, generous, needed) >= needed:
        return True
    return most_separated(viewers, views, angle, needed) >= needed


@helper
def _first_pixel(bits: Vector, spare: Tiles) -> tuple[int, int]:
    """The lane and the bit of a pixel in a set that is not empty. It overwrites the first spare tile."""
    store(spare, 0, bits)
    lane = bit = 0
    while not spare[0, lane]:
        lane += 1
    while not spare[0, lane] >> bit & 1:
        bit += 1
    return lane, bit


@helper
def _seen_apart(pixels: Pixels, poses: Records, zones: ZoneViews, tile: int, i: int, j: int) -> Vector:
    """The pixels of a tile at which the usable views i and j both count, and are separated."""
    a, b, angle = poses[zones.cameras[i]], poses[zones.cameras[j]], math.radians(zones.angle)
    x, y, half_x, half_y = (a.x + b.x) / 2, (a.y + b.y) / 2, (b.x - a.x) / 2, (b.y - a.y) / 2
    radius, rise = math.sqrt(half_x * half_x + half_y * half_y) / math.sin(angle), 1 / math.tan(angle)
    strip, word = zones.strips[tile], pixels.zone_words[tile]
    left = disc_bits(pixels, x - rise * half_y, y + rise * half_x, radius, strip, word)
    right = disc_bits(pixels, x + rise * half_y, y - rise * half_x, radius, strip, word)
    between_arcs = left | right if zones.angle < 90 else left & right
    return between_arcs & load(zones.usable, i) & load(zones.usable, j)


@kernel
def count_zone_views(
    grid: Grid, pixels: Pixels, sensors: Records, poses: Records, scratch: Scratch, raster: Raster,
    zones: ZoneViews, counts: Ints,
) -> None:  # fmt: skip
    """For poses (m, n), write the tallies MET and K_TIMES to counts (m, 2, zones)."""
    for i in range(len(poses)):
        for camera in range(len(sensors)):
            set_view(grid, pixels, sensors, poses[i], camera, scratch, raster, zones)
        update_tallies(pixels, sensors, poses[i], zones)
        for zone in range(counts.shape[2]):
            counts[i, MET, zone], counts[i, K_TIMES, zone] = (
                zones.tallies[MET, zone],
                zones.tallies[K_TIMES, zone],
            )
