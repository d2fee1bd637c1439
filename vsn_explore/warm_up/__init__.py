"""Compile kernels before they are needed, in other processes.

`stages` has the work. What a process compiles goes into the cache, where all the others find it, and a
finished stage leaves a mark there. So nothing is started once the cache is warm. Until then, a lock on the
mark shows that some process has taken the stage on. A kernel that is needed sooner is waited for, or else
compiled on the spot.
"""

import atexit
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Literal, get_args

from ..cores import usable_cores
from ..engine.jit import cache

# The functions of `stages`, in the order in which a learner needs them.
Stage = Literal["evaluation", "annealing", "reports", "bound", "requirements", "fewest"]
STAGES: tuple[Stage, ...] = get_args(Stage)
Process = subprocess.Popen[bytes]

_MOST_PROCESSES = 3  # more would mostly wait for each other's helpers
_NICENESS = 10  # so that the server, the notebook and the browser go first

_taken_here: set[Stage] = set()  # the stages that this process has started, or runs itself
_processes: list[Process] = []


def start() -> None:
    """Start all the stages that the cache lacks, and return at once."""
    for process in _start(STAGES):
        with suppress(AttributeError, OSError):  # Windows has no such priorities
            os.setpriority(os.PRIO_PROCESS, process.pid, _NICENESS)


def start_on_spare_cores(*names: Stage) -> None:
    """Start those of the stages that the cache lacks, if there are cores besides the caller's."""
    _start(names, cores_to_leave=1)


def is_running() -> bool:
    """Whether any process is at work on a stage."""
    return any(process.poll() is None for process in _processes) or any(map(_is_taken, STAGES))


def is_done() -> bool:
    """Whether the cache holds every stage, so that nothing will have to be compiled."""
    return cache.folder() is not None and not any(map(_missing_mark, STAGES))


def is_done_or_taken(name: Stage) -> bool:
    """Whether a stage is in the cache, or some process has taken it on."""
    return name in _taken_here or (cache.folder() is not None and not _missing_mark(name)) or _is_taken(name)


def finish() -> None:
    """Compile all that the cache lacks, on several cores, and wait for the end."""
    _start(STAGES)
    for process in _processes:
        process.wait()
    run(STAGES)  # a stage that has failed in another process shows its error here


def run(names: Sequence[Stage]) -> None:
    """Run in this process those of the stages that the cache lacks."""
    from . import stages

    _taken_here.update(STAGES)  # the searches of a stage must not start further processes
    marks = {name: mark for name in names if (mark := _missing_mark(name))}
    with ExitStack() as locks:
        for mark in marks.values():
            locks.enter_context(cache.lock(mark, longest_wait=0.2))  # another process may just be looking
        for name, mark in marks.items():
            getattr(stages, name)()
            if cache.write_errors:
                raise OSError(f"the compiled engine could not be stored: {cache.write_errors[0]}")
            mark.touch()


def _start(names: Sequence[Stage], cores_to_leave: int = 0) -> list[Process]:
    wanted = [name for name in names if _missing_mark(name) and not is_done_or_taken(name)]
    count = min(len(wanted), usable_cores() - cores_to_leave, _MOST_PROCESSES) if wanted else 0
    started = []
    for first in range(count):
        with suppress(OSError):  # then each kernel is compiled when it is needed
            started.append(_launch(wanted[first::count]))
            _taken_here.update(wanted[first::count])
    _processes.extend(started)
    return started


def _launch(names: list[Stage]) -> Process:
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import _serve; _serve({names})"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )


def _serve(names: list[Stage]) -> None:
    """Run stages for the process that started this one, and end when it does, however it ends."""

    def follow_parent() -> None:
        os.read(sys.stdin.fileno(), 1)  # this returns when the other end of the pipe is closed
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # a notebook's stop button is not meant for this process
    threading.Thread(target=follow_parent, daemon=True).start()
    run(names)


def _missing_mark(name: Stage) -> Path | None:
    """The path of a stage's mark if it is not there yet. With no cache to write to, no stage is missing."""
    folder = cache.folder()
    return None if folder is None or (mark := folder / f"{name}.done").exists() else mark


def _is_taken(name: Stage) -> bool:
    if (mark := _missing_mark(name)) is None:
        return False
    with cache.lock(mark, longest_wait=0) as is_taken:
        return is_taken


@atexit.register
def _stop() -> None:
    for process in _processes:
        with process:  # leaving the block closes the pipe and reaps the process
            process.kill()
