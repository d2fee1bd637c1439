"""Run many searches on the local cores, or on an executor.

Each search gets a process to itself, because threads would take turns at the GIL and so make a budget in
seconds unfair. A function defined in a notebook cannot be sent to another process. So the calling process
works too and takes the searches that have such a function, while workers help with the rest.
"""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any

import numpy as np

from .. import notices
from ..cores import usable_cores
from ..model import checks
from ..search.compiled_problem import compile_problem
from ..search.loop import Search, abandon, run_to_end
from ..search.problem import Problem
from ..search.result import Result
from ..search.sampling import random_poses
from ..worker import Worker, WorkerError

_SLOW_IMPORTS = {"nsga2": "pymoo.algorithms.moo.nsga2", "exact": "scipy.optimize", "auto": "scipy.optimize"}


@dataclass(frozen=True)
class Job:
    """One search: the problem, and the other arguments of `Search`."""

    problem: Problem
    arguments: dict[str, Any] = field(default_factory=dict)

    @property
    def has_user_function(self) -> bool:
        """Whether it has a user's operator or metric, which another process may be unable to load."""
        has_own_metric = "evaluation" in compile_problem(self.problem).needs
        return has_own_metric or any(map(callable, self.arguments.values()))


def run_job(job: Job) -> Result:
    # Whichever search comes first in a process must not pay for setting up.
    import_module(_SLOW_IMPORTS.get(job.arguments.get("method", "auto"), "numpy"))
    import_module("moocore")
    job.problem.evaluate_many(random_poses(job.problem, 1, np.random.default_rng(0)))
    search = Search(job.problem, **job.arguments)
    try:
        return run_to_end(search, progress=False)
    finally:
        abandon(search)


def run_jobs(
    jobs: Sequence[Job], executor: Executor | None = None, progress: bool = True
) -> dict[int, Result]:
    """The results by the index of their job, in order. Bad arguments are refused before any work is done.

    After Ctrl+C there are only the searches that had finished. If none had, there is the one that was cut
    short, and if that had found nothing either, the `KeyboardInterrupt` is raised.
    """
    if executor is not None and not isinstance(executor, Executor):
        raise ValueError(
            f"executor is {checks.shown(executor)}; it must be a concurrent.futures.Executor, "
            "such as a Dask client's get_executor()"
        )
    for job in jobs:
        Search(job.problem, **job.arguments)
    results: dict[int, Result] = {}
    with notices.Progress(
        "Searching", checks.flag("progress", progress), total=len(jobs), unit="runs"
    ) as bar:

        def keep(index: int, result: Result) -> None:
            if not (result.interrupted and results):
                results[index] = replace(result, problem=jobs[index].problem)  # not another process's copy
            if result.interrupted:
                raise KeyboardInterrupt
            bar.show(len(results))

        try:
            if executor is None:
                _run_locally(jobs, keep)
            else:
                _run_on(executor, jobs, keep)
        except KeyboardInterrupt:
            if not results:
                raise
    return dict(sorted(results.items()))


def _run_on(executor: Executor, jobs: Sequence[Job], keep: Callable[[int, Result], None]) -> None:
    futures = {executor.submit(run_job, job): index for index, job in enumerate(jobs)}
    try:
        for future in as_completed(futures):
            keep(futures[future], future.result())
    finally:
        for future in futures:
            future.cancel()


def _run_locally(jobs: Sequence[Job], keep: Callable[[int, Result], None]) -> None:
    local = deque(index for index, job in enumerate(jobs) if job.has_user_function)
    shared = deque(index for index, job in enumerate(jobs) if not job.has_user_function)
    changed, with_workers = threading.Condition(), set()

    def feed(worker: Worker) -> None:
        # A worker takes no job until it has started, so that a short comparison never waits for it.
        # Unpickling `run_job` makes it import the package.
        if not _result_or_none(worker, callable, run_job):
            return
        while True:
            with changed:
                if not shared:
                    return
                with_workers.add(index := shared.popleft())
            result = _result_or_none(worker, run_job, jobs[index])
            with changed:
                with_workers.remove(index)
                changed.notify()
                if result is None:  # run it in this process instead, where an error has its traceback
                    local.append(index)
                    return
                keep(index, result)

    with ExitStack() as stack:
        for _ in range(min(usable_cores() - 1, len(shared), len(jobs) - 1)):
            with suppress(OSError):
                worker = Worker()
                feeder = threading.Thread(target=feed, args=(worker,), daemon=True)
                feeder.start()
                stack.callback(feeder.join)
                stack.callback(worker.close)  # callbacks run in reverse, so this comes first
        while True:
            with changed:
                changed.wait_for(lambda: local or shared or not with_workers)
                if not (local or shared):
                    return
                index = (local or shared).popleft()
            result = run_job(jobs[index])
            with changed:
                keep(index, result)


def _result_or_none(worker: Worker, function: Callable[..., Any], *arguments: Any) -> Any:
    with suppress(WorkerError):
        return worker.submit(function, *arguments).result()
