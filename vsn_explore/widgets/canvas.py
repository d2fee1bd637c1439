"""A canvas that stays sharp, and survives a page reload and a failed frame."""

from collections.abc import Iterator
from contextlib import contextmanager

from ipycanvas import Canvas, hold_canvas

DENSITY = 2  # canvas pixels to a point on the screen


def new_canvas(width: int, height: int) -> Canvas:
    layout = {"width": f"{width}px", "max_width": "100%", "height": "auto", "align_self": "flex-start"}
    return Canvas(width=width * DENSITY, height=height * DENSITY, layout=layout)


@contextmanager
def frame(canvas: Canvas) -> Iterator[None]:
    """Send all that is drawn inside as one message, in points. The only user of ipycanvas's private state."""
    manager = canvas._canvas_manager
    # After a reload the browser no longer knows which canvas is current, so name it in every frame.
    manager._current_canvas = None
    try:
        with hold_canvas():
            canvas.set_transform(DENSITY, 0, 0, DENSITY, 0, 0)
            yield
    finally:
        # After an exception, hold_canvas would go on holding for good.
        manager._caching = False
        manager._commands_cache, manager._buffers_cache = [], []
