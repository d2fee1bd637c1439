"""List every segment of a scene once, with its roles."""

from collections.abc import Callable

import numpy as np
import shapely

from ..model import Scene
from ..model.parts import Region, edges, merged
from .tables import BACKED, BARRIER, MOUNT, OPAQUE, RADIOS_OWN, RIM, SEGMENT, SOLID, Floats, Records


def build_segments(scene: Scene, free: Region, to_pixels: Callable[[Floats], Floats], tolerance: float) -> Records:
    """`free` is the floor without its obstacles, in pixels."""
    floor = shapely.transform(scene.floor, to_pixels)
    outer = merged([shapely.Polygon(part.exterior) for part in shapely.get_parts(floor)])
    solids = merged([outer - floor, *(shapely.transform(solid, to_pixels) for solid in scene.obstacles)])
    rim, solid_edges = edges(free), edges(solids)[:, [2, 3, 0, 1]]

    walls = to_pixels(np.array([(wall.a, wall.b) for wall in scene.walls]).reshape(-1, 2)).reshape(-1, 4)
    wall_roles = np.array([BARRIER | OPAQUE * wall.opaque for wall in scene.walls], int)
    attenuations = [RADIOS_OWN if wall.attenuation is None else wall.attenuation for wall in scene.walls]
    mountable = np.array([wall.mountable for wall in scene.walls], bool)

    groups = [
        _group(walls, wall_roles, np.array(attenuations)),
        _group(_on_floor(walls[mountable], free), MOUNT),
    ]
    if scene.enclosed:
        groups += [
            _group(rim, RIM | OPAQUE | BACKED | MOUNT),
            _group(edges(outer), BARRIER),
            _group(solid_edges, BARRIER | SOLID),
        ]
    else:
        middles = shapely.points((rim[:, :2] + rim[:, 2:]) / 2)
        shapely.prepare(solids)
        groups += [
            _group(rim, RIM | MOUNT * shapely.dwithin(solids, middles, tolerance)),
            _group(solid_edges, BARRIER | SOLID | OPAQUE | BACKED),
        ]
    return _without_repeats(np.concatenate(groups))


def _group(ends: Floats, roles: int | Records, attenuation: float | Floats = RADIOS_OWN) -> Records:
    group = np.empty(len(ends), SEGMENT)
    group["ax"], group["ay"], group["bx"], group["by"] = ends.T
    group["roles"], group["attenuation"] = roles, attenuation
    return group[(ends[:, :2] != ends[:, 2:]).any(axis=1)]


def _on_floor(walls: Floats, free: Region) -> Floats:
    """The parts of walls that are not outdoors or inside a solid."""
    lines = np.asarray(shapely.linestrings(walls.reshape(-1, 2, 2)))
    whole = shapely.covers(free, lines)
    cut = shapely.get_parts(shapely.intersection(lines[~whole & shapely.intersects(free, lines)], free))
    cut = cut[shapely.length(cut) > 0]
    ends = [shapely.get_coordinates(shapely.get_point(cut, index)) for index in (0, -1)]
    return np.vstack([walls[whole], np.hstack(ends)])


def _without_repeats(segments: Records) -> Records:
    keys = [segments[name] for name in ("attenuation", "by", "bx", "ay", "ax")]
    order = np.lexsort(keys)
    is_new = np.diff(np.array(keys)[:, order], prepend=np.nan).any(axis=0)
    unique = segments[order[is_new]]
    unique["roles"] = np.bitwise_or.reduceat(segments["roles"][order], np.flatnonzero(is_new))
    return unique
