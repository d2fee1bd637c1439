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
    grid: Grid, scratch: Scratch, counts: PixelCounts, deployment: Deployment, camera: int,
    own_count: int, change: int,
) -> int:  # fmt: skip
    """`view_gain` for one of the cameras. Its gains in the zones go to `counts.zones[1]`."""
    sensor, pose, k = deployment.sensors[camera], deployment.poses[camera], deployment.totals[0].k
    return view_gain(
        grid, counts.pixels, sensor, pose, own_count, change, k, scratch, counts.raster, counts.views,
        counts.zones[1],
    )  # fmt: skip


@helper
def update_pixels(
    grid: Grid, scratch: Scratch, counts: PixelCounts, deployment: Deployment, camera: int, change: int
) -> None:
    """Add a camera's view to the counts if `change` is 1, or take it out if `change` is -1."""
    own_count = 1 if change < 0 else 0
    gain = camera_gain(grid, scratch, counts, deployment, camera, own_count, change)
    deployment.totals[0].area += change * gain
    for zone in range(counts.zones.shape[2]):
        for level in range(2):
            counts.zones[0, level, zone] += change * counts.zones[1, level, zone]


@helper
def exclusive_pixels(
    grid: Grid, scratch: Scratch, counts: PixelCounts, deployment: Deployment, moving: int
) -> tuple[float, float]:
    """Of the pixels that each camera alone sees, return the largest number and the sum of the cubes."""
    camera_gain(grid, scratch, counts, deployment, moving, own_count=0, change=1)
    largest = cubes = 0.0
    for camera in range(deployment.totals[0].present):
        alone = float(camera_gain(grid, scratch, counts, deployment, camera, own_count=1, change=0))
        largest, cubes = max(largest, alone), cubes + alone * alone * alone
    camera_gain(grid, scratch, counts, deployment, moving, own_count=1, change=-1)
    return largest, cubes
