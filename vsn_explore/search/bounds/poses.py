"""The first cells of the branch and bound, which together hold every pose that a mount allows.

A camera on an opaque wall sees only the side that it faces, so each side is a cell of its own. Walls are cut
wherever they meet another segment. Each such point has one cell for each angle between its walls, since a
camera at a corner or at a wall's end can see more than a half-plane.

A camera on a wall sees no more than one that is a hair in front of it. So on the open floor, one box holds
every pose. The exception is the edge of a floor that is not enclosed, where a camera may face outwards.
"""

import numpy as np
import shapely

from ...engine import compile_scene
from ...engine.bounds.cells import CELL
from ...engine.structures import BOUNDARY, OPAQUE, Records
from ...model import Scene, Sensor
from ...model.arrays import Floats, Ints
from ...model.caching import cached_per_object
from ..mount import Anywhere, Listed, Mount, Walls

_TURN = 2 * np.pi
_NARROWEST = 1e-9  # a smaller angle between two walls is rounding


def cells_of(scene: Scene, mount: Mount) -> Records:
    """Cells for a mount. For listed positions, the `group` of a cell is the index of its position."""
    if isinstance(mount, Listed):
        return _cells_at(scene, compile_scene(scene).to_pixels(mount.positions))
    assert isinstance(mount, Walls | Anywhere)
    return _cells_on_walls(scene) if isinstance(mount, Walls) else _cells_on_floor(scene)


def for_sensor(cells: Records, sensor: Sensor, index: int) -> Records:
    """A copy of the cells for one sensor. An all-round camera needs only one heading in each."""
    cells = cells.copy()
    cells["sensor"] = index
    if sensor.fov == 360:
        cells["low"] = cells["high"] = cells["heading"]
    return cells


@cached_per_object
def _cells_on_walls(scene: Scene) -> Records:
    return _cells_along(scene, compile_scene(scene).mountable_walls)


@cached_per_object
def _cells_on_floor(scene: Scene) -> Records:
    compiled = compile_scene(scene)
    box = new_cells(np.array([[(0, 0), (1, 0), (1, 1), (0, 1)]]) * compiled.size)
    if scene.enclosed or not len(_segments(scene, OPAQUE)):
        return box
    return np.concatenate([box, _cells_along(scene, _segments(scene, BOUNDARY).reshape(-1, 4))], dtype=CELL)


def _segments(scene: Scene, roles: int) -> Floats:
    """Shape (segments, 2, 2): the ends of the segments that have any of the roles."""
    segments = compile_scene(scene).grid.segments
    segments = segments[segments["roles"] & roles != 0]
    return np.column_stack([segments[name] for name in ("ax", "ay", "bx", "by")]).reshape(-1, 2, 2)


def new_cells(corners: Floats, first: Floats | None = None, last: Floats | None = None) -> Records:
    """Cells from corners (cells, corners, 2), with the directions between which walls confine them."""
    cells, count = np.zeros(len(corners), CELL), corners.shape[1]
    cells["x"][:, :count], cells["y"][:, :count], cells["corners"] = corners[..., 0], corners[..., 1], count
    cells["first"], cells["last"] = (-np.inf, np.inf) if first is None else (first, last)
    cells["low"], cells["high"] = (0, _TURN) if first is None else (first, last)
    cells["heading"] = (cells["low"] + cells["high"]) / 2
    cells["price"] = cells["step"] = np.inf
    return cells


def _touching(shapes: Floats, segments: Floats, distance: float) -> Ints:
    """Shape (2, pairs): each point (n, 2) or segment (n, 2, 2) with each segment within the distance."""
    geometries = shapely.points(shapes) if shapes.ndim == 2 else shapely.linestrings(shapes)
    tree = shapely.STRtree(np.asarray(shapely.linestrings(segments)))
    return tree.query(np.asarray(geometries), "dwithin", distance)


def _projected(points: Floats, segments: Floats) -> tuple[Floats, Floats]:
    """For each point, how far along its segment the nearest point is (0 to 1), and the distance to that."""
    vectors, offsets = segments[:, 1] - segments[:, 0], points - segments[:, 0]
    along = ((offsets * vectors).sum(axis=1) / (vectors * vectors).sum(axis=1)).clip(0, 1)
    return along, np.hypot(*(offsets - along[:, None] * vectors).T)


