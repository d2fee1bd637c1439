"""Shapely operations on arrays of geometries, with snap rounding.

Overlay operations round their results to a fixed grid, so that lines that are meant to meet do meet exactly.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from ....model.arrays import Bools, Floats
from ....model.parts import Region, polygons_of

Geometries = NDArray[Any]  # a one-dimensional array of Shapely geometries

GRID = 1e-4  # the spacing of the snap-rounding grid, in metres
TOUCH = 1e-3  # geometries that are nearer than this count as touching
_MAX_PIECES = 60_000


def single_parts(geometries: Any) -> Geometries:
    """Return the non-empty points, lines and polygons in the geometries, with collections unpacked."""
    parts = np.array(geometries, dtype=object).ravel()
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    return parts[~shapely.is_empty(parts)]


def polygons_in(geometries: Any) -> Geometries:
    """Return the polygons among the geometries."""
    parts = single_parts(geometries)
    return parts[shapely.get_dimensions(parts) == 2]


def lines_in(geometries: Any) -> Geometries:
    """Return the lines among the geometries, and the rings of the polygons."""
    parts = single_parts(geometries)
    dimensions = shapely.get_dimensions(parts)
    rings = single_parts(shapely.boundary(parts[dimensions == 2]))
    return np.concatenate([parts[dimensions == 1], rings])


def segments_of(geometries: Any) -> Floats:
    """Return the two endpoints of every straight segment, in an array of shape (n, 2, 2)."""
    points, line = shapely.get_coordinates(lines_in(geometries), return_index=True)
    is_segment = (line[:-1] == line[1:]) & (points[:-1] != points[1:]).any(axis=1)
    return np.stack([points[:-1], points[1:]], axis=1)[is_segment]


def as_lines(segments: Floats, overshoot: float = 0.0) -> Geometries:
    """Turn segments into lines that are extended by `overshoot` at both ends.

    A line that is meant to cut another must overshoot it, or rounding may leave a gap.
    """
    vectors = segments[:, 1] - segments[:, 0]
    extension = overshoot * vectors / np.maximum(np.hypot(*vectors.T), GRID)[:, None]
    return np.asarray(shapely.linestrings(segments + np.stack([-extension, extension], axis=1)))


def noded(*groups: Any) -> Geometries:
    """Return the lines of all groups without duplicates, split wherever they meet."""
    lines = np.concatenate([lines_in(group) for group in groups])
    return lines_in(shapely.union_all([shapely.MultiLineString(list(lines))], grid_size=GRID))


def merged(lines: Geometries) -> BaseGeometry:
    """Join lines end to end, wherever exactly two of them meet."""
    return shapely.line_merge(shapely.MultiLineString(list(lines)))


def faces_of(*groups: Any) -> Geometries:
    """Return the bounded faces of the arrangement of the lines, which are the areas that they enclose."""
    return polygons_in(shapely.polygonize(noded(*groups)))


def union_of(polygons: Any) -> Region:
    """Return the union of the polygons among the geometries."""
    return polygons_of(shapely.union_all(polygons_in(polygons), grid_size=GRID))


def dissolved(faces: Geometries) -> Region:
    """Return the union of faces that come from one call of `faces_of`.

    They meet edge to edge, so it is enough to drop the edges that two of them share, which takes linear time.
    """
    with suppress(shapely.errors.GEOSException):
        if (region := polygons_of(shapely.coverage_union_all(faces))).is_valid:
            return region
    return union_of(faces)  # GEOS can fail where rings touch in a point


def without_holes(region: Region) -> Region:
    """Return the region together with everything that it surrounds."""
    return union_of(shapely.polygons(shapely.get_exterior_ring(polygons_in(region))))


def valid_polygon(polygon: BaseGeometry) -> Region:
    """Repair a polygon whose rings intersect, and drop the parts that have no area."""
    return polygons_of(shapely.make_valid(polygon, method="structure", keep_collapsed=False))


def filled_region(rings: Iterable[Any], nonzero: bool = False) -> Region:
    """Return the area that the rings fill, by the even-odd rule or else by the nonzero winding rule."""
    drawn = np.array([shapely.Polygon(ring) for ring in rings if len(ring) > 3], dtype=object)
    polygons = np.array([valid_polygon(polygon) for polygon in drawn], dtype=object)
    if len(polygons) < 2:
        return polygons[0] if len(polygons) else shapely.Polygon()
    faces = polygons_in(shapely.polygonize(single_parts(shapely.union_all(lines_in(polygons)))))
    face, ring = shapely.STRtree(polygons).query(shapely.point_on_surface(faces), "within")
    orientations = np.where(shapely.is_ccw(shapely.get_exterior_ring(drawn)), 1, -1)
    winding_numbers = np.bincount(face, orientations[ring], minlength=len(faces))
    is_filled = winding_numbers != 0 if nonzero else winding_numbers % 2 != 0
    return polygons_of(shapely.union_all(faces[is_filled]))


def lie_in(faces: Geometries, region: BaseGeometry) -> Bools:
    """Tell which faces lie in the region. Each must be wholly inside it or wholly outside it."""
    shapely.prepare(region)
    return shapely.intersects(region, shapely.point_on_surface(faces))


def buffered(geometry: Any, distance: float) -> Any:
    """Return a buffer that keeps corners sharp. A negative distance shrinks the geometry."""
    return shapely.buffer(geometry, distance, cap_style="square", join_style="mitre")


def rescaled(geometries: Any, factor: float) -> Any:
    """Multiply every coordinate by the factor."""
    return shapely.transform(geometries, lambda points: points * factor)


def span_of(geometries: Any) -> float:
    """Return the longer side of the bounding box of the geometries."""
    left, bottom, right, top = shapely.total_bounds(geometries)
    return float(max(right - left, top - bottom))


def not_covered(lines: Geometries, region: BaseGeometry) -> Geometries:
    """Return the lines that leave the region somewhere, by more than the touching distance."""
    near = buffered(region, TOUCH)
    shapely.prepare(near)
    return lines[~shapely.covers(near, lines)]


def pieces_of(geometries: Any, length: float) -> Geometries:
    """Cut the lines and the rings of the geometries into segments of at most that length.

    The length is increased if there would be too many of them.
    """
    lines = lines_in(geometries)
    length = max(length, shapely.length(lines).sum() / _MAX_PIECES)
    return as_lines(segments_of(shapely.segmentize(lines, length)))


def near(pieces: Geometries, others: Any, distance: float) -> Bools:
    """Tell which of the short lines have their middle within that distance of any of the others."""
    middles = shapely.centroid(pieces)
    others = single_parts(others)
    is_near = np.zeros(len(pieces), bool)
    is_near[shapely.STRtree(middles).query(polygons_in(others), "intersects")[1]] = True
    if distance:
        rest = np.flatnonzero(~is_near)
        tree = shapely.STRtree(as_lines(segments_of(others)))
        is_near[rest[tree.query_nearest(middles[rest], distance, all_matches=False)[0]]] = True
    return is_near


def mean_width(polygons: Geometries) -> Floats:
    """Return twice the area over the perimeter: the width of a long strip, or half the side of a square."""
    return 2 * shapely.area(polygons) / shapely.length(polygons)


def holds_disc(polygons: Geometries, diameter: float) -> Bools:
    """Tell which polygons have room for a disc of that diameter."""
    return ~shapely.is_empty(shapely.buffer(polygons, -diameter / 2, quad_segs=2))


def cross(a: Floats, b: Floats) -> Floats:
    """Return the cross products of vectors in the plane, which are scalars."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
