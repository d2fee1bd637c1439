"""Calls in another process."""

import os
import subprocess
import sys
import time

import filelock
import pytest

from vsn_explore.worker import Worker, WorkerError


def test_a_call_runs_elsewhere_without_the_package():
    with Worker() as worker:
        assert worker.submit(os.getpid).result() != os.getpid()
        assert worker.submit(print, "this is not an answer").result() is None
        assert worker.submit(eval, "'numba' in __import__('sys').modules").result() is False


def test_a_failed_call_leaves_the_worker_usable():
    with Worker() as worker:
        with pytest.raises(WorkerError, match="ZeroDivisionError"):
            worker.submit(divmod, 1, 0).result()
        with pytest.raises(WorkerError, match="pickle"):
            worker.submit(lambda: 1).result()
        assert worker.submit(int, "ff", base=16).result() == 255


def test_closing_ends_a_call_in_progress():
    with Worker() as worker:
        sleeping = worker.submit(time.sleep, 3600)
    assert isinstance(sleeping.exception(), WorkerError)
    with pytest.raises(WorkerError, match="closed"):
        worker.submit(int)


def test_a_worker_that_closes_when_idle_still_answers_and_then_ends():
    worker = Worker()
    answer = worker.submit(abs, -1)
    worker.close_when_idle()
    assert answer.result() == 1
    assert worker._process.wait(60) == 0


@pytest.mark.skipif(not hasattr(os, "getpriority"), reason="this system has no niceness")
def test_a_worker_can_give_way_to_other_processes():
    with Worker(niceness=19) as worker:
        assert worker.submit(os.getpriority, os.PRIO_PROCESS, 0).result() == 19


# The worker holds a lock for as long as it lives, and is busy by the time that its caller ends.
CALLER = """
import os, pathlib, sys, time
from vsn_explore.worker import Worker
path = pathlib.Path(sys.argv[1])
busy = path.with_name("busy")
work = "import filelock, time; lock = filelock.FileLock(path); lock.acquire(); busy.touch(); time.sleep(600)"
Worker().submit(exec, work, {"path": path, "busy": busy})
while not busy.exists():
    time.sleep(0.01)
"""


@pytest.mark.parametrize("ending", ["sys.exit()", "os._exit(0)"])
def test_a_busy_worker_ends_with_its_caller_and_does_not_delay_it(tmp_path, ending):
    subprocess.run([sys.executable, "-c", CALLER + ending, tmp_path / "lock"], check=True, timeout=120)
    with filelock.FileLock(tmp_path / "lock", timeout=60) as lock:
        assert lock.is_locked


def test_python_exits_although_an_unfinished_generator_holds_a_worker():
    script = """
import time
from vsn_explore.worker import Worker
def steps():
    with Worker() as worker:
        yield worker.submit(time.sleep, 600)
next(search := steps())
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert (ran.returncode, ran.stderr) == (0, "")
