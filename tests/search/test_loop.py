"""The loop, and what every method must do."""

import itertools
import signal
import threading

import numpy as np
import pytest
import shapely

import vsn_explore as vsn
from vsn_explore.search import ranking
from vsn_explore.search.genetic import operators
from vsn_explore.search.genetic.encoding import Encoding
from vsn_explore.search.sampling import random_poses

SENSOR = vsn.Sensor(90, 9)


@pytest.fixture
def slanted():
    """No wall is upright or passes through whole pixels. One runs through a pillar and out of the floor."""
    return vsn.Scene(
        floor=[(0, 0), (19.3, 1.1), (17.7, 12.9), (9.1, 7.3), (1.3, 11.7)],
        walls=[((3.1, -3), (6.7, 8.3))],
        obstacles=[[(4.1, 3.3), (6.9, 3.1), (5.3, 5.9)]],
        targets=[(2, 9), (16, 10), (17, 3)],
        pixel=0.13,
    )


def scores(seen, problem):
    """Larger is better."""
    return tuple(seen.metrics[name] * (-1 if name == "components" else 1) for name in problem.objectives)


@pytest.mark.parametrize("mount", ["anywhere", "walls", [(0, 0), (8, 3), (15.3, 8.1)]], ids=str)
def test_cameras_keep_to_their_mount(slanted, mount, tmp_path):
    problem = vsn.Problem(slanted, [SENSOR] * 3, mount=mount, objectives=["area_coverage", "redundancy"])
    result = vsn.optimize(problem, "ocpm", evaluations=1500)
    free = slanted.floor - slanted.obstacles[0].polygon
    walls = free.boundary | (shapely.LineString([slanted.walls[0].a, slanted.walls[0].b]) & free)
    for seen in result.front:
        places = [(camera.x, camera.y) for camera in seen.cameras]
        assert shapely.distance(walls if mount == "walls" else free, shapely.points(places)).max() < 1e-9
        assert isinstance(mount, str) or places == mount
        assert all(camera.heading.is_integer() for camera in seen.cameras)
    result.best.save(tmp_path / "best.json")
    assert vsn.load_deployment(tmp_path / "best.json") == result.best


def test_the_front_is_all_that_was_found_and_not_dominated(room, monkeypatch):
    problem = vsn.Problem(
        room, [SENSOR] * 3, vsn.Radio(6), objectives=["components", "redundancy", "area_coverage"]
    )
    tried, original = set(), vsn.Problem.evaluate_many

    def spy(self, poses):
        table = original(self, poses)
        tried.update(map(tuple, table * [-1, 1, 1]))
        return table

    monkeypatch.setattr(vsn.Problem, "evaluate_many", spy)
    result = vsn.optimize(problem, "ocpm", evaluations=750)
    expected = [a for a in tried if not any(b != a and min(np.subtract(b, a)) >= 0 for b in tried)]
    assert len(expected) > 2
    assert [scores(seen, problem) for seen in result.front] == sorted(expected, reverse=True)
    assert result.best == result.front[0] == problem.evaluate(result.history[-1].poses)
    assert (result.evaluations, result.optimal, result.interrupted) == (750, False, False)


def test_the_ga_beats_as_many_random_tries(room):
    problem = vsn.Problem(room, [SENSOR] * 5, objectives=["area_coverage"])
    by_chance = problem.evaluate_many(random_poses(problem, 5000, np.random.default_rng(0))).max()
    assert vsn.optimize(problem, "ocpm", evaluations=5000).best.area_coverage > by_chance + 0.05


def test_steps_do_not_change_the_result_but_the_seed_does(room):
    problem = vsn.Problem(room, [SENSOR] * 3, mount="walls", objectives=["area_coverage"])
    search, steps = vsn.Search(problem, "ocpm", seed=3, evaluations=1000), 0
    while search.step(0):
        steps += 1
        assert search.result().interrupted
    whole = vsn.optimize(problem, "ocpm", seed=3, evaluations=1000)
    assert steps > 5
    assert (search.result().front, search.result().history) == (whole.front, whole.history)
    assert vsn.optimize(problem, "ocpm", seed=4, evaluations=1000).best != whole.best


@pytest.mark.parametrize("budget", [{"evaluations": 1}, {"seconds": 1e-9}])
def test_the_smallest_budget_gives_a_result(room, budget):
    assert len(vsn.optimize(vsn.Problem(room, [SENSOR]), **budget).best.cameras) == 1


