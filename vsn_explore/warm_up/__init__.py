"""Compile kernels before they are needed, in other processes.

`stages` has the work. What a process compiles goes into the cache, where all the others find it, and a
finished stage leaves a stamp file there. So nothing is started once the cache is warm. Until then, a process
claims a stage by locking the name of its stamp. A kernel that is needed sooner is waited for, or else
compiled on the spot.
"""

from collections.abc import Sequence
from concurrent.futures import Future, wait
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Literal, get_args

from ..cores import usable_cores
from ..engine.jit import cache
from ..worker import Worker

# The functions of `stages`, in the order in which a learner needs them.
Stage = Literal["evaluation", "annealing", "reports", "bound", "requirements", "fewest"]
STAGES: tuple[Stage, ...] = get_args(Stage)

_MOST_PROCESSES = 3  # more would mostly wait for each other's helpers
_NICENESS = 10  # so that the server, the notebook and the browser go first

_claimed_here: set[Stage] = set()  # the stages that this process has started, or runs itself
_stamped: set[Stage] = set()  # those whose stamp has been seen, since the Explorer asks in every frame
_jobs: list[Future[None]] = []


def start() -> None:
    """Start all the stages that the cache lacks, and return at once."""
    _start(STAGES, niceness=_NICENESS)


def start_on_spare_cores(*names: Stage) -> None:
    """Start those of the stages that the cache lacks, if there are cores besides the caller's."""
    _start(names, cores_to_leave=1)


def is_running() -> bool:
    """Whether any process is at work on a stage."""
    return not all(job.done() for job in _jobs) or any(map(_is_locked, _missing_stamps(STAGES).values()))


def is_done() -> bool:
    """Whether the cache holds every stage, so that nothing will have to be compiled."""
    return cache.folder() is not None and not _missing_stamps(STAGES)


def is_done_or_claimed(name: Stage) -> bool:
    """Whether a stage is in the cache, or some process has claimed it."""
    return name in _claimed_here or (cache.folder() is not None and not _unclaimed([name]))


def finish() -> None:
    """Compile all that the cache lacks, on several cores, and wait for the end."""
    _start(STAGES)
    wait(_jobs)
    run(STAGES)  # a stage that has failed in another process shows its error here


def run(names: Sequence[Stage]) -> None:
    """Run in this process those of the stages that the cache lacks."""
    from . import stages

    _claimed_here.update(STAGES)  # the searches of a stage must not start further processes
    stamps = _missing_stamps(names)
    with ExitStack() as locks:
        for stamp in stamps.values():
            locks.enter_context(cache.lock(stamp, longest_wait=0.2))  # another process may just be looking
        for name, stamp in stamps.items():
            getattr(stages, name)()
            if cache.write_errors:
                raise OSError(f"the compiled engine could not be stored: {cache.write_errors[0]}")
            stamp.touch()


def _start(names: Sequence[Stage], cores_to_leave: int = 0, niceness: int = 0) -> None:
    wanted = _unclaimed(names)
    count = min(len(wanted), usable_cores() - cores_to_leave, _MOST_PROCESSES) if wanted else 0
    for first in range(count):
        with suppress(OSError):  # then each kernel is compiled when it is needed
            _jobs.append(_launch(wanted[first::count], niceness))
            _claimed_here.update(wanted[first::count])


def _launch(names: list[Stage], niceness: int) -> Future[None]:
    worker = Worker(niceness)
    job = worker.submit(run, names)
    worker.close_when_idle()
    return job


def _missing_stamps(names: Sequence[Stage]) -> dict[Stage, Path]:
    """The stages that are not done, with their stamps' paths. With no cache to write to, none is missing."""
    if (folder := cache.folder()) is None:
        return {}
    stamps = {name: folder / f"{name}.done" for name in names if name not in _stamped}
    _stamped.update([name for name, stamp in stamps.items() if stamp.exists()])
    return {name: stamp for name, stamp in stamps.items() if name not in _stamped}


def _unclaimed(names: Sequence[Stage]) -> list[Stage]:
    """Those of the stages that are not done, and that no process is at work on."""
    stamps = _missing_stamps(names)
    return [name for name, stamp in stamps.items() if name not in _claimed_here and not _is_locked(stamp)]


def _is_locked(stamp: Path) -> bool:
    with cache.lock(stamp, longest_wait=0) as is_locked_elsewhere:
        return is_locked_elsewhere
