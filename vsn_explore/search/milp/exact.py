"""Lexicographic integer programming with HiGHS.

The problem is reduced to a coverage matrix. The first objective is maximised over that matrix by branch and
bound, and is then held at its value while the next one is maximised, and so on. The answer is optimal for the
problem itself only if the matrix is complete, which it is for fixed cameras that watch targets.
Otherwise the solver's bound holds only for the candidates, so it is dropped, and `search/bounds` gives one.

The time can grow exponentially with the size of the matrix, so the solver has a limit on time and on nodes.
"""

import math
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...model.arrays import Ints
from ..bounds.alongside import with_bound
from ..bounds.bound import Bound
from ..bounds.scores import scope_of
from ..compiled_problem import compile_problem
from ..mount import Listed
from ..problem import Problem
from ..run import Method, Run
from ..sampling import random_poses
from .coverage_matrix import CoverageMatrix, build_coverage_matrix, separation_refusal
from .solver import Solver

if TYPE_CHECKING:
    from .program import Program

MAX_SECONDS = 30.0  # where the budget is in evaluations alone
_MAX_TARGETS = 5_000
_EVALUATIONS_PER_NODE = 20  # of the solver's search tree
_SOLVING_FRACTION = 0.95  # of the seconds, so that some are left to finish the bound
_BOUND_NANOSECONDS = 25_000  # the work on the bound that an evaluation earns


@dataclass(frozen=True)
class Exact(Method):
    breaks_ties = True

    def refusal(self, problem: Problem) -> str | None:
        compiled = compile_problem(problem)
        for metric in compiled.metrics:
            if not metric.has_linear_form:
                return (
                    f"it cannot model the objective {metric.name!r}; leave that out, or use the method 'auto'"
                )
        if problem.spacing and not isinstance(compiled.mount, Listed):
            return "it cannot model a minimum spacing; leave that out, or use 'memetic'"
        if reason := separation_refusal(problem):
            return f"{reason}; use 'memetic'"
        if len(problem.scene.targets) > _MAX_TARGETS:
            return f"it takes at most {_MAX_TARGETS:,} targets; use 'memetic'"
        return None

    def __call__(self, run: Run) -> Iterator[None]:
        return with_bound(run, self.solve(run, _SOLVING_FRACTION), _BOUND_NANOSECONDS)

    def solve(self, run: Run, fraction: float) -> Generator[None, None, None]:
        """Stop when that fraction of the run's seconds is spent."""
        run.evaluate(random_poses(run.problem, 1, run.rng))
        yield
        matrix = yield from build_coverage_matrix(run, 0.4 * fraction)
        run.evaluate(matrix.deployment(_greedy_uses(matrix))[None])
        yield
        from .program import Program  # SciPy is slow to import

        problem = run.problem
        program = Program(matrix, problem.k, problem.rho, len(run.compiled.sensors))
        with closing(Solver()) as solver:
            deadline = fraction * (run.max_seconds if run.max_seconds < math.inf else MAX_SECONDS)
            yield from self._maximise_in_order(run, program, solver, deadline)

    def _maximise_in_order(
        self, run: Run, program: "Program", solver: Solver, deadline: float
    ) -> Iterator[None]:
        """Make each objective as large as it can be, and keep it so."""
        metrics, matrix = run.compiled.metrics, program.matrix
        is_proved = matrix.is_complete  # or else a pose that is not in the matrix may beat the solver's bound
        assumes_earlier = tuple(i > 0 for i in range(len(metrics)))
        bounds: list[float | None] = [None] * len(metrics)
        nodes = int(min(max(run.max_evaluations / _EVALUATIONS_PER_NODE, 1), 2**30))
        for i, metric in enumerate(metrics):
            form = metric.linear_form(program)
            # HiGHS may overrun a little, and a later objective needs some time too.
            seconds = (deadline - run.seconds) * (0.9 if i + 1 == len(metrics) else 0.6)
            solution = yield from solver.solve(program.arguments(form.variables, -1), seconds, nodes)
            if is_proved and solution.bound is not None and math.isfinite(solution.bound):
                most = math.floor(1e-6 - solution.bound) if form.is_integer else 0.0 - solution.bound
                bounds[i] = most / form.scale
                run.tighten(Bound(tuple(bounds), scope_of(run.problem), assumes_earlier))
            if solution.values is None:
                return
            is_proved &= solution.is_optimal
            total = solution.values[form.variables].sum()
            program.require(form, round(total) if form.is_integer else total)
            uses = _greedy_uses(matrix, np.rint(solution.values[program.uses]).astype(int))
            run.evaluate(matrix.deployment(uses)[None])
            yield


def _greedy_uses(matrix: CoverageMatrix, uses: Ints | None = None) -> Ints:
    """Give each camera that has no pose yet the one that sees the most points with the fewest views."""
    uses = np.zeros(len(matrix.poses), int) if uses is None else uses
    unplaced = np.array([len(group) for group in matrix.groups]) - np.bincount(matrix.group_of, uses).astype(
        int
    )
    for _ in range(unplaced.sum()):
        worth = 0.1 ** (matrix.pinned_views + matrix.sees @ uses) @ matrix.sees
        if matrix.exclusive is not None:
            worth[(matrix.exclusive @ uses) @ matrix.exclusive > 0] = -0.5
        pose = np.where(unplaced[matrix.group_of] > 0, worth, -1).argmax()
        uses[pose] += 1
        unplaced[matrix.group_of[pose]] -= 1
    return uses
