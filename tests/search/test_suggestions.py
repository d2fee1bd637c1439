"""The poses that are suggested to the annealing."""

import math

import numpy as np
import pytest

import vsn_explore as vsn
from vsn_explore.search.annealing.suggestions import build_suggestions
from vsn_explore.search.milp.solver import outcome_of
from vsn_explore.search.run import Run

# Three rooms in a row, without doors. The last is the largest, and the first has a zone.
ROOMS = vsn.Scene(
    [(0, 0), (20, 0), (20, 5), (0, 5)],
    walls=[((5, 0), (5, 5)), ((10, 0), (10, 5))],
    zones=[[(2, 2), (3, 2), (3, 3), (2, 3)]],
)
SENSOR = vsn.Sensor(90, 20)
IN_FIRST_ROOM = np.array([(0, 0, 45), (0, 5, 315)], float)


def suggestions_for(problem):
    run = Run(problem, "memetic", 0, 100_000, math.inf, None)
    run.score(IN_FIRST_ROOM[None])
    return outcome_of(build_suggestions(run, 1))


def rooms_suggested(problem, worth):
    """The rooms that the suggestions for the first camera look into."""
    suggestions = suggestions_for(problem)
    suggestions.renew(IN_FIRST_ROOM, np.array(worth, float))
    x, _, heading = suggestions.poses[0].T
    return set(np.digitize(x + 0.01 * np.cos(np.radians(heading)), [5, 10]).tolist())


@pytest.mark.parametrize(("pinned", "room"), [([], 2), ([vsn.Camera(20, 0, 135, SENSOR)], 1)])
def test_a_spare_camera_is_sent_to_the_largest_room_that_is_unseen(pinned, room):
    problem = vsn.Problem(ROOMS, [SENSOR] * 2, mount="walls", objectives=["area_coverage"], pinned=pinned)
    assert rooms_suggested(problem, [100]) == {room}


@pytest.mark.parametrize(("objective", "room"), [("zone_coverage", 2), ("zone_redundancy", 0)])
def test_a_camera_stays_with_a_zone_only_if_the_zone_needs_its_view(objective, room):
    problem = vsn.Problem(ROOMS, [SENSOR] * 2, mount="walls", objectives=[objective, "area_coverage"])
    assert rooms_suggested(problem, [100, 25]) == {room}


def test_the_candidates_are_charged_to_the_budget_and_keep_to_their_part_of_it():
    run = Run(vsn.Problem(ROOMS, [SENSOR] * 2), "memetic", 0, 10_000, math.inf, None)
    run.score(IN_FIRST_ROOM[None])
    outcome_of(build_suggestions(run, 0.05))
    assert 500 < run.evaluations <= 600


def test_a_remembered_pose_is_suggested_once_and_only_for_its_own_kind_of_sensor():
    problem = vsn.Problem(ROOMS, [SENSOR, vsn.Sensor(91, 20)], mount="walls", objectives=["area_coverage"])
    suggestions = suggestions_for(problem)
    # From beside a corner, each of these sees all but a sliver of the largest room. No candidate is there.
    older, newer, other = (10.0001, 0, 45), (10.0002, 0, 45), (19.9999, 0, 135)
    for pose in (older, newer):
        suggestions.remember(np.array([pose, other]))
    suggested = set()
    for _ in range(50):
        suggestions._run.evaluations += 1000
        suggestions.renew(IN_FIRST_ROOM, np.array([100.0]))
        suggested |= set(map(tuple, suggestions.poses[0].tolist()))
    assert suggested & {older, newer, other} == {newer}