def _cut_at_junctions(scene: Scene, walls: Floats) -> tuple[Floats, Floats]:
    """The stretches (n, 2, 2) into which the scene's segments cut the walls, and their ends (m, 2)."""
    tolerance, others = compile_scene(scene).tolerance, _segments(scene, -1)
    wall, other = _touching(walls, others, 2 * tolerance)
    cuts = [(np.arange(len(walls)), np.full(len(walls), end)) for end in (0.0, 1.0)]
    own, met = walls[wall], others[other]
    for end in range(2):
        along, distance = _projected(met[:, end], own)
        cuts.append((wall[distance <= 2 * tolerance], along[distance <= 2 * tolerance]))
    normals = (met[:, 1] - met[:, 0]) @ np.array([[0, 1], [-1, 0]])
    start, finish = (((own[:, end] - met[:, 0]) * normals).sum(axis=1) for end in range(2))
    crosses = start * finish < 0
    cuts.append((wall[crosses], start[crosses] / (start - finish)[crosses]))

    wall, along = map(np.concatenate, zip(*cuts, strict=True))
    order = np.lexsort([along, wall])
    wall, along = wall[order], along[order, None]
    points = (1 - along) * walls[wall, 0] + along * walls[wall, 1]
    is_stretch = (np.diff(wall) == 0) & (np.hypot(*np.diff(points, axis=0).T) > tolerance)
    return np.stack([points[:-1], points[1:]], axis=1)[is_stretch], np.unique(points, axis=0)


def _cells_along(scene: Scene, walls: Floats) -> Records:
    """Cells for every position on some walls, which are rows of (ax, ay, bx, by)."""
    tolerance, opaque = compile_scene(scene).tolerance, _segments(scene, OPAQUE)
    stretches, junctions = _cut_at_junctions(scene, walls.reshape(-1, 2, 2))
    stretch, wall = _touching(stretches.mean(axis=1), opaque, tolerance)
    distances = [_projected(stretches[stretch, end], opaque[wall])[1] for end in range(2)]
    is_along = np.maximum(*distances) <= tolerance
    stretch, first = np.unique(stretch[is_along], return_index=True)
    direction = np.arctan2(*np.diff(opaque[wall[is_along][first]], axis=1)[:, 0, ::-1].T)
    sides = [new_cells(stretches[stretch], direction + turn, direction + turn + np.pi) for turn in (0, np.pi)]
    on_glass = new_cells(np.delete(stretches, stretch, axis=0))
    parts = [*(_without_blind(scene, side) for side in sides), on_glass, _cells_at(scene, junctions)]
    cells = np.concatenate(parts, dtype=CELL)
    cells["group"] = 0
    return cells


def _cells_at(scene: Scene, positions: Floats) -> Records:
    """One cell for each angle between the opaque walls through a position, or one if there are none."""
    tolerance, opaque = compile_scene(scene).tolerance, _segments(scene, OPAQUE)
    position, wall = _touching(positions, opaque, tolerance)
    arms, position = (opaque[wall] - positions[position, None]).reshape(-1, 2), np.repeat(position, 2)
    is_arm = np.hypot(*arms.T) > tolerance
    first, position = np.arctan2(arms[is_arm, 1], arms[is_arm, 0]), position[is_arm]
    order = np.lexsort([first, position])
    first, position = first[order], position[order]
    is_final = np.diff(position, append=-1) != 0
    last = np.where(is_final, first[np.searchsorted(position, position)] + _TURN, np.roll(first, -1))

    confined = new_cells(positions[position, None], first, last)
    confined["group"] = position
    confined = confined[last - first > _NARROWEST]
    if all(obstacle.opaque for obstacle in scene.obstacles):  # or else only part of an angle may be blind
        confined = _without_blind(scene, confined)
    free = np.setdiff1d(np.arange(len(positions)), position)
    unconfined = new_cells(positions[free, None])
    unconfined["group"] = free
    return np.concatenate([confined, unconfined], dtype=CELL)


def middles(cells: Records) -> Floats:
    """Shape (cells, 2): the mean of each cell's corners."""
    is_corner = np.arange(cells["x"].shape[1]) < cells["corners"][:, None]
    return np.column_stack([(cells[axis] * is_corner).sum(axis=1) / cells["corners"] for axis in "xy"])


def _without_blind(scene: Scene, cells: Records) -> Records:
    """Leave out the cells that face into a solid or out of the building."""
    compiled = compile_scene(scene)
    positions = compiled.snap(compiled.from_pixels(middles(cells)), to_walls=False)
    poses = np.column_stack([positions, np.degrees(cells["heading"])])
    sensors = compiled.sensor_records([Sensor(360, 1)])
    return cells[~compiled.resolve_poses(sensors, poses[:, None])["blind"][:, 0]]
