"""Keep the good deployments that one call of the kernel meets, for the search's Pareto archive."""

from typing import NamedTuple

from ...model.arrays import Floats, Ints
from ..jit import by_reference, helper
from .scores import EXACT


@by_reference
class Archive(NamedTuple):
    """Row 0 is the lexicographic best. The others were not dominated when found, and are -inf if unused."""

    scores: Floats  # (rows, objectives)
    coordinates: Floats  # (rows, cameras, 3)


@helper
def _compare(scores: Floats, columns: Ints, others: Floats, row: int) -> tuple[bool, bool, bool]:
    """Whether the scores beat a row on any objective, lose to it on any, and beat it lexicographically."""
    is_better = is_worse = comes_first = False
    for i in range(len(columns)):
        lead = scores[EXACT, columns[i]] - others[row, i]
        comes_first |= lead > 0 and not is_worse
        is_better, is_worse = is_better or lead > 0, is_worse or lead < 0
    return is_better, is_worse, comes_first


@helper
def _store(archive: Archive, row: int, scores: Floats, columns: Ints, coordinates: Floats) -> None:
    for i in range(len(columns)):
        archive.scores[row, i] = scores[EXACT, columns[i]]
    for camera in range(len(coordinates)):
        for i in range(3):
            archive.coordinates[row, camera, i] = coordinates[camera, i]


@helper
def offer(
    archive: Archive, scores: Floats, columns: Ints, coordinates: Floats, front: Floats, dominator: int
) -> int:
    """Store a deployment if it is the best so far, or if nothing in the front or the archive dominates it.

    Returns the member of the front that dominated it. Pass that in next time, so that it is tested first:
    it usually dominates the next deployment too.
    """
    if _compare(scores, columns, archive.scores, 0)[2]:
        _store(archive, 0, scores, columns, coordinates)
    for step in range(len(front)):
        member = (dominator + step) % len(front)
        if not _compare(scores, columns, front, member)[0]:
            return member
    replaceable = 0
    for row in range(len(archive.scores) - 1, 0, -1):
        is_better, is_worse, _ = _compare(scores, columns, archive.scores, row)
        if not is_better:
            return dominator
        if not is_worse:
            replaceable = row
    if replaceable:
        _store(archive, replaceable, scores, columns, coordinates)
    return dominator
