"""Compiling ahead of need."""

import asyncio
import shutil
import subprocess
import sys
import threading
import time
from concurrent.futures import Future
from pathlib import Path

import numba
import pytest

import vsn_explore as vsn
from vsn_explore import lessons, warm_up
from vsn_explore.cli import main
from vsn_explore.engine.annealing.loop import anneal
from vsn_explore.engine.jit import cache, clock, working_clock
from vsn_explore.search import auto
from vsn_explore.search.annealing.annealer import compile_annealing
from vsn_explore.search.run import Stopwatch

# It prints the kernels that the stages miss, and those that ordinary work calls with other types.
STAGES_THEN_WORK = """
import gc, importlib, pkgutil
import vsn_explore as vsn
from vsn_explore import engine, warm_up
from vsn_explore.engine.annealing.loop import anneal
from vsn_explore.engine.jit import functions
from vsn_explore.warm_up import stages

for module in pkgutil.walk_packages(engine.__path__, "vsn_explore.engine."):
    importlib.import_module(module.name)
kernels = [each for each in gc.get_objects() if type(each) is functions._Kernel]
assert len(kernels) > 20
warm_up.finish()
for name in warm_up.STAGES:
    getattr(stages, name)()
versions = [len(kernel.overloads) for kernel in kernels]

scene, sensor = vsn.scenes.warehouse(), vsn.Sensor(90, 15)
for mount, separation in [("walls", 0), ("anywhere", 30)]:
    problem = vsn.Problem(scene, [sensor] * 2, vsn.Radio(20), mount, separation=separation)
    best = vsn.optimize(problem, evaluations=500).best
    best.graph, best.losses(), best.viewpoints(), vsn.upper_bound(problem, seconds=0.3)
vsn.Explorer(best).close()
for kernel, count in zip(kernels, versions):
    if not 0 < count == len(kernel.overloads):
        print(kernel.__name__)
"""


@pytest.fixture
def launched(tmp_path, monkeypatch):
    """The stages of each process that is started, on a machine with two cores and no stage done."""
    launches = []
    monkeypatch.setattr(warm_up, "cache", type("Cache", (), {"folder": lambda: tmp_path, "lock": cache.lock}))
    monkeypatch.setattr(warm_up, "usable_cores", lambda: 2)
    monkeypatch.setattr(warm_up, "_claimed_here", set())
    monkeypatch.setattr(warm_up, "_stamped", set())
    monkeypatch.setattr(warm_up, "_jobs", [])
    monkeypatch.setattr(warm_up, "_launch", lambda names, _: launches.append(names) or Future())
    return launches


def search(**options):
    problem = vsn.Problem(vsn.scenes.flat(), [vsn.Sensor(90, 8)] * 2, mount="walls")
    vsn.Search(problem, **options).step(0)


def test_the_stages_compile_all_that_ordinary_work_needs():
    ran = subprocess.run([sys.executable, "-c", STAGES_THEN_WORK], capture_output=True, text=True)
    assert (ran.returncode, ran.stdout.split()) == (0, []), ran.stderr


def test_a_stage_runs_in_another_process_and_leaves_its_stamp(tmp_path, monkeypatch):
    warm = cache.folder()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    ask = "from vsn_explore.engine.jit import cache; print(cache.folder(), end='')"
    folder = Path(subprocess.run([sys.executable, "-c", ask], capture_output=True, text=True).stdout)
    assert folder.is_relative_to(tmp_path)
    shutil.copytree(warm, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("*.*"))  # only entries
    warm_up._launch(["reports"], niceness=0).result()
    assert [stamp.name for stamp in folder.glob("*.done")] == ["reports.done"]


def test_a_stage_that_could_not_be_stored_is_an_error_and_leaves_no_stamp(launched, tmp_path):
    warm_up.cache.write_errors = [OSError("No space left on device")]
    with pytest.raises(OSError, match="could not be stored: No space left"):
        warm_up.run(["reports"])
    assert not list(tmp_path.glob("*.done"))


def test_only_the_missing_stages_are_started_and_only_once(launched, tmp_path):
    (tmp_path / "evaluation.done").touch()
    warm_up.start()
    warm_up.start()
    assert launched == [["annealing", "bound", "fewest"], ["reports", "requirements"]]


