"""Failures, viewpoints and shifts, against closed forms and brute force."""

import math
from dataclasses import replace
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

import vsn_explore as vsn
from vsn_explore.analysis import shifts as shifts_module

BOX = [(0, 0), (20, 0), (20, 10), (0, 10)]


def scattered(seed, cameras=6, k=2, fov=200, reach=11, targets=7):
    rng = np.random.default_rng(seed)
    scene = vsn.Scene(
        BOX,
        walls=[((8, 0), (8, 6))],
        zones=[[(1, 1), (5, 1), (3, 6)], [(12, 2), (18, 2), (18, 8), (12, 8)]],
        targets=rng.random((targets, 2)) * (20, 10),
        pixel=0.25,
    )
    poses = rng.random((cameras, 3)) * (20, 10, 360)
    return vsn.evaluate(
        scene, [vsn.Camera(*pose, vsn.Sensor(fov, reach)) for pose in poses], vsn.Radio(8), k=k
    )


def only(evaluation, kept):
    return vsn.evaluate(
        evaluation.scene, [evaluation.cameras[i] for i in kept], evaluation.radio, k=evaluation.k
    )


def all_round(x, y, reach):
    return vsn.Camera(x, y, 0, vsn.Sensor(360, reach))


def triangle_of_pairs():
    """Three cameras, each of which sees two of three targets: every target has two views, yet one shift."""
    scene = vsn.Scene(BOX, targets=[(2, 1), (10, 1), (6, 8)], pixel=0.5)
    return vsn.evaluate(scene, [all_round(x, y, 4.5) for x, y in [(6, 1), (4, 4.5), (8, 4.5)]])


@pytest.mark.parametrize("seed", range(6))
def test_a_loss_costs_what_only_that_camera_sees(seed):
    evaluation = scattered(seed)
    losses = evaluation.losses()
    for i in range(len(evaluation.cameras)):
        alone = only(evaluation, [i])
        own_pixels = (alone.pixel_views == 1) & (evaluation.pixel_views == 1)
        assert losses.costs["area_coverage"][i] == pytest.approx(own_pixels.mean())
        for name, views in [("target_coverage", 1), ("redundancy", 2)]:
            own_targets = (alone.target_views == 1) & (evaluation.target_views == views)
            assert losses.costs[name][i] == pytest.approx(own_targets.mean())
    assert set(losses.cut_cameras) == set(nx.articulation_points(evaluation.graph))


@pytest.mark.parametrize(
    ("cameras", "k", "separation", "views"),
    [(1, 2, 0, 1), (3, 1, 0, 1), (6, 2, 0, 1), (12, 3, 0, 1), (6, 2, 40, 1), (6, 2, 0, 2)],
)
def test_losses_agree_with_evaluating_the_rest_anew(cameras, k, separation, views):
    for seed in range(5):
        evaluation = scattered(seed, cameras, k, reach=8, targets=30)
        zones = [replace(zone, views=views) for zone in evaluation.scene.zones]
        evaluation = replace(evaluation, scene=replace(evaluation.scene, zones=zones), separation=separation)
        for name, costs in evaluation.losses().costs.items():
            changes = [
                getattr(evaluation.without(i), name) - getattr(evaluation, name) for i in range(cameras)
            ]
            assert (costs if name == "components" else -costs).tolist() == changes, name


def test_the_inner_cameras_of_a_chain_are_articulation_points():
    cameras = [all_round(x, 5, 1) for x in (2, 5, 8, 11, 19)]
    losses = vsn.evaluate(vsn.Scene(BOX, pixel=0.1), cameras, vsn.Radio(4)).losses()
    assert losses.cut_cameras == (1, 2)
    assert losses.costs["components"].tolist() == [0, 1, 1, 0, -1]
    assert "splits the network): 1, 2." in repr(losses)
    assert "3 (+1)" in repr(losses)


@pytest.mark.parametrize(("k", "p"), [(1, 0.5), (2, 0.1), (3, 0.35), (2, 0), (2, 1)])
def test_expected_coverage_is_the_mean_over_every_way_to_fail(k, p):
    evaluation = scattered(k, k=k)
    expected, count = evaluation.expected(p), len(evaluation.cameras)
    outcomes = [
        (math.prod(1 - p if works else p for works in state), only(evaluation, np.flatnonzero(state)))
        for state in product([False, True], repeat=count)
    ]
    names = "area_coverage target_coverage redundancy average_redundancy zone_shares zone_redundant_shares"
    for name in names.split():
        mean = sum(probability * getattr(outcome, name) for probability, outcome in outcomes)
        assert getattr(expected, name) == pytest.approx(mean, abs=1e-12), name


def test_a_deployment_of_no_cameras_has_nothing_to_lose(room):
    evaluation = vsn.evaluate(room, [], vsn.Radio(5))
    assert evaluation.losses().cut_cameras == ()
    assert evaluation.expected(0.3).area_coverage == 0
    assert np.isnan(evaluation.viewpoints().widest_angles).all()


