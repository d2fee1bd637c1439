"""What is seen of the floor, in each of the layers."""

from collections.abc import Iterable

import numpy as np

from ...engine.tables import Floats, Ints
from ...plot import palette
from ..state.draft import Draft
from ..state.viewport import HEIGHT, WIDTH, Viewport
from .pen import Pen


class Coverage:
    def __init__(self, pen: Pen, viewport: Viewport, draft: Draft) -> None:
        self._pen, self._viewport, self._draft = pen, viewport, draft
        chord = 3 if viewport.zoom < 3 else 1
        self._outlines = [viewport.to_canvas(view._points(degrees_a_chord=chord)) for view in draft.views]

    def paint(self, layer: str, selected: int | None) -> None:
        pen, draft = self._pen, self._draft
        working = self._of(draft.working)
        pen.fill(self._of(draft.off), palette.LOST)
        if layer == "count":
            self._counts()
        elif layer == "detail":
            self._detail()
        elif layer == "blind":
            pen.fill(working, palette.FLOOR)
        else:
            # What is left of a colour, once the other views are wiped from it, is what they do not see.
            alone = [i for i in draft.working if i == selected]
            pen.fill(self._of(alone), palette.ALONE)
            others = self._of(i for i in draft.working if i != selected)
            if alone or draft.off:
                pen.fill(others, palette.FLOOR)
            pen.fill(others, palette.VIEW, palette.VIEW_OPACITY)
            pen.stroke(others, palette.VIEW, 0.6, opacity=0.5)
        pen.stroke(self._of(draft.off), palette.UNMET, 1, (3, 4))
        if selected is not None:
            pen.stroke(self._of([selected]), palette.SELECTED, 1.8)

    def _of(self, numbers: Iterable[int]) -> list[Floats]:
        return [self._outlines[i] for i in numbers]

    def _counts(self) -> None:
        """As runs of equal colour: far fewer bytes than an image, and never blurred."""
        counts = counts_on_canvas(self._draft, self._viewport).clip(max=len(palette.COUNTS) - 1)
        rows, columns = np.nonzero(np.diff(counts, axis=1, prepend=-1))
        lengths = np.diff(rows * WIDTH + columns, append=counts.size)
        for count, colour in enumerate(palette.COUNTS[1:], start=1):
            runs = counts[rows, columns] == count
            self._pen.boxes(columns[runs], rows[runs], lengths[runs], np.ones(runs.sum()), colour)

    def _detail(self) -> None:
        """The coarsest band first, so that each place shows the best that any camera has of it."""
        pen, draft = self._pen, self._draft
        pen.fill(self._of(draft.working), palette.RULE)
        for task, colour in reversed(palette.DETAIL.items()):
            for i in draft.working:
                camera = draft.cameras[i]
                if reach := camera.sensor.bands(draft.scene.metres_per_unit).get(task):
                    centre = self._viewport.to_canvas((camera.x, camera.y)).tolist()
                    with pen.within(centre, min(reach, camera.sensor.range) / self._viewport.point):
                        pen.fill(self._of([i]), colour)


def counts_on_canvas(draft: Draft, viewport: Viewport) -> Ints:
    """How many cameras see the pixel under each point of the canvas."""
    scene, views = draft.scene, draft.pixel_views.data
    left, top = np.subtract(viewport.to_scene((0.5, 0.5)), scene.bounds[:2])
    columns = np.floor((left + np.arange(WIDTH) * viewport.point) / scene.pixel).astype(int)
    rows = np.floor((top - np.arange(HEIGHT) * viewport.point) / scene.pixel).astype(int)
    # What falls outside the floor is painted over afterwards.
    return views[np.ix_(rows.clip(0, len(views) - 1), columns.clip(0, views.shape[1] - 1))]
