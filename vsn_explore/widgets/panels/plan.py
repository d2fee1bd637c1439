"""The plan, with the pointer's events, the legend and the status line."""

import math
from collections.abc import Sequence
from functools import partial

from ...model.checks import Point
from ..drawing.legend import legend
from ..drawing.pen import Pen
from ..drawing.plan import paint_plan, plan_depends_on
from ..page import as_text
from ..state.viewport import HEIGHT, WIDTH
from .panel import Panel, Widget
from .picture import Picture, spot_of


class PlanPanel(Panel):
    classes = ("stack",)

    def build(self) -> list[Widget]:
        bench, pointer, post = self.bench, self.bench.pointer, self.frames.post
        self._picture = Picture(self.frames, Pen(WIDTH, HEIGHT, "vsn-plan"), partial(paint_plan, bench=bench))
        self._cursor = ""
        canvas = self._picture.canvas
        canvas.on_mouse_down(lambda x, y: post(partial(pointer.press, spot_of(x, y))))
        canvas.on_mouse_move(lambda x, y: post(partial(bench.point_at, spot_of(x, y)), "mouse", True))
        canvas.on_mouse_up(lambda *_: post(pointer.release, keeps_notice=True))
        canvas.on_mouse_out(lambda *_: post(pointer.leave, keeps_notice=True))
        canvas.on_mouse_wheel(self._wheel)
        canvas.on_key_down(lambda key, shift, ctrl, meta: post(partial(bench.key, key, shift, ctrl or meta)))
        canvas.on_touch_start(self._touch)
        canvas.on_touch_move(partial(self._touch, source="fingers"))
        canvas.on_touch_end(self._touch)
        canvas.on_touch_cancel(self._touch)
        for cursor in ("grab", "grabbing", "crosshair", "pointer"):
            self.mark(canvas, f"cursor-{cursor}", partial(self._is_cursor, cursor))
        return [canvas, self.text(lambda: legend(bench), "legend"), self.text(self._status, "status")]

    def refresh(self) -> None:
        pointer = self.bench.pointer
        if pointer.is_down and not pointer.sketch:
            self._cursor = "grabbing"
        elif pointer.grip:
            self._cursor = "pointer" if pointer.tool == "erase" else "grab"
        else:
            self._cursor = "" if pointer.tool in ("move", "erase") else "crosshair"
        self._picture.show(plan_depends_on(self.bench))
        super().refresh()

    def _is_cursor(self, name: str) -> bool:
        return self._cursor == name

    def _status(self) -> str:
        text, is_error = self.bench.status
        return f'<span role="{"alert" if is_error else "status"}">{as_text(text)}</span>'

    def _wheel(self, _: float, down: float) -> None:
        factor = math.exp(-max(-25, min(down, 25)) / 100)  # a wheel's notch is about 100, a pinch's far less
        self.frames.post(partial(self.bench.pointer.zoom, factor, at_pointer=True))

    def _touch(self, fingers: Sequence[Point], source: str | None = None) -> None:
        spots = [spot_of(*finger) for finger in fingers]
        self.frames.post(partial(self.bench.pointer.touch, spots), source, keeps_notice=not spots)