@pytest.mark.parametrize(
    ("bearings", "widest"),
    [([10], 0), ([40, 40], 0), ([350, 20], 30), ([0, 180], 180), ([0, 120, 240], 120), ([0, 90, 200], 160)],
)
def test_widest_angle_of_cameras_on_a_circle(bearings, widest):
    places = [(10 + 3 * math.cos(angle), 5 + 3 * math.sin(angle)) for angle in np.radians(bearings)]
    scene = vsn.Scene(BOX, targets=[(10, 5), (0, 0)], pixel=0.5)
    report = vsn.evaluate(scene, [all_round(x, y, 4) for x, y in places]).viewpoints()
    assert report.cameras == (tuple(range(len(bearings))), ())
    assert report.widest_angles.tolist() == pytest.approx([widest, math.nan], nan_ok=True)


@pytest.mark.parametrize("seed", range(4))
def test_widest_angle_is_that_of_the_best_pair(seed):
    evaluation = scattered(seed, cameras=14, targets=25)
    alone = np.array([only(evaluation, [i]).target_views for i in range(14)])
    for target, angle in enumerate(evaluation.viewpoints().widest_angles):
        watchers = [evaluation.cameras[i] for i in np.flatnonzero(alone[:, target])]
        rays = [
            complex(camera.x, camera.y) - complex(*evaluation.scene.targets[target]) for camera in watchers
        ]
        angles = [abs(np.angle(a / b, deg=True)) for a, b in product(rays, rays)]
        assert angle == pytest.approx(max(angles, default=math.nan), nan_ok=True, abs=1e-9)


def most_shifts(sees):
    """By trying every subset as the next shift."""

    def most(free):
        subsets = (set(part) for size in range(len(free)) for part in combinations(free, size + 1))
        covers = [part for part in subsets if sees[list(part)].any(axis=0).all()]
        least = [part for part in covers if not any(other < part for other in covers)]
        return max((1 + most(free - part) for part in least), default=0)

    return most(set(range(len(sees))))


@pytest.mark.parametrize("with_greedy", [True, False])
@pytest.mark.parametrize("seed", range(12))
def test_shifts_are_as_many_as_brute_force_finds(seed, with_greedy, monkeypatch):
    if not with_greedy:
        monkeypatch.setattr(shifts_module, "_greedy", lambda sees: [])
    evaluation = scattered(seed, cameras=9, fov=300, reach=14, targets=12)
    sees = np.array([only(evaluation, [i]).target_views for i in range(9)])[:, evaluation.target_views > 0]
    shifts = evaluation.shifts()
    assert (shifts.gain, shifts.bound, shifts.optimal) == (most_shifts(sees), sees.sum(axis=0).min(), True)
    assert sorted(sum(shifts.cameras, shifts.spare)) == list(range(9))
    for cameras, deployment in zip(shifts.cameras, shifts.deployments, strict=True):
        assert deployment == only(evaluation, cameras)
        assert deployment.target_coverage == evaluation.target_coverage
        assert (deployment.losses().costs["target_coverage"] > 0).all()


def test_the_bound_on_shifts_cannot_always_be_reached():
    shifts = triangle_of_pairs().shifts()
    assert (shifts.gain, shifts.bound, shifts.optimal, len(shifts.spare)) == (1, 2, True, 1)


def test_shifts_without_a_proof_say_so(monkeypatch):
    monkeypatch.setattr(shifts_module, "_MOST_ENTRIES", 0)
    shifts = triangle_of_pairs().shifts()
    assert (shifts.gain, shifts.optimal) == (1, False)
    assert "Not proved" in repr(shifts)


def test_shifts_name_the_targets_that_nobody_sees(room):
    shifts = vsn.evaluate(room, [all_round(3, 3, 2)] * 3).shifts()
    assert (shifts.cameras, shifts.missed) == (((0,), (1,), (2,)), (1, 2))
    assert "no camera sees, and so no shift: 1, 2." in repr(shifts)


def test_a_name_stays_text_in_a_table():
    scene = vsn.Scene(BOX, zones=[vsn.Zone(BOX, "<i>hall</i>")], pixel=0.5)
    html = vsn.evaluate(scene, [all_round(5, 5, 50)] * 2).expected(0.5)._repr_html_()
    assert "&lt;i&gt;hall" in html
    assert "75.0&nbsp;%" in html


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda evaluation: evaluation.expected(10), "p is 10; it must be from 0 to 1"),
        (lambda evaluation: evaluation.without(3), "number is 3; it must be a whole number from 0 to 2"),
        (lambda evaluation: evaluation.shifts(seconds=0), "seconds is 0"),
        (lambda evaluation: evaluation.without(0, 1, 2).shifts(), "no camera sees a target"),
        (lambda evaluation: vsn.evaluate(vsn.Scene(BOX), evaluation.cameras).viewpoints(), "has no targets"),
    ],
)
def test_bad_questions(ask, message):
    with pytest.raises(ValueError, match=message):
        ask(triangle_of_pairs())
