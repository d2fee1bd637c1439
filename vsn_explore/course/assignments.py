"""A problem of their own for each student."""

import hashlib
import unicodedata
from itertools import count, pairwise

import shapely

from ..model import Radio, Scene, Sensor, Wall, Zone, checks
from ..search import Problem

USUAL_TITLE = "assignment"
CAMERAS, SENSOR, RADIO = 5, Sensor(fov=80, range=16), Radio(range=24, attenuation=0.5)
OBJECTIVES = ("components", "zone_coverage", "area_coverage")

_WIDTH, _DEPTH, _CORRIDOR, _DOOR = 32, 18, 3, 2  # metres
_LONGEST = 100  # of an id or a title


def assignment(student: str | int, title: str = USUAL_TITLE) -> Problem:
    """A building that only this student has: five cameras on its walls, one network, three zones.

    The same id and title give the same problem on every machine and in every later version.

    Parameters
    ----------
    student
        An id, such as a student number. Letter case and spaces around it do not matter.
    title
        Another title gives everyone a new building.
    """
    name = f"{plain('title', title)} for {plain('student', student)}"
    return Problem(_building(name), [SENSOR] * CAMERAS, RADIO, "walls", OBJECTIVES)


def plain(what: str, text: str | int) -> str:
    """An id or a title, as it is however it was typed."""
    typed = str(text) if type(text) is int else checks.text(what, text)
    words = " ".join(unicodedata.normalize("NFKC", typed).casefold().split())
    if not (0 < len(words) <= _LONGEST and words.isprintable()):
        raise ValueError(f"{what} is {checks.shown(text)}; it must be 1 to {_LONGEST} printable characters")
    return words


def _building(name: str) -> Scene:
    """Rooms on both sides of a corridor. Students' work depends on every draw here, so none may change."""
    draws = count()

    def draw(least: int, most: int) -> int:
        """From a hash, as NumPy's streams may change between its versions."""
        digest = hashlib.sha256(f"{next(draws)} {name}".encode()).digest()
        return least + int.from_bytes(digest) % (most - least + 1)

    walls, rooms, south = [], [], draw(6, 9)
    for door_side, far_side in [(south, 0), (south + _CORRIDOR, _DEPTH)]:
        partitions = [draw(8, 13), draw(19, 24)]
        walls += [Wall((x, door_side), (x, far_side)) for x in partitions]
        for left, right in pairwise([0, *partitions, _WIDTH]):
            door = draw(left + 1, right - _DOOR - 1)
            walls += [Wall((a, door_side), (b, door_side)) for a, b in [(left, door), (door + _DOOR, right)]]
            rooms.append((left, min(door_side, far_side), right, max(door_side, far_side)))

    def square_in_a_room(side: int) -> shapely.Polygon:
        left, bottom, right, top = rooms.pop(draw(0, len(rooms) - 1))
        x, y = draw(left + 1, right - side - 1), draw(bottom + 1, top - side - 1)
        return shapely.box(x, y, x + side, y + side)

    zones = [Zone(square_in_a_room(2), zone) for zone in ("safe", "archive", "servers")]
    pillars = [square_in_a_room(1) for _ in range(2)]
    return Scene(shapely.box(0, 0, _WIDTH, _DEPTH), walls, pillars, zones, pixel=0.05, name=name)