def test_a_stage_that_another_process_has_claimed_is_left_to_it(launched, tmp_path):
    for name in set(warm_up.STAGES) - {"bound"}:
        (tmp_path / f"{name}.done").touch()
    with cache.lock(tmp_path / "bound.done", longest_wait=0):
        warm_up.start()
        assert (launched, warm_up.is_running()) == ([], True)
    assert (warm_up.is_running(), warm_up.is_done()) == (False, False)


@pytest.mark.parametrize(
    ("options", "stages"),
    [
        ({}, [["bound", "evaluation"]]),
        ({"evaluations": 100}, [["evaluation"]]),
        ({"method": "ocpm"}, []),
    ],
)
def test_a_search_starts_only_what_it_needs(launched, options, stages):
    search(**options)
    assert sorted(launched) == stages


def test_the_annealing_loop_finds_the_same_with_and_without_the_code_that_it_does_not_need(monkeypatch):
    problem = vsn.Problem(vsn.scenes.open_field(), [vsn.Sensor(60, 70)] * 5, objectives=["target_coverage"])
    histories = []
    for has_whole_loop in (True, False):
        monkeypatch.setattr(warm_up, "is_done_or_claimed", lambda _, answer=has_whole_loop: answer)
        histories.append(vsn.optimize(problem, "memetic", evaluations=5000).history)
    assert any(types.count(numba.none) == 3 for types in anneal.overloads)  # pixels, network, requirements
    assert histories[0] == histories[1]
    assert (histories[0][-1].poses == histories[1][-1].poses).all()


@pytest.mark.parametrize("is_free", [True, False])
def test_annealing_is_compiled_ahead_only_for_free_positions_and_changes_no_result(monkeypatch, is_free):
    scene, compiled = vsn.scenes.open_field(8), []
    mount = "anywhere" if is_free else [(100, 100), (300, 300)]
    problem = vsn.Problem(scene, [vsn.Sensor(60, 70)] * 2, mount=mount)
    usual = vsn.optimize(problem, evaluations=2000)
    monkeypatch.setattr(warm_up, "is_running", lambda: True)
    monkeypatch.setattr(auto, "compile_annealing", lambda it: compiled.append(compile_annealing(it)))
    assert vsn.optimize(problem, evaluations=2000).best == usual.best
    assert len(compiled) == is_free


def test_a_search_on_one_core_starts_nothing(launched, monkeypatch):
    monkeypatch.setattr(warm_up, "usable_cores", lambda: 1)
    search()
    assert launched == []


@pytest.mark.parametrize("command", ["lab", "app"])
def test_a_server_starts_after_the_warm_up(launched, monkeypatch, tmp_path, command):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(lessons, "run_jupyter", lambda *_, **__: sum(map(len, launched)))
    assert main([command]) == len(warm_up.STAGES)


def test_the_explorer_says_that_it_compiles_until_that_has_ended(launched):
    def status_line(explorer):
        (line,) = (widget for widget in descendants(explorer) if "vsn-status" in widget._dom_classes)
        return line.value

    def descendants(widget):
        return [widget, *(each for child in getattr(widget, "children", ()) for each in descendants(child))]

    async def watch():
        explorer = vsn.Explorer()
        assert "Compiling" in status_line(explorer)
        for job in warm_up._jobs:
            job.set_result(None)
        while "Compiling" in status_line(explorer):
            await asyncio.sleep(0.05)
        assert "Drag a camera" in status_line(explorer)
        explorer.close()

    asyncio.run(asyncio.wait_for(watch(), 60))


def test_the_clock_stands_still_only_for_the_thread_that_compiles(monkeypatch):
    now, readings = [0.0], []
    monkeypatch.setattr(clock, "time", type("Time", (), {"perf_counter": lambda: now[0]}))

    def compile_for_ten_seconds():
        with clock.paused():
            now[0] += 10
        readings.append(working_clock())

    before = working_clock()
    thread = threading.Thread(target=compile_for_ten_seconds)
    thread.start()
    thread.join()
    assert (readings, working_clock() - before) == ([0], pytest.approx(10))


def test_a_stopwatch_read_from_a_thread_that_has_compiled_is_never_negative():
    stopwatch = Stopwatch()
    thread = threading.Thread(target=stopwatch.resume)
    thread.start()
    thread.join()
    with clock.paused():
        time.sleep(0.05)
    assert stopwatch.seconds == 0
