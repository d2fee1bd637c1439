"""`compare` gives the runs that `optimize` gives, wherever they are done."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise, product

import numpy as np
import pytest
from matplotlib.figure import Figure

import vsn_explore as vsn
from vsn_explore.plot.charts import attained
from vsn_explore.studies import parallel
from vsn_explore.studies.comparison import compare

OBJECTIVES = ["components", "target_coverage", "area_coverage"]


@pytest.fixture
def problem(room):
    return vsn.Problem(room, [vsn.Sensor(70, 8)] * 3, vsn.Radio(6), objectives=OBJECTIVES)


def entries():
    def nudge(genes, sizes, rng):  # local, so that pickle cannot name it, like one in a notebook
        return (genes + rng.integers(-2, 3, len(genes))) % sizes

    return {"blind": "random", "mine": {"method": "ocpm", "population": 20, "mutation": nudge}}


def assert_same_as_optimize(comparison, problem):
    for label, entry in entries().items():
        arguments = {"method": entry} if isinstance(entry, str) else entry
        for seed, result, scores in zip(
            [4, 1], comparison.results[label], comparison.scores[label], strict=True
        ):
            alone = vsn.optimize(problem, seed=seed, evaluations=200, **arguments)
            assert result.front == alone.front
            assert result.problem is problem
            assert scores.tolist() == [getattr(alone.best, name) for name in OBJECTIVES]


def test_on_one_core_no_process_is_started(problem, monkeypatch):
    monkeypatch.setattr(parallel, "usable_cores", lambda: 1)
    monkeypatch.setattr(parallel, "Worker", None)
    assert_same_as_optimize(compare(problem, entries(), [4, 1], evaluations=200), problem)


def test_on_threads(problem):
    with ThreadPoolExecutor(2) as pool:
        assert_same_as_optimize(compare(problem, entries(), [4, 1], evaluations=200, executor=pool), problem)
        assert pool.submit(abs, -1).result() == 1  # it is left open


def test_on_a_dask_cluster(problem):
    distributed = pytest.importorskip("distributed")
    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        comparison = compare(problem, entries(), [4, 1], evaluations=200, executor=client.get_executor())
        with pytest.raises(ValueError, match="get_executor"):
            compare(problem, ["random"], executor=client)
    assert_same_as_optimize(comparison, problem)


SCRIPT = """
import threading
import vsn_explore as vsn
from vsn_explore.studies import parallel
from vsn_explore.studies.comparison import compare

print("started")
parallel.usable_cores = lambda: 2
done_here, result_of = [], vsn.Search.result
vsn.Search.result = lambda search: done_here.append(result_of(search).method) or result_of(search)

# The caller waits in its own operator until the worker's thread has run out of work.
def wait(genes, sizes, rng):
    for thread in threading.enumerate():
        if "feed" in thread.name:
            thread.join()
    return genes

class Own(vsn.Sensor):
    pass

for kind in vsn.Sensor, Own:
    problem = vsn.Problem(vsn.scenes.open_field(20), [kind(60, 70)] * 3)
    methods = {"mine": {"method": "ocpm", "mutation": wait}, "blind": "random"}
    race = compare(problem, methods, 2, evaluations=200)
    print(*done_here)
    assert race.results["blind"][1].best == vsn.optimize(problem, "random", seed=1, evaluations=200).best
    done_here.clear()
