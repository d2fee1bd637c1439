"""Informed jumps: for each camera, the candidate poses that would see most of what the others leave unseen.

Few random jumps are accepted, because a camera leaves a good pose only for another good one. So a coverage
matrix is computed once, for candidate poses and sample points. A point is *wanted* from a camera if the other
cameras give it too few views, and the product of the matrix with the wanted points estimates what each
candidate is worth to that camera. The best, after some random noise, are suggested to the annealing, which
scores them exactly like any other move. The estimate can therefore leave out radio links, the spacing, the
separation and densities.

Candidates that are spread evenly fit the walls and doors only roughly, so they seldom beat a pose that has
been refined already. That is why the poses of each annealing's result become candidates too (an adaptive
memory). Later annealings can then put together the good parts of different results.

The matrix costs one test of sight for each pair of a candidate and a point. Renewing the suggestions takes a
part of the matrix and a few of the cameras, so its cost does not grow with the problem.
"""

from collections.abc import Generator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ...engine.annealing import scores
from ...metrics.samples import sample_points
from ...model.arrays import Floats, Ints
from .. import candidates
from ..mount import Listed
from ..run import Run

_MOST_CAMERAS = 100  # beyond this, a view holds too few sample points
_CANDIDATES_PER_CAMERA, _FEWEST_CANDIDATES, _MOST_CANDIDATES = 100, 2500, 5000
_POINTS_PER_CAMERA, _FEWEST_POINTS, _MOST_POINTS = 30, 500, 1500  # on the floor
_POINTS_PER_ZONE = 16
_BATCH = 100  # the candidates that are added to the matrix in one step

_EVALUATIONS_PER_RENEWAL = 400  # at least
_POOL_SIZE, _CAMERAS_PER_RENEWAL = 1200, 12
_SUGGESTIONS = 16  # for each camera
_NOISE = 0.08  # in units of what one camera can change
_MOST_REMEMBERED = 400  # poses for a group of interchangeable cameras


class _Sample(NamedTuple):
    """The points that stand for what the objectives ask to be seen."""

    points: Floats  # in pixels
    weights: Floats  # (objectives, points): the fraction of an objective that a point stands for
    needed: Ints  # (objectives, points): the views that it needs for that


class _Pool(NamedTuple):
    """Some of the candidates for a group of interchangeable cameras."""

    group: int  # its index in `CompiledProblem.interchangeable`
    poses: Floats  # (candidates, 3)
    sees: Any  # a sparse array (candidates, points)


class Suggestions:
    """Keeps `poses` (sensors, suggestions, 3) up to date as a deployment changes."""

    def __init__(self, run: Run, sample: _Sample, pools: list[_Pool]) -> None:
        self._run, self._sample, self._pools = run, sample, pools
        self._pinned_views = candidates.pinned_views(run.problem, sample.points)
        # What each camera saw when its suggestions were last renewed.
        self._views = np.zeros((len(run.problem.sensors), len(sample.points)), np.int8)
        self._remembered = {pool.group: _Pool(pool.group, pool.poses[:0], pool.sees[:0]) for pool in pools}
        self._next_renewal = 0
        self.poses = np.repeat(run.archive.best_poses[:, None], _SUGGESTIONS, axis=1)

    def renew(self, poses: Floats, worth: Floats) -> None:
        """If it is time, suggest anew for some of the poses (sensors, 3). `worth` weighs the objectives."""
        run, problem, (points, weights, needed) = self._run, self._run.problem, self._sample
        if run.evaluations < self._next_renewal:
            return
        self._next_renewal = run.evaluations + _EVALUATIONS_PER_RENEWAL
        pool = self._pools[run.rng.integers(len(self._pools))]
        cameras = run.rng.permutation(run.compiled.interchangeable[pool.group])[:_CAMERAS_PER_RENEWAL]
        own = candidates.coverage_rows(problem, problem.sensors[cameras[0]], poses[cameras], points)
        self._views[cameras] = own
        is_wanted = (self._pinned_views + self._views.sum(axis=0) - own)[:, None] < needed
        values = np.einsum("cop,op->pc", is_wanted, worth[:, None] * weights).astype(np.float32)
        remembered = self._remembered[pool.group]
        choices = np.concatenate([pool.poses, remembered.poses])
        gains = np.concatenate([pool.sees @ values, remembered.sees @ values]).T
        gains = gains + _NOISE * run.rng.gumbel(size=len(choices))
        count = min(_SUGGESTIONS, len(choices))
        # The order that a partition leaves depends on the processor, so it is sorted.
        self.poses[cameras, :count] = choices[np.sort(np.argpartition(gains, -count)[:, -count:])]

    def remember(self, poses: Floats) -> None:
        """Make candidates of the poses (sensors, 3). Each replaces an older one that sees the same points."""
        from scipy import sparse

        problem, points = self._run.problem, self._sample.points
        for group, cameras in enumerate(self._run.compiled.interchangeable):
            older = self._remembered[group]
            rows = candidates.coverage_rows(problem, problem.sensors[cameras[0]], poses[cameras], points)
            sees = sparse.vstack([sparse.csr_array(rows), older.sees], format="csr", dtype=np.float32)
            newest_by_view: dict[bytes, int] = {}
            for row, (start, stop) in enumerate(pairwise(sees.indptr.tolist())):
                newest_by_view.setdefault(sees.indices[start:stop].tobytes(), row)
            kept = list(newest_by_view.values())[:_MOST_REMEMBERED]
            self._remembered[group] = _Pool(
                group, np.concatenate([poses[cameras], older.poses])[kept], sees[kept]
            )


