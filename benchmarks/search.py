"""The search against its targets.

    python benchmarks/search.py [short] [aim] [buildings] [records] [ties] [separation]

Every figure comes from a full evaluation, and each building's is checked by a ray test per pixel. The part
`short` takes about five minutes, and also measures the release if VSN_BASELINE names a checkout of it.
"""

import json
import sys
from dataclasses import replace
from pathlib import Path

import moocore
import numpy as np
import peers
from common import THIS_TREE, baseline, header, row, run_script, verdict
from problems import ALL, building_problems, office, open_fields
from scipy.spatial.distance import pdist

import vsn_explore as vsn
from vsn_explore.analysis.viewpoints import redundancy_warning
from vsn_explore.experiments import open_field

SEEDS = range(5)

_SHORT_RUNS = """
import json, sys
sys.path.append({folder!r})
from problems import building_problems, open_fields
import vsn_explore as vsn

runs = {runs}
vsn.optimize(runs[0][0], seconds=2)  # loads the kernels and the libraries
results = [vsn.optimize(problem, seed=seed, seconds=2) for problem, seed in runs]
print(json.dumps([[(c.x, c.y, c.heading) for c in result.best.cameras] for result in results]))
"""


def gains(problem: vsn.Problem, seen: vsn.Evaluation) -> tuple[float, ...]:
    """The objectives, with more always better."""
    return tuple(
        round(getattr(seen, name) * (-1 if name == "components" else 1), 12) for name in problem.objectives
    )


def checked(result: vsn.Result) -> tuple[float, ...]:
    return checked_gains(result.problem, np.array(result.history[-1].poses))


def checked_gains(problem: vsn.Problem, poses: np.ndarray) -> tuple[float, ...]:
    seen = problem.evaluate(poses)
    by_rays = peers.PerPixel(problem.scene, problem.sensors[0]).area_coverage(poses)
    np.testing.assert_allclose(seen.area_coverage, by_rays, rtol=0, atol=1e-4)
    return gains(problem, seen)


def written(scores: tuple[float, ...]) -> str:
    return ", ".join(
        f"{abs(score):.0f}" if score % 1 == 0 else f"{np.floor(score * 1e4) / 1e4:.4f}" for score in scores
    )


def short_runs(runs: str, tree: Path) -> list[np.ndarray]:
    """The poses that `auto` finds in 2 s. `runs` is the code of a list of problems, each with a seed."""
    script = _SHORT_RUNS.format(folder=str(Path(__file__).resolve().parent), runs=runs)
    return [np.array(poses) for poses in json.loads(run_script(script, tree).printed)]


def short() -> None:
    """Searches of 2 s, in this tree and then in the release."""
    trees = [("", THIS_TREE), *([(", the release", release)] if (release := baseline()) else [])]
    problems = building_problems()
    for name, target in [("gallery-24", (0.785,)), ("office-12-radio", (-1, 1, 1, 0.975))]:
        for label, tree in trees if name in problems else ():
            found = short_runs(f"[(p, s) for p in [building_problems()[{name!r}]] for s in range(9)]", tree)
            scores = sorted(checked_gains(problems[name], poses) for poses in found)
            measured = f"median {written(scores[4])}; worst {written(scores[0])}"
            judged = ("", "") if label else (written(target), verdict(scores[4] >= target))
            row(name + label, "2 s", measured, *judged)
    for targets in (25, 50):
        fields = open_fields(targets)
        optima = [
            peers.lattice_optimum(np.array(field.scene.targets), field.sensors[0], len(field.sensors), 500)
            for field in fields
        ]
        for label, tree in trees:
            found = short_runs(f"[(field, 0) for field in open_fields({targets})]", tree)
            reached = sum(
                tuple(np.rint(field.evaluate_many(poses[None])[0] * targets)) >= optimum
                for field, poses, optimum in zip(fields, found, optima, strict=True)
            )
            judged = ("", "") if label else ("20 of 20", verdict(reached == 20))
            row(f"open field, {targets} targets{label}", "2 s", f"the optimum on {reached} of 20", *judged)


def aim() -> None:
    optima = [tuple(optimum.round(12)) for optimum in open_field.aim_only_optima()]
    for method, target in [("auto", 20), ("memetic", 18)]:
        results = [vsn.optimize(open_field.aim_only(i), method) for i in range(20)]
        equal = sum(gains(r.problem, r.best) == optimum for r, optimum in zip(results, optima, strict=True))
        proved, seconds = (
            sum(result.optimal for result in results),
            np.median([result.seconds for result in results]),
        )
        is_met = equal >= target and (method != "auto" or proved == 20)
        measured = f"the optimum on {equal} of 20, {proved} proved"
        row(
            f"open field, aim only, `{method}`",
            f"{seconds:.2f} s",
            measured,
            f"{target} of 20",
            verdict(is_met),
        )


def hypervolume(result: vsn.Result) -> float:
    """Measured from 13 components and shares of 0, as a share of the ideal's."""
    front = [gains(result.problem, seen) for seen in result.front]
    return moocore.hypervolume(front, ref=[-13, 0, 0, 0], maximise=True) / 12


