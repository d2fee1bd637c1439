"""Close the cracks that rounding leaves between polygons that are meant to touch."""

from collections.abc import Sequence

import numpy as np
import shapely

from .parts import Region, polygons_of


def welded(regions: Sequence[Region], tolerance: float) -> list[Region]:
    """Copies in which a vertex within the tolerance of another polygon's edge is a vertex of that edge too.

    Shapely is exact, so without this a pillar set against a slanted wall leaves a strip of floor behind it.
    """
    polygons = np.array(regions, dtype=object)
    places, owners = shapely.get_coordinates(polygons, return_index=True)
    points = np.asarray(shapely.points(places))
    tree = shapely.STRtree(points)

    first = np.arange(len(points))  # of the vertices that are in one place
    np.minimum.at(first, *tree.query(points, "dwithin", tolerance))
    moved = shapely.set_coordinates(polygons.copy(), places[first])

    polygon, vertex = tree.query(shapely.boundary(polygons), "dwithin", tolerance)
    is_new = ~np.isin(polygon * len(points) + first[vertex], owners * len(points) + first)
    if is_new.any():
        touched, group = np.unique(polygon[is_new], return_inverse=True)
        guests = shapely.multipoints(places[first[vertex[is_new]]], indices=group)
        moved[touched] = shapely.snap(moved[touched], guests, tolerance)
    return [
        region if region.is_valid else polygons_of(shapely.make_valid(region, method="structure"))
        for region in moved
    ]
