"""Compare a traced building with its drawing, and warn where the two disagree.

No set of rules reads every plan, so the importer looks for the signs of its own failures. Each check takes
the `evidence.Evidence` and returns a warning or None. A warning has the doubtful places, and names the option
that would help. The thresholds are loose enough for an ordinary plan to pass in silence.
"""

from collections.abc import Callable, Iterator, Sequence

import shapely

from ..diagnostics import Diagnostic, Kind
from . import lines, outline, sheet, spaces
from .evidence import Evidence

_Check = Callable[[Evidence], Diagnostic | None]

# If the floor is not that of one building, the other checks would only report the consequences.
_OF_THE_SHEET = (
    outline.floor_at_border,
    sheet.border_taken_for_wall,
    sheet.wall_taken_for_border,
    sheet.separate_drawings,
)
_OF_THE_BUILDING = (
    lines.unexplained_lines,
    lines.rooms_left_out,
    lines.doubtful_walls,
    outline.invented_outline,
    outline.walls_outside,
    spaces.narrow_sealed_spaces,
    spaces.courtyards,
)
# With points inside, the user has said what is floor and what is wall. The floor can still leak outdoors.
_OF_A_REACHED_FLOOR = (
    outline.floor_at_border,
    sheet.border_taken_for_wall,
    outline.edge_off_the_walls,
    outline.invented_outline,
)


def warnings_about(evidence: Evidence) -> list[Diagnostic]:
    """Return the warnings of all the checks that apply."""
    is_reached = "inside" in evidence.chosen
    if first := next(_run(_OF_A_REACHED_FLOOR if is_reached else _OF_THE_SHEET, evidence), None):
        return [first]
    return [] if is_reached else list(_run(_OF_THE_BUILDING, evidence))


def _run(checks: Sequence[_Check], evidence: Evidence) -> Iterator[Diagnostic]:
    for check in checks:
        try:
            if warning := check(evidence):
                yield warning
        except shapely.errors.GEOSException:  # the scene itself may be fine, so it is not refused
            summary = "The scene could not be checked against the drawing, so compare the two by eye."
            yield Diagnostic(Kind.FLOOR_DOUBTFUL, summary, is_warning=True)
            return
