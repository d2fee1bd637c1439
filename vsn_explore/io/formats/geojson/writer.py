"""Write cameras, their visibility polygons and their links as GeoJSON features."""

import io
import math
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from ....metrics import Evaluation
from ....model.arrays import Floats
from ... import json_text
from ...overlay import links_of, overlay_of

_LINK = (
    b'{"type": "Feature", "properties": {"layer": "links", "a": %d, "b": %d, "walls": %d, "distance": %r}, '
    b'"geometry": {"type": "LineString", "coordinates": [%b, %b]}}'
)


def encode(evaluation: Evaluation) -> bytes:
    """Return a feature collection in the coordinates of the scene's file, with a line for each feature."""
    scene = evaluation.scene
    document: dict[str, Any] = {"type": "FeatureCollection", "name": scene.name}
    if scene.source is not None and scene.source.crs is not None:
        document["crs"] = {"type": "name", "properties": {"name": scene.source.crs}}
    file, separator = io.BytesIO(), b"\n"
    file.write(json_text.encode_in_one_line(document | {"features": []}).removesuffix(b"]}"))
    for feature in _features(evaluation):
        file.write(separator + feature)
        separator = b",\n"
    file.write(b"\n]}\n")
    return file.getvalue()


def _features(evaluation: Evaluation) -> Iterator[bytes]:
    overlay = overlay_of(evaluation)
    for i, view in enumerate(overlay.views):
        yield _feature(view, layer="views", camera=i)
    yield from _link_features(evaluation, overlay.positions)
    for i, (camera, position) in enumerate(zip(evaluation.cameras, overlay.positions, strict=True)):
        properties = {"camera": i, "heading": camera.heading, **asdict(camera.sensor)}
        yield _feature(shapely.Point(position), layer="cameras", **properties)


def _feature(geometry: BaseGeometry, **properties: Any) -> bytes:
    mapping = None if geometry.is_empty else shapely.geometry.mapping(shapely.orient_polygons(geometry))
    return json_text.encode_in_one_line({"type": "Feature", "properties": properties, "geometry": mapping})


def _link_features(evaluation: Evaluation, positions: Floats) -> Iterator[bytes]:
    """The links are written as text, because there can be too many for a Shapely object each."""
    in_scene = [(camera.x, camera.y) for camera in evaluation.cameras]
    in_file = [json_text.encode_in_one_line(position) for position in positions.tolist()]
    for a, b, walls in links_of(evaluation):
        yield _LINK % (a, b, walls, math.dist(in_scene[a], in_scene[b]), in_file[a], in_file[b])
