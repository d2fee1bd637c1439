"""The engine beside its peers, in one run: python benchmarks/engine.py

Needs the `benchmarks` extra. It stops if an answer disagrees with a peer's.
"""

import math
import tracemalloc
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import peers
import pysovist
import shapely
from common import fastest, header, row, shared_scene, verdict

import vsn_explore as vsn
from vsn_explore.search.annealing.annealer import Annealer
from vsn_explore.search.run import Run
from vsn_explore.search.sampling import random_poses

OFFICE, GALLERY = vsn.scenes.office(), shared_scene("gallery")
PAPERS, WIDE, RADIO = vsn.Sensor(60, 700), vsn.Sensor(90, 15), vsn.Radio(700, 0.5)
AREA, ALL = ["area_coverage"], ["components", "zone_coverage", "zone_redundancy", "area_coverage"]
TWELVE = vsn.Problem(OFFICE, [PAPERS] * 12, objectives=AREA)
ROUNDS = 7


def fresh(problem: vsn.Problem, count: int) -> np.ndarray:
    """Different deployments for every round."""
    poses = random_poses(problem, (ROUNDS + 1) * count, np.random.default_rng(0))
    return poses.reshape(ROUNDS + 1, count, -1, 3)


def report(work: str, peer: str, ours: float, theirs: float, target: float) -> None:
    times = (f"{1e6 * seconds:,.1f} µs" for seconds in (ours, theirs))
    row(
        work,
        peer,
        *times,
        f"{float(f'{theirs / ours:.3g}'):,g} times as fast",
        f"{target:,} times",
        verdict(theirs / ours >= target),
    )


def report_cost(work: str, peer: str, ours: float, theirs: float, most: float, unit: str = "µs") -> None:
    amounts = (f"{amount * (1e6 if unit == 'µs' else 1e-6):,.1f} {unit}" for amount in (ours, theirs))
    row(
        work,
        peer,
        *amounts,
        f"{ours / theirs:.2f} times the cost",
        f"at most {most}",
        verdict(ours / theirs <= most),
    )


def against_whole_deployments() -> None:
    poses = fresh(TWELVE, 4000)
    for name, peer, count, error, target in [
        ("Shapely", peers.WithShapely(OFFICE, PAPERS), 60, 5e-4, 300),
        ("ray test per pixel, in numba", peers.PerPixel(OFFICE, PAPERS), 10, 2.1e-6, 1500),
    ]:
        answers = {}

        def theirs(turn: int) -> None:
            answers[turn] = [peer.area_coverage(one) for one in poses[turn, :count]]  # noqa: B023

        times = fastest(lambda turn: TWELVE.evaluate_many(poses[turn]), theirs)
        for turn, answer in answers.items():
            np.testing.assert_allclose(
                TWELVE.evaluate_many(poses[turn, :count])[:, 0], answer, rtol=0, atol=error
            )
        report("12 cameras in the office", name, times[0] / 4000, times[1] / count, target)


def against_pysovist() -> None:
    problem, plan, areas = (
        vsn.Problem(GALLERY, [WIDE], objectives=AREA),
        pysovist.Plan(peers.segments(GALLERY)),
        {},
    )
    poses = fresh(problem, 20_000)

    def theirs(turn: int) -> None:
        areas[turn] = [
            pysovist.isovist(
                plan, (x, y), max_distance=15, fov=math.pi / 2, direction=math.radians(heading)
            ).area
            for x, y, heading in poses[turn, :200, 0]
        ]

    times = fastest(lambda turn: problem.evaluate_many(poses[turn]), theirs)
    exact = [vsn.view(GALLERY, vsn.Camera(*pose, WIDE)).area for pose in poses[0, :200, 0].tolist()]
    np.testing.assert_allclose(exact, areas[0], rtol=1e-6)
    counted = problem.evaluate_many(poses[0, :200])[:, 0] * GALLERY.floor_area
    np.testing.assert_allclose(counted, areas[0], rtol=0.01, atol=15 * GALLERY.pixel / 2)
    report("1 camera in the gallery", "pysovist", times[0] / 20_000, times[1] / 200, 40)


