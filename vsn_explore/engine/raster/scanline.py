"""Scanline fill: turn a visibility polygon into spans, the stretches of each row of pixels that are in view.

A general scanline fill has to sort the edges that cross each row. A visibility polygon is star-shaped around
its camera, so its edges already come in order. Follow the boundary, and consider the rows on one side of the
camera. An edge that leads away from the camera's row opens a span in each row that it passes, and the next
edge that leads back closes that span.

Rows are handled a strip at a time, one in each lane of a SIMD vector. The cost is one vector step for each
strip that each edge passes. No single pixel is ever visited.
"""

import math

from ...model.arrays import Floats
from ..jit import helper, inlined
from ..simd import (
    LANES,
    Vector,
    as_floats,
    broadcast,
    in_range,
    lane_indices,
    load,
    maximum,
    minimum,
    reduce_max,
    reduce_min,
    square_root,
    store,
    truncated,
)
from ..structures import WORD, WORD_SHIFT, Pixels, Raster, Record


@inlined
def _add_spans(raster: Raster, count: int, strip: int, starts: Vector, stops: Vector) -> int:
    """Add a strip's spans, unless all of them are empty. Returns the new number of entries."""
    is_nonempty = starts < stops
    first, beyond = reduce_min(starts | ~is_nonempty & 1 << 30), reduce_max(stops & is_nonempty)
    store(raster.starts, count, starts)
    store(raster.stops, count, stops)
    span = raster.spans[count]
    span.strip, span.first, span.beyond = strip, first >> WORD_SHIFT, beyond + WORD - 1 >> WORD_SHIFT
    return count + (beyond > 0)


@helper
def _column_at(pixels: Pixels, x: Vector) -> Vector:
    """How many pixels of a row have their centre left of x."""
    return truncated(minimum(maximum(x + 0.5, 0), pixels.columns))


@helper
def _half_chord(radius: float, y: Vector) -> Vector:
    return square_root(maximum(radius * radius - y * y, 0))


@helper
def _clamp(value: float, least: float, most: float) -> float:
    return min(max(value, least), most)


@helper
def _border_at(pixels: Pixels, pose: Record, y: float) -> int:
    """The border between the rows that lie no farther from the camera's row than y does, and those beyond."""
    return int(_clamp(pose.y + (y + math.copysign(pixels.tolerance, y)) + 0.5, 0.0, float(pixels.rows)))


@helper
def find_spans(
    pixels: Pixels, sensor: Record, pose: Record, polygon: Floats, edge: int, raster: Raster
) -> tuple[int, int]:
    """Fill `raster.spans`, going on from that edge. Returns the next edge and the number of spans.

    Start at edge 0, and call again until all edges are done, because `raster.spans` may fill up. Pixel
    centres on the boundary are in view.
    """
    below, above, count = _border_at(pixels, pose, -0.0), _border_at(pixels, pose, 0.0), 0
    if edge == 0 and below < above and not pose.blind:
        count = _add_level_span(pixels, pose, polygon, below, raster)
    edge = max(edge, 1)
    start = _border_at(pixels, pose, polygon[edge - 1, 1])
    while edge < len(polygon) and 2 * (count + len(raster.opened) + 1) < len(raster.spans):
        end = _border_at(pixels, pose, polygon[edge, 1])
        for side in range(-1, 2, 2):
            before = min(start, below) if side < 0 else max(start, above)
            after = min(end, below) if side < 0 else max(end, above)
            if before != after:
                count = _follow_edge(pixels, sensor, pose, polygon, edge, side, before, after, raster, count)
        start, edge = end, edge + 1
    if sensor.near:
        count = _cut_blind_zone(pixels, pose, sensor.near - pixels.tolerance, raster, count)
    return edge, count


