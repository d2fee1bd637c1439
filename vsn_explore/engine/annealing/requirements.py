"""Update the separated views of the targets, and the zones' own requirements, as one camera moves.

Unlike the other counts, these always include the moving camera, in the pose that was tried last.
"""

import math

from ..jit import helper
from ..raster.requirements import set_view, update_tallies
from ..structures import Grid, Scratch
from ..visibility.separation import add_viewer, bearing_of, most_separated
from .state import Deployment, Requirements


@helper
def update_requirements(
    grid: Grid, scratch: Scratch, requirements: Requirements, deployment: Deployment, camera: int
) -> None:
    """Call this after `find_visible_targets`."""
    pixels, targets, zones = requirements.pixels, requirements.targets, requirements.zones
    bearings, sensors, poses = requirements.bearings, deployment.sensors, deployment.poses
    if len(zones.strips):
        set_view(grid, pixels.pixels, sensors, poses, camera, scratch, pixels.raster, zones)
        update_tallies(pixels.pixels, sensors, poses, zones)
    for target in range(len(bearings)):
        if targets.sees[camera, target]:
            x, y = targets.targets[target, 0], targets.targets[target, 1]
            bearings[target, camera] = bearing_of(poses[camera], x, y, grid.tolerance)
        elif math.isnan(bearings[target, camera]):
            continue
        else:
            bearings[target, camera] = math.nan
        count = 0
        for other in range(len(poses)):
            if not math.isnan(bearings[target, other]):
                count = add_viewer(zones.viewers, count, other, bearings[target, other])
        requirements.separated_views[target] = most_separated(zones.viewers, count, zones.angle, count)
