"""The entry points, and the order in which the stages work."""

from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import closing, suppress

import numpy as np

from ... import notices
from ...interrupts import deferred_interrupt
from ...metrics import Evaluation, Metric
from ...metrics.scoring import check_image_widths
from ...model import Camera, Radio, Scene, Sensor, checks
from ...model.parts import PointLike
from ...search.annealing.annealer import annealing_refusal
from ...search.mount import Sites
from ...search.problem import Problem
from .bounding import prove_quickly, prove_slowly
from .budget import Budget
from .covering import Covering, can_cover
from .finishing import break_ties_of_best, thin_out
from .goals import checked_goals, in_order_of_priority
from .record import Record
from .result import Fewest, format_total, report
from .shrinking import Shrinking
from .sites import solve_at_sites
from .task import Task, checked_models, checked_most, sensors_of, widest_of

GoalsLike = Mapping[str, float] | Mapping[Metric, float] | Mapping[str | Metric, float]

# What a time limit leaves for the curve and the breaking of ties: this fraction, and at most these seconds.
_FINISHING_FRACTION, _FINISHING_SECONDS = 0.08, 1.0
_WATCHED_WITNESSES = 300  # that the annealer takes over from set cover


class FewestSearch:
    """`fewest_cameras` a step at a time. Its arguments are the same, less `progress`.

    How the work is cut into steps does not change the result. A search that is given up before it is `done`
    must be closed, which ends any solver that it has started.
    """

    def __init__(
        self,
        scene: Scene,
        sensor: Sensor | Iterable[Sensor],
        goals: GoalsLike,
        mount: str | Sites | Iterable[PointLike] = "anywhere",
        radio: Radio | None = None,
        *,
        k: int = 2,
        rho: float = 0.8,
        pinned: Iterable[Camera] = (),
        spacing: float = 0.0,
        separation: float = 0.0,
        most: int | None = None,
        seed: int = 0,
        evaluations: int | None = None,
        seconds: float | None = None,
    ) -> None:
        checked, (models, is_priced) = checked_goals(goals), checked_models(sensor)
        name = "sensor" if isinstance(sensor, Sensor) else "sensor[{}]"
        check_image_widths(checks.instance("scene", scene, Scene), models, name)
        problem = Problem(
            scene,
            [widest_of(models)],
            radio,
            mount if isinstance(mount, str | Sites) else Sites(mount),
            in_order_of_priority(checked),
            k=k,
            rho=rho,
            pinned=pinned,
            spacing=spacing,
            separation=separation,
        )
        self._task = Task(problem, checked, models, checked_most(most, len(problem.pinned)), is_priced)
        self._rng = np.random.default_rng(checks.whole("seed", seed, 0))
        self._budget = Budget(
            None if evaluations is None else checks.whole("evaluations", evaluations, 1),
            None if seconds is None else checks.positive("seconds", seconds),
            has_own_metric=annealing_refusal(problem) is not None,
        )
        self._record = Record(self._task)
        self._steps = self._all_stages()
        self._done = False

    @property
    def done(self) -> bool:
        """Whether the search has ended."""
        return self._done

    @property
    def progress(self) -> float:
        """From 0 to 1. Without a time limit it is a guess."""
        return 1.0 if self._done else self._budget.progress()

    @property
    def best(self) -> Evaluation | None:
        """The best deployment so far that meets every goal. It is a new object only when it has changed."""
        return None if self._record.best is None else self._record.best.evaluation

    @property
    def latest(self) -> tuple[Camera, ...]:
        """The cameras that were tried last, with the pinned ones first. They need not meet the goals."""
        return (*self._task.problem.pinned, *self._record.latest)

    @property
    def bound(self) -> float:
        """The lower bound so far, on the number of cameras or on their cost."""
        return self._record.bound if self._task.is_priced else round(self._record.bound)

    def status(self) -> str:
        """The best so far and the bound, in a few words."""
        task, best = self._task, self._record.best
        if best is None:
            return f"the goals are not met yet with {len(self.latest)} cameras"
        total, bound = (
            format_total(task.total(sensors_of(best.cameras))),
            format_total(self.bound, rounds_down=True),
        )
        return f"cost {total}, at least {bound}" if task.is_priced else f"{total} cameras, at least {bound}"

    def step(self, seconds: float = 0.05) -> bool:
        """Work for about that long, and return whether there is more to do."""
        until = self._budget.seconds + checks.number("seconds", seconds)
        self._budget.resume()
        try:
            while not self._done:
                next(self._steps)
                if self._budget.seconds >= until:
                    break
        except StopIteration:
            self._done = True
        finally:
            self._budget.pause()
        return not self._done

    def result(self) -> Fewest:
        """Report what has been found so far. This may be called at any time."""
        why = self._record.why_not if self._done else "{closest} when the search was interrupted"
        return report(self._task, self._record, why, interrupted=not self._done)

    def close(self) -> None:
        self._steps.close()

    def _all_stages(self) -> Generator[None, None, None]:
        task, budget, record = self._task, self._budget, self._record
        if not (yield from record.offer(())).shortfall:
            return
        yield from prove_quickly(task, record)
        if record.is_impossible:
            return
        shrinking, limit = Shrinking(task, budget, record, self._rng), budget.max_seconds
        finishing = min(_FINISHING_FRACTION * limit, _FINISHING_SECONDS)
        # Nothing needs finishing until there is an answer.
        yield from self._until(lambda: limit - finishing * bool(record.best), self._search(shrinking))
        if record.best is not None:
            yield from self._until(
                lambda: limit - finishing / 2, thin_out(task, budget, record, shrinking.annealing)
            )
            yield from self._until(lambda: limit, break_ties_of_best(task, budget, record, self._rng))
        elif budget.seconds >= limit and not record.is_impossible:
            record.why_not = "{closest} when the time ran out"

    def _search(self, shrinking: Shrinking) -> Generator[None, None, None]:
        task, budget, record = self._task, self._budget, self._record
        yield from solve_at_sites(task, budget, record)
        if can_cover(task) and not record.is_settled:
            with closing(Covering(task, budget, record, self._rng)) as covering:
                yield from covering.steps()
            shrinking.annealing.watch(covering.hardest_witnesses(_WATCHED_WITNESSES))
        if record.best is None and not record.is_settled:
            yield from shrinking.meet_goals()
        if record.best is None or record.is_settled:
            return
        yield from shrinking.descend()
        if not record.is_settled:  # the bounds are strongest when they know about how many cameras there are
            yield from prove_slowly(task, budget, record)
        yield from shrinking.leap()

    def _until(self, deadline: Callable[[], float], steps: Generator[None, None, None]) -> Iterator[None]:
        """Take a stage's steps until a time, which may change as it works."""
        with closing(steps), suppress(StopIteration):
            while True:
                self._budget.deadline = deadline()
                if self._budget.seconds_left <= 0:
                    return
                yield next(steps)


