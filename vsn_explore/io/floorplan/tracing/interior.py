"""Flood fill along widest paths in a Delaunay triangulation: the interior of an outline that has gaps.

Doors and windows leave gaps in a building's outline, so a plain flood fill from outside would reach every
room. Instead, points are sampled along the walls and triangulated. Neighbouring triangles are joined in a
graph, weighted by the length of their common edge. The maximum spanning tree of that graph holds the widest
path from the outside to each triangle. The fill follows the tree, and stops at a bottleneck with a large area
behind it, which is a doorway. It does not stop at a bay or a corner, which has little area for its width.

The cost is O(n log n) for n points. The sampling step grows with the plan, to keep n near `_MAX_POINTS`.
"""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import sparse, spatial
from scipy.sparse import csgraph

from ....model.arrays import Bools, Floats
from ....model.parts import Region
from .geometry import (
    GRID,
    TOUCH,
    Geometries,
    as_lines,
    cross,
    dissolved,
    faces_of,
    lie_in,
    lines_in,
    without_holes,
)

_STEP = 0.25  # the distance between the points on a wall; the fill passes through no narrower gap
_MAX_POINTS = 100_000
_WIDEST_DOOR = 4.5
_WIDEST_GATE = 12.0


class _Mesh(NamedTuple):
    """A triangulation. Edge j of a triangle lies opposite its corner j."""

    corners: Floats  # shape (n, 3, 2)
    edges: Floats  # shape (n, 3, 2, 2)
    widths: Floats  # the lengths of the edges, shape (n, 3)
    areas: Floats  # shape (n,)
    neighbours: NDArray[np.intp]  # the triangle across each edge, or `exterior`; shape (n, 3)

    @property
    def exterior(self) -> int:
        """The index of one more node of the graph, which stands for everything beyond the convex hull."""
        return len(self.areas)


def interior_of(lines: Geometries, solids: Region) -> Region:
    """Return everything that the walls enclose, with the walls themselves."""
    lines = np.concatenate([lines_in(lines), lines_in(solids)])
    step = max(_STEP, shapely.length(lines).sum() / _MAX_POINTS)
    points = np.unique(shapely.get_coordinates(shapely.segmentize(lines, step)), axis=0)
    if len(points) < 3 or shapely.LineString(points).convex_hull.area < step**2:
        return solids
    mesh = _triangulate(points)
    is_outside = _flood_fill(mesh, narrowest=1.01 * step)
    is_inside = ~is_outside[: mesh.exterior]

    # Triangles only approximate the walls. So the result is cut from the walls themselves, together with
    # those edges at which the fill stopped that do not lie on a wall.
    frontier = mesh.edges[is_inside[:, None] & is_outside[mesh.neighbours]]
    on_wall, _ = shapely.STRtree(lines).query(shapely.points(frontier.mean(axis=1)), "dwithin", GRID / 10)
    faces = faces_of(lines, as_lines(np.delete(frontier, on_wall, axis=0), TOUCH))
    # Delaunay.find_simplex is avoided: it calls LAPACK for every triangle, which is slow on a busy computer.
    inside_triangles = shapely.STRtree(np.asarray(shapely.polygons(mesh.corners[is_inside])))
    inside_faces, _ = inside_triangles.query(shapely.point_on_surface(faces), "intersects")
    is_interior = np.isin(np.arange(len(faces)), inside_faces)
    # The fill cannot reach the tip of a corner, so a tiny face on the frontier counts as outside.
    is_tiny = shapely.area(faces) < 2 * step**2
    interior = dissolved(faces[(is_interior & ~is_tiny) | lie_in(faces, solids)])
    return shapely.simplify(without_holes(interior), 3 * GRID)


