"""A building with any number of rooms, in every format that vsn-explore imports."""

import json
from itertools import pairwise
from pathlib import Path

import ezdxf
import ifcopenshell.api
import numpy as np
import shapely
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from PIL import Image, ImageDraw

import vsn_explore as vsn

WIDTH, DEPTH, THICKNESS, DOOR, MARGIN = 5.0, 4.0, 0.2, 0.9, 2.0  # in metres
POINT = 100 * 0.0254 / 72  # metres, on a sheet at 1:100


def _arc(x: float, y: float, radius: float, degrees: float) -> np.ndarray:
    angles = np.radians(np.linspace(0, degrees, 13))
    return (x, y) + radius * np.column_stack([np.cos(angles), np.sin(angles)])


class Building:
    """A grid of furnished rooms, each with a door to its neighbours on the south and on the west."""

    def __init__(self, columns: int, rows: int) -> None:
        self.size = width, depth = columns * WIDTH, rows * DEPTH
        self.corners = [(WIDTH * i, DEPTH * j) for i in range(columns) for j in range(rows)]
        self.outline = shapely.box(0, 0, width, depth)
        self.partitions, self.doorways = [], []
        for x, y in self.corners:
            if y:
                self.partitions += [((x, y), (x + 1, y)), ((x + 1 + DOOR, y), (x + WIDTH, y))]
                self.doorways.append((x + 1 + DOOR / 2, y))
            if x:
                self.partitions += [((x, y), (x, y + 2)), ((x, y + 2 + DOOR), (x, y + DEPTH))]
                self.doorways.append((x, y + 2 + DOOR / 2))
        ring = self.outline.exterior.coords
        axes = shapely.linestrings([*self.partitions, *pairwise(ring)])
        self.slabs = shapely.buffer(axes, THICKNESS / 2, cap_style="square")
        self.solid = shapely.union_all(self.slabs)

    def layers(self) -> dict[str, list[np.ndarray]]:
        """The polylines of a drawing."""
        faces = shapely.get_rings(shapely.get_parts(self.solid.simplify(0)))
        swings = [np.vstack([_arc(x + 1.1, y + 0.1, 0.7, 90), (x + 1.1, y + 0.1)]) for x, y in self.corners]
        desks = [shapely.box(x + 2.6, y + 2.4, x + 4.2, y + 3.2).exterior for x, y in self.corners]
        chairs = [_arc(x + seat, y + 2, 0.25, 360) for x, y in self.corners for seat in (3, 3.8)]
        return {
            "walls": [np.array(ring.coords) for ring in faces],
            "doors": swings,
            "furniture": [*(np.array(ring.coords) for ring in desks), *chairs],
        }

    def picture(self, pixel: float, paper: int = 255) -> Image.Image:
        """Solid walls, with thin doors and furniture. On grey paper it is a robot's map, which has none."""
        picture = Image.new("L", [round((side + 2 * MARGIN) / pixel) for side in self.size], paper)
        pen = ImageDraw.Draw(picture)
        pen.rectangle(((np.array(self.outline.bounds) + MARGIN) / pixel).tolist(), fill=254)
        for box in (shapely.bounds(self.slabs) + MARGIN) / pixel:
            pen.rectangle((box.round() - (0, 0, 1, 1)).tolist(), fill=0)
        if paper == 255:
            layers = self.layers()
            for line in layers["doors"] + layers["furniture"]:
                pen.line(((line + MARGIN) / pixel).ravel().tolist(), fill=0)
        return picture


def dxf(building: Building, path: Path) -> None:
    document = ezdxf.new(units=6)
    space = document.modelspace()
    for layer, lines in building.layers().items():
        for line in lines:
            for a, b in pairwise(line):
                space.add_line(a, b, dxfattribs={"layer": layer})
    for number, (x, y) in enumerate(building.corners):
        space.add_text(f"Room {number}", height=0.2, dxfattribs={"layer": "text", "insert": (x + 1, y + 3)})
    document.saveas(path)


def svg(building: Building, path: Path) -> None:
    """Nothing is named, so the walls have to be told by their line style."""
    paths = [
        f'<path fill="none" stroke="black" stroke-width="{0.04 if layer == "walls" else 0.01}" '
        f'd="M {" ".join(f"{x:.3f},{y:.3f}" for x, y in line)}"/>'
        for layer, lines in building.layers().items()
        for line in lines
    ]
    width, depth = building.size
    path.write_text(f'<svg viewBox="-1 -1 {width + 2} {depth + 2}">{"".join(paths)}</svg>')


def pdf(building: Building, path: Path) -> None:
    width, depth = np.add(building.size, 2 * MARGIN)
    figure = Figure((width / POINT / 72, depth / POINT / 72))
    ax = figure.add_axes((0, 0, 1, 1), xlim=(-MARGIN, width - MARGIN), ylim=(-MARGIN, depth - MARGIN))
    ax.set_axis_off()
    for layer, lines in building.layers().items():
        ax.add_collection(LineCollection(lines, colors="black", linewidths=1 if layer == "walls" else 0.25))
    figure.savefig(path, transparent=True)


def scanned_pdf(building: Building, path: Path) -> None:
    building.picture(0.04).save(path, resolution=72 * POINT / 0.04, quality=95)


def png(building: Building, path: Path, pixel: float = 0.04) -> None:
    building.picture(pixel).save(path)


def ros(building: Building, path: Path) -> None:
    building.picture(0.05, paper=205).save(path.with_suffix(".pgm"))
    path.write_text(
        f"image: {path.stem}.pgm\nresolution: 0.05\norigin: [0, 0, 0]\n"
        "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
    )


def geojson(building: Building, path: Path) -> None:
    """Rooms and doors with OpenStreetMap's indoor tags, in degrees at the equator."""

    def feature(geometry: shapely.Geometry, **tags: str) -> dict[str, object]:
        in_degrees = shapely.geometry.mapping(shapely.transform(geometry, lambda xy: xy / 111_000))
        return {"type": "Feature", "properties": {"level": "0", **tags}, "geometry": in_degrees}

    rooms = [feature(shapely.box(x, y, x + WIDTH, y + DEPTH), indoor="room") for x, y in building.corners]
    doors = [feature(shapely.Point(doorway), door="yes") for doorway in building.doorways]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": rooms + doors}))


def ifc(building: Building, path: Path) -> None:
    model, run = ifcopenshell.file(schema="IFC4"), ifcopenshell.api.run
    run("root.create_entity", model, ifc_class="IfcProject")
    run("unit.assign_unit", model)
    run("root.create_entity", model, ifc_class="IfcBuildingStorey").Elevation = 0.0
    context = run("context.add_context", model, context_type="Model", context_identifier="Body")
    for left, bottom, right, top in shapely.bounds(building.slabs).tolist():
        wall, placement = run("root.create_entity", model, ifc_class="IfcWall"), np.eye(4)
        placement[:2, 3] = left, bottom
        run("geometry.edit_object_placement", model, product=wall, matrix=placement)
        sizes = {"length": right - left, "thickness": top - bottom, "height": 3.0}
        shape = run("geometry.add_wall_representation", model, context=context, **sizes)
        wall.Representation = model.createIfcProductDefinitionShape(Representations=[shape])
    model.write(str(path))


def scene_file(building: Building, path: Path) -> None:
    vsn.Scene(building.outline, building.partitions).save(path)
