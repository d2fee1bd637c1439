"""Compile kernels before they are needed, in other processes.

`stages` has the work. What a process compiles goes into the cache, where all the others find it, and a
finished stage leaves a mark there. So nothing is started once the cache is warm. A kernel that is needed
before its stage has finished is waited for, or else compiled on the spot.
"""

import atexit
import os
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Literal, get_args

from ..cores import usable_cores
from ..engine.jit import cache

# The functions of `stages`, in the order in which a learner needs them.
Stage = Literal["evaluation", "annealing", "reports", "bound", "requirements", "fewest"]
STAGES: tuple[Stage, ...] = get_args(Stage)

_MOST_PROCESSES = 3  # more would mostly wait for each other's helpers

_considered: set[Stage] = set()  # the stages that this process will not start again
_processes: list["subprocess.Popen[bytes]"] = []


def start() -> None:
    """Start all the stages that the cache lacks, and return at once."""
    _start(STAGES, min(usable_cores(), _MOST_PROCESSES))


def start_on_spare_core(stage: Stage) -> None:
    """Start a stage that the caller will soon need, if the cache lacks it and there is another core."""
    if stage not in _considered and usable_cores() > 1:
        _start([stage], 1)


def is_running() -> bool:
    """Whether any stage that this process has started is still at work."""
    return any(process.poll() is None for process in _processes)


def is_done() -> bool:
    """Whether the cache holds every stage, so that nothing will have to be compiled."""
    return cache.folder() is not None and not any(map(_missing_mark, STAGES))


def finish() -> None:
    """Compile all that the cache lacks, on several cores, and wait for the end."""
    start()
    for process in _processes:
        process.wait()
    run(STAGES)  # a stage that has failed in another process shows its error here


def run(names: Sequence[Stage]) -> None:
    """Run in this process those of the stages that the cache lacks."""
    from . import stages

    _considered.update(STAGES)  # the searches of a stage must not start further processes
    for name in names:
        if mark := _missing_mark(name):
            getattr(stages, name)()
            mark.touch()


def _start(names: Sequence[Stage], processes: int) -> None:
    missing = [name for name in names if name not in _considered and _missing_mark(name)]
    _considered.update(names)
    for first in range(min(processes, len(missing))):
        with suppress(OSError):  # then each kernel is compiled when it is needed
            _processes.append(_launch(missing[first::processes]))


def _launch(names: list[Stage]) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import run; run({names})"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )


def _missing_mark(name: Stage) -> Path | None:
    """The path of a stage's mark if it is not there yet. With no cache to write to, no stage is missing."""
    folder = cache.folder()
    return None if folder is None or (mark := folder / f"{name}.done").exists() else mark


@atexit.register
def _stop() -> None:
    for process in _processes:
        process.kill()
        process.wait()
