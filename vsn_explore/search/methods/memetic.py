"""A genetic algorithm in which every child is improved by simulated annealing.

It starts from greedy. Parents are crossed by place, so that a child keeps whole groups of cameras that
work together. Each annealing has a *focus*: the objective that it tries to raise. Those before the focus
are held at their best values by penalties that grow while they are broken, and those after it break ties.
"""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...engine.tables import Floats
from ...metrics.catalogue import METRICS
from ...model import checks
from ..annealer import Annealer
from ..mounts import far_apart, too_near
from ..problem import Problem
from ..run import Method, Run
from .greedy import place_greedily
import os, json
T = dict(hot=0.05, warm=0.02, cold=0.002, thot=0.35, twarm=0.25, tcold=0.08, life=2500, most=150, tries=24, leaps=0.35, pop=8, first=0.3, ratio=0.1, f0=0.2, f1=0.7, rate=0.25, soft=0.9, front=0.1, later=0.25, zr=1.0)
T.update(json.loads(os.environ.get("T", "{}")))

_GREEDY_ENDS, _POLISH_STARTS = 0.02, 0.94  # as shares of the budget


class Member(NamedTuple):
    scores: tuple[float, ...]  # higher is better
    poses: Floats


@dataclass(frozen=True)
class Memetic(Method):
    usual_evaluations = 1_000_000

    population: int = T["pop"]

    def __post_init__(self) -> None:
        checks.store(self, population=checks.whole("population", self.population, 1, 1000))

    def __call__(self, run: Run) -> Iterator[None]:
        annealer, problem, rng = Annealer(run), run.problem, run.rng
        began, spent = run.progress, run.evaluations
        start = run.front[0][0] if run.history else None
        yield from place_greedily(run, annealer, until=began + _GREEDY_ENDS)
        # The share of the budget that one annealing takes.
        share_of_a_try = (run.progress - began) / max(run.evaluations - spent, 1)
        if run.most_seconds == math.inf:
            share_of_a_try = 1 / run.most_evaluations
        life = max(T["life"] * len(problem.sensors) * share_of_a_try, 1 / T["most"])
        size = min(self.population, math.ceil(T["first"] / life))
        trainer, members = _Trainer(run, annealer), []
        while (left := _POLISH_STARTS - run.progress) > 0:
            until = run.progress + (life if left > 1.5 * life else left)
            if len(members) < size:
                poses = far_apart(problem, rng) if members else run.front[0][0]
                members.append((yield from trainer.anneal(poses, until, heat="hot")))
            elif len(problem.objectives) > 1 and rng.random() < T["front"]:
                yield from trainer.widen_front(until)
            else:
                mother, father = (members[i] for i in rng.permutation(len(members))[[0, -1]])
                poses = cross_by_place(problem, mother.poses, father.poses, rng)
                child = yield from trainer.anneal(poses, until, heat="warm")
                _admit(child, members)
        yield from trainer.polish()


def cross_by_place(problem: Problem, mother: Floats, father: Floats, rng: np.random.Generator) -> Floats:
    """The mother's cameras that are near a random place, and the father's that are far from it."""
    left, bottom, right, top = problem.scene.bounds
    centre = np.array([left, bottom]) + rng.uniform(-0.5, 1.5, 2) * [right - left, top - bottom]
    from_mother, from_father = (np.hypot(*(parent[:, :2] - centre).T) for parent in (mother, father))
    is_near = from_mother <= np.quantile(from_mother, rng.uniform(0.2, 0.8))
    child = np.where(is_near[:, None], mother, father)
    if isinstance(problem.mount, str):  # cameras with the same sensor can stand in for each other
        kinds = np.unique(problem._lenses[len(problem.pinned) :], return_inverse=True)[1]
        for kind in range(kinds.max() + 1):
            own = np.flatnonzero(kinds == kind)
            slots = own[~is_near[own]]
            child[slots] = father[own[np.argsort(-from_father[own])][: len(slots)]]
    return mother if too_near(problem, child[None]) else child


