"""The arrays that kernels work on."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[Any]
Bits = NDArray[np.int64]  # 64 pixels to a word, the leftmost in the lowest bit
Record = Any  # one row of a structured array; numba reads its fields as attributes
Records = NDArray[Any]

# The roles of a segment, as bits.
OPAQUE = 1  # stops sight
BACKED = 2  # opaque, with a solid or the outdoors on its right
BARRIER = 4  # weakens radio
SOLID = 8  # a barrier with an obstacle on its right
RIM = 16  # has the floor on its left and none on its right
MOUNT = 32  # may carry a camera

RADIOS_OWN = -1.0  # the attenuation of a segment that has none of its own


def _record(*floats: str, **others: str) -> np.dtype[Any]:
    return np.dtype([(name, "f8") for name in floats] + list(others.items()), align=True)


SEGMENT = _record("ax", "ay", "bx", "by", "attenuation", roles="i8")

# cos and sin are of half the opening angle.
LENS = _record("cos", "sin", "range", "near", triangle="?")

# A camera in its place. (hx, hy) is its heading as a unit vector. It looks from bearing `first`
# counter-clockwise to `last`, which are equal if it is blind. `solid` is the segment
# through which it faces into a solid, or -1.
EYE = _record("x", "y", "hx", "hy", "first", "last", solid="i8", on_wall="?", blind="?")

# What the grid knows of a cell.
OFF_FLOOR, ON_FLOOR, MIXED = 0, 1, 2


class Grid(NamedTuple):
    """Segments, filed under each square cell that they touch."""

    segments: Records
    starts: Ints  # cell c = row * columns + column holds members[starts[c]:starts[c + 1]]
    members: Ints
    ground: Ints  # OFF_FLOOR, ON_FLOOR or MIXED for each cell
    left: float
    bottom: float
    cell: float
    columns: int
    rows: int
    tolerance: float


class Pixels(NamedTuple):
    """The floor's pixels and the zones'. A run is (start, stop, zone) within one row."""

    floor: Bits  # (rows, words)
    columns: int
    tolerance: float
    run_starts: Ints  # row r holds runs[run_starts[r]:run_starts[r + 1]]
    runs: Ints


class Scratch(NamedTuple):
    """One thread's working memory for tracing views and lines."""

    visited: Ints  # per segment, the sweep that last met it; the last entry counts sweeps
    lines: Floats  # per segment, its line in the picture; see outline.py
    starts: Floats  # (2, capacity): the picture's pieces, and their replacements
    owners: Ints
    outline: Floats  # rows of (x, y, whether an arc leads to the next)
    contacts: Floats  # see lines.py


class Raster(NamedTuple):
    """One thread's working memory for pixels."""

    opened: Ints  # per row, where its unfinished span began
    spans: Ints  # rows of (row, start, stop)
    seen: Bits  # (levels, rows, words): level i holds the pixels seen more than i times