def test_start_and_pinned(room):
    pinned = vsn.Camera(12.34, 5, 10, vsn.Sensor(30, 4))
    problem = vsn.Problem(room, [SENSOR] * 2, pinned=[pinned], objectives=["area_coverage"])
    good = vsn.optimize(problem, "ocpm", evaluations=3000).best
    assert good.cameras[0] == pinned
    assert vsn.optimize(problem, "ocpm", seed=9, evaluations=50, start=good).best == good


def test_ctrl_c_gives_the_best_so_far(room):
    calls = []

    def interrupting(genes, sizes, rng):
        calls.append(1)
        if len(calls) == 300:
            signal.raise_signal(signal.SIGINT)
        return operators.random_reset(genes, sizes, rng)

    result = vsn.optimize(vsn.Problem(room, [SENSOR]), "ocpm", seconds=600, mutation=interrupting)
    assert result.interrupted
    assert result.evaluations >= 300
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_optimize_runs_off_the_main_thread(room):
    results = []
    thread = threading.Thread(
        target=lambda: results.append(vsn.optimize(vsn.Problem(room, [SENSOR]), evaluations=9))
    )
    thread.start()
    thread.join()
    assert len(results) == 1


def test_a_long_run_shows_progress(room, monkeypatch, capsys):
    monkeypatch.delenv("VSN_EXPLORE_QUIET")
    ticks = itertools.count()  # a clock on which a second passes each time that it is read
    monkeypatch.setattr("vsn_explore.search.run.working_clock", lambda: next(ticks))
    monkeypatch.setattr("vsn_explore.notices.monotonic", lambda: next(ticks))
    vsn.optimize(vsn.Problem(room, [SENSOR]), "ocpm", evaluations=500)
    assert "left, target_coverage" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"mutation": lambda genes, sizes, rng: None}, "returned None; it must return the child's genes"),
        ({"mutation": lambda genes, sizes, rng: sizes}, r"201 at \[0\] must be a whole number from 0 to 200"),
        ({"crossover": lambda mother, father, rng: mother}, "it must return two children"),
        ({"selection": lambda fitness, count, rng: [0]}, "it must return 100 indices"),
    ],
)
def test_a_faulty_operator_is_explained(room, option, message):
    with pytest.raises(ValueError, match=message):
        vsn.optimize(vsn.Problem(room, [SENSOR]), "ocpm", evaluations=300, **option)


def test_operators():
    rng, sizes = np.random.default_rng(0), np.array([2, 3, 4])
    chosen = operators.roulette(np.array([1.0, 0, 3]), 20_000, rng)
    assert np.bincount(chosen) / 20_000 == pytest.approx([0.25, 0, 0.75], abs=0.01)
    pairs = {tuple(np.concatenate(operators.single_point(sizes, -sizes, rng))) for _ in range(50)}
    assert pairs == {(2, -3, -4, -2, 3, 4), (2, 3, -4, -2, -3, 4)}
    mutants = {tuple(operators.random_reset(np.zeros(3, int), sizes, rng)) for _ in range(200)}
    assert mutants == {(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 2, 0), (0, 0, 1), (0, 0, 2), (0, 0, 3)}


def test_genes_are_pixels_and_degrees(room):
    genome = Encoding(vsn.Problem(room, [SENSOR] * 2))
    assert genome.sizes.tolist() == [201, 101, 360] * 2
    poses = genome.decode(np.array([[30, 100, 359, 143, 50, 0]]))
    assert poses[0] == pytest.approx(np.array([[3, 10, 359], [14, 5, 0]]))  # the second was in the pillar


def test_survival_is_by_rank_then_crowding():
    costs = np.array([[5, 5], [0, 10], [9, 9], [1, 9], [10, 0], [1.1, 8.9]])
    assert set(ranking.select_survivors(costs, 5)) == {0, 1, 3, 4, 5}
    assert set(ranking.select_survivors(costs, 3)) == {0, 1, 4}


def test_random_starts_are_uniform(room):
    rng = np.random.default_rng(0)
    x = random_poses(vsn.Problem(room, [SENSOR]), 20_000, rng)[:, 0, 0]
    assert (x < 10).mean() == pytest.approx(100 / 196, abs=0.01)
    x = random_poses(vsn.Problem(room, [SENSOR], mount="walls"), 20_000, rng)[:, 0, 0]
    assert (x < 10).mean() == pytest.approx(37 / 75, abs=0.01)
