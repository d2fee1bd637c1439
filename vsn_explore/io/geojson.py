"""GeoJSON maps in, and cameras with their views out."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pyproj
import shapely
from shapely.geometry.base import BaseGeometry

from ..metrics import Evaluation
from ..model import checks
from ..model.source import Source
from . import json_text, limits
from .drawing import Collector, Drawing, LevelUnknownError, Shape, checked_points, listed
from .overlay import overlay_of
from .tracing.geometry import Floats, mended, pieces
from .vocabulary import kind_of

_LAYER_KEYS = ("layer", "indoor", "type", "category", "class", "kind", "role", "feature_type", "barrier")
_LEVEL_KEYS = ("level", "floor_num", "floor", "storey", "ordinal", "level_id", "floor_id")
_UNNAMED = ("points", "lines", "polygons")  # by dimension
_INDOOR_ROLES = {  # the words of OpenStreetMap's indoor tagging and of IMDF
    **dict.fromkeys(["level", "building", "corridor", "walkway", "hallway", "area"], "floor"),
    **dict.fromkeys(["room", "rooms", "unit", "office", "lines"], "walls"),
}
_WIDEST_DEGREES = 0.2  # small numbers that spread further than this are lengths, not longitudes
_TRUE_TO_SCALE = 0.002


def read(document: dict[str, Any], name: str, level: str | float | None) -> Drawing:
    features = _features(document)
    notes: list[str] = []
    on_level = _on_level([properties for _, properties in features], level, notes)
    collector = Collector()
    for i, (geometry, properties) in enumerate(features):
        if geometry is None:
            collector.skipped["feature with no geometry"] += 1
        elif on_level[i]:
            with checks.within(f"features[{i}]"):
                _add(collector, geometry, properties)
    if not collector.shapes:
        raise ValueError("it holds no features with a geometry; export the plan again")
    geometries = np.array([shape.geometry for shape in collector.shapes], dtype=object)
    source, unit = _placed(Source(name), document.get("crs"), shapely.get_coordinates(geometries), notes)
    local = shapely.transform(geometries, lambda points: checked_points(source.from_file(points)))
    shapes = [
        shape._replace(geometry=mended(geometry) if shapely.get_dimensions(geometry) == 2 else geometry)
        for shape, geometry in zip(collector.shapes, local, strict=True)
    ]
    shapes = _with_outline(shapes)
    return Drawing(source, shapes, unit, hints=_hints(shapes), skipped=collector.skipped, notes=notes)


def encode(seen: Evaluation) -> bytes:
    overlay, source = overlay_of(seen), seen.scene.source or Source()

    def feature(geometry: BaseGeometry, **properties: Any) -> dict[str, Any]:
        shape = None if geometry.is_empty else shapely.geometry.mapping(shapely.orient_polygons(geometry))
        return {"type": "Feature", "properties": properties, "geometry": shape}

    features = [feature(view, layer="views", camera=i) for i, view in enumerate(overlay.views)]
    for i, j, link in seen.graph.edges(data=True):
        features.append(feature(shapely.LineString(overlay.places[[i, j]]), layer="links", a=i, b=j, **link))
    for i, (camera, place) in enumerate(zip(seen.cameras, overlay.places, strict=True)):
        details = {"camera": i, "heading": camera.heading, **asdict(camera.sensor)}
        features.append(feature(shapely.Point(place), layer="cameras", **details))
    crs = {} if source.crs is None else {"crs": {"type": "name", "properties": {"name": source.crs}}}
    return json_text.encode(
        {"type": "FeatureCollection", "name": seen.scene.name, **crs, "features": features}
    )


def _features(document: dict[str, Any]) -> list[tuple[Any, dict[str, Any]]]:
    """Each geometry, with its properties under lower-case keys."""
    if document["type"] == "Topology":
        raise ValueError("it is TopoJSON; export the plan as GeoJSON")
    is_collection = document["type"] == "FeatureCollection"
    members = (
        checks.items("features", document.get("features"), limits.SHAPES) if is_collection else [document]
    )
    features = []
    for i, member in enumerate(members):
        if not isinstance(member, dict) or not isinstance(member.get("properties") or {}, dict):
            raise ValueError(f"features[{i}] is {checks.shown(member)}; it must be a GeoJSON feature")
        properties = {key: member[key] for key in ("id", "feature_type") if key in member}
        properties |= {
            key.strip().casefold(): value for key, value in (member.get("properties") or {}).items()
        }
        features.append(
            (
                member if "coordinates" in member or "geometries" in member else member.get("geometry"),
                properties,
            )
        )
    return features


def _text(value: Any) -> str:
    """A property as people would type it, or "" if it is no single word or number."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        return ""
    return re.sub(r"^(-?\d+)\.0$", r"\1", str(value).strip())


def _on_level(features: list[dict[str, Any]], level: str | float | None, notes: list[str]) -> list[bool]:
    """A feature that names no level is on all of them, and "0;1" is on two."""
    key = max(_LEVEL_KEYS, key=lambda key: sum(bool(_text(feature.get(key))) for feature in features))
    levels = [[_text(part) for part in _text(feature.get(key)).split(";") if part] for feature in features]
    counts = dict(sorted(Counter(name for names in levels for name in names).items()))
    if level is None and len(counts) < 2:
        return [True] * len(features)
    if not counts:
        raise ValueError(f"level is {checks.shown(level)}, but its features name no level; leave it out")
    wanted = next((name for name in counts if name.casefold() == _text(level).casefold()), None)
    if wanted is None:
        problem = "it has several levels" if level is None else f"it has no level {checks.shown(level)}"
        error = LevelUnknownError(f"{problem}; choose one with level= (--level) from {listed(counts)}")
        error.levels = list(counts)
        raise error
    notes.append(f"Level {wanted!r}, of {listed(counts)}.")
    return [not names or wanted in names for names in levels]


