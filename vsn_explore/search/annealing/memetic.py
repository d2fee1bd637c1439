"""A memetic algorithm: a genetic algorithm in which every child is improved by simulated annealing.

1. The greedy algorithm gives a first deployment.
2. The initial population comes from annealing that deployment, and then random ones.
3. Two parents are crossed by position, so that a child keeps whole groups of cameras that work together. The
   child is annealed, and replaces the individual most like it if it is no worse (crowding).
4. With several objectives, annealings of weighted sums widen the Pareto front.
5. Hill climbing refines the best deployment.

Most jumps of the annealings go to the poses that `suggestions.py` finds. A small budget goes to a single
annealing. Almost all of the cost is in the moves, each of which is one evaluation and costs one camera's
view.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...model import checks
from ...model.arrays import Floats
from ..compiled_problem import compile_problem
from ..problem import Problem
from ..run import Method, Run
from ..sampling import random_poses, spacing_violations
from .annealer import Annealer, Individual, annealing_refusal
from .greedy import place_greedily
from .schedule import HOT, WARM, Schedule
from .suggestions import build_suggestions

# The fractions of the budget for steps 1, 2, 4 and 5, and the least for one annealing.
_GREEDY, _INITIAL_POPULATION, _WIDENING, _HILL_CLIMBING = 0.02, 0.3, 0.15, 0.04
_SHORTEST_ANNEALING = 1 / 150
_CANDIDATES = 0.08  # the most of the budget for the candidates of `suggestions.py`

# In one annealing. With suggestions, an annealing reuses the results of earlier ones, so it pays to run more.
_MOVES_PER_CAMERA, _MOVES_PER_CAMERA_WITH_SUGGESTIONS = 1200, 500
_LATER_FOCUS_PROBABILITY = 0.35


@dataclass(frozen=True)
class Memetic(Method):
    default_evaluations = 500_000
    breaks_ties = True

    population: int = 8

    def __post_init__(self) -> None:
        checks.store(self, population=checks.whole("population", self.population, 1, 1000))

    def refusal(self, problem: Problem) -> str | None:
        return annealing_refusal(problem)

    def __call__(self, run: Run) -> Iterator[None]:
        problem, rng, annealer = run.problem, run.rng, Annealer(run)
        first_progress, first_evaluations = run.progress, run.evaluations
        yield from place_greedily(run, annealer, until=first_progress + _GREEDY)
        suggestions = yield from build_suggestions(run, _CANDIDATES)
        schedule = Schedule(run, annealer, suggestions)
        moves_each = _MOVES_PER_CAMERA if suggestions is None else _MOVES_PER_CAMERA_WITH_SUGGESTIONS
        population: list[Individual] = []
        widening = _WIDENING if len(problem.objectives) > 1 else 0.0
        length = 1.0  # of one annealing, as a fraction of the budget
        while (remaining := 1 - widening - _HILL_CLIMBING - run.progress) > 0:
            progress_per_move = (run.progress - first_progress) / max(run.evaluations - first_evaluations, 1)
            length = max(moves_each * len(problem.sensors) * progress_per_move, _SHORTEST_ANNEALING)
            until = run.progress + (length if remaining > 1.5 * length else remaining)
            if len(population) < min(self.population, math.ceil(_INITIAL_POPULATION / length)):
                poses = random_poses(problem, 1, rng)[0]
                if not population or spacing_violations(problem, poses[None]):
                    poses = run.archive.best_poses
                yield from schedule.anneal_lexicographic(poses, until, HOT)
                population.append(annealer.best)
            else:
                mother, father = (population[i].poses for i in rng.permutation(len(population))[[0, -1]])
                child = cross_by_position(problem, mother, father, rng)
                focus_later = rng.random() < _LATER_FOCUS_PROBABILITY
                yield from schedule.anneal_lexicographic(child, until, WARM, focus_later)
                _replace_most_similar(problem, annealer.best, population)
        if widening:
            annealings = max(len(problem.objectives), math.ceil(2 * widening / length))
            yield from _widen_front(run, schedule, annealings)
        yield from schedule.hill_climb(run.archive.best_poses)


def _widen_front(run: Run, schedule: Schedule, annealings: int) -> Iterator[None]:
    """Favour each later objective in turn, and then random mixtures of them all."""
    count = len(run.problem.objectives)
    mixtures = run.rng.dirichlet(np.full(count, 0.7), annealings)
    ends = np.linspace(run.progress, 1 - _HILL_CLIMBING, annealings + 1)[1:]
    for weights, until in zip(np.concatenate([np.eye(count)[1:] + 0.05, mixtures]), ends, strict=False):
        yield from schedule.anneal_weighted(weights, until)


def cross_by_position(problem: Problem, mother: Floats, father: Floats, rng: np.random.Generator) -> Floats:
    """Take the mother's cameras that are near a random point, and the father's that are far from it."""
    left, bottom, right, top = problem.scene.bounds
    centre = np.array([left, bottom]) + rng.uniform(-0.5, 1.5, 2) * [right - left, top - bottom]
    from_mother, from_father = (np.hypot(*(parent[:, :2] - centre).T) for parent in (mother, father))
    is_near = from_mother <= np.quantile(from_mother, rng.uniform(0.2, 0.8))
    child = mother.copy()
    for group in map(np.array, compile_problem(problem).interchangeable):
        slots = group[~is_near[group]]
        child[slots] = father[group[np.argsort(-from_father[group])][: len(slots)]]
    child[:, :2] = compile_problem(problem).mount.shared_out(child[:, :2])
    return mother if spacing_violations(problem, child[None]) else child


def _replace_most_similar(problem: Problem, child: Individual, population: list[Individual]) -> None:
    """The child competes only with the individual most like it, which keeps the population diverse."""
    size = compile_problem(problem).scene.size.max() * problem.scene.pixel

    def features(poses: Floats) -> Floats:
        return np.column_stack([4 * poses[:, :2] / size, np.exp(1j * np.radians(poses[:, 2]))])

    def distance_to_child(i: int) -> float:
        differences = features(child.poses)[:100, None] - features(population[i].poses)
        return float(np.linalg.norm(differences, axis=2).min(axis=1).mean())

    rival = min(range(len(population)), key=distance_to_child)
    if child.scores >= population[rival].scores:
        population[rival] = child
