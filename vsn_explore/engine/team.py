"""A deployment in which one camera at a time is lifted out, tried in other poses, and put back.

While a camera is lifted, the counts are those of the rest. So a try costs one view, not all of them.
"""

import math
from typing import NamedTuple

import numpy as np

from .jit import helper
from .links import link, squared_distance
from .networks import LABEL, explore
from .tables import Floats, Grid, Ints, Pixels, Raster, Records, Scratch, Tally
from .tally import change_view, view_gain
from .targets import in_shape, in_sight

# The columns of a judgement. More is better in each, so components are negative.
(
    AREA, TARGETS, REDUNDANCY, AVERAGE_REDUNDANCY, COMPONENTS, ZONES, ZONE_REDUNDANCY,
    AREA_AFTER_LOSS, TARGETS_AFTER_LOSS, COMPONENTS_AFTER_LOSS,
) = range(10)  # fmt: skip
# Its rows: each metric's true value, and a stand-in that changes smoothly where that is flat.
TRUE, SMOOTH = 0, 1

COUNTS = np.dtype([("present", "i8"), ("area", "i8"), ("components", "i8")])


class Site(NamedTuple):
    """All that stays the same during a search. Lengths are in pixels."""

    grid: Grid
    pixels: Pixels
    scratch: Scratch
    raster: Raster
    lenses: Records
    targets: Floats
    zone_pixels: Floats
    zone_needs: Floats  # the pixels that make each zone covered
    floor_pixels: float
    radio: tuple[float, float]
    k: int
    wanted: Ints  # for each column of a judgement, whether it is needed


class Team(NamedTuple):
    """A part that no objective needs is empty."""

    counts: Records  # one row: the cameras `present`, the `area` that they see, and their `components`
    poses: Floats  # (n, 3)
    eyes: Records
    tally: Tally
    zones: Ints  # (2, z): pixels seen at all, and k times
    sees: Ints  # (n, targets)
    views: Ints  # (targets)
    linked: Ints  # (n, n)
    # Working memory.
    zones_tried: Ints
    notes: Ints  # (2, NOTES, n): of the rest, and of a try
    sole: Floats  # (n)


@helper
def _look(site: Site, team: Team, camera: int) -> int:
    """What a camera would add to the rest: returns the area, and fills its row of `sees` and `zones_tried`."""
    lens, eye, grid = site.lenses[camera], team.eyes[camera], site.grid
    for t in range(len(team.views)):
        x, y = site.targets[t, 0], site.targets[t, 1]
        team.sees[camera, t] = in_shape(lens, eye, x, y, grid.tolerance) and in_sight(grid, eye, x, y, site.scratch)
    for zone in range(team.zones.shape[1]):
        team.zones_tried[0, zone] = team.zones_tried[1, zone] = 0
    if not (len(team.tally.floor) or team.zones.size):
        return 0
    return _gain(site, team, camera, 0, team.zones_tried)


@helper
def _gain(site: Site, team: Team, camera: int, views: int, zones: Ints) -> int:
    lens, eye = site.lenses[camera], team.eyes[camera]
    return view_gain(site.grid, site.pixels, lens, eye, views, site.k, site.scratch, site.raster, team.tally, zones)


@helper
def _change(site: Site, team: Team, camera: int, by: int) -> None:
    if len(team.tally.floor) or team.zones.size:
        lens, eye = site.lenses[camera], team.eyes[camera]
        change_view(site.grid, site.pixels, lens, eye, by, site.scratch, site.raster, team.tally)


@helper
def _is_linked(site: Site, team: Team, a: int, b: int) -> bool:
    return a != b and link(site.grid, team.eyes[min(a, b)], team.eyes[max(a, b)], site.radio, site.scratch) >= 0


@helper
def _set_links(site: Site, team: Team, camera: int, by: int) -> None:
    for other in range(team.counts[0].present if len(team.linked) else 0):
        team.linked[camera, other] = team.linked[other, camera] = by > 0 and _is_linked(site, team, camera, other)


@helper
def shift(site: Site, team: Team, camera: int, by: int) -> None:
    """Lift a camera out (-1), or put it back where its eye now stands (1)."""
    counts = team.counts[0]
    if by < 0:
        _change(site, team, camera, by)
    counts.area += by * _look(site, team, camera)
    if by > 0:
        _change(site, team, camera, by)
    for t in range(len(team.views)):
        team.views[t] += by * team.sees[camera, t]
    for zone in range(team.zones.shape[1]):
        for row in range(2):
            team.zones[row, zone] += by * team.zones_tried[row, zone]
    _set_links(site, team, camera, by)
    if by < 0:
        note_components(team)


@helper
def note_components(team: Team) -> None:
    """Those of the rest. The lifted camera is one too."""
    if len(team.linked):
        team.counts[0].components = explore(team.linked, team.counts[0].present, team.notes[0])[0]


