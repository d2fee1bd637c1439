"""The default method, which chooses the others to suit the problem."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace

from .. import warm_up
from .annealing.annealer import compile_annealing, evaluation_cost
from .annealing.memetic import Memetic
from .bounds.alongside import with_bound
from .local_search import LocalSearch
from .milp.exact import Exact
from .mount import Listed
from .run import Method, Run

_MAX_TARGETS = 300  # beyond this, the solver seldom finishes
_EXACT_FRACTION = 0.7  # of the seconds
_WARM_START_FRACTION = 0.3  # of the budget
_BOUND_NANOSECONDS, _LONGEST_EVALUATION = 500, 20_000  # the work on the bound that an evaluation earns


@dataclass(frozen=True)
class Auto(Method):
    """Use `exact` for a modest number of targets, and then `memetic` unless the answer is proved.

    If an objective has no annealing form, as with a user's own metric, use `local_search`. It starts from
    what `memetic` finds for the objectives that come before that one. A bound is proved along the way.
    """

    default_evaluations = Memetic.default_evaluations
    breaks_ties = True

    def __call__(self, run: Run) -> Iterator[None]:
        # Only built-in metrics get a bound, so the time that a user's own metric takes earns it nothing.
        cost = min(evaluation_cost(run.problem), _LONGEST_EVALUATION)
        return with_bound(run, self._search(run), _BOUND_NANOSECONDS + cost / 4)

    def _search(self, run: Run) -> Generator[None, None, None]:
        problem = run.problem
        is_about_targets = run.compiled.needs == {"targets"}
        if is_about_targets and len(problem.scene.targets) <= _MAX_TARGETS and not Exact().refusal(problem):
            run.method = "exact"
            # Free positions often need `memetic` too, and this core would only wait for the bound's kernels.
            if warm_up.is_running() and not isinstance(run.compiled.mount, Listed):
                compile_annealing(problem)
            yield from Exact().solve(run, _EXACT_FRACTION)
            if run.optimal:
                run.found_by = "exact"
                return
        if Memetic().refusal(problem):
            run.method = "local_search"
            yield from _warm_start(run)
            yield from LocalSearch()(run)
        else:
            run.method = "memetic"
            yield from Memetic()(run)


def _warm_start(run: Run) -> Iterator[None]:
    """Optimise the leading objectives that have an annealing form, and record the outcome in the run."""
    leading = [metric.annealing_column for metric in run.compiled.metrics].index(None)
    evaluations = (run.max_evaluations - run.evaluations) * _WARM_START_FRACTION
    if not leading or evaluations < 1:
        return
    problem = replace(run.problem, objectives=run.problem.objectives[:leading])
    seconds = run.max_seconds * _WARM_START_FRACTION
    part = Run(problem, "memetic", int(run.rng.integers(2**63)), evaluations, seconds, None)
    part.sufficient_costs = run.sufficient_costs[:leading]
    if run.history:
        part.score(run.archive.best_poses[None])
    spent_before, improvements = run.evaluations, len(part.history)
    for _ in part.take_steps(Memetic()(part)):
        run.evaluations = spent_before + part.evaluations
        if len(part.history) > improvements:
            improvements = len(part.history)
            run.score(part.archive.best_poses[None])
        yield
