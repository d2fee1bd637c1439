"""The coverage matrix: which of finitely many candidate poses sees which of finitely many points.

The points are the targets, and samples of the floor and of the zones. Of the poses that see the same points,
only the first is kept. For targets alone, a pose that sees a subset of what another sees is dropped too.
Building the matrix costs one test of sight for each pair of a pose and a point.
"""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...engine import CompiledScene
from ...metrics.samples import sample_points
from ...metrics.scoring import poses_of
from ...model import Sensor
from ...model.arrays import Floats, Ints
from .. import candidates
from ..compiled_problem import CompiledProblem, compile_problem
from ..mount import AtSites, Fixed, Listed, Mount
from ..problem import Problem
from ..run import Run
from .extreme_poses import count_crossings, extreme_poses

_LATTICE_WORK = 15_000_000  # positions times targets, where positions are free
_CROSSINGS_PER_POSITION = 10  # that cost about as much as one position of the lattice
_MARGINS = 0.02, 0.0  # of the extreme poses: where a set of targets leaves some room, the first pose has it
_MAX_SETS = 20_000  # different sets of points seen, for one group of cameras
_MAX_ARC_ENTRIES = 2_000_000  # estimated, in the constraints of `separation.py`
_POSES, _FLOOR_POINTS, _ZONE_POINTS = 1500, 800, 40

_PoseBySet = dict[bytes, tuple[Floats, Ints]]  # a pose and what it sees, keyed by the latter


class Rows(NamedTuple):
    """The rows of the matrix that stand for each thing to watch. They are empty if no objective needs it."""

    targets: range
    floor: range
    zones: list[range]
    # For each zone, its rows and the views that they need. A zone with a density has rows of its own here.
    requirements: list[tuple[range, int]]


class Geometry(NamedTuple):
    """What the angles between views follow from, in the scene's unit."""

    separation: float
    points: Floats
    pinned_poses: Floats
    pinned_sees: Ints  # (pinned cameras, points)
    tolerance: float


@dataclass(frozen=True)
class CoverageMatrix:
    """Interchangeable cameras form a group, and each camera takes one of its group's poses."""

    groups: list[list[int]]
    poses: Floats  # (poses, 3)
    group_of: Ints  # for each pose
    sees: Any  # a sparse array (points, poses)
    pinned_views: Ints  # for each point, how many pinned cameras see it
    rows: Rows
    is_complete: bool  # nothing was left out, so its optimum is the problem's
    exclusive: Any = None  # with sites, a sparse array: of the poses in one row, at most one may be used
    geometry: Geometry | None = None  # if an objective depends on a separation

    def deployment(self, uses: Ints) -> Floats:
        """Poses (sensors, 3), from the number of cameras that take each candidate pose."""
        poses = np.empty((sum(map(len, self.groups)), 3))
        poses[np.concatenate(self.groups)] = np.repeat(self.poses, uses, axis=0)
        return poses


def build_coverage_matrix(run: Run, fraction: float) -> Generator[None, None, CoverageMatrix]:
    """Use this with `yield from`. The finest poses are left out after that fraction of the seconds."""
    from scipy import sparse

    problem, groups, mount = run.problem, run.compiled.interchangeable, run.compiled.mount
    is_listed = isinstance(mount, Listed)
    points, densities, rows = _points(run.compiled)
    pinned_views, geometry = pinned_coverage(problem, points, densities)
    only_targets = run.compiled.needs == {"targets"}
    poses, sees, is_complete = [], [], is_listed and only_targets
    places = _places(mount, groups)
    for done, (group, position) in enumerate(places):
        sensor = problem.sensors[groups[group][0]]
        found: _PoseBySet = {}
        deadline = run.max_seconds * fraction * (1 if is_listed else (done + 1) / len(groups))
        for batch in _candidate_poses(run, sensor, position, len(places), len(points)):
            if found and (run.seconds > deadline or len(found) > _MAX_SETS):
                is_complete = False
                break
            _add_new_sets(found, batch, detailed_coverage(problem, sensor, batch, points, densities))
            yield
        own_poses, own_sees = (np.array(column) for column in zip(*found.values(), strict=True))
        if only_targets:
            kept = yield from _maximal_sets(own_sees)
            own_poses, own_sees = own_poses[kept], own_sees[kept]
            if not is_listed:
                own_poses = _centred(problem, sensor, own_poses, own_sees)
        poses.append(own_poses)
        sees.append(sparse.csr_array(own_sees))

    place_of = np.repeat(np.arange(len(places)), [len(part) for part in poses])
    return CoverageMatrix(
        groups=groups,
        poses=np.concatenate(poses),
        group_of=np.array([group for group, _ in places])[place_of],
        sees=sparse.vstack(sees).T.tocsr().astype(float),
        pinned_views=pinned_views,
        geometry=geometry,
        rows=rows,
        is_complete=is_complete,
        exclusive=_exclusive(mount, place_of, problem.spacing) if isinstance(mount, AtSites) else None,
    )


