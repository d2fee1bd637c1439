"""Simulated annealing, one camera at a time."""

import math
from typing import NamedTuple

from .eyes import stand
from .jit import helper, kernel
from .moves import LUCK, Pose, Room, propose
from .tables import Floats, Ints, Record
from .team import TRUE, Site, Team, judge, note_components, shift


class Finds(NamedTuple):
    """What the tries have turned up. Scores are the objectives' columns of a judgement, by priority."""

    columns: Ints
    judgements: Floats  # (2, 2, metrics): of the deployment as it is, and of a try
    # Row 0 is the best by priority. The other rows were not dominated when found, or are -inf.
    scores: Floats
    poses: Floats


@helper
def _copy(source: Floats, target: Floats) -> None:
    for i in range(source.shape[0]):
        for j in range(source.shape[1]):
            target[i, j] = source[i, j]


@helper
def _compare(finds: Finds, judgement: Floats, scores: Floats, row: int) -> tuple[bool, bool, bool]:
    """Whether a judgement is better on any objective, worse on any, and better by priority."""
    is_better = is_worse = is_first = False
    for i in range(len(finds.columns)):
        lead = judgement[TRUE, finds.columns[i]] - scores[row, i]
        is_first |= lead > 0 and not is_worse
        is_better, is_worse = is_better or lead > 0, is_worse or lead < 0
    return is_better, is_worse, is_first


@helper
def _keep(team: Team, finds: Finds, row: int, camera: int, pose: Pose) -> None:
    for i in range(len(finds.columns)):
        finds.scores[row, i] = finds.judgements[1, TRUE, finds.columns[i]]
    _copy(team.poses, finds.poses[row])
    finds.poses[row, camera, 0], finds.poses[row, camera, 1], finds.poses[row, camera, 2] = pose


@helper
def _note(team: Team, finds: Finds, front: Floats, rival: int, camera: int, pose: Pose) -> int:
    """Keep a try if it is the best yet, or may join the front. Returns the member of that which beat it."""
    judgement = finds.judgements[1]
    if _compare(finds, judgement, finds.scores, 0)[2]:
        _keep(team, finds, 0, camera, pose)
    for turn in range(len(front)):
        member = (rival + turn) % len(front)  # the one that beat the last try mostly beats this one too
        if not _compare(finds, judgement, front, member)[0]:
            return member
    free = 0
    for row in range(len(finds.scores) - 1, 0, -1):
        is_better, is_worse, _ = _compare(finds, judgement, finds.scores, row)
        if not is_better:
            return rival
        free = free if is_worse else row
    if free:
        _keep(team, finds, free, camera, pose)
    return rival


@helper
def _has_room(team: Team, room: Room, camera: int, eye: Record) -> bool:
    for other in range(len(team.eyes) if room.spacing else 0):
        x, y = team.poses[other, 0] - eye.x, team.poses[other, 1] - eye.y
        if other != camera and x * x + y * y < room.spacing * room.spacing:
            return False
    return True


@kernel
def anneal(
    site: Site, team: Team, room: Room, cameras: Ints, dice: Floats, leaps: float, weights: Floats, front: Floats,
    finds: Finds,
) -> None:  # fmt: skip
    """Give each of the cameras in turn its tries, with dice (cameras, tries, DICE).

    A try is taken if its judgement times the weights is higher, and otherwise with a chance that falls
    exponentially with the loss: large weights are a low temperature. The camera after the last that is
    present may be named too, and then joins them.
    """
    counts, now, tried, rival = team.counts[0], finds.judgements[0], finds.judgements[1], 0
    for turn in range(len(cameras)):
        camera = cameras[turn]
        lens, eye, poses = site.lenses[camera], team.eyes[camera], team.poses
        pose = kept = poses[camera, 0], poses[camera, 1], poses[camera, 2]
        if camera < counts.present:
            shift(site, team, camera, -1)
        else:
            counts.present += 1
            note_components(team)
        for attempt in range(-1, dice.shape[1]):  # the first is the pose that it has
            if attempt >= 0:
                pose = propose(site, team, room, camera, leaps, dice[turn, attempt])
            is_allowed = stand(site.grid, lens, pose[0], pose[1], pose[2], eye)
            if attempt >= 0 and not (is_allowed and not eye.blind and _has_room(team, room, camera, eye)):
                continue
            judge(site, team, camera, tried)
            if counts.present == len(poses):
                rival = _note(team, finds, front, rival, camera, pose)
            gain = 0.0
            for column in finds.columns:
                for row in range(2):
                    gain += weights[row, column] * (tried[row, column] - now[row, column])
            if attempt < 0 or gain >= 0 or dice[turn, attempt, LUCK] < math.exp(gain):
                kept = pose[0], pose[1], pose[2] % 360
                poses[camera, 0], poses[camera, 1], poses[camera, 2] = kept
                _copy(tried, now)
        stand(site.grid, lens, kept[0], kept[1], kept[2], eye)
        shift(site, team, camera, 1)