def build_suggestions(run: Run, fraction: float) -> Generator[None, None, Suggestions | None]:
    """Use this with `yield from`. It stops adding candidates when they have cost that fraction of the budget.

    Each candidate counts as an evaluation. The result is None where the annealer's own jumps do as well: for
    targets alone, and among listed positions.
    """
    problem, compiled, cameras = run.problem, run.compiled, len(run.problem.sensors)
    is_listed = isinstance(compiled.mount, Listed)
    if is_listed or cameras > _MOST_CAMERAS or not compiled.needs & {"floor", "zones"}:
        return None
    from scipy import sparse

    sample, pools = _sample_for(run), []
    count = min(max(_CANDIDATES_PER_CAMERA * cameras, _FEWEST_CANDIDATES), _MOST_CANDIDATES)
    for index, group in enumerate(compiled.interchangeable):
        sensor, rows = problem.sensors[group[0]], []
        spread = candidates.spread_poses(problem, sensor, count * len(group) // cameras, run.rng)
        poses = np.concatenate([run.archive.best_poses[group], run.rng.permutation(spread)])
        until = run.progress + fraction * len(group) / cameras
        for batch in np.array_split(poses, len(poses) // _BATCH + 1):
            run.evaluations += run.allowance(len(batch))
            rows.append(sparse.csr_array(candidates.coverage_rows(problem, sensor, batch, sample.points)))
            yield
            if run.progress > until:
                break
        sees = sparse.vstack(rows, format="csr", dtype=np.float32)
        for part in np.array_split(np.arange(sees.shape[0]), sees.shape[0] // _POOL_SIZE + 1):
            pools.append(_Pool(index, poses[part], sees[part]))
    return Suggestions(run, sample, pools)


def _sample_for(run: Run) -> _Sample:
    compiled, scene, cameras = run.compiled, run.compiled.scene, len(run.compiled.sensors)
    parts: list[tuple[str, Floats, int]] = []  # what is watched, its points, and the views that cover them
    if "floor" in compiled.needs:
        count = min(max(_POINTS_PER_CAMERA * cameras, _FEWEST_POINTS), _MOST_POINTS)
        parts.append(("floor", sample_points(scene.floor_runs(), count), 1))
    if "zones" in compiled.needs:
        count = min(_POINTS_PER_ZONE, _MOST_POINTS // len(scene.zone_views) + 1)
        for zone, views in enumerate(scene.zone_views):
            parts.append(("zones", sample_points(scene.zone_runs(zone), count), views))
    if "targets" in compiled.needs:
        parts.append(("targets", run.rng.permutation(scene.targets)[:_MOST_POINTS], 1))
    watched, points, covering = zip(*parts, strict=True)
    sizes = [len(part) for part in points]

    # All the parts that an objective needs weigh the same, as zones do in the metrics.
    is_needed = np.array([[metric.needs == name for name in watched] for metric in compiled.metrics])
    weights = is_needed / is_needed.sum(axis=1, keepdims=True).clip(1) / sizes
    needed = np.array([covering] * len(compiled.metrics))
    for i, metric in enumerate(compiled.metrics):
        if metric.annealing_column in (scores.REDUNDANCY, scores.ZONE_REDUNDANCY):
            needed[i] = run.problem.k
        elif metric.annealing_column == scores.AVERAGE_REDUNDANCY:
            needed[i] = cameras
    return _Sample(
        np.concatenate(points), np.repeat(weights, sizes, axis=1), np.repeat(needed, sizes, axis=1)
    )