"""


def test_a_script_needs_no_main_guard_and_runs_itself_what_a_worker_cannot(tmp_path):
    (tmp_path / "race.py").write_text(SCRIPT)
    done = subprocess.run([sys.executable, "race.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.stderr == ""
    assert done.stdout.splitlines() == ["started", "ocpm ocpm", "ocpm ocpm random random"]


def test_an_error_in_an_operator_reaches_the_caller_and_ends_the_workers(problem, monkeypatch):
    started, start = [], subprocess.Popen
    monkeypatch.setattr(parallel, "usable_cores", lambda: 3)
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: started.append(start(*a, **k)) or started[-1])
    with pytest.raises(ZeroDivisionError):
        compare(problem, {"a": "random", "b": {"method": "ocpm", "mutation": lambda *_: 1 / 0}}, seconds=600)
    assert [process.returncode is not None for process in started] == [True, True]


def test_the_table_shows_the_hypervolume_only_for_several_objectives():
    for objectives in (["area_coverage"], ["area_coverage", "zone_coverage"]):
        problem = vsn.Problem(vsn.scenes.room(), [vsn.Sensor(90, 6)], objectives=objectives)
        table = repr(vsn.compare(problem, ["random"], seeds=1, evaluations=20))
        assert ("hypervolume" in table.lower()) == (len(objectives) > 1)


def test_hypervolume_is_the_sum_of_the_dominated_boxes(problem):
    comparison = compare(problem, ["random"], 2, evaluations=300)
    for result, volume in zip(comparison.results["random"], comparison.hypervolumes["random"], strict=True):
        gains = [
            ((3 - seen.components) / 2, seen.target_coverage, seen.area_coverage) for seen in result.front
        ]
        cuts = [list(pairwise(sorted({-0.01, *column}))) for column in zip(*gains, strict=True)]
        boxes = [np.array(box).T for box in product(*cuts)]
        total = sum((high - low).prod() for low, high in boxes if (np.array(gains) >= high).all(axis=1).any())
        assert len(gains) > 1
        assert volume == pytest.approx(total / 1.01**3)


def test_what_fronts_attain():
    xs, most = attained([np.array([(1, 5), (3, 2), (2, 1)]), np.array([(2, 4)])])
    assert xs.tolist() == [1, 2, 3]
    assert most.tolist() == [[5, 2, 2], [4, 4, -np.inf]]


def test_table_and_plots_show_the_runs_and_keep_labels_as_text(problem):
    label = r"_<b> $\oops$"
    comparison = compare(problem, {label: "random", "order": "lexicographic"}, 3, evaluations=300)
    low, middle, high = 100 * np.sort([run.best.area_coverage for run in comparison.results[label]])
    assert f"{middle:.1f} % ({low:.1f} to {high:.1f})" in repr(comparison)
    assert "_&lt;b&gt;" in comparison._repr_html_()
    assert "order (reconstruction)" in comparison._repr_html_()

    figure = Figure()
    left, right = figure.subplots(1, 2)
    comparison.plot_convergence("area_coverage", ax=left)
    comparison.plot_fronts(y="area_coverage", x="components", ax=right)
    figure.draw_without_rendering()
    assert left.lines[0].get_xydata()[-1] == pytest.approx([300, middle / 100])
    widest = [max(seen.area_coverage for seen in run.front) for run in comparison.results[label]]
    assert right.lines[0].get_ydata().max() == np.median(widest)
    for ax in left, right:
        assert [text.get_text() for text in ax.get_legend().get_texts()] == [label, "order (reconstruction)"]
    assert "Area coverage" in comparison.plot_fronts("area_coverage", ax=Figure().subplots()).get_xlabel()
    assert "components" in comparison.plot_fronts(y="components", ax=Figure().subplots()).get_ylabel()
    assert comparison.plot_convergence(ax=Figure().subplots()).get_xlabel() == "Evaluations"
    with pytest.raises(ValueError, match="unknown objective 'redundancy'"):
        comparison.plot_fronts("redundancy")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"methods": []}, "methods is empty"),
        ({"methods": ["ocmp"]}, "did you mean 'ocpm'"),
        ({"methods": ["ocpm", "ocpm"]}, "listed twice"),
        ({"methods": [("ocpm", {})]}, "use labels"),
        ({"methods": {"a": len}}, "must be a method's name"),
        (
            {"methods": {"a": {"method": "ocpm", "populaton": 5}}},
            r"methods\['a'\].*did you mean 'population'",
        ),
        ({"methods": {"a": {"method": "ocpm", "seconds": 5}}}, "must be the same for all"),
        ({"methods": ["random", "cpga"]}, "only aims"),
        ({"seeds": 0}, "seeds is 0"),
        ({"seeds": [1, 1]}, "each only once"),
        ({"evaluations": 0}, "evaluations is 0"),
        ({"executor": 4}, "executor is 4"),
    ],
)
def test_bad_comparisons(problem, arguments, message):
    with pytest.raises(ValueError, match=message):
        compare(problem, **{"methods": ["random"], **arguments})
