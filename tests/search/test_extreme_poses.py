"""The finitely many poses that stand for all those on an open floor."""

import numpy as np
import pytest

import vsn_explore as vsn
from vsn_explore.engine import compile_scene
from vsn_explore.search.candidates import coverage_rows, edge_poses
from vsn_explore.search.milp.extreme_poses import count_crossings, extreme_poses
from vsn_explore.search.sampling import random_poses


@pytest.mark.parametrize("near", [0, 2])
@pytest.mark.parametrize("fov", [20, 60, 90, 150, 180, 270, 360])
def test_no_random_pose_sees_a_set_of_targets_that_no_extreme_pose_sees(fov, near):
    rng, sensor = np.random.default_rng(fov), vsn.Sensor(fov, 6, near=near)
    targets = rng.uniform([100, 50], [116, 58], (14, 2))
    scene = vsn.Scene([(100, 50), (116, 50), (116, 58), (100, 58)], targets=targets, enclosed=False)
    problem, compiled = vsn.Problem(scene, [sensor]), compile_scene(scene)
    extreme = np.concatenate(list(extreme_poses(compiled, sensor, margin=0)))
    assert len(extreme) <= count_crossings(compiled, sensor)

    def sets_seen(poses):
        return np.unique(coverage_rows(problem, sensor, poses, compiled.targets) @ 2 ** np.arange(14))

    listed = sets_seen(np.concatenate([extreme, edge_poses(problem, sensor, targets)]))
    drawn = sets_seen(random_poses(problem, 50_000, rng)[:, 0])[:, None]
    assert (drawn & listed == drawn).any(axis=1).all()


def test_exact_finds_a_pose_that_lies_between_the_pixels():
    """Only the centre of the circle is in range of all three targets."""
    angles = np.radians([10, 130, 250])
    targets = [20.37, 20.61] + 10 * np.column_stack([np.cos(angles), np.sin(angles)])
    scene = vsn.Scene([(0, 0), (40, 0), (40, 40), (0, 40)], targets=targets, pixel=1, enclosed=False)
    problem = vsn.Problem(scene, [vsn.Sensor(300, 10)], objectives=["target_coverage"])
    assert vsn.optimize(problem, "exact").best.target_coverage == 1
