"""Other ways to find what cameras cover. They share no code with the engine."""

import math

import numba
import numpy as np
import shapely
from scipy.optimize import LinearConstraint, milp

import vsn_explore as vsn


def free_floor(scene: vsn.Scene) -> shapely.Geometry:
    return shapely.difference(
        scene.floor, shapely.union_all([shapely.Polygon(), *(o.polygon for o in scene.obstacles)])
    )


def segments(scene: vsn.Scene) -> np.ndarray:
    """Shape (n, 2, 2): the walls, and the edges of the floor and its obstacles."""
    rings = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(free_floor(scene))))
    walls = np.reshape([(wall.a, wall.b) for wall in scene.walls], (-1, 2, 2))
    return np.concatenate([walls, *(np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings)])


class WithShapely:
    """A sector of 32 chords minus the walls' shadows, for each camera; then the union's area."""

    def __init__(self, scene: vsn.Scene, sensor: vsn.Sensor) -> None:
        self.floor, self.sensor, self.walls = free_floor(scene), sensor, segments(scene)
        self.tree = shapely.STRtree(shapely.linestrings(self.walls))

    def area_coverage(self, poses: np.ndarray) -> float:
        return shapely.union_all([self._view(pose[:2], pose[2]) for pose in poses]).area / self.floor.area

    def _view(self, place: np.ndarray, heading: float) -> shapely.Geometry:
        reach = self.sensor.range
        angles = np.radians(heading + np.linspace(-0.5, 0.5, 33) * self.sensor.fov)
        sector = shapely.Polygon(
            [place, *(place + reach * np.column_stack([np.cos(angles), np.sin(angles)]))]
        )
        walls = self.walls[self.tree.query(sector, predicate="intersects")]
        a, b = (
            (end - place) / np.linalg.norm(end - place, axis=1)[:, None] for end in walls.transpose(1, 0, 2)
        )
        middle = (a + b) / np.linalg.norm(a + b, axis=1)[:, None]
        far = place + 10 * reach * np.stack([b, middle, a], axis=1)
        shadows = shapely.polygons(np.concatenate([walls, far], axis=1))
        return sector - shapely.union_all([shapely.Polygon(), *shadows])


class PerPixel:
    """A ray from each camera to each pixel, tested against each wall."""

    def __init__(self, scene: vsn.Scene, sensor: vsn.Sensor) -> None:
        left, bottom, right, top = scene.bounds
        steps = (
            np.arange(low + scene.pixel / 2, high, scene.pixel)
            for low, high in [(left, right), (bottom, top)]
        )
        centres = np.stack(np.meshgrid(*steps), axis=2).reshape(-1, 2)
        self.centres = centres[shapely.intersects_xy(free_floor(scene), centres)]
        self.sensor, self.walls, self.hair = sensor, segments(scene), 1e-7 * scene.pixel

    def views(self, poses: np.ndarray, enough: int) -> np.ndarray:
        """For each pixel, how many cameras see it, counted no further than is enough."""
        facing = np.column_stack([np.cos(np.radians(poses[:, 2])), np.sin(np.radians(poses[:, 2]))])
        cos = math.cos(math.radians(self.sensor.fov / 2))
        return _views(
            self.centres,
            self.walls,
            poses[:, :2] + self.hair * facing,
            facing,
            self.sensor.range,
            cos,
            enough,
        )

    def area_coverage(self, poses: np.ndarray) -> float:
        return float(self.views(poses, 1).mean())


@numba.njit
def _views(
    centres: np.ndarray, walls: np.ndarray, places: np.ndarray, facing: np.ndarray, reach: float, cos: float,
    enough: int,
) -> np.ndarray:  # fmt: skip
    views = np.zeros(len(centres), np.int8)
    for p in range(len(centres)):
        for c in range(len(places)):
            x, y = places[c, 0], places[c, 1]
            dx, dy = centres[p, 0] - x, centres[p, 1] - y
            squared = dx * dx + dy * dy
            if squared > reach * reach or dx * facing[c, 0] + dy * facing[c, 1] < cos * math.sqrt(squared):
                continue
            for w in range(len(walls)):
                ax, ay, bx, by = (
                    walls[w, 0, 0] - x,
                    walls[w, 0, 1] - y,
                    walls[w, 1, 0] - x,
                    walls[w, 1, 1] - y,
                )
                is_between = (dx * ay - dy * ax) * (dx * by - dy * bx) <= 0
                if is_between and (ax * by - ay * bx) * ((ax - dx) * (by - dy) - (ay - dy) * (bx - dx)) < 0:
                    break
            else:
                views[p] += 1
                if views[p] == enough:
                    break
    return views


def lattice_optimum(targets: np.ndarray, sensor: vsn.Sensor, cameras: int, side: int) -> tuple[int, ...]:
    """The best for cameras on the whole numbers of an open square, by brute force and an integer program.

    Returns the targets seen, those seen twice, and the views of the latter, in lexicographic order. There
    may be at most 63 targets, and the field of view may be at most 60 degrees.
    """
    points, steps = targets @ [1, 1j], np.arange(-int(sensor.range), int(sensor.range) + 1)
    offsets = (steps + 1j * steps[:, None]).ravel()
    offsets, sets = offsets[abs(offsets) <= sensor.range], set()
    for anchor in points:  # on the right edge of the view
        at = anchor + offsets
        at = at[(at.real >= 0) & (at.real <= side) & (at.imag >= 0) & (at.imag <= side), None]
        near = np.flatnonzero(abs(points - anchor) <= sensor.range)
        vectors = points[near] - at
        angles = (np.degrees(np.angle(vectors) - np.angle(anchor - at)) + 1e-9) % 360
        is_seen = (abs(vectors) <= sensor.range) & ((angles <= sensor.fov + 2e-9) | (vectors == 0))
        sets.update(np.unique(is_seen @ (1 << near)).tolist())
    sees = (np.array(sorted(sets)) >> np.arange(len(points))[:, None]) & 1

    # The variables are the uses of each set and, for each target: seen, seen twice, and its views if so.
    one, none = np.eye(len(points)), np.zeros((len(points), len(points)))
    rows = np.block([
        [-sees, one, one, none], [0 * sees, -one, one, none],
        [-sees, none, none, one], [0 * sees, none, -cameras * one, one],
    ])  # fmt: skip
    kind = np.repeat(range(4), [len(sets), *[len(points)] * 3])
    constraints, best = [LinearConstraint(rows, ub=0), LinearConstraint(kind == 0, ub=cameras)], []
    for objective in (1, 2, 3):
        found = milp(
            -1.0 * (kind == objective), integrality=1, bounds=(0, np.array([cameras, 1, 1, cameras])[kind]),
            constraints=constraints, options={"mip_rel_gap": 0},
        )  # fmt: skip
        best.append(round(-found.fun))
        constraints.append(LinearConstraint(kind == objective, lb=best[-1]))
    return tuple(best)
