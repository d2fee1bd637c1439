"""Update the counts of the floor's and the zones' pixels as one camera moves."""

from ..jit import helper
from ..raster.incremental import add_view, view_gain
from ..structures import Grid, Scratch
from .state import Deployment, PixelCounts


@helper
def counts_pixels(counts: PixelCounts) -> bool:
    """Whether any objective needs these counts."""
    return len(counts.views.floor) > 0 or len(counts.views.zones) > 0


@helper
def update_pixels(
    grid: Grid, scratch: Scratch, counts: PixelCounts, deployment: Deployment, camera: int, by: int
) -> None:
    """Add a camera's view to the counts if `by` is 1, or take it out if `by` is -1."""
    pixels, raster, views, zones = counts.pixels, counts.raster, counts.views, counts.zones
    totals, sensor, pose = deployment.totals[0], deployment.sensors[camera], deployment.poses[camera]
    # The view's gain is measured while it is not in the counts.
    if by < 0:
        add_view(grid, pixels, sensor, pose, by, scratch, raster, views)
    totals.area += by * view_gain(grid, pixels, sensor, pose, 0, totals.k, scratch, raster, views, zones[1])
    if by > 0:
        add_view(grid, pixels, sensor, pose, by, scratch, raster, views)
    for zone in range(zones.shape[2]):
        for level in range(2):
            zones[0, level, zone] += by * zones[1, level, zone]


@helper
def exclusive_pixels(
    grid: Grid, scratch: Scratch, counts: PixelCounts, deployment: Deployment, moving: int
) -> tuple[float, float]:
    """Of the pixels that each camera alone sees, return the largest number and the sum of the cubes."""
    pixels, raster, views, unused = counts.pixels, counts.raster, counts.views, counts.zones[1]
    sensors, poses = deployment.sensors, deployment.poses
    add_view(grid, pixels, sensors[moving], poses[moving], 1, scratch, raster, views)
    largest = cubes = 0.0
    for i in range(deployment.totals[0].present):
        alone = float(view_gain(grid, pixels, sensors[i], poses[i], 1, 1, scratch, raster, views, unused))
        largest, cubes = max(largest, alone), cubes + alone * alone * alone
    add_view(grid, pixels, sensors[moving], poses[moving], -1, scratch, raster, views)
    return largest, cubes
