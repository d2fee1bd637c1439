"""The `Explorer` class, which is the widget's interface to Python."""

import asyncio
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import ipywidgets as widgets
import traitlets

from .. import warm_up
from ..io.project import Project
from ..metrics import Evaluation
from ..model import Camera, Scene
from ..search import Result
from ..warm_up import stages
from .frontend import cells
from .frontend.event_queue import EventQueue
from .frontend.last_picture import LastPicture
from .importing.original import Origin
from .panels.layout import Layout
from .panels.panel import close_all
from .state import edits
from .state.document import Document
from .state.editor import Editor
from .state.initial import BUILT_IN, Subject, initial_document
from .state.optimiser import Optimiser
from .state.workspace import Workspace, checked_controls


class _EditorTrait(traitlets.TraitType[Any, Any]):
    """A trait that keeps no value of its own, so that it cannot disagree with the editor."""

    def __init__(
        self,
        help: str,
        read: Callable[[Workspace], Any],
        edit: Callable[[Document, Any], Document] | None = None,
    ) -> None:
        super().__init__(read_only=edit is None, help=help)
        self._read, self._edit = read, edit

    def get(self, explorer: Any, cls: Any = None) -> Any:
        return self._read(explorer._workspace)

    def set(self, explorer: Any, value: Any) -> None:
        workspace = explorer._workspace

        def change() -> None:
            assert self._edit is not None
            if value is not self.get(explorer):
                workspace.editor.edit(self._edit(workspace.editor.document, value))
                workspace.pointer.cancel_gesture()

        explorer._events.now(change)


