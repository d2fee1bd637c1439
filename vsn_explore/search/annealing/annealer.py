"""The Python side of simulated annealing: set up the kernel, and charge its moves to the run's budget."""

import math
from typing import NamedTuple

import numpy as np

from ... import warm_up
from ...engine.annealing import moves, scores, state
from ...engine.annealing.archive import Archive
from ...engine.annealing.loop import Objectives, anneal
from ...engine.radio.connectivity import NODE_FIELDS
from ...engine.simd import LANES
from ...engine.structures import POSE, WORD
from ...metrics.samples import sample_points
from ...metrics.scoring import needs_single_views, pixels_needed
from ...model.arrays import Floats, Ints
from ..compiled_problem import compile_problem
from ..mount import AtSites, Listed
from ..problem import Problem
from ..run import BudgetSpentError, Run

_ARCHIVE_ROWS = 8  # how many deployments one call of the kernel can hand to the Pareto archive
_NANOSECONDS_PER_STEP = 2_000_000
_NANOSECONDS_PER_FULL_EVALUATION = 500_000


class Individual(NamedTuple):
    scores: tuple[float, ...]
    poses: Floats


class Annealer:
    """Holds one deployment and improves it. Each move counts as one evaluation.

    Its scores are negated costs, so more is always better. It is quicker to set up `like` an earlier
    annealer, whose problem may differ only in its sensors.
    """

    def __init__(self, run: Run, like: "Annealer | None" = None) -> None:
        self._run, self._scene, self._pinned = run, run.compiled.scene, len(run.problem.pinned)
        warm_up.start_on_spare_cores("evaluation")
        # Unless the kernel that serves every problem is there or on its way, a smaller one is compiled.
        has_whole_kernel = warm_up.is_done_or_claimed("annealing")
        self._kernel_serves = (
            {"floor", "zones", "targets", "radio"} if has_whole_kernel else run.compiled.needs
        )
        # A search may move from thread to thread, so it has working memory of its own.
        self._scratch, self._raster = self._scene.new_scratch(), self._scene.new_raster()
        self._first_space: moves.MoveSpace = _move_space(run) if like is None else like._first_space
        self._space = self._first_space
        self._columns = np.array([metric.annealing_column for metric in run.compiled.metrics])
        self._objectives = Objectives(
            self._columns,
            ceilings=-run.sufficient_costs,
            current=np.zeros((2, scores.COLUMNS)),
            proposed=np.zeros((2, scores.COLUMNS)),
        )
        self._archive = Archive(
            scores=np.empty((1 + _ARCHIVE_ROWS, len(self._columns))),
            coordinates=np.empty((1 + _ARCHIVE_ROWS, len(run.compiled.sensors), 3)),
        )
        self.moves_per_step = min(max(_NANOSECONDS_PER_STEP // evaluation_cost(run.problem), 1), 1000)

    def load(self, poses: Floats) -> None:
        """Start afresh from poses (sensors, 3). Only pinned cameras take part until `add` is called."""
        problem, compiled, scene = self._run.problem, self._run.compiled, self._scene
        poses, cameras, needs = compiled.with_pinned(poses[None])[0], len(compiled.sensors), compiled.needs
        counts_zones = "zones" in needs and not needs_single_views(scene, compiled.separation)
        self._pixels = state.PixelCounts(
            scene.pixels,
            self._raster,
            views=scene.new_view_counts(cameras, "floor" in needs, counts_zones),
            floor_pixels=float(scene.floor_pixels),
            zone_sizes=np.array([scene.zone_pixels, pixels_needed(scene, problem.rho)]),
            zones=np.zeros((2, 2, len(scene.zone_pixels) if counts_zones else 0), np.int64),
        )
        targets = scene.targets if "targets" in needs else np.empty((0, 2))
        self._targets = state.TargetCounts(
            targets, sees=np.zeros((cameras, len(targets)), np.int8), views=np.zeros(len(targets), np.int64)
        )
        radios = cameras if "radio" in needs else 0
        network = state.Network(
            radio=scene.radio_in_pixels(problem.radio) if problem.radio else (0.0, 0.0),
            linked=np.zeros((radios, radios), bool),
            nodes=np.zeros((2, NODE_FIELDS, cameras), np.int64),
        )
        self._counts = (
            self._pixels if self._kernel_serves & {"floor", "zones"} else None,
            self._targets if "targets" in self._kernel_serves else None,
            network if "radio" in self._kernel_serves else None,
            self._new_requirements(),
        )
        self._deployment = state.Deployment(
            totals=np.array([(problem.k, (1 << self._columns).sum(), 0, 0, 0)], state.TOTALS),
            sensors=compiled.sensors,
            coordinates=np.column_stack([scene.to_pixels(poses[:, :2]), poses[:, 2]]),
            poses=np.zeros(cameras, POSE),
            target_views=self._targets.views,
            floor_views=self._pixels.views.floor,
        )
        self._archive.scores[0] = -np.inf
        self.add(np.arange(-self._pinned, 0))

    def add(self, cameras: Ints) -> None:
        """Let the next cameras take part, in the poses that they have."""
        if isinstance(self._run.compiled.mount, AtSites):  # an earlier camera may have taken their sites
            self._deployment.coordinates[self._pinned :, :2] = self._scene.to_pixels(self.poses[:, :2])
        self._anneal(cameras, 0, 0.0, np.zeros((2, len(self._columns))))

    def improve(self, cameras: Ints, moves_each: int, jump_probability: float, weights: Floats) -> None:
        """Try moves of each camera. Weights (2, objectives) apply to the exact and the surrogate scores."""
        allowed = self._run.allowance(len(cameras) * moves_each)
        if not allowed:
            raise BudgetSpentError
        moves_each = min(moves_each, allowed)
        cameras = cameras[: allowed // moves_each]
        self._run.evaluations += len(cameras) * moves_each
        self._anneal(cameras, moves_each, jump_probability, weights)

    def unseen_pixels(self, count: int) -> Floats:
        """Up to `count` random floor pixels that no camera sees. It needs an objective of area."""
        counts, pixels, rng = self._pixels.views.floor, self._scene.pixels, self._run.rng
        unseen = (pixels.floor[: len(counts)] & ~np.bitwise_or.reduce(counts, axis=1)).ravel()
        words = np.flatnonzero(unseen != 0)
        words = words[rng.integers(len(words), size=count)] if len(words) else words
        bits = (((unseen[words, None] >> np.arange(WORD)) & 1) * rng.random((len(words), WORD))).argmax(
            axis=1
        )
        (strips, columns), lanes = np.divmod(words // LANES, pixels.words), words % LANES
        return np.column_stack([columns * WORD + bits, strips * LANES + lanes]) + 0.5

    def steer(self, aim_points: Floats, positions: Floats, size: float) -> None:
        """Favour these points to look at and positions to jump to, and steps up to `size`, in pixels."""
        space = self._first_space
        self._space = space._replace(
            aim_points=np.concatenate([space.aim_points, np.resize(aim_points, space.aim_points.shape)]),
            positions=space.positions if space.role == moves.SITES else positions,
            diagonal=min(size, space.diagonal),
        )

    def suggest(self, poses: Floats) -> None:
        """Send most jumps to these poses (sensors, suggestions, 3), which must be on the mount."""
        suggestions = np.concatenate([np.zeros((self._pinned, *poses.shape[1:])), poses])
        suggestions[..., :2] = self._scene.to_pixels(suggestions[..., :2])
        self._space = self._space._replace(suggestions=suggestions)

    @property
    def scores(self) -> Floats:
        """The objectives of the current state."""
        return self._objectives.current[scores.EXACT, self._columns]

    @property
    def poses(self) -> Floats:
        """The poses (sensors, 3) of the current state."""
        return self._in_scene(self._deployment.coordinates)

    @property
    def best(self) -> Individual:
        """The lexicographic best since `load`."""
        archive = self._archive
        return Individual(tuple(archive.scores[0].tolist()), self._in_scene(archive.coordinates[0]))

    def _new_requirements(self) -> state.Requirements | None:
        """None if plain counts of views are enough for the objectives."""
        problem, compiled, scene = self._run.problem, self._run.compiled, self._scene
        targets = len(scene.targets) if "targets" in compiled.needs and compiled.separation else 0
        with_zones = "zones" in compiled.needs and needs_single_views(scene, compiled.separation)
        if not targets and not with_zones:
            return None
        cameras = len(compiled.sensors)
        return state.Requirements(
            self._pixels,
            self._targets,
            scene.new_zone_views(cameras, problem.k, compiled.separation, with_zones),
            bearings=np.full((targets, cameras), np.nan),
            separated_views=np.zeros(targets, np.int64),
        )

    def _anneal(self, cameras: Ints, moves_each: int, jump_probability: float, weights: Floats) -> None:
        run, archive = self._run, self._archive
        weights_by_column = np.zeros((2, scores.COLUMNS))
        weights_by_column[:, self._columns] = weights
        draws = run.rng.random((len(cameras), moves_each, moves.DRAWS))
        archive.scores[1:] = -np.inf
        anneal(
            self._scene.grid, self._scratch, self._space, self._deployment, *self._counts, self._objectives,
            archive, -run.archive.costs, cameras + self._pinned, draws, jump_probability, weights_by_column,
        )  # fmt: skip
        is_new = archive.scores[:, 0] > -np.inf
        is_new[0] &= run.archive.is_improved_by(-archive.scores[0])
        if is_new.any():  # they are scored again, so that only the plain form of a metric is ever reported
            run.score(self._in_scene(archive.coordinates[is_new]))

    def _in_scene(self, coordinates: Floats) -> Floats:
        """The poses of the cameras to place, in the scene's unit."""
        poses, mount = coordinates[..., self._pinned :, :].copy(), self._run.compiled.mount
        poses[..., :2] = self._scene.from_pixels(poses[..., :2])
        if isinstance(mount, Listed):  # undo the rounding of the trip through pixels
            poses[..., :2] = mount.nearest(poses[..., :2])
        poses[..., 2] %= 360
        return poses


def compile_annealing(problem: Problem) -> None:
    """Compile the kernel that annealing this problem would call. No search is affected."""
    Annealer(Run(problem, "memetic", 0, 1, math.inf, None)).load(np.zeros((len(problem.sensors), 3)))


def _move_space(run: Run) -> moves.MoveSpace:
    scene, mount, needs = run.compiled.scene, run.compiled.mount, run.compiled.needs
    aim_points = [scene.targets] if "targets" in needs else []
    if "zones" in needs:
        zones = len(scene.zone_pixels)
        aim_points += [sample_points(scene.zone_runs(i), max(300 // zones, 1)) for i in range(zones)]
    if "floor" in needs or not aim_points:
        aim_points.append(sample_points(scene.floor_runs(), 2000))
    keeps_spacing = run.problem.spacing and not mount.is_fixed
    # Sites may be exactly the spacing apart. Other positions keep a margin against rounding.
    margin = -scene.tolerance if isinstance(mount, AtSites) else scene.tolerance
    return moves.MoveSpace(
        role=mount.segment_role,
        positions=scene.to_pixels(mount.spread(run.rng)),
        aim_points=np.concatenate(aim_points),
        spacing=run.problem.spacing / scene.pixel + margin if keeps_spacing else 0.0,
        diagonal=float(np.hypot(*scene.size)),
        words=scene.pixels.words,
        wall_probability=0.3 if "floor" in needs else 0.0,  # a wide view is best had from a wall
        suggestions=np.empty((0, 0, 3)),
    )


def annealing_refusal(problem: Problem) -> str | None:
    """Why a method that anneals cannot take the problem, or None if it can."""
    for metric in compile_problem(problem).metrics:
        if metric.annealing_column is None:
            return (
                f"it has no compiled form of the objective {metric.name!r}; use the method 'auto' or 'ocpm'"
            )
    return None


def full_evaluation_cost(problem: Problem) -> int:
    """The same estimate as `evaluation_cost`, for a deployment that is scored from scratch."""
    compiled = compile_problem(problem)
    is_full = annealing_refusal(problem) is not None or any(metric.after_loss for metric in compiled.metrics)
    return evaluation_cost(problem) * (1 if is_full else len(compiled.sensors))


def evaluation_cost(problem: Problem) -> int:
    """A rough estimate of the nanoseconds that one evaluation takes, as one move of annealing if possible.

    The sizes of steps and the default budget follow from it, so it must not depend on a clock.
    """
    compiled = compile_problem(problem)
    scene, cameras, cost = compiled.scene, len(compiled.sensors), 0.0
    is_full_evaluation = annealing_refusal(problem) is not None
    if is_full_evaluation or compiled.needs & {"floor", "zones"}:
        reach = min(float(compiled.sensors["range"].max()), float(scene.size.max()))
        cost += 1000 + min(reach**2, scene.floor_pixels) / 500
    if is_full_evaluation or "targets" in compiled.needs:
        cost += 10 * len(scene.targets)
    if "zones" in compiled.needs and needs_single_views(scene, compiled.separation):
        cost += (10 + cameras) * len(scene.pixels.zone_of)
    if "targets" in compiled.needs and compiled.separation:
        cost += cameras * len(scene.targets) / 4
    if "radio" in compiled.needs:
        cost += (20 + cameras / 10) * cameras
    if is_full_evaluation or any(metric.after_loss for metric in compiled.metrics):
        cost *= cameras
    return int(cost + (_NANOSECONDS_PER_FULL_EVALUATION if is_full_evaluation else 500))
