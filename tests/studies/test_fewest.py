"""The fewest cameras, and the objectives after a loss."""

import itertools
import re

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import vsn_explore as vsn
from vsn_explore.cli import main
from vsn_explore.search.sampling import random_poses

ALL_ROUND = vsn.Sensor(360, 1000)
SQUARE = [(0, 0), (10, 0), (10, 10), (0, 10)]
QUICK = {"evaluations": 20_000}


@pytest.mark.parametrize(
    ("teeth", "goals", "needed"),
    [(1, {"area_coverage": 1}, 1), (4, {"area_coverage": 1}, 4), (7, {"target_coverage": 1}, 7),
     (4, {"target_coverage": 0.5}, 2), (3, {"redundancy": 1}, 6), (3, {"target_coverage_after_loss": 1}, 6)],
    ids=str,
)  # fmt: skip
def test_a_comb_needs_a_camera_for_each_tooth(teeth, goals, needed):
    found = vsn.fewest_cameras(vsn.scenes.comb(teeth), ALL_ROUND, goals, **QUICK)
    assert (len(found.best.cameras), found.optimal, found.bound) == (needed, True, needed)
    assert all(getattr(found.best, name) >= goal for name, goal in goals.items())
    assert "This is proved" in repr(found)


def test_several_goals_and_the_curve(room):
    goals = {"area_coverage": 0.8, "zone_redundancy": 0.5, "components": 1}
    found = vsn.fewest_cameras(room, vsn.Sensor(90, 9), goals, "walls", vsn.Radio(10), **QUICK)
    best = vsn.evaluate(room, found.best.cameras, vsn.Radio(10))
    assert (best.area_coverage >= 0.8, best.zone_redundancy >= 0.5, best.components) == (True, True, 1)
    assert 3 <= found.bound <= len(best.cameras)  # 0.8 * 196 is 2.5 quarter discs
    assert found.optimal == (len(best.cameras) == found.bound)
    counts = [len(seen.cameras) for seen in found.curve]
    assert counts[: len(best.cameras)] == list(range(1, len(best.cameras) + 1))
    ax = found.plot(Figure().add_subplot())
    assert ax.lines[0].get_xydata().tolist() == [[len(s.cameras), s.area_coverage] for s in found.curve]


@pytest.mark.parametrize("seed", range(4))
def test_choosing_among_places_is_brute_force(seed):
    rng, sensor = np.random.default_rng(seed), vsn.Sensor(360, 5)
    targets, places = (
        rng.uniform(0, 10, (15, 2)),
        rng.uniform(0, 2, (9, 2)) + 4 * np.argwhere(np.ones((3, 3))),
    )
    sees = np.linalg.norm(places[:, None] - targets, axis=2) <= 5
    subsets = (subset for count in range(1, 10) for subset in itertools.combinations(range(9), count))
    needed = next(len(subset) for subset in subsets if sees[list(subset)].any(axis=0).sum() >= 14)
    found = vsn.fewest_cameras(
        vsn.Scene(SQUARE, targets=targets), sensor, {"target_coverage": 0.9}, places, **QUICK
    )
    assert (len(found.best.cameras), found.optimal) == (needed, True)
    assert {(camera.x, camera.y) for camera in found.best.cameras} <= set(map(tuple, places))


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        (
            {"goals": {"area_coverage": 0.9}, "mount": "walls"},
            r"at most 6\d\.\d % of the floor is within range",
        ),
        (
            {"goals": {"target_coverage": 1}, "mount": [(0, 0)]},
            "at most 0.0 % of the targets are within range",
        ),
        ({"goals": {"redundancy": 1}, "mount": [(5, 4), (0, 0)]}, "proved that no headings meet them"),
        ({"goals": {"area_coverage": 0.9}, "most": 2}, "raise `most` to try more than 2"),
        ({"goals": {"area_coverage": 0.9}, "spacing": 11}, "room was found for only"),
        ({"goals": {"area_coverage": 0.9}, "seconds": 1e-9}, "when the time ran out"),
    ],
)
def test_a_goal_that_is_not_met_says_why(arguments, why):
    found = vsn.fewest_cameras(vsn.Scene(SQUARE, targets=[(5, 5)]), vsn.Sensor(90, 2), **arguments, **QUICK)
    assert (found.best, found.optimal) == (None, False)
    assert re.search(why, found.verdict), found.verdict


def test_pinned_cameras_count_and_may_be_enough():
    pinned = [vsn.Camera(5, 5, 0, ALL_ROUND)]
    found = vsn.fewest_cameras(vsn.Scene(SQUARE), ALL_ROUND, {"area_coverage": 1}, pinned=pinned)
    assert (found.best.cameras, found.optimal) == (tuple(pinned), True)


@pytest.mark.parametrize(
    ("goals", "message"),
    [
        ({}, "give values by name"),
        ({"area_coverage": 95}, r"write 50 % as 0\.5"),
        ({"area": 0.5}, "unknown goal 'area'"),
        ({"components": 1}, "has no radio"),
    ],
)
def test_bad_goals(goals, message):
    with pytest.raises(ValueError, match=message):
        vsn.fewest_cameras(vsn.Scene(SQUARE), ALL_ROUND, goals)


@pytest.mark.parametrize("cameras", [1, 2, 7])
def test_metrics_after_a_loss_are_the_worst_of_every_loss(room, cameras):
    problem = vsn.Problem(room, [vsn.Sensor(120, 9)] * cameras, vsn.Radio(8))
    for poses in random_poses(problem, 25, np.random.default_rng(0)):
        seen = problem.evaluate(poses)
        rests = [vsn.evaluate(room, rest) for rest in itertools.combinations(seen.cameras, cameras - 1)]
        assert seen.area_coverage_after_loss == min(rest.area_coverage for rest in rests)
        assert seen.target_coverage_after_loss == min(rest.target_coverage for rest in rests)
        graphs = (nx.restricted_view(seen.graph, [i], []) for i in range(cameras))
        assert seen.components_after_loss == max(map(nx.number_connected_components, graphs))


def test_a_search_can_keep_a_network_whole_after_any_loss(room):
    objectives = ["components_after_loss", "area_coverage_after_loss"]
    problem = vsn.Problem(room, [vsn.Sensor(90, 9)] * 6, vsn.Radio(7), "walls", objectives)
    best = vsn.optimize(problem, evaluations=20_000).best
    assert nx.is_biconnected(best.graph)
    by_chance = problem.evaluate_many(random_poses(problem, 500, np.random.default_rng(0)))
    assert best.area_coverage_after_loss > by_chance[:, 1].max()


def test_on_the_command_line(tmp_path, capsys):
    def run(goals, reach):
        sensor = ["--fov=360", f"--range={reach}", "--mount=walls", "--spacing=1", "--evaluations=20000"]
        return main(
            ["fewest", "comb", "--goals", goals, *sensor, "--out", str(tmp_path)]
        ), capsys.readouterr()

    status, printed = run("area_coverage=100%", 0.1)
    assert (status, list(tmp_path.iterdir())) == (1, [])
    assert "no number of cameras can meet them" in printed.out
    status, printed = run("area_coverage", 50)
    assert (status, "write a name and a number" in printed.err) == (2, True)
    status, printed = run("target_coverage=1", 50)
    assert status == 0
    assert len(vsn.load_deployment(tmp_path / "deployment.json").cameras) == 5
    assert f"Wrote {tmp_path / 'curve.png'}" in printed.out
    assert (tmp_path / "curve.png").read_bytes().startswith(b"\x89PNG")
