"""The temperature schedule, and how several objectives become the one weighted sum that annealing raises.

The temperature falls geometrically over an annealing. For lexicographic order, an annealing has a *focus*,
which is the objective that it tries to raise. The objectives before the focus are held at their best values
by adaptive penalties, which grow while those values are lost and shrink while they are kept. The penalties
also rise over each annealing, so that cameras can change their roles at first and nothing is still lost at
the end. The objectives after the focus get smaller and smaller weights.
"""

from collections.abc import Iterator

import numpy as np

from ...model.arrays import Floats
from ..run import Run
from .annealer import Annealer
from .suggestions import Suggestions

# HOT, WARM and _COLD index the temperatures, which are in units of what one camera can change. A target is
# won or lost as a whole, so objectives of targets freeze at a much higher temperature than those of pixels.
HOT, WARM, _COLD = range(3)
_PIXEL_TEMPERATURES, _TARGET_TEMPERATURES = (0.07, 0.04, 0.003), (0.35, 0.25, 0.08)

_NEXT_WEIGHT = 0.25  # the weight of an objective, relative to the one before it
_MAX_SURROGATE_FRACTION = 0.9  # of an objective's weight; the rest goes to its exact score
_FIRST_PENALTY = 0.4  # as a multiple of the focus's weight
_PENALTY_RISE = 20  # the factor by which the penalties rise over an annealing, most of it late
_MOVES_PER_TURN = 12  # each time that a camera is taken out
_FIRST_JUMP_PROBABILITY, _LAST_JUMP_PROBABILITY = 0.6, 0.15  # few jumps are accepted once it is cold


class Schedule:
    """Runs annealings. Each is a generator that goes on until the run's progress reaches `until`."""

    def __init__(self, run: Run, annealer: Annealer, suggestions: Suggestions | None = None) -> None:
        self._run, self._annealer, self._suggestions = run, annealer, suggestions
        self._needs = [metric.needs for metric in run.compiled.metrics]
        self._penalties = np.full(len(self._needs), _FIRST_PENALTY)
        self._moves_per_step = min(annealer.moves_per_step, run.max_evaluations / 100)

    def anneal_lexicographic(
        self, poses: Floats, until: float, heat: int, focus_later: bool = False
    ) -> Iterator[None]:
        """Focus on the first objective that can still improve or, with `focus_later`, on a later one."""
        run, units, rank = self._run, self._units(), np.arange(len(self._needs))
        later = int(run.rng.integers(1, max(len(rank), 2)))
        for done in self._progress_from(poses, until):
            best = -run.archive.best_costs
            unmet = np.flatnonzero(best < -run.sufficient_costs)
            focus = unmet[0]
            # Area coverage seldom ties, so the objectives after it seldom matter.
            if focus_later and self._needs[focus] != "floor":
                focus = unmet[min(later, len(unmet) - 1)]
            is_held = rank < focus
            importance = _NEXT_WEIGHT ** (rank - focus).clip(0)
            self._suggest(importance / units)
            weights = np.where(is_held, self._penalties * _PENALTY_RISE ** (done**2), importance)
            surrogate_fraction = _MAX_SURROGATE_FRACTION * np.where(is_held, 1, 1 - done)
            temperature = self._temperature(focus, heat, done)
            self._step(weights / units / temperature, surrogate_fraction, _jump_probability(done))
            # A held objective may be lost more often at first, as that can lead to something better.
            is_kept, wanted_rate = self._annealer.scores >= best, 0.2 + 0.5 * done
            self._penalties *= np.exp(0.25 * np.where(is_held, wanted_rate - is_kept, 0))
            self._penalties = self._penalties.clip(0.02, 100)
            yield
        if self._suggestions is not None:
            self._suggestions.remember(self._annealer.best.poses)

    def anneal_weighted(self, weights: Floats, until: float) -> Iterator[None]:
        """Raise a weighted sum of the objectives, from the member of the front that is best for it."""
        units, archive = self._units(), self._run.archive
        worth = weights / weights.max() / units
        poses = archive.poses[(archive.costs @ worth).argmin()]
        for done in self._progress_from(poses, until):
            temperatures = [self._temperature(objective, WARM, done) for objective in range(len(units))]
            self._suggest(worth)
            self._step(worth / temperatures, 0.5 * (1 - done), _jump_probability(done))
            yield

    def hill_climb(self, poses: Floats) -> Iterator[None]:
        """Accept only moves that are no worse, until the budget is spent."""
        for _ in self._progress_from(poses, 1.0):
            self._step(strict_weights(len(self._needs)), surrogate_fraction=0.0, jump_probability=0.1)
            yield

    def _progress_from(self, poses: Floats, until: float) -> Iterator[float]:
        """Load the poses, and then keep giving the fraction of this annealing that is done."""
        run, since = self._run, self._run.progress
        self._annealer.load(poses)
        self._annealer.add(np.arange(len(poses)))
        while (progress := run.progress) < until and not run.optimal:
            yield (progress - since) / (until - since)

    def _suggest(self, worth: Floats) -> None:
        if self._suggestions is not None:
            self._suggestions.renew(self._annealer.poses, worth)
            self._annealer.suggest(self._suggestions.poses)

    def _step(self, weights: Floats, surrogate_fraction: Floats | float, jump_probability: float) -> None:
        count = max(int(self._moves_per_step // _MOVES_PER_TURN), 1)
        cameras = self._run.rng.integers(len(self._run.problem.sensors), size=count)
        both = np.array([weights * (1 - surrogate_fraction), weights * surrogate_fraction])
        self._annealer.improve(cameras, _MOVES_PER_TURN, jump_probability, both)

    def _temperature(self, objective: int, heat: int, done: float) -> float:
        scale = _TARGET_TEMPERATURES if self._needs[objective] == "targets" else _PIXEL_TEMPERATURES
        return scale[heat] * (scale[_COLD] / scale[heat]) ** done

    def _units(self) -> Floats:
        """For each objective, about how much one camera can change it."""
        scene, cameras = self._run.problem.scene, len(self._run.compiled.sensors)
        best = (-self._run.archive.best_costs).clip(0.05, 1)
        units = {
            "floor": best / cameras,
            "targets": np.maximum(best / cameras / 7, 1 / max(len(scene.targets), 1)),
            "zones": np.full(len(best), 1 / max(min(len(scene.zones), cameras), 1)),
            "radio": np.ones(len(best)),
        }
        return np.array([units[need][i] for i, need in enumerate(self._needs)])


def _jump_probability(done: float) -> float:
    return _FIRST_JUMP_PROBABILITY + (_LAST_JUMP_PROBABILITY - _FIRST_JUMP_PROBABILITY) * done


def strict_weights(objectives: int) -> Floats:
    """Weights so large that no loss is accepted, and so far apart that they follow lexicographic order."""
    return 1e9 ** np.arange(objectives + 1, 1, -1.0)