@helper
def judge(site: Site, team: Team, camera: int, judgement: Floats) -> None:
    """Score the rest together with the lifted camera, where its eye now stands."""
    area = team.counts[0].area + _look(site, team, camera)
    judgement[TRUE, AREA] = judgement[SMOOTH, AREA] = area / site.floor_pixels
    if len(team.views):
        _judge_targets(site, team, camera, judgement)
    if team.zones.size:
        _judge_zones(site, team, judgement)
    if len(team.linked):
        _judge_links(site, team, camera, judgement)
    if site.wanted[AREA_AFTER_LOSS]:
        _change(site, team, camera, 1)
        for other in range(team.counts[0].present):
            team.sole[other] = _gain(site, team, other, 1, team.zones_tried)
        _change(site, team, camera, -1)
        _judge_loss(team, float(area), site.floor_pixels, judgement[:, AREA_AFTER_LOSS])


@helper
def _judge_loss(team: Team, seen: float, whole: float, judgement: Floats) -> None:
    """From what each camera alone sees. The stand-in also gains from a smaller second-worst loss."""
    worst = cubes = 0.0
    for camera in range(team.counts[0].present):
        worst, cubes = max(worst, team.sole[camera]), cubes + team.sole[camera] ** 3
    judgement[TRUE], judgement[SMOOTH] = (seen - worst) / whole, (seen - cubes ** (1 / 3)) / whole


@helper
def _judge_targets(site: Site, team: Team, camera: int, judgement: Floats) -> None:
    seen = often = counted = towards = every = 0
    for t in range(len(team.views)):
        views = team.views[t] + team.sees[camera, t]
        seen, often, counted = seen + (views > 0), often + (views >= site.k), counted + views * (views >= site.k)
        towards, every = towards + min(views, site.k) ** 2, every + views
    whole = len(team.views)
    judgement[TRUE, TARGETS] = judgement[SMOOTH, TARGETS] = seen / whole
    judgement[TRUE, REDUNDANCY], judgement[SMOOTH, REDUNDANCY] = often / whole, towards / site.k**2 / whole
    judgement[TRUE, AVERAGE_REDUNDANCY] = counted / whole
    judgement[SMOOTH, AVERAGE_REDUNDANCY] = (counted + every) / 2 / whole
    if site.wanted[TARGETS_AFTER_LOSS]:
        for other in range(team.counts[0].present):
            team.sole[other] = 0
            for t in range(whole):
                team.sole[other] += team.sees[other, t] and team.views[t] + team.sees[camera, t] == 1
        _judge_loss(team, float(seen), float(whole), judgement[:, TARGETS_AFTER_LOSS])


@helper
def _judge_zones(site: Site, team: Team, judgement: Floats) -> None:
    zones, covered, towards, worst, lacks = team.zones.shape[1], 0, 0.0, 1.0, 0.0
    for zone in range(zones):
        once, often = (team.zones[0, zone] + team.zones_tried[0, zone], team.zones[1, zone] + team.zones_tried[1, zone])
        progress = min(once / site.zone_needs[zone], 1.0)
        covered, towards = covered + (progress == 1), towards + progress
        worst = min(worst, often / site.zone_pixels[zone])
        lacks += (1 - (0.75 * often + 0.25 * once) / site.zone_pixels[zone]) ** 2
    judgement[TRUE, ZONES], judgement[SMOOTH, ZONES] = covered / zones, towards / zones
    judgement[TRUE, ZONE_REDUNDANCY], judgement[SMOOTH, ZONE_REDUNDANCY] = worst, 1 - math.sqrt(lacks / zones)


@helper
def _judge_links(site: Site, team: Team, camera: int, judgement: Floats) -> None:
    """The stand-in draws the camera towards the nearest that it cannot yet reach."""
    present, labels, is_joined = team.counts[0].present, team.notes[0, LABEL], team.notes[1, LABEL]
    components, gap = team.counts[0].components, math.inf
    for other in range(present):
        is_joined[other] = other == camera
    for other in range(present):
        if not is_joined[labels[other]] and _is_linked(site, team, camera, other):
            is_joined[labels[other]], components = True, components - 1
    for other in range(present if components > 1 else 0):
        if not is_joined[labels[other]]:
            gap = min(gap, math.sqrt(squared_distance(team.eyes[camera], team.eyes[other])))
    pull = gap / (gap + site.radio[0]) if components > 1 else 0.0
    judgement[TRUE, COMPONENTS], judgement[SMOOTH, COMPONENTS] = -components, -components - pull
    if site.wanted[COMPONENTS_AFTER_LOSS]:
        _set_links(site, team, camera, 1)
        worst, ends = explore(team.linked, present, team.notes[1])[1], 0
        for a in range(present):
            links = 0
            for b in range(present):
                links += team.linked[a, b]
            ends += max(2 - links, 0)  # a camera with one link hangs on another
        judgement[TRUE, COMPONENTS_AFTER_LOSS] = -worst
        judgement[SMOOTH, COMPONENTS_AFTER_LOSS] = -(worst + components + pull + ends / 2) / 2
