"""The widget: it wires the pointer and the buttons to the editor, and the editor to the painter."""

import asyncio
from collections.abc import Callable, Iterable
from dataclasses import replace
from html import escape
from typing import Any

import ipywidgets as widgets

from ..metrics import Evaluation
from ..model import Camera, Scene
from ..plot import palette
from ..plot.notebook import html_table
from ..plot.plan import picture
from ..search import Problem, Result, Search
from .canvas import DENSITY, new_canvas
from .editor import Editor
from .painter import Painter, Viewport

_FRAME_SECONDS = 0.033
_HINT = "Drag a camera to move it. Drag its white handle to turn it."


class Explorer(widgets.VBox):
    """Drag and turn cameras, see what they cover, and watch an optimiser do better.

    Parameters
    ----------
    subject
        A problem, a scene, a deployment or a result.
    method, seed, evaluations
        For the Optimise button, as in `optimize`.
    """

    def __init__(
        self,
        subject: Problem | Scene | Evaluation | Result,
        *,
        method: str = "auto",
        seed: int = 0,
        evaluations: int = 100_000,
    ) -> None:
        self._editor = Editor(subject)
        self._settings: dict[str, Any] = {"method": method, "seed": seed, "evaluations": evaluations}
        Search(
            self._editor.problem, **self._settings
        )  # a bad setting is refused here, not at the first click
        self._result: Result | None = None
        self._task: asyncio.Task[None] | None = None
        self._pointer: list[float] | None = None
        self._frame_is_due = False
        try:
            self._loop: asyncio.AbstractEventLoop | None = asyncio.get_running_loop()
        except RuntimeError:
            self._loop = None

        self._viewport = Viewport(self.scene)
        self._canvas = new_canvas(self._viewport.width, self._viewport.height)
        self._painter = Painter(self._canvas, self._viewport)
        self._start = widgets.Button(description="Optimise", icon="play", button_style="primary")
        self._stop = widgets.Button(description="Stop", icon="stop", disabled=True)
        self._status, self._metrics = widgets.HTML(_HINT), widgets.HTML()
        self._metrics.add_class("vsn-metrics")
        wrapping = {"flex_flow": "row wrap", "grid_gap": "4px 12px"}
        super().__init__(
            [
                widgets.HBox([self._start, self._stop, self._status], layout=wrapping),
                widgets.HBox([self._canvas, self._metrics], layout=wrapping),
            ]
        )
        self.add_class("vsn-explorer")

        self._canvas.on_client_ready(self._on_loop(self._redraw))
        self._canvas.on_mouse_down(self._on_loop(self._press))
        self._canvas.on_mouse_move(self._on_loop(self._move))
        self._canvas.on_mouse_up(self._on_loop(self._release))
        self._canvas.on_mouse_out(self._on_loop(self._release))
        self._start.on_click(self._on_loop(lambda _: self._begin()))
        self._stop.on_click(self._on_loop(lambda _: self.stop()))
        self._redraw()

    @property
    def scene(self) -> Scene:
        return self._editor.evaluation.scene

    @property
    def cameras(self) -> tuple[Camera, ...]:
        """The cameras as they stand. It can be set."""
        return self._editor.cameras

    @cameras.setter
    def cameras(self, cameras: Iterable[Camera]) -> None:
        self._editor.set_cameras(cameras)
        self.stop()
        self._redraw()

    @property
    def evaluation(self) -> Evaluation:
        """What the cameras achieve."""
        return self._editor.evaluation

    @property
    def result(self) -> Result | None:
        """The latest optimisation, as far as it got."""
        return self._result

    async def optimize(self) -> Result | None:
        """Press Optimise, and wait for the end: ``await explorer.optimize()``. Errors are raised."""
        task = self._begin()
        try:
            await asyncio.wait([task])
        finally:
            task.cancel()
        if not task.cancelled():
            task.result()
        return self._result

    def stop(self) -> None:
        """Stop the optimiser, and keep the best so far."""
        if self._task is not None and not self._task.done():
            self._task.get_loop().call_soon_threadsafe(self._task.cancel)
            self._show_idle("Stopped.")
        self._task = None

    def close(self) -> None:
        if hasattr(self, "_task"):
            self.stop()
        super().close()

    def __repr__(self) -> str:
        return "<Explorer>"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        # The picture is for readers with no kernel.
        return {**super()._repr_mimebundle_(**options), "image/png": picture(self.evaluation, dpi=70)}

    def _on_loop(self, action: Callable[..., object]) -> Callable[..., None]:
        """A callback that runs on the kernel's own loop, whichever thread calls it, and shows its errors."""

        def guarded(*arguments: Any) -> None:
            try:
                action(*arguments)
            except Exception as error:
                self._show_error(error)

        def callback(*arguments: Any) -> None:
            if self._loop is None:
                guarded(*arguments)
            else:
                self._loop.call_soon_threadsafe(guarded, *arguments)

        return callback

    def _press(self, x: float, y: float) -> None:
        x, y = self._viewport.to_scene(x / DENSITY, y / DENSITY)
        if self._editor.press(x, y, self._viewport.point):
            self.stop()
        self._redraw()

    def _move(self, x: float, y: float) -> None:
        """Moves come faster than frames can be drawn, so only the latest is kept."""
        if not self._editor.is_dragging:
            return
        self._pointer = self._viewport.to_scene(x / DENSITY, y / DENSITY)
        if self._loop is None:
            self._follow_pointer()
        elif not self._frame_is_due:
            self._frame_is_due = True
            self._loop.call_later(_FRAME_SECONDS, self._on_loop(self._follow_pointer))

    def _release(self, *_: float) -> None:
        self._follow_pointer()
        self._editor.release()

    def _follow_pointer(self) -> None:
        pointer, self._pointer, self._frame_is_due = self._pointer, None, False
        if pointer is not None:
            self._editor.drag(pointer[0], pointer[1], self._viewport.point)
            self._redraw()

    def _redraw(self) -> None:
        self._painter.paint(self._editor)
        self._metrics.value = html_table(self.evaluation._table())

    def _begin(self) -> "asyncio.Task[None]":
        self.stop()
        problem = self._editor.problem
        sensors = [camera.sensor for camera in self.cameras if camera not in problem.pinned]
        search = Search(replace(problem, sensors=tuple(sensors) or problem.sensors), **self._settings)
        self._start.disabled, self._stop.disabled, self._status.value = True, False, "Starting…"
        self._task = asyncio.get_running_loop().create_task(self._follow(search))
        self._task.add_done_callback(lambda task: task.cancelled() or task.exception())  # shown already
        return self._task

    async def _follow(self, search: Search) -> None:
        try:
            while not search.done:
                await asyncio.to_thread(search.step)
                if self._task is not asyncio.current_task():
                    return
                result = self._result = search.result()
                self._status.value = f"Optimising: {result.evaluations:,} deployments tried"
                if result.best.cameras != self.cameras:
                    self._editor.set_cameras(result.best.cameras)
                    self._redraw()
            self._show_idle(f"Done: {search.result().evaluations:,} deployments tried.")
        except Exception as error:
            self._show_idle("")
            self._show_error(error)
            raise

    def _show_idle(self, status: str) -> None:
        self._start.disabled, self._stop.disabled, self._status.value = False, True, f"{status} {_HINT}"

    def _show_error(self, error: Exception) -> None:
        self._status.value = f'<span role="alert" style="color:{palette.UNMET}">{escape(str(error))}</span>'
