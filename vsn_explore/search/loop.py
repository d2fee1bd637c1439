"""The one loop behind scripts, the command line and the widget."""

import math
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, suppress
from typing import Any

from .. import notices
from ..interrupts import deferred_interrupt
from ..metrics import Evaluation
from ..metrics.scoring import poses_of
from ..model import Camera, checks, limits
from ..model.arrays import Floats
from . import methods
from .annealing.annealer import evaluation_cost
from .compiled_problem import compile_problem
from .problem import Problem
from .result import Result
from .run import BudgetSpentError, Method, Run
from .sampling import spaced_poses
from .settings import SearchSettings
from .tie_breaking import break_ties, tie_breaking_seconds

_DEFAULT_NANOSECONDS = 10**10  # with no budget given, a very large problem gets fewer evaluations
_TIE_BREAKING_FRACTION, _LEAST_TIE_BREAKING_EVALUATIONS = 0.1, 100  # of the budget
_TIE_BREAKING_FRACTION_FOR_AREA = 0.03  # of the seconds, since area coverage seldom ties


class Search:
    """An optimisation that runs a step at a time, so that you can draw its progress or stop it.

    Parameters
    ----------
    problem, method, seed, evaluations, seconds, start, **options
        As for `optimize`.

    Raises
    ------
    ValueError
        If the method cannot take the problem or an option. The message names a method that can.

    Examples
    --------
    >>> import vsn_explore as vsn
    >>> problem = vsn.Problem(vsn.scenes.room(), [vsn.Sensor(90, 6)] * 2, objectives=["area_coverage"])
    >>> search = vsn.Search(problem, "ocpm", evaluations=500)
    >>> while search.step():
    ...     best_so_far = search.result().best
    >>> search.done, search.result().evaluations
    (True, 500)
    """

    def __init__(
        self,
        problem: Problem,
        method: str = "auto",
        *,
        seed: int = 0,
        evaluations: int | None = None,
        seconds: float | None = None,
        start: Evaluation | Iterable[Camera] | None = None,
        **options: Any,
    ) -> None:
        self.problem = checks.instance("problem", problem, Problem)
        self._seed = checks.whole("seed", seed, 0)
        name, chosen = methods.choose(method, problem, options)
        self._settings = SearchSettings(method, seed, evaluations, seconds, start is not None, options)
        if evaluations is None and seconds is None:
            evaluations = default_budget(chosen, problem)
        self._run = Run(
            problem,
            name,
            self._seed,
            math.inf if evaluations is None else checks.whole("evaluations", evaluations, 1),
            math.inf if seconds is None else checks.positive("seconds", seconds),
            None if start is None else _starting_poses(problem, start),
        )
        self._run.breaks_ties = chosen.breaks_ties
        self._steps = _steps(chosen, self._run)
        self._done = False

    @property
    def done(self) -> bool:
        """Whether the search has ended."""
        return self._done

    @property
    def progress(self) -> float:
        """The fraction of the budget that is spent, from 0 to 1."""
        return 1.0 if self._done else self._run.progress

    def step(self, seconds: float = 0.05) -> bool:
        """Search for a while. How the work is cut into steps does not change the result.

        Parameters
        ----------
        seconds : float, default 0.05
            About how long to work. With 0, the method does its smallest piece of work, such as one
            generation.

        Returns
        -------
        bool
            Whether there is more to do. After the first step there is always a `result`.

        Examples
        --------
        >>> import vsn_explore as vsn
        >>> search = vsn.Search(vsn.Problem(vsn.scenes.flat(), [vsn.Sensor(90, 6)]), "ocpm", evaluations=400)
        >>> search.step(0), search.progress
        (True, 0.25)
        """
        run = self._run
        until = run.seconds + checks.number("seconds", seconds)
        run.resume()
        try:
            while not self._done:
                next(self._steps)
                if run.history and run.seconds >= until:
                    break
        except StopIteration:
            self._done = True
        finally:
            run.pause()
        return not self._done

    def result(self) -> Result:
        """Report what has been found so far. Later steps do not change the report.

        Returns
        -------
        Result
            Its ``interrupted`` is True until the search has ended.

        Raises
        ------
        ValueError
            If `step` has not been called yet.

        Examples
        --------
        >>> import vsn_explore as vsn
        >>> search = vsn.Search(vsn.Problem(vsn.scenes.flat(), [vsn.Sensor(90, 6)]), "ocpm", evaluations=400)
        >>> search.step(0)
        True
        >>> search.result().evaluations, search.result().interrupted
        (100, True)
        """
        run = self._run
        if not run.history:
            raise ValueError("the search has found nothing yet; call step() first")
        return Result(
            self.problem, run.found_by, self._seed, tuple(run.history), run.evaluations, run.seconds,
            run.optimal, not self._done, run.bound, _archive=run.archive, _settings=self._settings,
        )  # fmt: skip


