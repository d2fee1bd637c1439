"""A small live diagram: one camera to drag, a few controls, and a table."""

from collections.abc import Iterable
from io import BytesIO
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure

from ..metrics import evaluate
from ..model import Camera, Scene
from ..warm_up import stages
from ..widgets.drawing.devices import Devices
from ..widgets.drawing.painter import Painter
from ..widgets.frontend.event_queue import EventQueue
from ..widgets.frontend.last_picture import LastPicture
from ..widgets.frontend.page import status_html
from ..widgets.panels.panel import Panel, Widget, close_all, styled
from ..widgets.panels.stage import Stage
from ..widgets.state.editor import Editor
from ..widgets.state.initial import initial_document
from ..widgets.state.optimiser import Optimiser
from ..widgets.state.workspace import Workspace


class DiagramPanel(Panel):
    """The contents of a diagram.

    A subclass paints under the camera, and supplies the controls and the table.
    """

    classes = ()

    @property
    def camera(self) -> Camera:
        return self.document.cameras[0]

    def paint(self, painter: Painter) -> None:
        raise NotImplementedError

    def settings(self) -> object:
        """What the picture depends on, besides the scene and the camera."""
        return None

    def controls(self) -> list[Widget]:
        raise NotImplementedError

    def rows(self) -> Iterable[tuple[str, str, str | None]]:
        """The table's rows, each with a label, a value, and its colour in the picture if it has one."""
        raise NotImplementedError

    def draw_still(self, figure: Figure) -> None:
        """Draw the static picture that a notebook shows when it has no kernel."""
        raise NotImplementedError

    def build(self) -> list[Widget]:
        self.stage = Stage(self.workspace, self.events, is_diagram=True)
        status = self.text(lambda: status_html(*self.workspace.status), "status")
        main = widgets.VBox([self.stage.surface, status, *self.controls()])
        side = widgets.VBox([self.text(self._table, "scores")])
        return [styled(widgets.HBox([styled(main, "main"), styled(side, "side")]), "body")]

    def refresh(self) -> None:
        self.stage.show((self.document, self.workspace.lifted_camera, self.settings()), self._paint_all)
        super().refresh()

    def _paint_all(self, painter: Painter) -> None:
        self.paint(painter)
        viewport, lifted = self.workspace.pointer.viewport, self.workspace.lifted_camera
        Devices(painter, viewport, self.document, (), lifted).paint_cameras()

    def _table(self) -> str:
        lines = []
        for label, value, colour in self.rows():
            key = f'<span style="color:{colour}">\N{BLACK SQUARE}</span> ' if colour else ""
            lines.append(f"<tr><th>{key}{label}</th><td><b>{value}</b></td></tr>")
        return f"<table><tbody>{''.join(lines)}</tbody></table>"


class Diagram(widgets.VBox):
    """The base class of the live diagrams: a widget around one `DiagramPanel`."""

    def __init__(self, kind: type[DiagramPanel], scene: Scene, camera: Camera, **settings: Any) -> None:
        editor = Editor(initial_document(evaluate(scene, [camera])))
        stages.evaluation()  # or the first move of the pointer would freeze the page
        workspace = Workspace(editor, Optimiser(editor, "auto", 0, None, {}), controls=())
        events = EventQueue(workspace, lambda: self._panel.refresh())
        self._panel = kind(workspace, events, **settings)
        self._last_picture = LastPicture("diagram")
        self._panel.stage.listen("still", self._last_picture.receive)
        super().__init__([self._panel.widget])
        styled(self, "explorer", "diagram")
        events.now(lambda: None)

    @property
    def camera(self) -> Camera:
        """The camera, where the user has last dragged it.

        Examples
        --------
        >>> import vsn_explore as vsn
        >>> from vsn_explore import course
        >>> camera = vsn.Camera(2, 2, 30, vsn.Sensor(fov=60, range=5))
        >>> course.SectorDiagram(vsn.scenes.room(), camera).camera == camera
        True
        """
        return self._panel.camera

    def close(self) -> None:
        """Remove the widget from the page.

        Examples
        --------
        >>> import vsn_explore as vsn
        >>> from vsn_explore import course
        >>> camera = vsn.Camera(2, 2, 30, vsn.Sensor(fov=60, range=5))
        >>> course.SectorDiagram(vsn.scenes.room(), camera).close()
        """
        if getattr(self, "comm", None) is not None:
            self._panel.stage.close()
            super().close()
            for child in self.children:
                close_all(child)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        self._last_picture.reserve()
        figure, file = Figure(), BytesIO()
        self._panel.draw_still(figure)
        figure.savefig(file, format="png", dpi=80, bbox_inches="tight")
        return {**super()._repr_mimebundle_(**options), "image/png": file.getvalue()}
