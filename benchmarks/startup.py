"""Start-up, memory, and the cost of a portable cache, each in new processes: python benchmarks/startup.py

Set VSN_BASELINE to a checkout of the release to compare with it. Nothing else should be running.
"""

import statistics
import tempfile
from pathlib import Path

from common import THIS_TREE, Finished, baseline, header, row, run_script, verdict

TRIVIAL = """
import numba, shapely
@numba.njit(cache=True)
def twice(x): return 2 * x
twice(1)
"""
OFFICE = """
import vsn_explore as vsn
office, sensor = vsn.scenes.office(), vsn.Sensor(60, 700)
"""
FIRST = OFFICE + "vsn.evaluate(office, [vsn.Camera(0, 350, 0, sensor)] * 2, vsn.Radio(700))"
COMMAND = "from vsn_explore.cli import main; assert main({!r}.split()) == 0"
SEARCHES = {
    "the README's flat": "flat --cameras 4 --fov 90 --range 8 --mount walls --seconds 2",
    "the office with radios": "office --cameras 12 --fov 60 --range 700 --radio-range 700 --seconds 2",
    "the open field": "open_field --cameras 20 --fov 60 --range 70 --seconds 2",
}
SPEED = (
    OFFICE
    + """
import timeit, numpy
from vsn_explore.search.sampling import random_poses
problem = vsn.Problem(office, [sensor] * 12, objectives=["area_coverage"])
poses = random_poses(problem, 4000, numpy.random.default_rng(0))
print(min(timeit.repeat(lambda: problem.evaluate_many(poses), number=1, repeat=8)) / 4000)
"""
)
MEMORY = """
import resource, vsn_explore as vsn
for name in vsn.scenes.__all__:
    scene = getattr(vsn.scenes, name)()
    problem = vsn.Problem(scene, [vsn.Sensor(60, scene.bounds[2] / 4)] * 20)
    for method in ("auto", "exact", "ocpm", "nsga2"):
        vsn.optimize(problem, method, seconds=2).best
own, solvers = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
print((own.ru_maxrss + solvers.ru_maxrss) / 1e3)
"""


def cold(code: str, tree: Path = THIS_TREE) -> float:
    """The seconds that a script takes with an empty cache."""
    with tempfile.TemporaryDirectory() as cache:
        return run_script(code, tree, NUMBA_CACHE_DIR=cache).seconds


def report_cold(what: str, code: str, most: float | None = None) -> None:
    if (release := baseline()) is None:
        row(what, f"{cold(code):.1f} s", "", "")
        return
    ours, theirs = cold(code), cold(code, release)
    measured = f"{ours:.1f} s, or {ours / theirs:.2f} times the release's {theirs:.1f} s"
    row(what, measured, *((f"{most} times", verdict(ours <= most * theirs)) if most else ("", "")))


def with_an_empty_cache() -> None:
    for name, arguments in SEARCHES.items():
        command = COMMAND.format(f"optimize {arguments} --out out")
        report_cold(f"first `vsn-explore optimize`, {name}", command, most=0.5)
    report_cold("first evaluation of the office", FIRST)


def with_a_warm_cache(folder: Path) -> None:
    def run(code: str, cache: str = "native", **settings: str) -> Finished:
        return run_script(code, NUMBA_CACHE_DIR=str(folder / cache), **settings)

    row("`vsn-explore compile`, empty cache", f"{run(COMMAND.format('compile')).seconds:.1f} s", "", "")
    run(TRIVIAL)
    pairs = [(run(FIRST).seconds, run(TRIVIAL).seconds) for _ in range(7)]
    ours, trivial = map(statistics.median, zip(*pairs, strict=True))
    measured = f"{ours:.2f} s, or {ours / trivial:.2f} times a trivial kernel's {trivial:.2f} s"
    row("first evaluation of the office, warm cache", measured, "2 times", verdict(ours <= 2 * trivial))
    peak = float(run(MEMORY).printed)
    what = "peak memory over the built-in scenes, with the solver's"
    row(what, f"{peak:.0f} MB", "700 MB", verdict(peak <= 700))
    native = float(run(SPEED).printed)
    for name in ("x86-64-v3", "generic"):
        ratio = float(run(SPEED, name, NUMBA_CPU_NAME=name, NUMBA_CPU_FEATURES="").printed) / native
        row(f"evaluation with `NUMBA_CPU_NAME={name}`", f"{ratio:.2f} times the native cost", "", "")


if __name__ == "__main__":
    header("What", "Measured", "Target", "")
    with_an_empty_cache()
    with tempfile.TemporaryDirectory() as temporary:
        with_a_warm_cache(Path(temporary))
