"""Where cameras may be put: anywhere on the floor, on the walls, at fixed positions, or at listed sites."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ..engine import CompiledScene
from ..engine.annealing.moves import FIXED, SITES
from ..engine.structures import BOUNDARY, MOUNTABLE
from ..model import checks, limits
from ..model.arrays import Floats, Ints
from ..model.parts import PointLike

REDRAWS = 30  # how often a random position is drawn again before it is accepted as it is
_SPREAD = 4000  # positions that stand for a whole continuous mount


@dataclass(frozen=True, init=False, repr=False)
class Sites:
    """Candidate positions, among which a search chooses. Each site takes at most one camera.

    Choosing the best n of a list of positions is known as the maximal covering location problem [1]_. The
    search also chooses the headings.

    Parameters
    ----------
    points : iterable of (x, y)
        The positions, in the scene's unit. List a position twice to let it take two cameras. A position at
        which a camera is pinned takes no other.

    References
    ----------
    .. [1] Church, R. and ReVelle, C. (1974). The Maximal Covering Location Problem. Papers of the Regional
       Science Association 32, 101-118.

    Examples
    --------
    >>> import vsn_explore as vsn
    >>> hall = vsn.Scene([(0, 0), (20, 0), (20, 10), (0, 10)], targets=[(3, 5), (16, 5), (18, 5)])
    >>> poles = vsn.Sites([(2, 2), (10, 2), (17, 2)])
    >>> result = vsn.optimize(vsn.Problem(hall, [vsn.Sensor(90, 5)], mount=poles))
    >>> result.best.cameras[0].x, result.optimal
    (17.0, True)
    """

    points: tuple[checks.Point, ...]

    def __init__(self, points: Iterable[PointLike]) -> None:
        listed = checks.items("sites", points, limits.SITES)
        if not listed:
            raise ValueError("sites is empty; give at least one position (x, y)")
        checks.store(self, points=tuple(checks.point(f"sites[{i}]", point) for i, point in enumerate(listed)))

    def __repr__(self) -> str:
        return f"Sites({checks.shown(list(self.points))})"


class Mount(ABC):
    """The positions that a problem allows. Lengths are in the scene's unit.

    Attributes
    ----------
    name
        What the user calls it.
    is_fixed
        True if each camera has a position of its own, so that a search chooses only headings.
    allows_open_floor
        True if a camera may be anywhere away from the walls.
    segment_role
        The role of the segments onto which annealing moves a camera that has left the mount.
    """

    name: str
    is_fixed = False
    allows_open_floor = False
    segment_role: int

    @abstractmethod
    def nearest(self, points: Floats) -> Floats:
        """For points (..., sensors, 2), the nearest positions that those cameras may have."""

    @abstractmethod
    def random_positions(self, count: int, rng: np.random.Generator) -> Floats:
        """Shape (count, 2): positions that any camera may move to, uniform over the mount."""

    @abstractmethod
    def geometry(self) -> Sequence[shapely.Geometry] | None:
        """The allowed positions as Shapely geometries, or None if they are the whole floor."""

    def spread(self, rng: np.random.Generator) -> Floats:
        """Shape (m, 2): enough positions that any camera may move to, to stand for the whole mount."""
        return self.random_positions(_SPREAD, rng)

    def shared_out(self, points: Floats) -> Floats:
        """For allowed points (..., sensors, 2), move on the cameras whose place is taken by earlier ones."""
        return points


class Anywhere(Mount):
    name = "anywhere"
    allows_open_floor = True
    segment_role = BOUNDARY

    def __init__(self, scene: CompiledScene) -> None:
        self._scene = scene

    def nearest(self, points: Floats) -> Floats:
        return self._scene.snap(points, to_walls=False)

    def random_positions(self, count: int, rng: np.random.Generator) -> Floats:
        """This is rejection sampling. A point that keeps missing a very sparse floor is moved onto it."""
        positions, missed = np.empty((count, 2)), np.ones(count, bool)
        for _ in range(REDRAWS):
            drawn = self._scene.from_pixels(rng.random((missed.sum(), 2)) * self._scene.size)
            positions[missed] = on_floor = self.nearest(drawn)
            missed[missed] = (on_floor != drawn).any(axis=1)
            if not missed.any():
                break
        return positions

    def geometry(self) -> None:
        return None


class Walls(Mount):
    name = "walls"
    segment_role = MOUNTABLE

    def __init__(self, scene: CompiledScene) -> None:
        self._scene = scene
        self._starts, self._ends = scene.mountable_walls[:, :2], scene.mountable_walls[:, 2:]
        lengths = np.hypot(*(self._ends - self._starts).T).cumsum()
        # With all the walls laid end to end, these are the fractions of the way at which they meet.
        self._joints = np.concatenate([[0], lengths / lengths[-1]])

    def nearest(self, points: Floats) -> Floats:
        return self._scene.snap(points, to_walls=True)

    def random_positions(self, count: int, rng: np.random.Generator) -> Floats:
        return self.position_at(rng.random(count))

    def position_at(self, fractions: Floats) -> Floats:
        """The positions at fractions, from 0 to 1, of the way along all the walls laid end to end."""
        joints = self._joints
        wall = np.searchsorted(joints[:-1], fractions, side="right") - 1
        along = ((fractions - joints[wall]) / (joints[wall + 1] - joints[wall]))[..., None]
        return self._scene.from_pixels(self._starts[wall] + along * (self._ends[wall] - self._starts[wall]))

    def fraction_at(self, positions: Floats) -> Floats:
        """The inverse of `position_at`, for positions (..., 2) on the walls."""
        walls, points = np.array(self.geometry()), np.asarray(shapely.points(positions.reshape(-1, 2)))
        wall = shapely.STRtree(walls).nearest(points)
        along = shapely.line_locate_point(walls[wall], points, normalized=True)
        return (self._joints[wall] + along * np.diff(self._joints)[wall]).reshape(positions.shape[:-1])

    def geometry(self) -> Sequence[shapely.Geometry]:
        ends = self._scene.from_pixels(self._scene.mountable_walls.reshape(-1, 2, 2))
        return list(np.asarray(shapely.linestrings(ends)))


class Listed(Mount):
    """A mount whose positions come from a finite list."""

    positions: Floats


class Fixed(Listed):
    name = "fixed"
    is_fixed = True
    segment_role = FIXED

    def __init__(self, positions: Sequence[checks.Point]) -> None:
        self.positions = np.array(positions, float)

    def nearest(self, points: Floats) -> Floats:
        return np.broadcast_to(self.positions, points.shape).copy()

    def random_positions(self, count: int, rng: np.random.Generator) -> Floats:
        """There are none, because no camera may move."""
        return np.empty((0, 2))

    def geometry(self) -> Sequence[shapely.Geometry]:
        return list(np.asarray(shapely.points(self.positions)))


class AtSites(Listed):
    """The `positions` are those of the `Sites` that the pinned cameras leave free, in sorted order."""

    name = "sites"
    segment_role = SITES

    def __init__(self, sites: Sites, pinned: Floats, clearance: float) -> None:
        positions = np.array(sorted(sites.points))
        for position in pinned:
            positions = positions[np.hypot(*(positions - position).T) >= clearance]
        self.positions = positions
        self._tree = shapely.STRtree(np.asarray(shapely.points(positions)))

    def nearest(self, points: Floats) -> Floats:
        """The cameras of a deployment choose in turn, each among the sites that are still free."""
        deployments = points.reshape(-1, *np.atleast_2d(points).shape[-2:])
        chosen = self.site_of(deployments)
        for i in np.flatnonzero((np.diff(np.sort(chosen)) == 0).any(axis=1)):
            is_taken = np.zeros(len(self.positions), bool)
            for camera, point in enumerate(deployments[i]):
                if is_taken[chosen[i, camera]]:
                    distances = np.hypot(*(self.positions - point).T)
                    chosen[i, camera] = np.where(is_taken, np.inf, distances).argmin()
                is_taken[chosen[i, camera]] = True
        return self.positions[chosen].reshape(points.shape)

    def site_of(self, points: Floats) -> Ints:
        """For points (..., 2), the index in `positions` of the nearest site, whether or not it is free."""
        return self._tree.nearest(np.asarray(shapely.points(points.reshape(-1, 2)))).reshape(
            points.shape[:-1]
        )

    def random_positions(self, count: int, rng: np.random.Generator) -> Floats:
        return self.positions[rng.integers(len(self.positions), size=count)]

    def geometry(self) -> Sequence[shapely.Geometry]:
        return list(self._tree.geometries)

    def spread(self, rng: np.random.Generator) -> Floats:
        return self.positions

    def shared_out(self, points: Floats) -> Floats:
        return self.nearest(points)

    def pairs_within(self, distance: float) -> Ints:
        """Shape (pairs, 2): the indices i < j of the sites that are less than that distance apart."""
        first, second = self._tree.query(self._tree.geometries, "dwithin", distance)
        is_near = np.hypot(*(self.positions[first] - self.positions[second]).T) < distance
        return np.column_stack([first, second])[is_near & (first < second)]


_BY_NAME: dict[str, type[Anywhere | Walls]] = {"anywhere": Anywhere, "walls": Walls}
MOUNTS = tuple(_BY_NAME)


def mount_for(
    scene: CompiledScene, mount: str | Sites | Sequence[checks.Point], pinned: Floats, spacing: float
) -> Mount:
    """The mount that a problem's checked `mount` stands for, given the pinned cameras' positions (n, 2)."""
    if isinstance(mount, Sites):
        return AtSites(mount, pinned, max(spacing, scene.tolerance * scene.pixel))
    return _BY_NAME[mount](scene) if isinstance(mount, str) else Fixed(mount)