def fewest_cameras(
    scene: Scene,
    sensor: Sensor | Iterable[Sensor],
    goals: GoalsLike,
    mount: str | Sites | Iterable[PointLike] = "anywhere",
    radio: Radio | None = None,
    *,
    k: int = 2,
    rho: float = 0.8,
    pinned: Iterable[Camera] = (),
    spacing: float = 0.0,
    separation: float = 0.0,
    most: int | None = None,
    seed: int = 0,
    evaluations: int | None = None,
    seconds: float | None = None,
    progress: bool = True,
) -> Fewest:
    """Find the fewest cameras, or the cheapest mix of models, that meet all the goals.

    The search first meets the goals and then takes cameras away, so Ctrl+C returns the best so far. A goal on
    the floor's area must hold both on the scene's pixels and by exact area. A goal of 1 may leave a millionth
    of the floor unseen, for rounding.

    Parameters
    ----------
    scene : Scene
        The floor plan.
    sensor : Sensor or iterable of Sensor
        The sensor that every new camera has, or a list of models to choose from. If the models have prices,
        the total price is made least. If none has, the number of cameras is.
    goals : mapping of str or Metric to float
        The value that each metric must reach, such as ``{"area_coverage": 0.95, "components": 1}``. For a
        metric of which less is better, this is the most that it may be.
    mount : {"anywhere", "walls"} or Sites or iterable of (x, y), default "anywhere"
        Where cameras may go. Given positions are `Sites`, each of which takes at most one camera.
    radio, k, rho, pinned, spacing, separation
        As for `Problem`.
    most : int, optional
        The most cameras to place. The default is as many as a deployment may have, which is 2,000.
    seed : int, default 0
        The same seed and `evaluations` give the same result.
    evaluations : int, optional
        The budget of the longest attempt at a better answer. The search ends when such an attempt fails. The
        default is 200,000, or 8,000 if a goal is a `Metric` of your own, which is slower to score. If only
        `seconds` is given, it is that much again for every 8 cameras.
    seconds : float, optional
        A time limit for the whole call, not counting compilation.
    progress : bool, default True
        Whether a search that takes more than two seconds shows a progress bar.

    Returns
    -------
    Fewest
        With the ``best`` deployment, a lower ``bound`` on its count or cost, whether it is proved
        ``optimal``, and a ``verdict`` in words. If the goals were not met, ``best`` is None and the verdict
        says why.

    Raises
    ------
    ValueError
        If a goal has nothing to measure, or if only some of the models have a price.

    Examples
    --------
    No point of a comb-shaped gallery sees into two of its teeth, so each tooth needs a camera:

    >>> import vsn_explore as vsn
    >>> fewest = vsn.fewest_cameras(vsn.scenes.comb(3), vsn.Sensor(360, 20), {"target_coverage": 1})
    >>> len(fewest.best.cameras), fewest.optimal
    (3, True)

    One dome sees the three targets on the left, and a cheaper camera is enough for the fourth:

    >>> hall = vsn.Scene([(0, 0), (40, 0), (40, 10), (0, 10)], targets=[(1, 2), (9, 2), (5, 9), (38, 5)])
    >>> dome, spot = vsn.Sensor(360, 6, name="dome", price=250), vsn.Sensor(40, 5, name="spot", price=100)
    >>> cheapest = vsn.fewest_cameras(hall, [dome, spot], {"target_coverage": 1}, evaluations=5000)
    >>> cheapest.best.cost, sorted(camera.sensor.name for camera in cheapest.best.cameras)
    (350.0, ['dome', 'spot'])
    """
    search = FewestSearch(
        scene, sensor, goals, mount, radio, k=k, rho=rho, pinned=pinned, spacing=spacing,
        separation=separation, most=most, seed=seed, evaluations=evaluations, seconds=seconds,
    )  # fmt: skip
    bar = notices.Progress("Searching", checks.flag("progress", progress))

    def work_until(has_to_stop: Callable[[], bool]) -> None:
        while not has_to_stop() and search.step():
            bar.show(search.progress, search.status(), is_steady=False)

    with closing(search), bar, suppress(KeyboardInterrupt):
        work_until(lambda: search.best is not None)  # setting up has long steps, so Ctrl+C does not wait here
        with deferred_interrupt() as interrupted:
            work_until(interrupted.is_set)
    return search.result()
