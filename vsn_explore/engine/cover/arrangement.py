"""The largest sets of witnesses that one position sees, from the arrangement of their visibility polygons.

A position sees a witness only if it lies in that witness's visibility polygon. The polygons cut the plane
into faces, and all the positions of a face see the same set. If no other face sees more, then the face lies
on the inner side of each of its edges, or crossing that edge would add a witness. So a walk along the inner
side of every edge of every polygon passes through all such faces, and each is a local maximum of the walk.

A walk tests its edge against the polygons whose bounding boxes it meets. For w witnesses with v vertices
each, that is O(w^2 v^2) at worst.
"""

import math
from typing import NamedTuple

from ...model.arrays import Floats, Ints
from ..jit import by_reference, helper, kernel


@by_reference
class Polygons(NamedTuple):
    """Closed rings that run counter-clockwise. Ring i is vertices[starts[i]:starts[i + 1]]."""

    vertices: Floats
    starts: Ints
    boxes: Floats  # rows of (left, bottom, right, top)


@by_reference
class Walk(NamedTuple):
    """Working memory for one edge."""

    inside: Ints  # the set of the polygons that hold the present point
    places: Floats  # where the edge crosses a polygon's boundary, as sorted fractions of its length
    crossed: Ints  # and which polygon that is


@helper
def _holds(members: Ints, index: int) -> bool:
    return (members[index >> 6] >> (index & 63)) & 1 != 0


@helper
def _find_crossings(polygons: Polygons, x: float, y: float, dx: float, dy: float, walk: Walk) -> int:
    """Fill in the walk from (x, y) along (dx, dy), and return its number of crossings.

    This is the even-odd rule on the whole line: each crossing before the start flips a polygon's bit.
    """
    vertices, boxes, count = polygons.vertices, polygons.boxes, 0
    for word in range(len(walk.inside)):
        walk.inside[word] = 0
    for polygon in range(len(boxes)):
        if max(x, x + dx) < boxes[polygon, 0] or min(x, x + dx) > boxes[polygon, 2]:
            continue
        if max(y, y + dy) < boxes[polygon, 1] or min(y, y + dy) > boxes[polygon, 3]:
            continue
        bx = by = b_left = 0.0
        for i in range(polygons.starts[polygon], polygons.starts[polygon + 1]):
            ax, ay, a_left = bx, by, b_left
            bx, by = vertices[i, 0] - x, vertices[i, 1] - y
            b_left = dx * by - dy * bx
            if i == polygons.starts[polygon] or (a_left > 0) == (b_left > 0):
                continue
            part = a_left / (a_left - b_left)
            place = ((ax + part * (bx - ax)) * dx + (ay + part * (by - ay)) * dy) / (dx * dx + dy * dy)
            if place <= 0:
                walk.inside[polygon >> 6] ^= 1 << (polygon & 63)
            elif place < 1:
                slot, count = count, count + 1  # one step of an insertion sort
                while slot and walk.places[slot - 1] > place:
                    walk.places[slot], walk.crossed[slot] = walk.places[slot - 1], walk.crossed[slot - 1]
                    slot -= 1
                walk.places[slot], walk.crossed[slot] = place, polygon
    return count


@kernel
def local_maxima(
    polygons: Polygons, owner: int, inset: float, walk: Walk, sets: Ints, positions: Floats
) -> int:
    """Walk around one polygon, `inset` inside its edges, and write each locally largest set and a position.

    Returns their number. If that is more than `sets` has rows, the rest were not written.
    """
    vertices, found = polygons.vertices, 0
    for edge in range(polygons.starts[owner], polygons.starts[owner + 1] - 1):
        dx, dy = vertices[edge + 1, 0] - vertices[edge, 0], vertices[edge + 1, 1] - vertices[edge, 1]
        length = math.hypot(dx, dy)
        if length <= inset:
            continue
        x, y = vertices[edge, 0] - inset * dy / length, vertices[edge, 1] + inset * dx / length
        count, first, since, has_grown = _find_crossings(polygons, x, y, dx, dy, walk), 0, 0.0, True
        while since < 1:
            # Where a wall has no thickness, many polygons end and begin at one place, and rounding sorts
            # those at random. So crossings that nearly coincide are taken together.
            place, beyond = walk.places[first] if first < count else 1.0, first
            leaves, enters = first == count, False
            while beyond < count and (walk.places[beyond] - place) * length <= inset / 2:
                is_inside = _holds(walk.inside, walk.crossed[beyond])
                leaves, enters, beyond = leaves or is_inside, enters or not is_inside, beyond + 1
            if leaves and has_grown and _holds(walk.inside, owner):
                if found < len(sets):
                    for word in range(len(walk.inside)):
                        sets[found, word] = walk.inside[word]
                    middle = (since + place) / 2
                    positions[found, 0], positions[found, 1] = x + middle * dx, y + middle * dy
                found += 1
            for i in range(first, beyond):
                walk.inside[walk.crossed[i] >> 6] ^= 1 << (walk.crossed[i] & 63)
            first, since, has_grown = beyond, place, enters
    return found


@kernel
def keep_maximal(sets: Ints, first: int, beyond: int, kept: Ints, count: int) -> int:
    """Add to the `count` indices in `kept` those of a range of sets that are in none of the kept ones.

    The sets must be in order of decreasing size. Returns the new count.
    """
    for i in range(first, beyond):
        start = 0
        while start < sets.shape[1] - 1 and sets[i, start] == 0:
            start += 1
        is_subset = False
        for j in range(count):
            word = start
            while word < sets.shape[1] and sets[i, word] & ~sets[kept[j], word] == 0:
                word += 1
            if word == sets.shape[1]:
                is_subset = True
                break
        if not is_subset:
            kept[count], count = i, count + 1
    return count