def _add(collector: Collector, geometry: Any, properties: Mapping[str, Any]) -> None:
    try:
        with np.errstate(invalid="ignore"):
            parts = pieces(shapely.force_2d(shapely.geometry.shape(geometry)))
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError, shapely.errors.ShapelyError):
        raise ValueError(
            f"its geometry, {checks.shown(geometry)}, is not valid GeoJSON; mend or drop it"
        ) from None
    checked_points(shapely.get_coordinates(parts))
    name = _text(properties.get("name"))
    kinds = [kind for key in _LAYER_KEYS if (kind := _text(properties.get(key)))]
    aliases = tuple(filter(None, [*kinds, name, _text(properties.get("id"))]))
    for part in parts:
        layer = next(filter(kind_of, kinds), next(iter(kinds), _UNNAMED[shapely.get_dimensions(part)]))
        # "Wall Street Deli" is a shop: a name tells the role only if it says nothing else.
        is_telling = not kinds and re.fullmatch(r"[^\W\d_]+[\s\d_-]*", name) and kind_of(name)
        collector.add(part, name if is_telling else layer, aliases=aliases, name=name)


def _placed(source: Source, member: Any, points: Floats, notes: list[str]) -> tuple[Source, float]:
    """The way from a flat frame that is true to scale to the file's coordinates, and that frame's unit."""
    x, y = (points.min(axis=0) + points.max(axis=0)) / 2
    could_be_degrees = (np.abs(points).max(axis=0) <= (360, 90)).all()
    crs = None if member is None else _crs(member)
    if crs is None or crs.is_geographic:
        if crs is None and not (could_be_degrees and np.ptp(points, axis=0).max() <= _WIDEST_DEGREES):
            if abs(x) <= 90 < abs(y) <= 180 and np.ptp(points, axis=0).max() <= _WIDEST_DEGREES:
                raise ValueError(f"a latitude is {y:.6g}; GeoJSON has the longitude first, so swap the two")
            notes.append(
                "It names no crs and is not in degrees, so a unit is 1 m unless metres_per_unit says."
            )
            return source, 1.0
        if not could_be_degrees:
            raise ValueError(
                f"its crs is in degrees, but it lies around {checks.written((x, y))}; mend the crs"
            )
        centre = (round(x, 6), round(y, 6))
    else:
        projection = pyproj.Proj(crs)
        longitude, latitude = projection(x, y, inverse=True)
        if not np.isfinite([longitude, latitude]).all():
            raise ValueError(f"{checks.written((x, y))} is outside its crs, {crs.name}; mend the crs")
        factors = projection.get_factors(longitude, latitude)
        error = max(abs(factors.meridional_scale - 1), abs(factors.parallel_scale - 1))
        if error <= _TRUE_TO_SCALE and "Pseudo" not in crs.name:
            notes.append(f"Its coordinates are in {crs.name}.")
            return replace(source, crs=member["properties"]["name"]), crs.axis_info[0].unit_conversion_factor
        centre = (round(longitude, 6), round(latitude, 6))  # such as Web Mercator, whose metres are not true
    notes.append(f"The scene is in metres east and north of longitude {centre[0]}, latitude {centre[1]}.")
    return replace(source, centre=centre, crs=None if crs is None else member["properties"]["name"]), 1.0


def _crs(member: Any) -> pyproj.CRS:
    try:
        # Only a code is looked up: a link would have to be fetched, and a PROJ string can name files.
        name = member["properties"]["name"]
        crs = pyproj.CRS(name) if re.fullmatch(r"[\w:./]+", name) else None
    except (TypeError, KeyError, pyproj.exceptions.CRSError):
        crs = None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        raise ValueError(f"its crs, {checks.shown(member)}, is unknown; name one such as 'EPSG:32632'")
    return crs


def _role(layer: str) -> str | None:
    return kind_of(layer) or _INDOOR_ROLES.get(layer.casefold())


def _with_outline(shapes: list[Shape]) -> list[Shape]:
    """If nothing is called floor, an unnamed polygon that holds nearly all else is the outline."""
    unnamed = [i for i, shape in enumerate(shapes) if shape.layer == "polygons"]
    if not unnamed or any(_role(shape.layer) == "floor" for shape in shapes):
        return shapes
    i = max(unnamed, key=lambda i: shapes[i].geometry.area)
    middles = shapely.point_on_surface([shape.geometry for shape in shapes])
    if shapely.intersects(shapes[i].geometry, middles).mean() < 0.8:
        return shapes
    return [*shapes[:i], shapes[i]._replace(layer="outline"), *shapes[i + 1 :]]


def _hints(shapes: list[Shape]) -> dict[str, str]:
    hints = {shape.layer: role for shape in shapes if (role := _role(shape.layer))}
    if "floor" not in hints.values():
        return hints | {"polygons": "walls"}
    # What stands on a floor and is no room, such as a shop, is in the way.
    return {shape.layer: "obstacles" for shape in shapes if shape.geometry.area} | hints
