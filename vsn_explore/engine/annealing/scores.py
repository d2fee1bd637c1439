"""The annealing form of each metric: its value after one move, computed from the running counts.

Scores are an array of shape (2, columns), in which more is always better. The row EXACT holds a metric's
value, negated if less is better. Many metrics are flat almost everywhere, which gives annealing no direction.
So the row SURROGATE holds a smoother measure of the same thing, which also rewards partial progress.

To give a metric an annealing form, add a column here and raise COLUMNS, fill both of its rows in the function
for what the metric needs, and name the column in the metric's declaration in `metrics/registry.py`.
"""

import math

from ...model.arrays import Floats, Ints
from ..jit import helper, inlined
from ..radio.connectivity import analyse_components
from ..raster.requirements import K_TIMES, MET, VIEWS_TOWARDS_K, VIEWS_TOWARDS_MET, ZoneViews
from ..structures import Grid, Record, Scratch
from .network import distance_to_other_components, missing_links
from .pixels import camera_gain, exclusive_pixels
from .state import Deployment, Network, PixelCounts, Requirements, TargetCounts
from .targets import exclusive_targets

EXACT, SURROGATE = 0, 1

COLUMNS = 10
(
    AREA_COVERAGE,
    TARGET_COVERAGE,
    REDUNDANCY,
    AVERAGE_REDUNDANCY,
    COMPONENTS,
    ZONE_COVERAGE,
    ZONE_REDUNDANCY,
    AREA_COVERAGE_AFTER_LOSS,
    TARGET_COVERAGE_AFTER_LOSS,
    COMPONENTS_AFTER_LOSS,
) = range(COLUMNS)


@helper
def is_objective(totals: Record, column: int) -> bool:
    """Whether a column is needed. The costly ones are skipped otherwise."""
    return (totals.wanted >> column) & 1 != 0


@helper
def score_pixels(
    grid: Grid, scratch: Scratch, counts: PixelCounts, deployment: Deployment, moving: int, scores: Floats
) -> None:
    """Score the metrics that need the floor or the zones."""
    totals = deployment.totals[0]
    seen = totals.area + camera_gain(grid, scratch, counts, deployment, moving, own_count=0, change=0)
    scores[EXACT, AREA_COVERAGE] = scores[SURROGATE, AREA_COVERAGE] = seen / counts.floor_pixels
    if counts.zones.size:
        _score_zones(counts.zones, counts.zone_sizes, scores)
    if is_objective(totals, AREA_COVERAGE_AFTER_LOSS):
        largest, cubes = exclusive_pixels(grid, scratch, counts, deployment, moving)
        _score_after_loss(seen, largest, cubes, counts.floor_pixels, scores, AREA_COVERAGE_AFTER_LOSS)


@helper
def _score_zones(zones: Ints, sizes: Floats, scores: Floats) -> None:
    """The surrogates are the mean progress towards rho, and 1 less the RMS of what the zones are missing."""
    count, covered, total_progress, worst, squares = zones.shape[2], 0, 0.0, 1.0, 0.0
    for zone in range(count):
        size, needed = sizes[0, zone], sizes[1, zone]
        at_least_once, k_times = zones[0, 0, zone] + zones[1, 0, zone], zones[0, 1, zone] + zones[1, 1, zone]
        progress = min(at_least_once / needed, 1.0)
        covered += progress == 1
        total_progress += progress
        worst = min(worst, k_times / size)
        missing = 1 - (0.75 * k_times + 0.25 * at_least_once) / size  # a first view is part of the way
        squares += missing * missing
    scores[EXACT, ZONE_COVERAGE] = covered / count
    scores[SURROGATE, ZONE_COVERAGE] = total_progress / count
    scores[EXACT, ZONE_REDUNDANCY] = worst
    scores[SURROGATE, ZONE_REDUNDANCY] = 1 - math.sqrt(squares / count)


@helper
def score_targets(counts: TargetCounts, totals: Record, moving: int, scores: Floats) -> None:
    """Score the metrics that need targets. The surrogates also give credit for fewer than k views."""
    at_least_once = _score_views(counts.views, counts.sees[moving], totals.k, scores)
    if is_objective(totals, TARGET_COVERAGE_AFTER_LOSS):
        largest, cubes = exclusive_targets(counts, totals.present, moving)
        _score_after_loss(
            at_least_once, largest, cubes, float(len(counts.views)), scores, TARGET_COVERAGE_AFTER_LOSS
        )