def detailed_coverage(
    problem: Problem, sensor: Sensor, poses: Floats, points: Floats, densities: Floats
) -> Ints:
    """Shape (poses, points): 1 where that pose sees that point with the density that it needs, if any."""
    sees, scene = candidates.coverage_rows(problem, sensor, poses, points), compile_problem(problem).scene
    if (needy := np.flatnonzero(densities)).size:
        distances = np.hypot(*(points[needy] - scene.to_pixels(poses[:, None, :2])).T).T
        sees[:, needy] *= (
            distances <= scene.sensor_records([sensor])["detail"] / densities[needy] + scene.tolerance
        )
    return sees


def pinned_coverage(problem: Problem, points: Floats, densities: Floats) -> tuple[Ints, Geometry | None]:
    """The matrix's `pinned_views` and its `geometry`."""
    compiled, poses = compile_problem(problem), poses_of(problem.pinned)
    sees = np.zeros((len(poses), len(points)), np.int8)
    for i, camera in enumerate(problem.pinned):
        sees[i] = detailed_coverage(problem, camera.sensor, poses[[i]], points, densities)[0]
    tolerance = compiled.scene.tolerance * compiled.scene.pixel
    geometry = Geometry(compiled.separation, compiled.scene.from_pixels(points), poses, sees, tolerance)
    return sees.sum(axis=0), geometry if compiled.separation else None


def separation_refusal(problem: Problem) -> str | None:
    """Why a coverage matrix cannot stand for the problem's separation, or None if it can."""
    compiled = compile_problem(problem)
    if not compiled.separation:
        return None
    if not isinstance(compiled.mount, Listed):
        # Where positions are free, the matrix keeps only one of the poses that see the same points.
        return "it can model a separation only at fixed positions or sites"
    positions = compiled.scene.to_pixels(compiled.mount.positions)
    targets = compiled.scene.targets if "targets" in compiled.needs else np.empty((0, 2))
    points = len(targets) + (_FLOOR_POINTS if "zones" in compiled.needs else 0)
    if points * len(positions) * max(len(positions) * compiled.separation / 360, 1) > _MAX_ARC_ENTRIES:
        return "it cannot model a separation for so many positions and points"
    if (np.hypot(*(targets - positions[:, None]).T) <= compiled.scene.tolerance).any():
        # The direction of that view would depend on the heading.
        return "it cannot model a separation where a camera's position is on a target"
    return None


def _places(mount: Mount, groups: list[list[int]]) -> list[tuple[int, Floats | None]]:
    """Each group with each position that is listed for it, or with None if its positions are continuous."""
    if isinstance(mount, AtSites):
        return [(group, position) for group in range(len(groups)) for position in mount.positions]
    if isinstance(mount, Fixed):
        return list(enumerate(mount.positions))
    return [(group, None) for group in range(len(groups))]


def _exclusive(mount: AtSites, place_of: Ints, spacing: float) -> Any:
    """A row for the poses at each site, and one for those at each two sites that would break the spacing."""
    from scipy import sparse

    poses = np.arange(len(place_of))
    at_site = sparse.csr_array((np.ones(len(poses)), (place_of % len(mount.positions), poses)))
    first, second = mount.pairs_within(spacing).T
    return sparse.vstack([at_site, at_site[first] + at_site[second]]).tocsr()