def buildings() -> None:
    problems = building_problems()
    for method in ("nsga2", "auto"):
        vsn.optimize(problems["office-12-radio"], method, evaluations=300)
    theirs = [
        vsn.optimize(problems["office-12-radio"], "nsga2", seed=seed, evaluations=100_000) for seed in SEEDS
    ]
    whole = float(np.median([result.seconds for result in theirs]))
    row(
        "office-12-radio, `nsga2`, 100,000 evaluations",
        f"{whole:.1f} s",
        written(sorted(map(checked, theirs))[2]),
        "",
        "",
    )
    for name, seconds, target in [
        ("office-5", whole / 4, (1, 0.67)),
        ("office-12", whole / 4, (1, 0.985)),
        ("office-6-radio", 20, (-1, 1, 0.87)),
    ]:
        median = sorted(checked(vsn.optimize(problems[name], seed=seed, seconds=seconds)) for seed in SEEDS)[
            2
        ]
        row(name, f"{seconds:.1f} s", written(median), written(target), verdict(median >= target))
    ours = [vsn.optimize(problems["office-12-radio"], seed=seed, seconds=whole) for seed in SEEDS]
    our_volume, their_volume = (
        np.median([hypervolume(result) for result in results]) for results in (ours, theirs)
    )
    measured, target = f"hypervolume {our_volume:.4f}", f"`nsga2`'s {their_volume:.4f}"
    row("front of office-12-radio", f"{whole:.1f} s", measured, target, verdict(our_volume >= their_volume))


def records() -> None:
    known = [(1, 0.6792), (1, 0.9999), (-1, 1, 0.8738, 0.5247), (-1, 1, 1, 0.9790), (-1, 1, 1, 1), (0.7895,)]
    for (name, problem), before in zip(building_problems().items(), known, strict=False):
        result = vsn.optimize(problem, evaluations=3_000_000)
        ours = checked(result)
        outcome = "beaten" if ours > before else "equalled" if ours == before else "NOT REACHED"
        row(
            f"{name}, 3 million evaluations",
            f"{result.seconds:.0f} s",
            written(ours),
            f"best known: {written(before)}",
            outcome,
        )


def ties() -> None:
    """What the last step of a search achieves where the objectives cannot tell deployments apart."""
    scene = vsn.Scene([(0, 0), (20, 0), (20, 10), (0, 10)], targets=[(6, 5), (10, 4), (14, 6)])
    hall = vsn.Problem(scene, [vsn.Sensor(90, 25)] * 4, mount="walls")
    least = min(vsn.optimize(hall, seed=seed).best.viewpoints().widest_angles.min() for seed in SEEDS)
    row("hall, widest angle at the worst target", "", f"{least:.0f}°", "45°", verdict(least >= 45))

    results = [vsn.optimize(open_field.free(i, 50, 40)) for i in range(10)]
    angles = [result.best.viewpoints().widest_angles[result.best.target_views > 1] for result in results]
    worst, gap = max((own < 1).mean() for own in angles), min(map(least_gap, results))
    measured = (
        f"{sum((own < 1).sum() for own in angles)} of {sum(map(len, angles))}, at most {worst:.0%} of a field"
    )
    row("open field, twice seen within 1°", "", measured, "under 10%", verdict(worst < 0.1))
    row("open field, the nearest two cameras", "", f"{gap:.2g}", "not identical", verdict(gap > 0))
    for name, draw in [("up to 1°", np.random.default_rng(0).uniform), ("exactly 1°", either)]:
        losses = [loss_rate(result, draw(-1, 1, (100, 40))) for result in results]
        measured = f"{np.mean(losses):.1%} of trials, and {max(losses):.0%} in the worst field"
        row(f"open field, aiming errors of {name} lose a target", "", measured, "", "")

    results = [vsn.optimize(office(6, ALL), seed=seed) for seed in SEEDS[:3]]
    gaps = ", ".join(f"{least_gap(result) * result.problem.scene.metres_per_unit:.2g}" for result in results)
    warned = sum(redundancy_warning(result.best) is not None for result in results)
    row("office-6-radio", "", f"nearest cameras {gaps} m apart; {warned} of {len(results)} warn", "", "")


def least_gap(result: vsn.Result) -> float:
    return float(pdist(result.history[-1].poses[:, :2]).min())


def either(first: float, second: float, shape: tuple[int, int]) -> np.ndarray:
    return np.random.default_rng(0).choice([first, second], shape)


def loss_rate(result: vsn.Result, errors: np.ndarray) -> float:
    """The fraction of the trials, each a row of errors in the headings, that lose a target."""
    poses = result.history[-1].poses + errors[..., None] * [0, 0, 1]
    return float((result.problem.evaluate_many(poses)[:, 0] < result.history[-1].scores[0]).mean())


def separation() -> None:
    problem = replace(office(12, ALL), separation=30)
    results = [vsn.optimize(problem, seed=seed, seconds=10) for seed in SEEDS[:3]]
    worst = min(map(checked, results))
    slowest = max(next((s.seconds for s in r.history if s.scores[2] >= 0.9), np.inf) for r in results)
    measured = f"{written(worst)}; 0.9 after {slowest:.1f} s"
    row(
        "office-12-radio at 30°, worst seed",
        "10 s",
        measured,
        "`zone_redundancy` 0.9",
        verdict(worst[2] >= 0.9),
    )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (short, aim, buildings, records, ties, separation)}
    if unknown := set(sys.argv[1:]) - set(parts):
        raise SystemExit(f"there is no part {unknown.pop()!r}; choose from {', '.join(parts)}")
    header("Problem", "Time", "Measured", "Target", "")
    for name in sys.argv[1:] or parts:
        parts[name]()
