"""What the benchmarks share."""

import hashlib
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

os.environ |= {"VSN_EXPLORE_QUIET": "1", "OPENBLAS_NUM_THREADS": "1"}

import vsn_explore as vsn

THIS_TREE = Path(__file__).resolve().parents[1]

# A process starts with the peak memory of its parent, so a small process stands between us and the script.
_LAUNCHER = """
import resource, subprocess, sys, time
began = time.perf_counter()
status = subprocess.run([sys.executable, sys.argv[1]]).returncode
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print("\\n", time.perf_counter() - began, peak / 1e6, end="")
sys.exit(status)
"""


class Finished(NamedTuple):
    """What a script cost, and what it printed."""

    seconds: float  # on the wall clock, with Python's start-up
    megabytes: float  # the peak resident memory of its largest process
    printed: str


@cache
def baseline() -> Path | None:
    """A checkout of the release to compare with. If there is none, say that the comparison is skipped."""
    if not (name := os.environ.get("VSN_BASELINE")):
        print("Skipping the comparison with the release. Set VSN_BASELINE to a checkout.", file=sys.stderr)
        return None
    if not (Path(name) / "vsn_explore").is_dir():
        raise SystemExit(f"VSN_BASELINE is {name}, which has no folder vsn_explore")
    return Path(name).resolve()


@cache
def _scripts() -> tempfile.TemporaryDirectory[str]:
    """A folder that lasts until the benchmark ends."""
    return tempfile.TemporaryDirectory()


def run_script(code: str, tree: Path = THIS_TREE, **environment: str) -> Finished:
    """Run code in a new process that imports vsn_explore from `tree`, with extra environment variables.

    The same code always runs from the same file, so numba can cache the kernels that it defines.
    """
    folder = Path(_scripts().name)
    script = folder / f"script_{hashlib.sha256(code.encode()).hexdigest()[:16]}.py"
    if not script.exists():
        script.write_text(code)
    output = subprocess.run(
        [sys.executable, "-S", "-c", _LAUNCHER, script],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(tree)} | environment,
        check=True,
        stdout=subprocess.PIPE,
        text=True,
    ).stdout
    printed, _, costs = output.rpartition("\n")
    seconds, megabytes = map(float, costs.split())
    return Finished(seconds, megabytes, printed)


@cache
def shared_scene(name: str) -> vsn.Scene | None:
    """A building that belongs to others. If it is absent, say that the rows which need it are skipped."""
    folder = Path(os.environ.get("VSN_SHARED", Path(__file__).parents[2] / "shared"))
    if not (path := folder / "scenes" / f"{name}.json").is_file():
        print(f"Skipping the rows for {name}: there is no {path}. Set VSN_SHARED.", file=sys.stderr)
        return None
    return vsn.load_scene(path)


def fastest(*works: Callable[[int], object], rounds: int = 7) -> list[float]:
    """Each work's least seconds. They take turns, and get the round's number so as to use fresh poses."""
    times: list[list[float]] = [[] for _ in works]
    for turn in range(rounds + 1):
        for work, own in zip(works, times, strict=True):
            began = time.perf_counter()
            work(turn)
            own.append(time.perf_counter() - began)
    return [min(own[1:]) for own in times]  # the first round compiles


def header(*columns: str) -> None:
    lines = Path("/proc/cpuinfo").read_text().splitlines() if Path("/proc/cpuinfo").exists() else []
    name = next((line.partition(": ")[2] for line in lines if "model name" in line), platform.processor())
    print(f"{name}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"
