"""The tools, undo, and the way of looking."""

from functools import partial

import ipywidgets as widgets

from ..state.bench import LAYERS, ZOOM_STEP
from .panel import Panel, Widget, row, styled


class Toolbar(Panel):
    classes = ()

    def build(self) -> list[Widget]:
        bench = self.bench
        tools = ["camera"] * ("add" in bench.controls)
        tools += ["wall", "obstacle", "zone", "target"] * ("draw" in bench.controls)
        groups = [row(*map(self._tool, ["move", *tools, "erase"]))] if tools else []
        undo = styled(self.button("Undo", bench.undo, "undo", "Undo (Ctrl+Z)"), "terse")
        redo = styled(self.button("Redo", bench.redo, "redo", "Redo (Ctrl+Shift+Z)"), "terse")
        self.follow(undo, disabled=lambda: not self.editor.can_undo)
        self.follow(redo, disabled=lambda: not self.editor.can_redo)
        groups.append(row(undo, redo))
        if "view" in bench.controls:
            groups.append(self._view())
        return [styled(widgets.HBox(groups), "toolbar")]

    def _tool(self, name: str) -> Widget:
        pointer = self.bench.pointer
        button = self.button(name.title(), partial(pointer.choose, name), name)
        return self.mark(button, "chosen", lambda: pointer.tool == name)

    def _view(self) -> Widget:
        bench = self.bench
        layers = widgets.Dropdown(options=[(words, name) for name, words in LAYERS.items()], tooltip="Layer")
        self.field(styled(layers, "layer"), lambda: bench.layer, partial(setattr, bench, "layer"))
        links = self.tick("Links", lambda: bench.shows_links, partial(setattr, bench, "shows_links"))
        zooms = [
            styled(self.button(label, partial(bench.pointer.zoom, factor), icon, tip), "terse")
            for label, factor, icon, tip in [
                ("Zoom out", 1 / ZOOM_STEP, "out", "Zoom out (-)"),
                ("Zoom in", ZOOM_STEP, "in", "Zoom in (+, or Ctrl and the wheel). Drag the floor to pan."),
                ("Fit", 0, "fit", "Show the whole plan (0)"),
            ]
        ]
        return row(self.only_if(lambda: self.draft.deployment.radio, links), layers, *zooms)
