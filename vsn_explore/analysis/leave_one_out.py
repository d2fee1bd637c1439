"""Leave-one-out counts: what is left of a deployment after the loss of each camera in turn.

Evaluating the rest anew would draw every view n times for n cameras. Instead the views are counted once, and
each camera's own view is subtracted from those counts. One depth-first search of the link graph gives the
connected components after every loss. So the cost is that of a few evaluations, and of one pass over the
targets and the zones' pixels for each camera.

With a separation or a zone's own requirement it matters which cameras see a point, and not only how many. The
targets or zones that the lost camera sees are then evaluated again, which takes O(n^2) time in all.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..metrics.scoring import Counts, needs_single_views
from ..model.arrays import Ints


def counts_without_each(whole: Counts) -> Iterator[Counts]:
    """The counts of a single deployment without its first camera, without its second, and so on."""
    measured = _MeasuredOnce(whole)
    for lost in range(len(whole.sensors)):
        sensors, poses = np.delete(whole.sensors, lost), np.delete(whole.poses, lost, axis=1)
        rules = whole.radio, whole.k, whole.rho, whole.separation
        # Only the zones are ever drawn again.
        yield _CountsWithout(whole.scene, sensors, poses, *rules, {"zones"}, measured=measured, lost=lost)


@dataclass
class _MeasuredOnce:
    """What is measured once of the whole deployment."""

    whole: Counts

    @cached_property
    def exclusive_pixels(self) -> Ints:
        return self.whole.exclusive_pixels()

    @cached_property
    def components(self) -> Ints:
        assert self.whole.radio is not None
        return self.whole.scene.components_without_each(self.whole.poses[0], self.whole.radio)

    @cached_property
    def fragile_pixels(self) -> tuple[Ints, Ints, Ints]:
        """The zones' pixels whose count a loss could change: their flat indices, zones and views."""
        whole, scene = self.whole, self.whole.scene
        views, found = scene.pixel_views(whole.sensors, whole.poses[0]).ravel(), []
        for zone in range(len(scene.zone_pixels)):
            runs = (
                row * scene.columns + np.arange(start, stop) for row, start, stop in scene.zone_runs(zone)
            )
            pixels = np.concatenate(list(runs))
            if not needs_single_views(scene, whole.separation):
                pixels = pixels[(views[pixels] == 1) | (views[pixels] == whole.k)]
            found.append(pixels)
        indices = np.concatenate(found)
        return indices, np.repeat(np.arange(len(found)), list(map(len, found))), views[indices]


@dataclass
class _CountsWithout(Counts):
    """The counts of the cameras that are left, derived from those of the whole deployment."""

    measured: _MeasuredOnce = field(kw_only=True)
    lost: int = field(kw_only=True)

    @property
    def floor_seen(self) -> Ints:
        return self.measured.whole.floor_seen - self.measured.exclusive_pixels[:, self.lost]

    @cached_property
    def target_views(self) -> Ints:
        whole = self.measured.whole
        return whole.target_views - self.scene.target_views(
            whole.sensors[[self.lost]], whole.poses[:, [self.lost]]
        )

    @cached_property
    def separated_views(self) -> Ints:
        if not self.separation:
            return self.target_views
        whole = self.measured.whole
        views, is_affected = whole.separated_views.copy(), (self.target_views < whole.target_views)[0]
        views[:, is_affected] = self.scene.separated_views(
            self.sensors, self.poses, self.scene.targets[is_affected], self.separation
        )
        return views

    @cached_property
    def zone_pixels_seen(self) -> Ints:
        whole, (indices, zones, views) = self.measured.whole, self.measured.fragile_pixels
        own_view = self.scene.pixel_views(whole.sensors[[self.lost]], whole.poses[0, [self.lost]])
        seen = np.flatnonzero(own_view.ravel()[indices])
        if len(seen) and needs_single_views(self.scene, self.separation):
            return super().zone_pixels_seen
        zones, views, count = zones[seen], views[seen], len(self.scene.zone_pixels)
        lost = [np.bincount(zones[views == needed], minlength=count) for needed in (1, self.k)]
        return whole.zone_pixels_seen - np.array(lost)

    def components(self) -> Ints:
        return self.measured.components[[self.lost]]
