"""Bit-sliced counters: how many cameras see each pixel of a tile.

A count is a binary number, and each of its digits is stored in a tile of its own. So one bit operation
handles that digit for all 512 pixels of a tile, and an update or a comparison for n cameras takes about
log2(n) vector operations.
"""

from ..jit import helper
from ..simd import Vector, broadcast, load, store
from ..structures import Tiles


@helper
def add_to_counts(counters: Tiles, tile: int, bits: Vector, change: int) -> None:
    """Add 1 or -1 to the counts of these pixels, with a ripple carry from digit to digit."""
    digits = counters.shape[1]
    for row in range(tile * digits, (tile + 1) * digits):
        digit = load(counters, row)
        store(counters, row, digit ^ bits)
        bits &= digit ^ (change >> 1)  # a 1 carries when adding, and a 0 borrows when subtracting


@helper
def exactly(counters: Tiles, tile: int, count: int) -> Vector:
    """The pixels of a tile that have exactly that count."""
    digits = counters.shape[1]
    bits = broadcast(0 if count >> digits else -1)
    for place in range(digits):
        bits &= load(counters, tile * digits + place) ^ ((count >> place & 1) - 1)  # inverted for a 0
    return bits


@helper
def at_least(counters: Tiles, tile: int, count: int) -> Vector:
    """The pixels of a tile that have at least that count."""
    digits = counters.shape[1]
    bits = broadcast(-1)
    for place in range(digits):
        digit = load(counters, tile * digits + place)
        bits = bits & digit if count >> place & 1 else bits | digit
    return bits & (0 if count >> digits else -1)
