"""The cache of compiled kernels, on a copy of the package in new processes."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import vsn_explore as vsn

# Checking a fixed position runs one small kernel in pose.py, which calls a helper in spatial_grid.py.
CHECK_A_POSITION = """
import vsn_explore as vsn
scene = vsn.Scene([(0, 0), (4, 0), (4, 4), (0, 4)])
for _ in range(2):
    vsn.Problem(scene, [vsn.Sensor(60, 1)], mount=[(2, 2)])
"""

# It prints a line for each function that it compiles, and waits so that all the processes start together.
SUM_OF_SQUARES = """
import sys, numpy
from vsn_explore.engine.jit import functions, helper, kernel

@helper
def square(x):
    return x * x

@kernel
def sum_of_squares(values):
    total = 0
    for i in range(len(values)):
        total += square(values[i])
    return total

compile_it = functions._compile
functions._compile = lambda function, *rest: print(function.__name__) or compile_it(function, *rest)
print("ready", flush=True)
sys.stdin.read()
for kind in sys.argv[1:]:
    assert sum_of_squares(numpy.array([1.5, 2.5]).astype(kind)) == {"int64": 5, "float64": 8.5}[kind]
"""


@pytest.fixture
def copy(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(Path(vsn.__file__).parent, tmp_path / "vsn_explore", ignore=ignored)


def start(copy, script, *arguments, **settings):
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("NUMBA", "VSN", "XDG"))}
    return subprocess.Popen(
        [sys.executable, "-c", script, *arguments], cwd=copy.parent, env=kept | settings, text=True,
        stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
    )  # fmt: skip


def errors_of(copy, script=CHECK_A_POSITION, **settings):
    return start(copy, script, **settings).communicate()[1]


def compiled_by(*processes):
    """Let the processes go at the same moment, and list what they compile."""
    for process in processes:
        assert process.stdout.readline() == "ready\n"
    for process in processes:
        process.stdin.close()
        process.stdin = None
    outputs = [process.communicate() for process in processes]
    assert [process.returncode for process in processes] == [0] * len(processes), outputs
    return sorted(name for printed, _ in outputs for name in printed.split())


def test_it_compiles_once_and_again_when_a_helper_changes(copy):
    assert errors_of(copy).count("is compiling") == 1
    assert errors_of(copy) == ""
    helpers = copy / "engine" / "spatial_grid.py"
    helpers.write_text(helpers.read_text().replace("    row, odd =", "    return False\n    row, odd ="))
    assert "ValueError: mount[0]" in errors_of(copy)


def test_processes_that_compile_at_once_share_the_work_and_leave_a_sound_cache(copy):
    orders = [("int64", "float64"), ("float64", "int64"), ("int64", "float64")]
    compiled = compiled_by(*(start(copy, SUM_OF_SQUARES, *order) for order in orders))
    assert compiled == ["square"] * 2 + ["sum_of_squares"] * 2  # once for each type
    assert compiled_by(start(copy, SUM_OF_SQUARES, "int64", "float64")) == []


def test_numbas_compiler_is_set_up_only_if_there_is_something_to_compile(copy):
    script = SUM_OF_SQUARES + 'print("numba.np.arraymath" in sys.modules)'  # a part of that set-up
    assert compiled_by(start(copy, script, "int64")) == ["True", "square", "sum_of_squares"]
    assert compiled_by(start(copy, script, "int64")) == ["False"]


def test_a_damaged_entry_is_compiled_again(copy):
    compiled_by(start(copy, SUM_OF_SQUARES, "int64"))
    (entry,) = (path for path in copy.rglob("sum_of_squares-*") if not path.suffix)
    stored = entry.read_bytes()
    code = stored.index(b"\x7fELF") if sys.platform == "linux" else len(stored) // 2
    entry.write_bytes(stored[:code] + bytes(512) + stored[code + 512 :])  # it is still a valid pickle
    assert compiled_by(start(copy, SUM_OF_SQUARES, "int64")) == ["sum_of_squares"]


def test_it_works_with_nowhere_to_write(copy):
    blocker = copy / "engine" / "jit" / "__pycache__"
    blocker.touch()  # a file where a folder is needed stops even root
    settings = {"HOME": str(blocker), "USERPROFILE": str(blocker)}
    assert errors_of(copy, **settings).splitlines() == [
        "vsn-explore is compiling its engine. With nowhere to keep the result, it does so in every process. "
        "To avoid that, name a folder in NUMBA_CACHE_DIR."
    ]
    assert not list(copy.parent.rglob("resolve_poses-*"))


@pytest.mark.parametrize("index", [-1, 2])
def test_the_bounds_check_catches_an_index_on_either_side(copy, index):
    script = f"""
import numpy
from vsn_explore.engine.jit import kernel
kernel(lambda values, i: values[i])(numpy.zeros(2), {index})
"""
    assert "IndexError" in errors_of(copy, script, NUMBA_BOUNDSCHECK="1")


def test_ctrl_c_just_after_modules_are_linked_is_a_keyboard_interrupt_and_no_crash(copy):
    script = """
import signal
from llvmlite.binding import ModuleRef
from vsn_explore.engine.jit import kernel

def interrupt_and_detach(module, detach=ModuleRef.detach):
    signal.raise_signal(signal.SIGINT)
    detach(module)

kernel(lambda x: x)(1.0)  # numba links code of its own the first time
ModuleRef.detach = interrupt_and_detach
try:
    kernel(lambda x: x)(1)
except KeyboardInterrupt:
    print("interrupted")
"""
    process = start(copy, script)
    assert (process.communicate()[0], process.returncode) == ("interrupted\n", 0)
