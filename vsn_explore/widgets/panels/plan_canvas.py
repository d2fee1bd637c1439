"""The plan, with its legend, the zoom buttons and the status line."""

from functools import partial

from ..drawing.legend import legend
from ..drawing.plan_view import paint_plan, plan_depends_on
from ..drawing.preview import paint_preview, preview_depends_on
from ..drawing.underlay import Underlay
from ..frontend.page import status_html
from .panel import Panel, Widget, browser_button, row, styled
from .stage import Stage

_ZOOM_BUTTONS = [
    ("Pan", "pan", "Drag to pan. The right or middle button, or two fingers, do that with any tool"),
    ("Zoom out", "out", "Zoom out (-)"),
    ("Zoom in", "in", "Zoom in (+, or Ctrl and the wheel)"),
    ("Fit", "fit", "Show the whole plan (0)"),
]


class PlanPanel(Panel):
    classes, when_importing = ("stack",), None

    def build(self) -> list[Widget]:
        workspace = self.workspace
        self.stage, self._underlay, self._losses = Stage(workspace, self.events), Underlay(), 0
        buttons = [*(_ZOOM_BUTTONS if "view" in workspace.controls else ()), ("Full screen", "screen", "")]
        zoom = row(*(styled(browser_button(*button), "terse") for button in buttons), classes=["zoom"])
        status = self.text(lambda: status_html(*workspace.status), "status")
        return [
            self.stage.surface,
            row(self.text(lambda: legend(workspace), "legend", "grow"), zoom, classes=["key"]),
            self.mark(status, "busy", lambda: workspace.is_busy),
        ]

    def refresh(self) -> None:
        workspace, underlay = self.workspace, self._underlay
        if self._losses != self.stage.losses:
            self._losses = self.stage.losses
            underlay.forget()
        if plan := workspace.importing:
            self.stage.show(
                preview_depends_on(plan), partial(paint_preview, importing=plan, underlay=underlay)
            )
        else:
            self.stage.show(
                plan_depends_on(workspace), partial(paint_plan, workspace=workspace, underlay=underlay)
            )
        super().refresh()

    def close(self) -> None:
        self._underlay.close()
        self.stage.close()