@inlined
def _follow_edge(
    pixels: Pixels, sensor: Record, pose: Record, polygon: Floats, edge: int, side: int, before: int,
    after: int, raster: Raster, count: int,
) -> int:  # fmt: skip
    """Open or close a span in each row between two borders, which are on one side of the camera's row."""
    x0, y0, x1, y1 = polygon[edge - 1, 0], polygon[edge - 1, 1], polygon[edge, 0], polygon[edge, 1]
    is_arc, slope = polygon[edge - 1, 2] != 0, (x1 - x0) / (y1 - y0)
    low, high, opens = min(before, after), max(before, after), side * (after - before) > 0
    # A rising edge has the view on its left. With 0.5 added, truncation counts the pixel centres left of it.
    origin, least, most = pose.x + math.copysign(pixels.tolerance, y1 - y0) + 0.5, 0.0, float(pixels.columns)
    if not is_arc:
        least, most = _clamp(origin + min(x0, x1), least, most), _clamp(origin + max(x0, x1), least, most)
    lanes = as_floats(lane_indices())
    for strip in range(low // LANES, (high + LANES - 1) // LANES):
        y = strip * LANES + 0.5 - pose.y
        if is_arc:
            x = _half_chord(sensor.range, lanes + y) * math.copysign(1.0, x0 + x1) + origin
        else:
            x = lanes * slope + (origin + x0 + (y - y0) * slope)
        columns, opened = truncated(minimum(maximum(x, least), most)), load(raster.opened, strip)
        is_passed = in_range(lane_indices() + (strip * LANES - low), high - low)
        if opens:
            store(raster.opened, strip, columns & is_passed | opened & ~is_passed)
        else:
            starts, stops = (columns, opened) if side > 0 else (opened, columns)
            count = _add_spans(raster, count, strip, starts, stops & is_passed)
    return count


@helper
def _add_level_span(pixels: Pixels, pose: Record, polygon: Floats, row: int, raster: Raster) -> int:
    """Make the first entry the span of a row that is level with the camera, since no edge passes that row."""
    left = right = 0.0
    for i in range(len(polygon)):
        if abs(polygon[i, 1]) <= pixels.tolerance:
            left, right = min(left, polygon[i, 0]), max(right, polygon[i, 0])
    x, is_row = as_floats(broadcast(0)) + pose.x, in_range(lane_indices() - row % LANES, 1)
    starts = _column_at(pixels, x + (left - pixels.tolerance))
    stops = _column_at(pixels, x + (right + pixels.tolerance))
    return _add_spans(raster, 0, row // LANES, starts, stops & is_row)


@helper
def _cut_blind_zone(pixels: Pixels, pose: Record, radius: float, raster: Raster, count: int) -> int:
    """Take a disc around the camera out of the spans. The part left of the disc becomes a new span."""
    for i in range(count):
        strip, starts, stops = raster.spans[i].strip, load(raster.starts, i), load(raster.stops, i)
        half = _half_chord(max(radius, 0.0), as_floats(lane_indices() + strip * LANES) + (0.5 - pose.y))
        store(raster.starts, i, maximum(starts, _column_at(pixels, pose.x + half)))
        count = _add_spans(raster, count, strip, starts, minimum(stops, _column_at(pixels, pose.x - half)))
    return count


@helper
def _bits_from(columns: Vector, word: int) -> Vector:
    """The pixels of a tile that are not left of these columns. A loop over words can hoist the shift."""
    words = columns >> WORD_SHIFT
    return (words < word) | (words == word) & (-1 << (columns & WORD - 1))


@helper
def bits_of(starts: Vector, stops: Vector, word: int) -> Vector:
    """The pixels of a strip's spans that are in one tile."""
    return _bits_from(starts, word) & ~_bits_from(stops, word)


@helper
def disc_bits(pixels: Pixels, x: float, y: float, radius: float, strip: int, word: int) -> Vector:
    """The pixels of one tile whose centre is in a disc."""
    half = _half_chord(radius, as_floats(lane_indices() + strip * LANES) + (0.5 - y))
    return bits_of(_column_at(pixels, x - half), _column_at(pixels, x + half), word)
