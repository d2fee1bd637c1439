"""Lesson 7: testing published figures."""

from typing import Any

import numpy as np

from ...model import Sensor
from ...search import Problem
from ...search.loop import optimize_in_full
from .judging import Case, check_cases, percent, require

__all__ = ["can_coexist", "easier_field", "share_in_range"]


def can_coexist(function: Any) -> str:
    least = "Each target that counts for f3 adds at least 2 to the sum in f4."
    cases = [
        Case((0.5, 1.2), True, "Half of the targets, with 2.4 views on average, give this."),
        Case((0.35, 0.5), False, least),
        Case((1.0, 1.9), False, least),
        Case((0.75, 1.5), True, "That is what exactly two views of each give."),
        Case((0.1, 3.0), True, "A few targets can have very many views."),
        Case((0.0, 0.0), True, "No target is seen twice."),
        Case((0.0, 0.5), False, "If no target is seen twice, nothing adds to f4."),
    ]
    check_cases(function, cases)
    return "This needs no simulation, and holds for every field."


def share_in_range(function: Any) -> str:
    targets = np.array([(0.0, 0), (10, 0), (20, 0), (30, 0)])
    mistakes = {2.0: "That is a count. Divide by the number of targets."}
    cases = [
        Case(
            (targets, np.array([(5.0, 0)]), 6),
            0.5,
            "Count the targets near enough to a camera position.",
            mistakes,
        ),
        Case((targets, np.array([(0.0, 1), (30, 1)]), 2), 0.5, "One position in range is enough."),
        Case((targets, np.array([(0.0, 1), (1, 0), (0, -1)]), 2), 0.25, "Count each target only once."),
        Case((targets, np.array([(4.0, 4)]), 5), 0, "Use the distance along a straight line."),
        Case((targets, np.array([(3.0, 4)]), 5), 0.25, "A target at exactly the range is seen."),
    ]
    check_cases(function, cases)
    return "No method, however clever, can aim at a target that is out of range."


def easier_field(answer: Any) -> str:
    require(isinstance(answer, Problem), "Give a vsn.Problem.")
    scene = answer.scene
    require(scene.bounds == (0, 0, 500, 500), "Keep the field of 500 x 500.")
    require(
        answer.sensors == (Sensor(60, 70),) * 40 and not answer.pinned,
        "Keep the 40 sensors, with fov 60 and range 70.",
    )
    require(
        not isinstance(answer.mount, str), "The cameras may only be aimed: give their positions as mount."
    )
    require(len(scene.targets) == len(set(scene.targets)) == 50, "There must be 50 targets, all apart.")
    aiming = Problem(scene, answer.sensors, mount=answer.mount, objectives=["target_coverage"])
    most = optimize_in_full(aiming, "exact").best.target_coverage or 0
    require(most >= 0.95, f"The optimum there is {percent(most)}. Which targets can no camera reach?")
    return f"The optimum there is {percent(most)}, so such a field could give the published figure."