def _admit(child: Member, members: list[Member]) -> None:
    """The child takes the place of the member most like it, if it is better. That keeps the members varied."""

    def difference(member: Member) -> float:
        ours, theirs = (_outlook(poses)[:200] for poses in (child.poses, member.poses))
        return float(np.linalg.norm(ours[:, None] - theirs, axis=2).min(axis=1).mean())

    def _outlook(poses: Floats) -> Floats:
        size, angles = np.ptp(child.poses[:, :2], axis=0).max() or 1, np.radians(poses[:, 2])
        return np.column_stack([4 * poses[:, :2] / size, np.cos(angles), np.sin(angles)])

    rival = min(range(len(members)), key=lambda i: difference(members[i]))
    if child.scores >= members[rival].scores:
        members[rival] = child


class _Trainer:
    def __init__(self, run: Run, annealer: Annealer) -> None:
        self.run, self.annealer, problem = run, annealer, run.problem
        self.ideal = -problem._ideal * problem._signs
        self.needs = np.array([METRICS[name].needs for name in problem.objectives])
        self.penalties = np.ones(len(self.needs))
        self.cameras = np.arange(len(problem.sensors))

    def units(self) -> Floats:
        problem, best = self.run.problem, -self.run.front[1][0]
        units = []
        for name, need, score in zip(problem.objectives, self.needs, best, strict=True):
            if need == "floor":
                units.append(max(score, 0.05) / len(problem._lenses))
            elif need == "targets":
                count = len(problem.scene.targets)
                units.append(max(1, min(score, 1) * count / len(problem._lenses) / 7) / count * T["thot"] / T["hot"])
            elif need == "zones":
                units.append(T["zr"] / min(len(problem.scene.zones), len(problem._lenses)))
            else:
                units.append(1.0)
        return np.array(units)

    def step(self, weights: Floats, softness: Floats | float, leaps: float, until: float) -> None:
        run = self.run
        tries = T["tries"]
        count = max(int(min(self.annealer.tries_a_step, run.most_evaluations / 50, 1000) // tries), 1)
        cameras = run.rng.integers(len(self.cameras), size=count)
        self.annealer.improve(cameras, tries, leaps, np.array([weights * (1 - softness), weights * softness]))

    def load(self, poses: Floats) -> None:
        self.annealer.load(poses)
        self.annealer.join(self.cameras)

    def anneal(self, poses: Floats, until: float, heat: str) -> Generator[None, None, Member]:
        run, since, units = self.run, self.run.progress, self.units()
        self.load(poses)
        order = np.arange(len(units))
        skip = run.rng.random() < T["later"] and heat == "warm"
        while True:
            done = min((run.progress - since) / (until - since), 1)
            best = -run.front[1][0]
            open_ = np.flatnonzero(best < self.ideal)
            focus = open_[min(int(skip and self.needs[open_[0]] != "floor"), len(open_) - 1)] if len(open_) else 0
            if self.needs[focus] == "targets":
                start, end = T["t" + heat] * T["hot"] / T["thot"], T["tcold"] * T["hot"] / T["thot"]
            else:
                start, end = T[heat], T["cold"]
            temperature = start * (end / start) ** done
            weights = np.where(order < focus, self.penalties, T["ratio"] ** (order - focus).clip(0)) / units / temperature
            softness = np.where(order < focus, T["soft"], T["soft"] * (1 - done))
            self.step(weights, softness, T["leaps"], until)
            is_kept = self.annealer.scores >= best
            wanted = T["f0"] + (T["f1"] - T["f0"]) * done
            self.penalties[:focus] = (self.penalties * np.exp(T["rate"] * (wanted - is_kept)))[:focus].clip(0.02, 100)
            yield
            if done >= 1:
                return Member(*self.annealer.best)

    def widen_front(self, until: float) -> Iterator[None]:
        run, since, units = self.run, self.run.progress, self.units()
        self.load(run.front[0][run.rng.integers(len(run.front[0]))])
        tastes = run.rng.dirichlet(np.full(len(units), 0.5))
        while (done := (run.progress - since) / (until - since)) < 1:
            temperature = T["warm"] * (T["cold"] / T["warm"]) ** done
            self.step(tastes / tastes.max() / units / temperature, 0.5 * (1 - done), T["leaps"], until)
            yield

    def polish(self) -> Iterator[None]:
        run = self.run
        self.load(run.front[0][0])
        weights = 1e6 ** np.arange(len(self.needs), 0, -1.0) * 1e3
        while True:
            self.step(weights, 0.0, 0.1, 1)
            yield
