"""The paper's experiments, with tiny budgets."""

import csv
import json
import math
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import vsn_explore as vsn
from vsn_explore import experiments
from vsn_explore.cli import main
from vsn_explore.experiments import camera_sweep, open_field, published
from vsn_explore.experiments.setting import Setting

INSTANCES = json.loads((Path(experiments.__file__).parent / "open_field.json").read_bytes())["instances"]
OBJECTIVES = ["target_coverage", "redundancy", "average_redundancy"]


def aim_only(instance):
    given = INSTANCES[instance]
    scene = vsn.Scene(vsn.scenes.open_field().floor, targets=given["targets"], pixel=1, enclosed=False)
    return vsn.Problem(scene, [vsn.Sensor(60, 70)] * 40, mount=given["positions"])


def drawn(ax, label):
    return next(line for line in ax.lines if line.get_label() == label).get_xydata()


def test_methods_are_run_as_optimize_runs_them_and_none_beats_the_optimum():
    experiment = experiments.compare_methods(runs=2, evaluations=300)
    aimed = experiment.scores["aim only"]
    optima = [given["aim_only"] for given in INSTANCES[:2]]
    assert np.rint(50 * aimed["optimum"]).tolist() == np.rint(50 * aimed["auto"]).tolist() == optima
    for scores in aimed.values():
        assert all(row <= best for row, best in zip(np.rint(50 * scores).tolist(), optima, strict=True))
    alone = vsn.optimize(aim_only(1), "ocpm", seed=1, evaluations=300).best
    assert aimed["ocpm"][1].tolist() == [getattr(alone, name) for name in experiment.metrics]

    fronts, bars = (experiment.figures[number].axes[0] for number in (5, 6))
    assert drawn(fronts, "optimum")[0] == pytest.approx(np.array(optima[0][:2]) / 50)
    assert drawn(bars, "published for OCPM")[0, 0] == 0.95
    for name in "cpga", "ecpga", "rcma", "lexicographic":
        assert f"{name} (reconstruction)" in repr(experiment)
        assert f"{name} (reconstruction)" in [label.get_text() for label in bars.get_yticklabels()]


def test_the_sweep_draws_means_beside_the_optimum_and_the_published_range(monkeypatch):
    monkeypatch.setattr(camera_sweep, "_QUICK_CAMERAS", (10, 20))
    experiment = experiments.vary_cameras(quick=True, evaluations=200)
    assert [*experiment.figures] == [7, 8, 9]
    for column, figure in enumerate(experiment.figures.values()):
        for ax, targets in zip(figure.axes, (25, 50), strict=True):
            counts = [
                [given["free"][str(targets)][n][column] for given in INSTANCES[:2]] for n in ("10", "20")
            ]
            assert drawn(ax, "optimum on whole pixels")[:, 1] == pytest.approx(
                np.mean(counts, axis=1) / targets
            )
            ours = [experiment.scores[f"{targets} targets, {n} cameras"]["ocpm"][:, column] for n in (10, 20)]
            assert ax.containers[0].lines[0].get_xydata()[:, 1] == pytest.approx(np.mean(ours, axis=1))
    assert drawn(experiment.figures[7].axes[1], "published range")[:, 1].tolist() == [0.7, 0.75]


@pytest.mark.parametrize(("targets", "cameras"), [(25, 10), (50, 10), (50, 20)])
def test_a_published_figure_is_judged_by_all_the_instances(targets, cameras):
    claims = published.sweep(targets, cameras)
    setting = Setting("", OBJECTIVES, claims, {}, open_field.free_optima(targets, cameras))
    needed = math.ceil(targets * (70 if cameras == 10 else 100) / 100)
    count = sum(given["free"][str(targets)][str(cameras)][0] >= needed for given in INSTANCES)
    assert [*setting.rows()][-1][1] == f"{count} of 20"


def test_the_gain_is_that_of_the_closed_form_and_a_sector_never_sees_less():
    experiment = experiments.sector_against_triangle(runs=2, evaluations=200)
    for label in "published: Eq. 11", "measured on our views":
        degrees, percent = drawn(experiment.figures[10].axes[1], label).T
        assert percent == pytest.approx(100 * (np.radians(degrees) / np.sin(np.radians(degrees)) - 1))
    for source in "random headings", "optimum":
        sector, triangle = (experiment.scores[shape][source][:, 0] for shape in ("sector", "triangle"))
        assert (sector >= triangle).all()
    assert experiment._repr_html_().count("data:image/png") == 1


def test_the_command_writes_figures_scores_and_a_page(tmp_path, capsys):
    options = "reproduce --quick --figures 13 --runs 1 --evaluations 200 --out"
    assert main([*options.split(), str(tmp_path / "paper")]) == 0
    page = (tmp_path / "paper" / "index.html").read_text(encoding="utf-8")
    pictures = sorted((tmp_path / "paper").glob("*.png"))
    assert [path.name for path in pictures] == [f"figure_{number}.png" for number in range(11, 15)]
    for path in pictures:
        assert f'src="{path.name}"' in page
        with Image.open(path) as image:
            assert np.asarray(image).std() > 10
    assert "Quick mode" in page
    assert "only indicative" in " ".join(capsys.readouterr().out.split())

    with (tmp_path / "paper" / "scores_11_to_14.csv").open() as file:
        rows = {(row["setting"], row["method"]): row for row in csv.DictReader(file)}
    names = ["components", "zone_coverage", "zone_redundancy", "area_coverage"]
    problem = vsn.Problem(vsn.scenes.office(), [vsn.Sensor(60, 700)] * 6, vsn.Radio(700), "walls", names)
    alone = vsn.optimize(problem, "ocpm", evaluations=200).best
    assert [float(rows["6 cameras with radio", "ocpm"][name]) for name in names] == [
        getattr(alone, name) for name in names
    ]
    assert rows["5 cameras", "ocpm"]["components"] == ""


@pytest.mark.parametrize(
    ("options", "message"),
    [("--figures 4", "from 5 to 14"), ("--runs 21", "runs is 21"), ("--evaluations 0", "evaluations is 0")],
)
def test_bad_arguments_end_the_command_before_any_work(options, message, tmp_path, capsys):
    assert main(["reproduce", *options.split(), "--out", str(tmp_path)]) == 2
    assert message in capsys.readouterr().err
    assert not [*tmp_path.iterdir()]
