"""Update the counts of the floor's and the zones' pixels as one camera moves."""

from ..jit import helper
from ..raster.incremental import view_gain
from ..structures import Grid, Scratch
from .state import Deployment, PixelCounts


@helper
def counts_pixels(counts: PixelCounts) -> bool:
    """Whether any objective needs these counts."""
    return len(counts.views.floor) > 0 or len(counts.views.zones) > 0


@helper
def camera_gain(
    grid: Grid, scratch: Scratch, counts: PixelCounts, deployment: Deployment, camera: int, own: int, by: int
) -> int:
    """`view_gain` for one of the cameras. Its gains in the zones go to `counts.zones[1]`."""
    sensor, pose, k = deployment.sensors[camera], deployment.poses[camera], deployment.totals[0].k
    return view_gain(
        grid, counts.pixels, sensor, pose, own, by, k, scratch, counts.raster, counts.views, counts.zones[1]
    )


@helper
def update_pixels(
    grid: Grid, scratch: Scratch, counts: PixelCounts, deployment: Deployment, camera: int, by: int
) -> None:
    """Add a camera's view to the counts if `by` is 1, or take it out if `by` is -1."""
    own = 1 if by < 0 else 0
    deployment.totals[0].area += by * camera_gain(grid, scratch, counts, deployment, camera, own, by)
    for zone in range(counts.zones.shape[2]):
        for level in range(2):
            counts.zones[0, level, zone] += by * counts.zones[1, level, zone]


@helper
def exclusive_pixels(
    grid: Grid, scratch: Scratch, counts: PixelCounts, deployment: Deployment, moving: int
) -> tuple[float, float]:
    """Of the pixels that each camera alone sees, return the largest number and the sum of the cubes."""
    camera_gain(grid, scratch, counts, deployment, moving, own=0, by=1)
    largest = cubes = 0.0
    for camera in range(deployment.totals[0].present):
        alone = float(camera_gain(grid, scratch, counts, deployment, camera, own=1, by=0))
        largest, cubes = max(largest, alone), cubes + alone * alone * alone
    camera_gain(grid, scratch, counts, deployment, moving, own=1, by=-1)
    return largest, cubes
