"""Simulated annealing with the Metropolis rule, one camera at a time.

A camera is taken out of the deployment, moved several times, and put back in the last pose that was accepted.
A move that raises the weighted sum of the scores is always accepted. One that lowers it by d is accepted with
probability exp(-d), which lets the search leave a local optimum. The weights contain 1 / temperature, and
`search/annealing/schedule.py` chooses them.

While the camera is out, the counts are those of the other cameras. So a move costs one visibility polygon,
one line of sight to each target in its field of view, and at most one link test to each other camera.
The metrics after a loss cost more, because they look at every camera again.
"""

import math
from typing import NamedTuple

from ...model.arrays import Floats, Ints
from ..jit import by_reference, helper, kernel
from ..structures import Grid, Scratch
from ..visibility.pose import resolve_pose
from .archive import Archive, offer
from .moves import ACCEPTANCE, MoveSpace, propose
from .network import find_links, remove_links
from .pixels import counts_pixels, update_pixels
from .requirements import update_requirements
from .scores import (
    COMPONENTS_AFTER_LOSS,
    is_objective,
    score_network,
    score_pixels,
    score_requirements,
    score_targets,
)
from .state import Deployment, Network, PixelCounts, Requirements, TargetCounts
from .targets import find_visible_targets, update_targets


@by_reference
class Objectives(NamedTuple):
    """The objectives in lexicographic order, and their scores as `scores.py` lays them out."""

    columns: Ints
    ceilings: Floats  # for each objective, the score above which more is no better
    current: Floats  # the scores of the accepted state
    proposed: Floats  # the scores after the move that is being tried


@helper
def _breaks_spacing(coordinates: Floats, camera: int, spacing: float) -> bool:
    if spacing == 0:
        return False
    for other in range(len(coordinates)):
        dx, dy = (
            coordinates[other, 0] - coordinates[camera, 0],
            coordinates[other, 1] - coordinates[camera, 1],
        )
        if other != camera and dx * dx + dy * dy < spacing * spacing:
            return True
    return False


@helper
def _apply_ceilings(objectives: Objectives) -> None:
    for i, column in enumerate(objectives.columns):
        for row in range(2):
            objectives.proposed[row, column] = min(objectives.proposed[row, column], objectives.ceilings[i])


@helper
def _metropolis(objectives: Objectives, weights: Floats, draw: float) -> bool:
    """Decide on a move with a uniform random draw. If it is accepted, its scores become the current ones."""
    current, proposed, gain = objectives.current, objectives.proposed, 0.0
    for column in objectives.columns:
        for row in range(2):
            gain += weights[row, column] * (proposed[row, column] - current[row, column])
    if gain < 0 and draw > math.exp(gain):
        return False
    for column in objectives.columns:
        for row in range(2):
            current[row, column] = proposed[row, column]
    return True


@kernel
def anneal(
    grid: Grid, scratch: Scratch, space: MoveSpace, deployment: Deployment, pixels: PixelCounts | None,
    targets: TargetCounts | None, network: Network | None, requirements: Requirements | None,
    objectives: Objectives, archive: Archive, front: Floats, cameras: Ints, draws: Floats,
    jump_probability: float, weights: Floats,
) -> None:  # fmt: skip
    """Move each of the cameras in turn. `draws` (cameras, moves, DRAWS) holds the random numbers.

    `cameras` may also name the first camera that is not present yet, which then joins the deployment.
    Counts that no objective needs are either empty or None. For None, numba leaves out their code, which
    makes a version of the kernel that is quicker to compile but serves fewer problems.
    """
    totals, coordinates, scores = deployment.totals[0], deployment.coordinates, objectives.proposed
    moves, dominator = draws.shape[1], 0
    for turn in range(len(cameras)):
        camera = cameras[turn]
        sensor, pose = deployment.sensors[camera], deployment.poses[camera]
        accepted = coordinates[camera, 0], coordinates[camera, 1], coordinates[camera, 2]
        if camera < totals.present:
            if targets is not None:
                update_targets(targets, camera, -1)
            if pixels is not None and counts_pixels(pixels):
                update_pixels(grid, scratch, pixels, deployment, camera, -1)
        totals.present = max(totals.present, camera + 1)
        is_complete = totals.present == len(coordinates)
        is_scored = moves > 0 or is_complete
        if network is not None and len(network.linked) and is_scored:
            remove_links(network, deployment, camera)

        # Step -1 scores the pose that the camera has, and the last step restores the accepted pose.
        for step in range(-1 if is_scored else 0, moves + 1):
            is_move, is_last, tried = 0 <= step < moves, step == moves, accepted
            if is_move:
                tried = propose(
                    grid, space, deployment, camera, accepted, jump_probability, draws[turn, step]
                )
            coordinates[camera, 0], coordinates[camera, 1], coordinates[camera, 2] = tried
            is_valid = resolve_pose(grid, sensor, tried[0], tried[1], tried[2], pose) and not pose.blind
            if is_move and (not is_valid or _breaks_spacing(coordinates, camera, space.spacing)):
                continue
            if targets is not None:
                find_visible_targets(grid, scratch, targets, sensor, pose, camera)
            if requirements is not None:
                update_requirements(grid, scratch, requirements, deployment, camera)
            if network is not None and len(network.linked):
                needs_all_links = is_last or is_objective(totals, COMPONENTS_AFTER_LOSS)
                components = find_links(grid, scratch, network, deployment, camera, needs_all_links)
                score_network(network, deployment, camera, components, scores)
            if is_last:
                break
            if targets is not None and len(targets.targets):
                score_targets(targets, totals, camera, scores)
            if pixels is not None and counts_pixels(pixels):
                score_pixels(grid, scratch, pixels, deployment, camera, scores)
            if requirements is not None:
                score_requirements(requirements, scores)
            _apply_ceilings(objectives)
            if is_complete:
                dominator = offer(archive, scores, objectives.columns, coordinates, front, dominator)
            draw = draws[turn, step, ACCEPTANCE] if is_move else -1.0  # a negative draw always accepts
            if _metropolis(objectives, weights, draw):
                accepted = tried[0], tried[1], tried[2] % 360

        if targets is not None:
            update_targets(targets, camera, 1)
        if pixels is not None and counts_pixels(pixels):
            update_pixels(grid, scratch, pixels, deployment, camera, 1)
