"""Find the pixels of the floor and of the zones, once for each scene."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..model.parts import Region, edges
from .jit import kernel
from .tables import Bits, Floats, Ints, Pixels


def build_pixels(floor: Region, zones: Sequence[Region], rows: int, columns: int, tolerance: float) -> Pixels:
    bits = _fill(edges(floor), (rows, -(-columns // 64)), tolerance)
    runs = np.concatenate(
        [np.empty((0, 4), int)] + [_runs(zone, i, bits, tolerance) for i, zone in enumerate(zones)]
    )
    runs = runs[np.argsort(runs[:, 0], kind="stable")]
    run_starts = np.searchsorted(runs[:, 0], np.arange(rows + 1))
    return Pixels(bits, columns, tolerance, run_starts, runs[:, 1:].astype(np.int32, order="C"))


def unpack(bits: Bits) -> NDArray[np.bool_]:
    """One boolean for each bit."""
    return np.unpackbits(bits.astype("<i8").view(np.uint8), axis=1, bitorder="little").view(bool)


def runs_of(mask: NDArray[np.bool_]) -> Ints:
    """Rows of (row, start, stop) for the pixels that are set."""
    rows, columns = np.nonzero(np.diff(mask, axis=1, prepend=False, append=False))
    return np.column_stack([rows[::2], columns[::2], columns[1::2]])


def _runs(zone: Region, index: int, floor: Bits, tolerance: float) -> Ints:
    """Rows of (row, start, stop, index) for the zone's pixels that are on the floor."""
    left, bottom, right, top = (max(int(bound), 0) for bound in zone.bounds)
    window = floor[bottom : top + 1, left // 64 : right // 64 + 1]
    left -= left % 64
    inside = unpack(window & _fill(edges(zone) - [left, bottom] * 2, window.shape, tolerance))
    runs = runs_of(inside) + np.array([bottom, left, left])
    return np.column_stack([runs, np.full(len(runs), index)])


def _fill(outline: Floats, shape: tuple[int, ...], tolerance: float) -> Bits:
    """The pixels whose centre is inside the outline or on it."""
    filled = np.zeros(shape, np.int64)
    # A centre on an edge is strictly inside at least one of these four shifted copies.
    for shift in [(0.5, 0.3), (-0.3, 0.5), (-0.5, -0.3), (0.3, -0.5)]:
        bits = np.zeros_like(filled)
        _fill_between_edges(outline + np.tile(shift, 2) * tolerance, bits)
        filled |= bits
    return filled


@kernel
def _fill_between_edges(outline: Floats, bits: Bits) -> None:
    """Set the pixels with an odd number of edges to their left."""
    rows, words = bits.shape
    for i in range(len(outline)):
        ax, ay, bx, by = outline[i, 0], outline[i, 1], outline[i, 2], outline[i, 3]
        for row in range(max(math.ceil(min(ay, by) - 0.5), 0), min(math.ceil(max(ay, by) - 0.5), rows)):
            column = max(math.ceil(ax + (row + 0.5 - ay) / (by - ay) * (bx - ax) - 0.5), 0)
            if column < 64 * words:
                bits[row, column >> 6] ^= -1 << (column & 63)
    for row in range(rows):
        for word in range(1, words):
            bits[row, word] ^= bits[row, word - 1] >> 63  # carry on the state at the last word's end