@inlined
def _score_views(target_views: Ints, added: Ints | None, k: int, scores: Floats) -> int:
    """Score the targets' views together with any added ones. Returns the number of targets seen."""
    targets = len(target_views)
    at_least_once = k_times = redundant_views = all_views = squares = 0
    for target in range(targets):
        views = target_views[target]
        if added is not None:
            views += added[target]
        at_least_once += views > 0
        k_times += views >= k
        redundant_views += views if views >= k else 0
        all_views += views
        squares += min(views, k) * min(views, k)
    scores[EXACT, TARGET_COVERAGE] = scores[SURROGATE, TARGET_COVERAGE] = at_least_once / targets
    scores[EXACT, REDUNDANCY] = k_times / targets
    scores[SURROGATE, REDUNDANCY] = squares / (k * k) / targets
    scores[EXACT, AVERAGE_REDUNDANCY] = redundant_views / targets
    scores[SURROGATE, AVERAGE_REDUNDANCY] = (redundant_views + all_views) / 2 / targets
    return at_least_once


@helper
def score_requirements(requirements: Requirements, scores: Floats) -> None:
    """Replace the scores that a separation or a zone's own requirement changes."""
    if len(requirements.separated_views):
        _score_views(requirements.separated_views, None, requirements.zones.k, scores)
    if len(requirements.zones.strips):
        _score_zone_views(requirements.zones, requirements.pixels.zone_sizes, scores)


@helper
def _score_zone_views(zones: ZoneViews, sizes: Floats, scores: Floats) -> None:
    """As `_score_zones`. Half of each surrogate is credit for views on the way to the number needed."""
    count, covered, total_progress, worst, squares = len(zones.needed), 0, 0.0, 1.0, 0.0
    for zone in range(count):
        size, needed, tally = sizes[0, zone], sizes[1, zone], zones.tallies[:, zone]
        covered += tally[MET] >= needed
        partly_met = tally[VIEWS_TOWARDS_MET] / zones.needed[zone]
        total_progress += (min(tally[MET] / needed, 1.0) + min(partly_met / needed, 1.0)) / 2
        worst = min(worst, tally[K_TIMES] / size)
        missing = 1 - (tally[K_TIMES] + tally[VIEWS_TOWARDS_K] / zones.k) / 2 / size
        squares += missing * missing
    scores[EXACT, ZONE_COVERAGE] = covered / count
    scores[SURROGATE, ZONE_COVERAGE] = total_progress / count
    scores[EXACT, ZONE_REDUNDANCY] = worst
    scores[SURROGATE, ZONE_REDUNDANCY] = 1 - math.sqrt(squares / count)


@helper
def _score_after_loss(
    seen: int, largest: float, cubes: float, total: float, scores: Floats, column: int
) -> None:
    """The worst loss is the most that one camera alone sees. The surrogate takes the 3-norm instead."""
    scores[EXACT, column] = (seen - largest) / total
    scores[SURROGATE, column] = (seen - cubes ** (1 / 3)) / total


@helper
def score_network(
    network: Network, deployment: Deployment, moving: int, components: int, scores: Floats
) -> None:
    """Score the metrics that need radios. The surrogates draw the camera towards the nearest component."""
    totals, gap = deployment.totals[0], 0.0
    if components > 1:
        distance = distance_to_other_components(network, deployment, moving)
        gap = distance / (distance + network.radio[0])  # below 1, so it never outweighs a component
    scores[EXACT, COMPONENTS] = -components
    scores[SURROGATE, COMPONENTS] = -components - gap
    if is_objective(totals, COMPONENTS_AFTER_LOSS):
        worst = analyse_components(network.linked, totals.present, network.nodes[1])[1]
        missing = missing_links(network, totals.present)
        scores[EXACT, COMPONENTS_AFTER_LOSS] = -worst
        scores[SURROGATE, COMPONENTS_AFTER_LOSS] = -(worst + components + gap + missing / 2) / 2