def after_one_move() -> None:
    run = Run(TWELVE, "memetic", 0, math.inf, math.inf, None)
    annealer, anything = Annealer(run), np.zeros((2, 1))
    annealer.load(fresh(TWELVE, 1)[0, 0])
    annealer.add(np.arange(12))
    visited = []
    for camera in np.arange(8000) % 12:
        annealer.improve(np.array([camera]), 1, 1.0, anything)
        visited.append((annealer.poses, annealer.scores))
    poses, scores = (np.array(column) for column in zip(*visited, strict=True))
    np.testing.assert_allclose(TWELVE.evaluate_many(poses), scores, rtol=0, atol=2.1e-6)
    cameras = np.arange(240) % 12
    moved, whole = fastest(
        lambda _: annealer.improve(cameras, 16, 1.0, anything),
        lambda turn: TWELVE.evaluate_many(poses[1000 * turn :][:1000]),
    )
    report(
        "1 of 12 cameras moves, 16 times in a row", "our full evaluation", moved / 240 / 16, whole / 1000, 5
    )


def on_two_threads() -> None:
    poses = fresh(TWELVE, 12_000)
    two, one = fastest(*(lambda turn, n=n: TWELVE.evaluate_many(poses[turn], threads=n) for n in (2, 1)))
    np.testing.assert_array_equal(*(TWELVE.evaluate_many(poses[0], threads=n) for n in (2, 1)))
    report("two threads", "one thread", two / 12_000, one / 12_000, 1.7)


def per_deployment(count: int, *problems: vsn.Problem) -> list[float]:
    def work(problem: vsn.Problem) -> Callable[[int], object]:
        poses = fresh(problem, count)
        return lambda turn: problem.evaluate_many(poses[turn])

    return [seconds / count for seconds in fastest(*map(work, problems))]


def peak_bytes(problem: vsn.Problem) -> float:
    """Of preparing the scene and scoring a hundred deployments."""
    poses = fresh(problem, 100)[0]
    tracemalloc.start()
    replace(problem, scene=replace(problem.scene)).evaluate_many(poses)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def in_a_larger_building() -> None:
    step = math.ceil((GALLERY.bounds[2] - GALLERY.bounds[0] + 1) / GALLERY.pixel) * GALLERY.pixel
    copies = [
        shapely.transform(peers.free_floor(GALLERY), lambda xy, i=i: xy + np.array([i * step, 0]))
        for i in range(10)
    ]
    walls = [
        ((w.a[0] + i * step, w.a[1]), (w.b[0] + i * step, w.b[1])) for w in GALLERY.walls for i in range(10)
    ]
    ten = vsn.Scene(shapely.union_all(copies), walls, pixel=GALLERY.pixel)
    times = per_deployment(20_000, *(vsn.Problem(scene, [WIDE], objectives=AREA) for scene in (ten, GALLERY)))
    report_cost("1 camera in 10 galleries", "in one", *times, 1.5)


def at_scale() -> None:
    usual = vsn.Problem(OFFICE, [PAPERS] * 12, RADIO, objectives=ALL)
    for name, large in [
        ("120 cameras, with zones and links", replace(usual, sensors=[PAPERS] * 120)),
        ("10 times the pixels, with zones and links", replace(usual, scene=replace(OFFICE, pixel=10**-0.5))),
    ]:
        report_cost(name, "the usual size", *per_deployment(300, large, usual), 12)
        report_cost("the same, memory", "the usual size", peak_bytes(large), peak_bytes(usual), 12, "MB")


if __name__ == "__main__":
    header("Work", "Peer", "Ours", "Peer's", "Ratio", "Target", "")
    against_whole_deployments()
    after_one_move()
    on_two_threads()
    at_scale()
    if GALLERY is not None:
        against_pysovist()
        in_a_larger_building()
