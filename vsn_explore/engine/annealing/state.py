"""The state of an annealing: one deployment, and the counts from which it is scored.

While a camera is being moved it is taken out of the deployment, and the counts are those of the other
cameras. Counts that no objective needs are empty arrays. Lengths are in pixels.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats, Ints
from ..jit import by_reference
from ..radio.links import Radio
from ..raster.requirements import ZoneViews
from ..structures import Pixels, Raster, Records, Tiles, ViewCounts

# `wanted` has a bit set for each column of scores that is an objective. The first `present` cameras take
# part. `area` is the number of pixels that the other cameras see, and `components` counts their connected
# components, with the moving camera as one more.
TOTALS = np.dtype([(name, "i8") for name in ("k", "wanted", "present", "area", "components")])


@by_reference
class Deployment(NamedTuple):
    totals: Records  # one TOTALS record, in an array so that kernels can change it
    sensors: Records
    coordinates: Floats  # (cameras, 3): x, y and heading
    poses: Records  # the same, resolved against the walls
    # The views that the counts below hold, from which moves learn what is still unseen.
    target_views: Ints
    floor_views: Tiles


@by_reference
class PixelCounts(NamedTuple):
    pixels: Pixels
    raster: Raster
    views: ViewCounts
    floor_pixels: float
    zone_sizes: Floats  # (2, zones): the pixels that each zone has, and those it needs to count as covered
    # (2, 2, zones): the pixels seen once and k times by the other cameras, and what the moving camera adds
    zones: Ints


@by_reference
class TargetCounts(NamedTuple):
    targets: Floats
    sees: Ints  # (cameras, targets): 1 where that camera sees that target
    views: Ints  # for each target, how many of the other cameras see it


@by_reference
class Requirements(NamedTuple):
    """What a separation, or a zone's own requirement, adds to the counts."""

    pixels: PixelCounts
    targets: TargetCounts
    zones: ZoneViews  # it has no tiles if the zones' plain counts are enough
    bearings: Floats  # (targets, cameras): in degrees, or NaN where that camera does not see that target
    separated_views: Ints  # for each target; this and `bearings` are empty without a separation


@by_reference
class Network(NamedTuple):
    radio: Radio
    linked: Ints  # the adjacency matrix
    nodes: Ints  # (2, NODE_FIELDS, cameras), for the graph without the moving camera and with it
