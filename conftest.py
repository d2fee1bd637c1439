"""Set-up shared by the tests and the notebooks."""

import gc
import os
import signal
from pathlib import Path

import pytest

# Progress bars and the compiling notice depend on the machine, and nbval compares all output.
os.environ["VSN_EXPLORE_QUIET"] = "1"
# The tests already fill every core, and the idle threads of OpenBLAS would busy-wait on them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

SHARED = Path(os.environ.get("VSN_SHARED", Path(__file__).parents[1] / "shared"))


def pytest_configure(config):
    # A shell starts a background job with Ctrl+C ignored, which the tests of interrupts would inherit.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # nbval would take this path from the working folder, if it were given in pyproject.toml.
    config.option.nbval_sanitize_with = str(Path(__file__).parent / "tests" / "nbval.cfg")


def pytest_collection_modifyitems(items):
    """The slow files go first, so that no worker is still busy with one when the others have finished."""
    slow = {item.path for item in items if any(map(item.get_closest_marker, ("browser", "install")))}
    items.sort(key=lambda item: (item.path not in slow, item.path.suffix != ".ipynb"))


def pytest_collection_finish():
    gc.freeze()  # what is imported by now stays, and a garbage collection that visits it all takes a second


@pytest.fixture(autouse=True)
def _isolate_doctests(request):
    """An example in a docstring may write files and open figures."""
    if not isinstance(request.node, pytest.DoctestItem):
        yield
        return
    import matplotlib.pyplot as plt

    request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
    plt.switch_backend("agg")
    yield
    plt.close("all")


@pytest.fixture(scope="session")
def shared():
    """The folder of plans and cases that belong to others, and so are not in the repository."""
    if not (SHARED / "scenes" / "gallery.json").is_file():
        pytest.skip(f"no third-party data in {SHARED}; name its folder in VSN_SHARED")
    return SHARED


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """In CI a skip is a failure, unless the test needs the third-party data and their folder is absent."""
    report = yield
    lacks_data = "shared" in getattr(item, "fixturenames", ()) and not SHARED.exists()
    if not lacks_data and not hasattr(report, "wasxfail"):
        _fail_if_skipped_in_ci(report)
    return report


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    """The same holds for a module that skips all its tests."""
    report = yield
    _fail_if_skipped_in_ci(report)
    return report


def _fail_if_skipped_in_ci(report):
    if report.skipped and os.environ.get("CI"):
        _, _, reason = report.longrepr
        report.outcome, report.longrepr = "failed", f"In CI a skip is a failure. {reason}"
