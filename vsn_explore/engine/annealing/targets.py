"""Update the counts of the targets' views as one camera moves."""

from ..jit import helper
from ..structures import Grid, Record, Scratch
from ..visibility.points import has_line_of_sight, in_field_of_view
from .state import TargetCounts


@helper
def find_visible_targets(
    grid: Grid, scratch: Scratch, counts: TargetCounts, sensor: Record, pose: Record, camera: int
) -> None:
    for target in range(len(counts.targets)):
        x, y = counts.targets[target, 0], counts.targets[target, 1]
        is_in_view = in_field_of_view(sensor, pose, x, y, grid.tolerance)
        counts.sees[camera, target] = is_in_view and has_line_of_sight(grid, pose, x, y, scratch)


@helper
def update_targets(counts: TargetCounts, camera: int, change: int) -> None:
    """Add a camera's views to the counts if `change` is 1, or take them out if `change` is -1."""
    for target in range(len(counts.targets)):
        counts.views[target] += change * counts.sees[camera, target]


@helper
def exclusive_targets(counts: TargetCounts, present: int, moving: int) -> tuple[float, float]:
    """Of the targets that each camera alone sees, return the largest number and the sum of the cubes."""
    largest = cubes = 0.0
    for camera in range(present):
        alone = 0.0
        for target in range(len(counts.targets)):
            is_seen_once = counts.views[target] + counts.sees[moving, target] == 1
            alone += counts.sees[camera, target] * is_seen_once
        largest, cubes = max(largest, alone), cubes + alone * alone * alone
    return largest, cubes
