"""The arrays and records that kernels work on."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Bools, Floats, Ints
from .jit import by_reference
from .simd import LANES

Record = Any  # one row of a structured array; numba reads its fields as attributes
Records = NDArray[Any]

# A set of pixels is a bit set, stored in tiles. A strip is LANES rows of pixels. A tile holds one word from
# each row of a strip, so it is exactly one SIMD vector.
Tiles = NDArray[np.int32]
WORD_SHIFT = 5
WORD = 1 << WORD_SHIFT  # pixels in a word, with the leftmost in the lowest bit

# The roles of a segment, as bit flags. "Left" and "right" are as seen when going from its a to its b.
OPAQUE = 1  # It blocks sight.
ONE_SIDED = 2  # It is opaque and has a solid or the outdoors on its right, so only its left can be seen.
BARRIER = 4  # It attenuates radio.
SOLID = 8  # It is a barrier with an obstacle on its right.
BOUNDARY = 16  # It has floor on its left and none on its right.
MOUNTABLE = 32  # It may carry a camera.
SOLID_UNION = 64  # It bounds the union of all obstacles, which lies on its right.

DEFAULT_ATTENUATION = -1.0  # marks a segment that takes the radio's attenuation, having none of its own


def _record(*floats: str, **others: str) -> np.dtype[Any]:
    return np.dtype([(name, "f8") for name in floats] + list(others.items()), align=True)


SEGMENT = _record("ax", "ay", "bx", "by", "attenuation", roles="i8")

# `cos` and `sin` are those of half the field of view. At a distance of d pixels, the camera's image has
# `detail` / d pixels per metre. It is 0 for a sensor with no image width.
SENSOR = _record("cos", "sin", "range", "near", "detail", triangle="?")

# A camera's pose, resolved against the walls that it touches (see visibility/pose.py). (hx, hy) is its
# heading as a unit vector. It sees from the pseudo-angle `first` counter-clockwise to `last`. It is `blind`,
# and sees nothing, if it faces into a solid or out of the floor. `solid` is the obstacle's segment that it
# faces into, or -1.
POSE = _record("x", "y", "hx", "hy", "first", "last", solid="i8", on_wall="?", blind="?")

# What the spans of one strip's rows touch: its words from `first` up to, but not including, `beyond`.
SPAN = _record(strip="i8", first="i8", beyond="i8")

# A cell of the grid lies wholly off the floor, wholly on it, or across its boundary.
OFF_FLOOR, ON_FLOOR, MIXED = 0, 1, 2


@by_reference
class Grid(NamedTuple):
    """The scene's segments, listed under each square cell that they touch."""

    segments: Records
    starts: Ints  # cell c = row * columns + column holds members[starts[c]:starts[c + 1]]
    members: Ints
    cell_kinds: Ints  # OFF_FLOOR, ON_FLOOR or MIXED for each cell
    left: float
    bottom: float
    cell: float  # the side of a cell
    columns: int
    rows: int
    tolerance: float


@by_reference
class Pixels(NamedTuple):
    """The pixels of the floor and of the zones. A zone stores only the tiles in which it has a pixel."""

    floor: Tiles  # strip after strip
    rows: int
    columns: int
    words: int  # in a strip
    tolerance: float
    zone_starts: Ints  # strip s holds the zone tiles from zone_starts[s] up to zone_starts[s + 1]
    zone_words: Ints  # for each zone tile, its place in its strip
    zone_of: Ints  # for each zone tile, its zone
    zone_bits: Tiles


@by_reference
class Scratch(NamedTuple):
    """One thread's working memory for visibility polygons and lines of sight."""

    queries: Ints  # one counter
    visited: Ints  # for each segment, the last query that met it
    candidates: Ints  # the segments in one diagonal of cells that may be visible
    lines: Floats  # for each owner of an interval, its projection; see visibility/polygon.py
    starts: Floats  # (2, capacity): where the envelope's intervals start, and where their replacements do
    owners: Ints  # (2, capacity): what each of those intervals shows
    polygon: Floats  # rows of (x, y, whether an arc leads to the next vertex)
    contacts: Floats  # see visibility/line_of_sight.py


@by_reference
class Raster(NamedTuple):
    """One thread's working memory for the scanline fill."""

    opened: Tiles  # for each row, the column at which its unfinished span began
    spans: Records  # each entry is a strip, and the words that the spans of its rows touch
    starts: Tiles  # for each entry of `spans`, the first column in view in each row
    stops: Tiles  # and the first column beyond the view
    seen: Tiles  # the union of the views so far
    painted: Ints  # a list of the tiles of `seen` that may hold any pixel
    is_painted: Bools  # for each tile, whether it is in that list


@by_reference
class ViewCounts(NamedTuple):
    """How many cameras see each pixel, as (tiles, binary digits, LANES). A part not needed is empty."""

    floor: Tiles
    zones: Tiles


def blank_tiles(*shape: int) -> Tiles:
    """Empty tiles. Each starts on a 64-byte boundary, and so fills one line of the processor's cache."""
    size = math.prod(shape) * LANES
    memory = np.zeros(size + LANES, np.int32)
    first = -memory.ctypes.data % 64 // 4
    return memory[first : first + size].reshape(*shape, LANES)
