"""Failure analysis: what a deployment loses when cameras fail.

`losses_of` is a leave-one-out analysis, on the counts that `leave_one_out` derives.

`expectation_of` gives the exact expected coverage under independent failures. If n cameras see a point and
each fails with probability p, the number of views that survive is binomial with parameters n and 1 - p. By
linearity of expectation, a metric that is a mean over points then depends only on the histogram of their
view counts. That costs one pass over the pixels, and needs no sampling. With a separation it matters which
views survive, and not only how many, so the metrics that need several views are left out.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..engine import compile_scene
from ..metrics.evaluation import Evaluation, counts_of
from ..metrics.registry import METRICS
from ..metrics.report import Report, Table, listed
from ..metrics.scoring import resolve_cameras
from ..model import checks
from ..model.arrays import Floats, Ints
from .leave_one_out import counts_without_each


@dataclass(frozen=True, eq=False, repr=False)
class Losses(Report):
    """What the loss of each single camera costs. `Evaluation.losses` returns one, and it shows as a table.

    Attributes
    ----------
    costs : dict of str to ndarray of float, shape (cameras,)
        For each measured metric, how much worse it is without each camera. A camera with no links is a
        connected component by itself, so its cost in ``components`` is -1.
    cut_cameras : tuple of int
        The articulation points of the link graph: the cameras whose loss increases the number of connected
        components.

    Examples
    --------
    >>> import vsn_explore as vsn
    >>> cameras = [vsn.Camera(x, 1, 0, vsn.Sensor(360, 20)) for x in (2, 6, 10)]
    >>> losses = vsn.evaluate(vsn.scenes.comb(3), cameras, vsn.Radio(range=5)).losses()
    >>> losses.costs["components"].tolist(), losses.cut_cameras
    ([0.0, 1.0, 0.0], (1,))
    """

    costs: dict[str, Floats]
    cut_cameras: tuple[int, ...]
    _evaluation: Evaluation

    def _table(self) -> Table:
        evaluation = self._evaluation
        rows = [["none", *(METRICS[name].format(getattr(evaluation, name)) for name in self.costs)]]
        rows += [
            [str(i), *(self._cell(name, i) for name in self.costs)] for i in range(len(evaluation.cameras))
        ]
        notes = ["Changes of a percentage are in percentage points. An empty cell means no change."]
        if evaluation.radio is not None:
            notes.append(
                f"Articulation points (cameras whose loss splits the network): {listed(self.cut_cameras)}."
            )
        header = ["Camera lost", *(METRICS[name].label(evaluation.k) for name in self.costs)]
        return Table("What is left after the loss of one camera", header, rows, notes)

    def _cell(self, name: str, camera: int) -> str:
        metric, cost = METRICS[name], self.costs[name][camera]
        if not cost:
            return ""
        change = -cost if metric.more_is_better else cost
        return f"{metric.format(getattr(self._evaluation, name) + change)} ({metric.format_change(change)})"


def losses_of(evaluation: Evaluation) -> Losses:
    before = {name: value for name, value in evaluation.metrics.items() if value is not None}
    costs = {name: np.zeros(len(evaluation.cameras)) for name in before}
    whole = counts_of(evaluation, {METRICS[name].needs for name in before})
    for camera, rest in enumerate(counts_without_each(whole)):
        for name, value in before.items():
            after = METRICS[name].compute(rest).item()
            costs[name][camera] = value - after if METRICS[name].more_is_better else after - value
    for array in costs.values():
        array.flags.writeable = False
    articulation_points = np.flatnonzero(costs["components"] > 0).tolist() if "components" in costs else []
    return Losses(costs, tuple(articulation_points), evaluation)


@dataclass(frozen=True, eq=False, repr=False)
class Expectation(Report):
    """The exact expected metrics when cameras fail independently. `Evaluation.expected` returns one.

    The other metrics depend on which cameras fail together, so their expected values do not follow from the
    view counts, and they are left out.

    Attributes
    ----------
    p : float
        The probability that a camera fails.
    area_coverage : float
        The expected area coverage.
    target_coverage, redundancy, average_redundancy : float or None
        The expected values of these metrics, or None if the scene has no targets. With a separation, the
        last two are None, because they then depend on which cameras fail together.
    zone_shares, zone_redundant_shares : ndarray of float, shape (zones,)
        The expected fraction of each zone that meets its own requirement, and that is seen at least k times.
        With a separation, a fraction that needs more than one view is NaN.

    Examples
    --------
    >>> import vsn_explore as vsn
    >>> cameras = [vsn.Camera(x, 1, 0, vsn.Sensor(360, 20)) for x in (1.9, 2.1)]
    >>> expectation = vsn.evaluate(vsn.scenes.comb(1), cameras).expected(0.1)
    >>> round(expectation.target_coverage, 2), round(expectation.redundancy, 2)
    (0.99, 0.81)
    """

    p: float
    area_coverage: float
    target_coverage: float | None
    redundancy: float | None
    average_redundancy: float | None
    zone_shares: Floats
    zone_redundant_shares: Floats
    _evaluation: Evaluation

    def _table(self) -> Table:
        evaluation, percentage = self._evaluation, METRICS["area_coverage"].format
        rows = [
            [metric.label(evaluation.k), metric.format(getattr(evaluation, name)), metric.format(mean)]
            for name, metric in METRICS.items()
            if (mean := getattr(self, name, None)) is not None
        ]
        rows += [
            [
                f"Coverage of zone {zone.name or i}",
                percentage(evaluation.zone_shares[i]),
                "not known" if math.isnan(self.zone_shares[i]) else percentage(self.zone_shares[i]),
            ]
            for i, zone in enumerate(evaluation.scene.zones)
        ]
        title = f"If each camera fails with probability {self.p:g}"
        notes = []
        if evaluation.separation:
            notes.append(
                "With a separation, redundancy depends on which cameras fail together, so it is left out."
            )
        return Table(title, ["", "All working", "Expected"], rows, notes)


def expectation_of(evaluation: Evaluation, p: float) -> Expectation:
    from scipy.stats import binom

    p = checks.fraction("p", p)
    # Entry n of each table is for a point with n views. `binom.sf(m, ...)` is the probability that more
    # than m of those views survive.
    n, k = np.arange(len(evaluation.cameras) + 1), evaluation.k
    seen_once, seen_k_times = binom.sf(0, n, 1 - p), binom.sf(k - 1, n, 1 - p)
    # A view counts towards f4 if it survives, and so do k - 1 of the others.
    counted_views = n * (1 - p) * binom.sf(k - 2, np.maximum(n - 1, 0), 1 - p)

    def mean(table: Floats, views: Ints) -> float:
        return float(np.bincount(views, minlength=len(table)) @ table / len(views))

    def mean_over_targets(table: Floats) -> float | None:
        return mean(table, evaluation.target_views) if evaluation.scene.targets else None

    def surviving(needed: int) -> Floats:
        """For each n, the probability that so many views are left. It is NaN if they must be separated."""
        is_unknown = needed > 1 and evaluation.separation > 0
        return np.full(len(n), np.nan) if is_unknown else binom.sf(needed - 1, n, 1 - p)

    views, compiled = evaluation.pixel_views, compile_scene(evaluation.scene)
    # Row by row, because `bincount` would copy all the pixels into wider integers.
    rows = zip(views.data, np.ma.getmaskarray(views), strict=True)
    floor_histogram = sum(np.bincount(row[~is_off_floor], minlength=len(n)) for row, is_off_floor in rows)
    detailed = _detailed_view_histograms(evaluation) if compiled.zone_densities.any() else None
    zones = np.zeros((2, len(evaluation.scene.zones)))
    for zone in range(zones.shape[1]):
        inside = np.concatenate(
            [views.data[row, start:stop] for row, start, stop in compiled.zone_runs(zone)]
        )
        is_met = surviving(compiled.zone_views[zone])
        zones[0, zone] = mean(is_met, inside) if detailed is None else is_met @ detailed[:, zone]
        zones[1, zone] = mean(surviving(k), inside)
    zones.flags.writeable = False
    return Expectation(
        p,
        float(floor_histogram @ seen_once / compiled.floor_pixels),
        mean_over_targets(seen_once),
        None if evaluation.separation else mean_over_targets(seen_k_times),
        None if evaluation.separation else mean_over_targets(counted_views),
        zones[0],
        zones[1],
        evaluation,
    )


def _detailed_view_histograms(evaluation: Evaluation) -> Floats:
    """Shape (cameras + 1, zones): the fraction of each zone with 0, 1, ... views of the density it needs."""
    scene, (sensors, poses) = (
        compile_scene(evaluation.scene),
        resolve_cameras(evaluation.scene, evaluation.cameras),
    )
    state = scene.new_zone_views(len(sensors), 1, 0.0)
    at_least = np.zeros((len(sensors) + 2, len(scene.zone_pixels)))
    at_least[0] = 1
    for views in range(1, len(sensors) + 1):
        asked = state._replace(needed=np.full_like(state.needed, views))
        at_least[views] = scene.zone_pixels_met(sensors, poses[None], asked)[0, 0] / scene.zone_pixels
        if not at_least[views].any():
            break
    return at_least[:-1] - at_least[1:]