def _points(compiled: CompiledProblem) -> tuple[Floats, Floats, Rows]:
    """The points, in pixels, that the objectives are judged at, and the density that each needs, or 0."""
    scene, nothing, zones = compiled.scene, np.empty((0, 2)), []
    targets = scene.targets if "targets" in compiled.needs else nothing
    floor = sample_points(scene.floor_runs(), _FLOOR_POINTS) if "floor" in compiled.needs else nothing
    if "zones" in compiled.needs:
        count = max(min(_ZONE_POINTS, _FLOOR_POINTS // len(scene.zone_pixels)), 4)
        zones = [sample_points(scene.zone_runs(i), count) for i in range(len(scene.zone_pixels))]
    return arranged_points(scene, targets, floor, zones)


def arranged_points(
    scene: CompiledScene, targets: Floats, floor: Floats, zones: list[Floats]
) -> tuple[Floats, Floats, Rows]:
    """Put the points into one array. Those of a zone with a density come twice: without it and with it."""
    with_density = np.flatnonzero(scene.zone_densities[: len(zones)]).tolist()
    parts = [targets, floor, *zones, *(zones[zone] for zone in with_density)]
    ends = np.cumsum([len(part) for part in parts]).tolist()
    target_rows, floor_rows, *rest = map(range, [0, *ends], ends)
    zone_rows, own_rows, densities = rest[: len(zones)], rest[: len(zones)], np.zeros(ends[-1])
    for zone, rows in zip(with_density, rest[len(zones) :], strict=True):
        own_rows[zone], densities[rows.start : rows.stop] = rows, scene.zone_densities[zone]
    requirements = [(rows, int(scene.zone_views[zone])) for zone, rows in enumerate(own_rows)]
    return np.concatenate(parts), densities, Rows(target_rows, floor_rows, zone_rows, requirements)


def _candidate_poses(
    run: Run, sensor: Sensor, position: Floats | None, places: int, points: int
) -> Iterator[Floats]:
    """Batches of poses for one of the places."""
    problem, only_targets = run.problem, run.compiled.needs == {"targets"}
    if position is not None:
        poses = candidates.critical_poses(problem, sensor, position)
        if not only_targets:
            count = min(max(_POSES // places, 12), 360)
            evenly = candidates.with_headings(position[None], np.arange(count) * 360 / count)
            poses = np.concatenate([evenly, poses])
    elif only_targets:
        yield from _poses_aimed_at_targets(run, sensor, points)
        return
    else:
        poses = run.rng.permutation(candidates.spread_poses(problem, sensor, _POSES, run.rng))
    yield from candidates.batches(poses, 4 * points)


def _poses_aimed_at_targets(run: Run, sensor: Sensor, targets: int) -> Iterator[Floats]:
    """The poses of a lattice come first, because few of them have a target at the limit of their range."""
    scene, count = run.compiled.scene, _LATTICE_WORK // (targets * len(run.compiled.interchangeable)) + 1
    has_extremes = (
        run.compiled.mount.allows_open_floor
        and sensor.shape == "sector"
        and count_crossings(scene, sensor) <= _CROSSINGS_PER_POSITION * count
    )
    # Extreme poses make a fine lattice needless, and among walls sight costs too much to test for one.
    is_coarse = has_extremes or len(scene.mountable_walls) > 0
    positions, along_walls = _positions(run, count // 20 + 1 if is_coarse else count)
    yield candidates.with_headings(positions[:1], np.zeros(1))  # for a camera with nothing to see
    in_range = min(math.pi * (sensor.range / scene.pixel) ** 2 / scene.floor_pixels, 1) * targets
    for batch in candidates.batches(positions, int(targets * max(in_range, 1))):
        yield candidates.edge_poses(run.problem, sensor, batch)
    yield from candidates.batches(along_walls, targets)
    for margin in _MARGINS if has_extremes else ():
        for poses in extreme_poses(scene, sensor, margin):
            yield from candidates.batches(poses, targets)


def _positions(run: Run, count: int) -> tuple[Floats, Floats]:
    """At most about `count` positions, a whole number of pixels apart, and the poses that face along a wall.

    The poses along a wall are needed because a camera that turns may reach the wall before a target reaches
    the edge of its view.
    """
    scene = run.compiled.scene
    length = candidates.wall_length(scene)
    on_walls, directions = candidates.wall_positions(scene, max(math.ceil(10 * length / count), 1))
    along_walls = candidates.with_headings(on_walls, directions[:, None] - [0.001, 180.001])
    on_walls = run.rng.permutation(on_walls)
    if not run.compiled.mount.allows_open_floor:
        return on_walls, along_walls
    lattice = candidates.floor_positions(scene, math.ceil(math.sqrt(scene.size.prod() / count)))
    targets, coarse = scene.snap(scene.from_pixels(scene.targets), to_walls=False), len(lattice) // 16
    return np.concatenate([lattice[:coarse], on_walls, targets, lattice[coarse:]]), along_walls


def _add_new_sets(found: _PoseBySet, poses: Floats, sees: Ints) -> None:
    """Keep the first pose that sees each set of points."""
    packed = np.packbits(sees, axis=1)
    packed = np.pad(packed, ((0, 0), (0, -packed.shape[1] % 8)))
    keys = packed.view(np.uint64 if packed.shape[1] == 8 else f"V{packed.shape[1]}").ravel()
    for i in np.sort(np.unique(keys, return_index=True)[1]).tolist():
        if (key := packed[i].tobytes()) not in found:
            found[key] = poses[i].copy(), sees[i].copy()


def _maximal_sets(sees: Ints) -> Generator[None, None, Ints]:
    """Of rows that are all different, the indices of those that are not a subset of another."""
    sizes, kept = sees.sum(axis=1), np.empty(0, int)
    for size in np.unique(sizes)[::-1]:
        larger = sees[kept].astype(np.float32).T
        for rows in candidates.batches(np.flatnonzero(sizes == size), len(kept)):
            largest_overlap = (sees[rows].astype(np.float32) @ larger).max(axis=1, initial=-1)
            kept = np.append(kept, rows[largest_overlap < size])
            yield
    return np.sort(kept)


def _centred(problem: Problem, sensor: Sensor, poses: Floats, sees: Ints) -> Floats:
    """Turn each pose to the middle of its targets, where that loses none, so that none is on the edge."""
    scene = compile_problem(problem).scene
    towards = candidates.direction(scene.from_pixels(scene.targets) - poses[:, None, :2])
    from_right = (towards - poses[:, 2:] + sensor.fov / 2 + 1e-6) % 360
    centred = poses.copy()
    centred[:, 2] = (poses[:, 2] - (sensor.fov - (from_right * sees).max(axis=1)) / 2) % 360
    is_same = (candidates.coverage_rows(problem, sensor, centred, scene.targets) == sees).all(axis=1)
    return np.where(is_same[:, None], centred, poses)