def default_budget(method: Method | type[Method], problem: Problem) -> int:
    """The evaluations that a search gets if it is given no budget."""
    return min(method.default_evaluations, max(_DEFAULT_NANOSECONDS // evaluation_cost(problem), 1000))


def abandon(search: Search) -> None:
    """Give up a search between two steps, which ends any solver that it has started."""
    search._steps.close()


def _steps(method: Method, run: Run) -> Generator[None, None, None]:
    """The method until the budget is spent or its best is optimal, and then the breaking of ties."""
    seconds, set_aside = run.max_seconds, 0.0
    if run.breaks_ties:
        fraction = (
            _TIE_BREAKING_FRACTION_FOR_AREA if "floor" in run.compiled.needs else _TIE_BREAKING_FRACTION
        )
        set_aside = min(fraction * seconds, tie_breaking_seconds(run.problem))
        run.max_seconds -= set_aside
    with closing(_method_steps(method, run)) as steps, suppress(BudgetSpentError):
        for _ in steps:
            if run.is_over:
                break
            yield
    if run.breaks_ties:
        yield from _tie_breaking_steps(run, until=max(seconds, run.seconds + set_aside))


def _tie_breaking_steps(run: Run, until: float) -> Iterator[None]:
    evaluations = _TIE_BREAKING_FRACTION * run.max_evaluations
    if "evaluation" not in run.compiled.needs:  # a user's own metric may take any time
        evaluations = max(evaluations, _LEAST_TIE_BREAKING_EVALUATIONS)
    first = best = run.archive.best_poses
    for poses in break_ties(run.problem, first, run.rng, evaluations=evaluations):
        best = poses
        if run.seconds >= until:
            break
        yield
    if best is not first:
        run.replace_best(best)


def _method_steps(method: Method, run: Run) -> Generator[None, None, None]:
    if run.start is not None:
        run.evaluate(run.start[None])
    if run.problem.spacing and not run.history:  # a method's own first deployments may all break it
        run.evaluate(spaced_poses(run.problem, run.rng)[None])
    yield from method(run)


def optimize(
    problem: Problem,
    method: str = "auto",
    *,
    seed: int = 0,
    evaluations: int | None = None,
    seconds: float | None = None,
    start: Evaluation | Iterable[Camera] | None = None,
    progress: bool = True,
    **options: Any,
) -> Result:
    """Search for good deployments. Ctrl+C, or a notebook's stop button, returns the best so far.

    ``"auto"``, ``"memetic"``, ``"exact"`` and ``"greedy"`` end by breaking ties in the best deployment.
    Where no objective gets worse, they move cameras apart, widen the angles between views of the same point,
    and bring targets and zones away from the edges of the views. To insist on such angles, give the problem a
    ``separation``.

    Parameters
    ----------
    problem : Problem
        What to place, where it may go, and the objectives.
    method : str, default "auto"
        One of these:

        - ``"auto"`` chooses among the next three, and is the one to use unless you are comparing methods.
        - ``"memetic"`` is a genetic algorithm whose children are improved by simulated annealing.
        - ``"exact"`` solves an integer program (MILP) over candidate poses. It cannot model radio links.
        - ``"local_search"`` is late acceptance hill climbing. It suits a `Metric` of your own.
        - ``"ocpm"`` is the genetic algorithm of the Optimized Camera Placement Method [1]_.
        - ``"nsga2"`` is pymoo's NSGA-II [2]_, a multi-objective genetic algorithm.
        - ``"greedy"`` places one camera after another, and ``"random"`` draws deployments at random.
        - ``"lexicographic"``, ``"cpga"``, ``"ecpga"`` and ``"rcma"`` are reconstructions of the methods that
          [1]_ compares with. The last three only aim fixed cameras at targets.
    seed : int, default 0
        The same seed and `evaluations` give the same result.
    evaluations : int, optional
        The most deployments to score. With neither this nor `seconds`, ``"auto"`` and ``"memetic"`` get
        500,000, ``"greedy"`` gets 200,000 and the others 20,000. A problem that is slow to score gets fewer.
        Breaking ties may score a tenth as many again (at least 100 if all metrics are built in), which are
        not counted.
    seconds : float, optional
        The most time to take, not counting compilation. With both limits, the first to run out ends the
        search. A search also ends when its best deployment is proved optimal.
    start : Evaluation or iterable of Camera, optional
        Cameras to go on from, one for each sensor. They are moved to the nearest positions on the mount.
    progress : bool, default True
        Whether a search that takes more than two seconds shows a progress bar. If standard error is not a
        terminal, it writes a line now and then instead.
    **options
        The method's own options. ``"memetic"`` and ``"nsga2"`` take ``population``. ``"ocpm"`` and
        ``"lexicographic"`` also take ``crossover_rate``, ``mutation_rate``, and functions of your own:
        ``selection(fitness, count, rng)``, ``crossover(mother, father, rng)`` and
        ``mutation(genes, sizes, rng)``. ``"cpga"`` and ``"ecpga"`` take the targets' ``priorities``.

    Returns
    -------
    Result
        With the ``best`` deployment, the Pareto ``front``, the ``history``, and whether it is ``optimal``.

    Raises
    ------
    ValueError
        If the method cannot take the problem or an option. The message says what to use instead.

    References
    ----------
    .. [1] Faga, Y., Tossa, F., Abdou, W. and Dubois, J. (2025). An Efficient Placement Approach of Visual
       Sensors under Observation Redundancy and Communication Connectivity Constraints. Journal of Computer
       and Communications 13(10), 23-48.
    .. [2] Deb, K., Pratap, A., Agarwal, S. and Meyarivan, T. (2002). A Fast and Elitist Multiobjective
       Genetic Algorithm: NSGA-II. IEEE Transactions on Evolutionary Computation 6, 182-197.

    Examples
    --------
    >>> import vsn_explore as vsn
    >>> problem = vsn.Problem(vsn.scenes.flat(), [vsn.Sensor(fov=90, range=8)] * 4, mount="walls")
    >>> result = vsn.optimize(problem, evaluations=20_000)
    >>> result.best.zone_coverage, result.best.area_coverage > 0.8
    (1.0, True)
    """
    search = Search(
        problem, method, seed=seed, evaluations=evaluations, seconds=seconds, start=start, **options
    )
    return run_to_end(search, progress)


def run_to_end(search: Search, progress: bool) -> Result:
    """Step until the search ends or the user interrupts it, with a progress bar if that is wanted."""
    run, is_shown = search._run, checks.flag("progress", progress)
    search.step(0)  # until there is something to give back, Ctrl+C interrupts as usual
    bar = notices.Progress("Searching", is_shown)
    with bar, suppress(KeyboardInterrupt), deferred_interrupt() as interrupted:
        while not interrupted.is_set() and search.step():
            # The solver spends no evaluations, so they say nothing of the time left.
            is_open_ended = run.method == "exact" and run.max_seconds == math.inf
            scores = zip(run.compiled.metrics, run.history[-1].scores, strict=True)
            best = ", ".join(f"{metric.name} {score:.4g}" for metric, score in scores)
            bar.show(None if is_open_ended else search.progress, best)
    return search.result()


def optimize_in_full(problem: Problem, method: str, **arguments: Any) -> Result:
    """`optimize`, silently, for a caller that cannot use half a search. Ctrl+C raises KeyboardInterrupt."""
    result = optimize(problem, method, progress=False, **arguments)
    if result.interrupted:
        raise KeyboardInterrupt
    return result


def _starting_poses(problem: Problem, start: Evaluation | Iterable[Camera]) -> Floats:
    listed = start.cameras if isinstance(start, Evaluation) else start
    cameras = checks.instances("start", listed, Camera, limits.CAMERAS)
    pinned = len(problem.pinned)
    if len(cameras) == pinned + len(problem.sensors) and cameras[:pinned] == problem.pinned:
        cameras = cameras[pinned:]
    if len(cameras) != len(problem.sensors):
        raise ValueError(
            f"start has {len(cameras)} cameras for {len(problem.sensors)} sensors; give one for each"
        )
    poses = poses_of(cameras)
    poses[:, :2] = compile_problem(problem).mount.nearest(poses[:, :2])
    return poses
