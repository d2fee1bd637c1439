"""Draw the editor's state on a canvas."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from ipycanvas import Canvas

from ..engine.tables import Floats
from ..metrics import Evaluation
from ..metrics.views import views_of
from ..model import Scene
from ..model.parts import Region, edges
from ..plot import palette
from ..plot.scale import scale_bar
from .canvas import frame
from .editor import Editor, handle_of

_WIDTH, _HEIGHT, _MARGIN = 680, 440, 30


class Viewport:
    """Between the scene, with y up, and points on the canvas, with y down."""

    def __init__(self, scene: Scene) -> None:
        width, height = scene._size
        self.point = max(width / (_WIDTH - 2 * _MARGIN), height / (_HEIGHT - 2 * _MARGIN))
        self.width, self.height = _WIDTH, math.ceil(height / self.point) + 2 * _MARGIN
        self._middle = np.reshape(scene.bounds, (2, 2)).mean(axis=0)

    def to_canvas(self, places: Any) -> Floats:
        return (np.asarray(places) - self._middle) * (1, -1) / self.point + (self.width / 2, self.height / 2)

    def to_scene(self, x: float, y: float) -> list[float]:
        return (self._middle + np.array([x - self.width / 2, self.height / 2 - y]) * self.point).tolist()


class Painter:
    def __init__(self, canvas: Canvas, viewport: Viewport) -> None:
        self._canvas, self._viewport = canvas, viewport

    def paint(self, editor: Editor) -> None:
        canvas, seen = self._canvas, editor.evaluation
        with frame(canvas):
            canvas.fill_style = palette.PAPER
            canvas.fill_rect(0, 0, self._viewport.width, self._viewport.height)
            canvas.line_cap, canvas.font, canvas.text_baseline = "round", "11px sans-serif", "middle"
            self._floor(seen.scene)
            self._views(seen, editor.selected)
            self._walls(seen.scene)
            self._zones(seen)
            self._links(seen)
            self._targets(seen)
            self._cameras(editor)
            self._scale_bar(seen.scene)

    def _fill(self, outlines: Iterable[Any], colour: str, opacity: float = 1) -> None:
        if polygons := [self._viewport.to_canvas(outline) for outline in outlines if len(outline) > 2]:
            self._canvas.fill_style, self._canvas.global_alpha = colour, opacity
            self._canvas.fill_polygons(polygons)
            self._canvas.global_alpha = 1

    def _stroke(self, lines: Any, colour: str, width: float, dashes: tuple[int, ...] = ()) -> None:
        if len(lines):
            self._canvas.stroke_style, self._canvas.line_width = colour, width
            self._canvas.set_line_dash(list(dashes))
            self._canvas.stroke_line_segments(self._viewport.to_canvas(np.reshape(lines, (-1, 2, 2))))
            self._canvas.set_line_dash([])

    def _dots(self, places: Any, radius: float, fill: str, edge: str) -> None:
        if len(places):
            x, y = self._viewport.to_canvas(places).T.copy()
            self._canvas.fill_style, self._canvas.stroke_style, self._canvas.line_width = fill, edge, 1.5
            self._canvas.fill_circles(x, y, radius)
            self._canvas.stroke_circles(x, y, radius)

    def _floor(self, scene: Scene) -> None:
        self._fill((part.exterior.coords for part in shapely.get_parts(scene.floor)), palette.SOLID)
        self._fill([_one_outline(scene._free)], palette.FLOOR)

    def _views(self, seen: Evaluation, selected: int | None) -> None:
        outlines = [view._points(degrees_a_chord=3) for view in views_of(seen.scene, seen.cameras)]
        self._fill(outlines, palette.VIEW, palette.VIEW_OPACITY)
        if selected is not None:
            self._stroke(np.hstack([outlines[selected][:-1], outlines[selected][1:]]), palette.SELECTED, 2)

    def _walls(self, scene: Scene) -> None:
        self._stroke(edges(scene._free), palette.INK if scene.enclosed else palette.SOLID, 1.5)
        for opaque, colour in [(True, palette.INK), (False, palette.GLASS)]:
            self._stroke([(wall.a, wall.b) for wall in scene.walls if wall.opaque is opaque], colour, 2)

    def _zones(self, seen: Evaluation) -> None:
        for zone, is_covered in zip(seen.scene.zones, seen.zones_covered, strict=True):
            colour = palette.MET if is_covered else palette.UNMET
            self._fill([_one_outline(zone.polygon)], colour, 0.18)
            self._stroke(edges(zone.polygon), colour, 1.5, () if is_covered else (4, 4))

    def _links(self, seen: Evaluation) -> None:
        graph = seen.graph
        for through, dashes in [(False, ()), (True, (4, 4))]:
            pairs = [(i, j) for i, j, link in graph.edges(data=True) if (link["walls"] > 0) == through]
            self._stroke(
                [(graph.nodes[i]["pos"], graph.nodes[j]["pos"]) for i, j in pairs], palette.LINK, 1.5, dashes
            )

    def _targets(self, seen: Evaluation) -> None:
        places, views = np.reshape(seen.scene.targets, (-1, 2)), seen.target_views
        self._dots(places[(views > 0) & (views < seen.k)], 4, palette.PAPER, palette.MET)
        self._dots(places[views >= seen.k], 4, palette.MET, palette.MET)
        for arm in np.array([(3.5, 3.5), (3.5, -3.5)]) * self._viewport.point:
            self._stroke(np.hstack([places[views == 0] - arm, places[views == 0] + arm]), palette.UNMET, 2.5)

    def _cameras(self, editor: Editor) -> None:
        self._canvas.text_align = "center"
        for i, camera in enumerate(editor.cameras):
            colour = palette.SELECTED if i == editor.selected else palette.CAMERA
            place, handle = (camera.x, camera.y), handle_of(camera, self._viewport.point)
            self._stroke([(place, handle)], colour, 1.5)
            self._dots([handle], 6, palette.PAPER, colour)
            self._dots([place], 10, colour, palette.PAPER)
            self._canvas.fill_style = palette.INK if i == editor.selected else palette.PAPER
            self._canvas.fill_text(str(i), *self._viewport.to_canvas(place).tolist())

    def _scale_bar(self, scene: Scene) -> None:
        length, words = scale_bar(scene._size[0], scene.metres_per_unit)
        canvas, level, width = self._canvas, self._viewport.height - 10, length / self._viewport.point
        canvas.fill_style, canvas.text_align = palette.INK, "left"
        canvas.fill_rect(_MARGIN, level - 1, width, 2)
        canvas.fill_text(words, _MARGIN + width + 6, level)


def _one_outline(region: Region) -> Floats:
    """A region with parts and holes as one polygon: every ring is visited from the first point and back."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(region)))
    return np.vstack([np.vstack([ring.coords, rings[0].coords[0]]) for ring in rings])