def _triangulate(points: Floats) -> _Mesh:
    delaunay = spatial.Delaunay(points - points.mean(axis=0))  # Qhull loses precision far from the origin
    corners = points[delaunay.simplices]
    edges = np.stack([np.roll(corners, -1, axis=1), np.roll(corners, -2, axis=1)], axis=2)
    return _Mesh(
        corners,
        edges,
        widths=np.linalg.norm(edges[:, :, 1] - edges[:, :, 0], axis=2),
        areas=np.abs(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])) / 2,
        neighbours=np.where(delaunay.neighbors < 0, len(corners), delaunay.neighbors),
    )


def _flood_fill(mesh: _Mesh, narrowest: float) -> Bools:
    """Tell which nodes are outside the building. There is one for each triangle, and then the exterior."""
    is_listed_once = mesh.neighbours > np.arange(mesh.exterior)[:, None]
    triangle, edge = np.nonzero((mesh.widths > narrowest) & is_listed_once)
    # A triangle may have two edges on the hull. A sparse matrix would add them up, so keep only the wider.
    widest_first = np.argsort(-mesh.widths[triangle, edge])
    pairs = np.column_stack([triangle, mesh.neighbours[triangle, edge]])[widest_first]
    pairs, first = np.unique(pairs, axis=0, return_index=True)
    widths = mesh.widths[triangle, edge][widest_first][first]

    # A doorway in a thick wall is equally wide all through, so a first fill may stop anywhere in it. The
    # second counts each passage as slightly wider the further in it lies, and therefore stops at the facade.
    is_filled = _fill_to_bottlenecks(mesh, pairs, widths)[pairs].all(axis=1)
    filled = _graph(mesh, pairs[is_filled], widths[is_filled])
    depths = csgraph.dijkstra(filled, directed=False, indices=mesh.exterior, unweighted=True)
    depths = np.minimum(depths, depths[np.isfinite(depths)].max() + 1)
    return _fill_to_bottlenecks(mesh, pairs, widths + 5 * GRID * depths[pairs].mean(axis=1))


def _graph(mesh: _Mesh, pairs: NDArray[np.intp], weights: Floats) -> sparse.csr_matrix:
    return sparse.csr_matrix((weights, pairs.T), (mesh.exterior + 1, mesh.exterior + 1))


def _fill_to_bottlenecks(mesh: _Mesh, pairs: NDArray[np.intp], widths: Floats) -> Bools:
    """Fill from the exterior through the passages between `pairs` of nodes, as far as the doors and gates."""
    widest_paths = csgraph.minimum_spanning_tree(_graph(mesh, pairs, 1 / widths))
    order, parents = csgraph.breadth_first_order(widest_paths, mesh.exterior, directed=False)
    is_entrance = mesh.neighbours == parents[: mesh.exterior, None]
    entrance_widths = np.where(is_entrance, mesh.widths, 0).max(axis=1)
    is_bottleneck = np.where(is_entrance, 0, mesh.widths).max(axis=1) >= 0.99 * entrance_widths

    # From the leaves to the root, sum up what lies behind each entrance. The open area and the widest edge
    # leave out what is behind doors, because rooms that open onto a yard do not make the yard a room.
    area_behind = np.append(mesh.areas, 0)
    open_area_behind = area_behind.copy()
    widest_behind = np.append(mesh.widths.max(axis=1), 0)
    is_closed = np.zeros(mesh.exterior + 1, bool)
    for i in reversed(order[1:]):
        width, parent = entrance_widths[i], parents[i]
        is_door = width <= _WIDEST_DOOR and area_behind[i] >= 1.5 * width**2
        is_gate = (
            _WIDEST_DOOR < width <= _WIDEST_GATE
            and open_area_behind[i] >= 3 * width**2
            and widest_behind[i] >= 1.25 * width
        )
        is_closed[i] = is_bottleneck[i] and (is_door or is_gate)
        area_behind[parent] += area_behind[i]
        if not (is_closed[i] and is_door):
            open_area_behind[parent] += open_area_behind[i]
            widest_behind[parent] = max(widest_behind[parent], widest_behind[i])

    is_outside = np.arange(mesh.exterior + 1) == mesh.exterior
    for i in order[1:]:
        is_outside[i] = is_outside[parents[i]] and not is_closed[i]
    return is_outside