class Explorer(widgets.VBox):
    """An interactive editor: place cameras and draw rooms by hand, and watch an optimiser do better.

    It is a Jupyter widget, so it shows when it is the last expression of a cell. Its attributes are traits:
    ``explorer.observe(callback, "evaluation")`` calls a function after each change, and `traitlets.link`
    keeps two Explorers in step.

    Parameters
    ----------
    subject : Problem, Scene, Evaluation or Result, optional
        What to start with. A problem or a scene gets cameras at random positions, and a result shows its best
        deployment and its charts. A problem's objectives may include a `Metric` of your own. The default is a
        small flat with four cameras.
    cameras : iterable of Camera, optional
        The cameras to start with instead. It may be empty. A problem's pinned cameras are kept.
    controls : iterable of str, optional
        The controls to show. The default is all of them. Dragging, turning and Undo are always available.

        - ``"add"``: adding and deleting cameras.
        - ``"draw"``: drawing and editing walls, obstacles, zones and targets.
        - ``"view"``: the layer, the radio links and the zoom buttons.
        - ``"selection"``: the selected camera's pose, and pinning it or switching it off.
        - ``"sensor"``, ``"datasheet"``: field of view, range and shape; camera models and prices.
        - ``"radio"``, ``"rules"``: the radio's range and attenuation; k, rho and the separation.
        - ``"scores"``: the table of metrics.
        - ``"run"``, ``"search"``, ``"replay"``: the Optimise button; its settings; the replay slider.
        - ``"fewest"``: the button that finds how many cameras are needed, and its goals.
        - ``"convergence"``, ``"pareto"``: the two charts of a run.
        - ``"files"``: opening, importing and saving, and the built-in scenes.
    layer : {"views", "count", "blind", "detail", "detail_2025", "prices"}, default "views"
        What the floor shows at first: each camera's visibility polygon, the number of cameras that see each
        pixel, the blind spots, the level of detail by the 2014 (DORI) or the 2025 edition of IEC 62676-4, or
        the prices behind the latest run's bound, which tell what is hard to cover.
    method : str, default "auto"
        The search method, as for `optimize`.
    seed : int, default 0
        The seed of each run.
    evaluations : int, optional
        The budget of each run. The default is the one that `optimize` uses for the current problem.
    **options
        The method's own options, as for `optimize`. They apply only while that method is chosen.

    Attributes
    ----------
    scene : Scene
        The scene on the plan. Setting it is an edit that Undo takes back. A camera that the new scene leaves
        off the floor moves to the nearest position on it.
    cameras : tuple of Camera
        All the cameras, including any that are switched off. Setting them is an edit that Undo takes back.
    evaluation : Evaluation
        The metrics of the cameras that are switched on. It is read-only.
    result : Result or None
        What the latest run has found so far, or None if there is no run to show. It is read-only.

    Raises
    ------
    ValueError
        If an argument is invalid, a camera is off the floor, or the method cannot take the problem.

    Examples
    --------
    >>> import vsn_explore as vsn
    >>> hall = vsn.Scene([(0, 0), (10, 0), (10, 10), (0, 10)])
    >>> sensor = vsn.Sensor(fov=90, range=10)
    >>> explorer = vsn.Explorer(hall, cameras=[vsn.Camera(5, 5, 0, sensor)], controls=["scores", "run"])
    >>> round(explorer.evaluation.area_coverage, 2)
    0.25

    An observer hears of every change, whether it comes from the mouse, the optimiser or Python:

    >>> explorer.observe(lambda change: print(f"{change.new.area_coverage:.2f}"), "evaluation")
    >>> explorer.cameras = [vsn.Camera(0, 0, 45, sensor)]
    0.79
    >>> explorer.result is None
    True
    """

    scene: Scene = _EditorTrait(  # type: ignore[assignment]
        "The scene on the plan.", lambda workspace: workspace.editor.document.scene, edits.with_scene
    )
    cameras: tuple[Camera, ...] = _EditorTrait(  # type: ignore[assignment]
        "All the cameras, including any that are switched off.",
        lambda workspace: workspace.editor.document.cameras,
        edits.with_cameras,
    )
    evaluation: Evaluation = _EditorTrait(  # type: ignore[assignment]
        "The metrics of the cameras that are switched on.",
        lambda workspace: workspace.editor.document.evaluation,
    )
    result: Result | None = _EditorTrait(  # type: ignore[assignment]
        "What the latest run has found so far, or None.",
        lambda workspace: workspace.optimiser.snapshot and workspace.optimiser.snapshot.result,
    )

    def __init__(
        self,
        subject: Subject | None = None,
        *,
        cameras: Iterable[Camera] | None = None,
        controls: Iterable[str] | None = None,
        layer: str = "views",
        method: str = "auto",
        seed: int = 0,
        evaluations: int | None = None,
        **options: Any,
    ) -> None:
        if "start" in options:
            raise ValueError(
                "an Explorer takes no start; give cameras, "
                "and tick 'Start from the current cameras' under Search"
            )
        warm_up.start()
        document = initial_document(BUILT_IN["Flat"]() if subject is None else subject)
        editor = Editor(document)
        optimiser = Optimiser(editor, method, seed, evaluations, options)
        optimiser.search()  # a bad setting is refused here, not at the first click
        if isinstance(subject, Result):
            optimiser.adopt(subject)
        if cameras is not None:
            listed = edits.with_cameras(document, cameras).cameras
            pinned = (camera for camera in document.base_problem.pinned if camera not in listed)
            editor.document = replace(edits.with_cameras(document, [*pinned, *listed]), placed_by="caller")
        stages.evaluation()  # or the first move of the pointer would freeze the page
        self._workspace = Workspace(editor, optimiser, checked_controls(controls), layer)
        self._events = EventQueue(self._workspace, self._show)
        optimiser.deliver = self._workspace.background.deliver = self._events.deliver
        self._layout = Layout(self._workspace, self._events)
        self._last_picture = LastPicture("Explorer")
        self._layout.stage.listen("still", self._last_picture.receive)
        self._published = {name: getattr(self, name) for name in ("scene", "cameras", "evaluation", "result")}
        super().__init__(self._layout.children)
        # MathJax must not take a name with dollars in it for a formula.
        for css_class in ("vsn-explorer", "tex2jax_ignore", "mathjax_ignore"):
            self.add_class(css_class)
        is_compiling = warm_up.is_running()
        self._events.now(lambda: None)
        if is_compiling:  # the status line says so until then
            self._events.redraw_when(lambda: not warm_up.is_running())
        cells.when_run_again(self.stop)
        if place := cells.new_place():
            self._layout.autosave.start(place)

    async def optimize(self) -> Result | None:
        """Press Optimise and wait for the run to end. In a notebook, write ``await explorer.optimize()``.

        The plan and the charts follow the run. With the same problem, method, seed and evaluations, it finds
        what `vsn_explore.optimize` finds.

        Returns
        -------
        Result or None
            The run's result. If the run is stopped, this is what it had found, or None before its first step.

        Raises
        ------
        ValueError
            If the method cannot take the problem, no camera is free to move, or a `Metric` fails. Any other
            error of the run is raised too.

        Examples
        --------
        Outside a notebook, `asyncio.run` takes the place of ``await``:

        >>> import asyncio
        >>> import vsn_explore as vsn
        >>> explorer = vsn.Explorer(vsn.scenes.room(), method="ocpm", evaluations=300)
        >>> result = asyncio.run(explorer.optimize())
        >>> result.evaluations, explorer.evaluation == result.best
        (300, True)
        """
        task = self._workspace.optimiser.start()
        try:
            self._events.now(lambda: None)
            await asyncio.wait([task])
        except BaseException:  # as when the cell is interrupted
            self.stop()
            raise
        if not task.cancelled():
            task.result()
        return self.result

    def stop(self) -> None:
        """Stop the run, if there is one. The best deployment so far stays on the plan.

        Examples
        --------
        Stop a long run as soon as it has a first result:

        >>> import asyncio
        >>> import vsn_explore as vsn
        >>> explorer = vsn.Explorer(vsn.scenes.room(), method="ocpm", evaluations=10**9)
        >>> explorer.observe(lambda change: explorer.stop(), "result")
        >>> asyncio.run(explorer.optimize()).interrupted
        True
        """
        self._events.now(self._workspace.optimiser.stop)

    def close(self) -> None:
        """Stop the run, and remove the widget from the page. Its attributes can still be read.

        Examples
        --------
        >>> import vsn_explore as vsn
        >>> explorer = vsn.Explorer()
        >>> explorer.close()
        >>> len(explorer.cameras)
        4
        """
        if getattr(self, "comm", None) is not None:
            self._workspace.optimiser.stop()
            self._workspace.stop_importing()
            self._layout.close()
            super().close()
            for child in self.children:
                close_all(child)

    def __repr__(self) -> str:
        return "<Explorer>"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        from .drawing.still import still_picture

        self._last_picture.reserve()
        # The picture is for readers with no kernel.
        picture = still_picture(self.evaluation, self._workspace.layer)
        return {**super()._repr_mimebundle_(**options), "image/png": picture}

    def _show(self) -> None:
        if self.comm is None:
            return
        self._layout.refresh()
        for name, old in self._published.items():
            if (new := getattr(self, name)) is not old and (name != "cameras" or new != old):
                self._published[name] = new
                self.notify_change(traitlets.Bunch(name=name, old=old, new=new, owner=self, type="change"))


def start_app(explorer: Explorer, opened: Project | Scene | Origin | None, place: str) -> None:
    """Open a file in an Explorer that is a page of its own, and keep its work under the name of that place.

    The user is asked about a floor plan only if it raises a question or a warning.
    """
    workspace = explorer._workspace

    def start() -> None:
        if isinstance(opened, Origin):
            workspace.import_plan(opened, trusts_guess=True)
        elif opened is not None:
            workspace.open(opened, "Opened." if isinstance(opened, Project) and opened.notes else "")
            workspace.editor.forget_history()
        explorer._layout.autosave.start(place)

    explorer._events.now(start)
