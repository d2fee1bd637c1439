"""What every panel is made with: controls that are tied to the state in both directions."""

import math
import threading
from collections.abc import Callable, Iterable
from typing import Any

import ipywidgets as widgets

from ...plot.scale import round_down
from ..frames import Frames
from ..state.bench import Bench
from ..state.draft import Draft
from ..state.words import unit_of

Widget = Any  # ipywidgets has no types


def styled(widget: Widget, *classes: str) -> Widget:
    for name in classes:
        widget.add_class(f"vsn-{name}")
    return widget


def row(*children: Widget, classes: Iterable[str] = ()) -> Widget:
    return styled(widgets.HBox(children), "row", *classes)


def close_all(widget: Widget) -> None:
    """A box does not close what is in it."""
    for part in (
        *getattr(widget, "children", ()),
        getattr(widget, "layout", None),
        getattr(widget, "style", None),
    ):
        if part is not None:
            close_all(part)
    widget.close()


class Panel:
    """`build` makes the controls and ties them; `refresh` then brings them all up to date."""

    classes: tuple[str, ...] = ("panel",)

    def __init__(self, bench: Bench, frames: Frames) -> None:
        self.bench, self.editor, self.frames = bench, bench.editor, frames
        self._updates: list[Callable[[], None]] = []
        self._refreshing: int | None = None  # in which thread
        self.widget = styled(widgets.VBox(self.build()), *self.classes)

    @property
    def draft(self) -> Draft:
        return self.editor.draft

    @property
    def is_relevant(self) -> bool:
        """While it is not, the panel is hidden and nothing is read for it."""
        return True

    def build(self) -> list[Widget]:
        raise NotImplementedError

    def refresh(self) -> None:
        _set_class(self.widget, "hidden", not self.is_relevant)
        self._refreshing = threading.get_ident()
        try:
            for update in self._updates if self.is_relevant else ():
                update()
        finally:
            self._refreshing = None

    def follow(self, widget: Widget, **readers: Callable[[], Any]) -> Widget:
        """Keep each of those traits at what its function returns."""

        def update() -> None:
            for name, read in readers.items():
                # The user may be ahead of the state, in the middle of a slide.
                if getattr(widget, name) != (value := read()) and not self.frames.is_waiting(widget):
                    setattr(widget, name, value)

        self._updates.append(update)
        return widget

    def field(
        self,
        widget: Widget,
        read: Callable[[], Any],
        write: Callable[[Any], object],
        **readers: Callable[[], Any],
    ) -> Widget:
        def changed(change: Any) -> None:
            if self._refreshing != threading.get_ident():
                self.frames.post(lambda: write(change.new), source=widget)

        widget.observe(changed, "value")
        return self.follow(widget, **readers, value=read)

    def length(
        self,
        label: str,
        read: Callable[[], float],
        write: Callable[[float], object],
        tip: str,
        reach: float = 1,
    ) -> Widget:
        """A slider in the scene's unit, from 0 to that many times across the scene."""

        def step() -> float:
            return round_down(math.hypot(*self.draft.scene._size) / 100)

        def most() -> float:
            return step() * math.ceil(max(reach * math.hypot(*self.draft.scene._size), read()) / step())

        return self.field(
            widgets.FloatSlider(tooltip=tip),
            read,
            write,
            description=lambda: f"{label}, {unit_of(self.draft.scene)}",
            readout_format=lambda: f".{max(0, -math.floor(math.log10(step())))}f",
            max=most,
            step=step,
        )

    def tick(
        self, label: str, read: Callable[[], bool], write: Callable[[bool], object], tip: str = ""
    ) -> Widget:
        return self.field(widgets.Checkbox(description=label, indent=False, tooltip=tip or None), read, write)

    def button(self, label: str, action: Callable[[], object], icon: str = "", tip: str = "") -> Widget:
        button = widgets.Button(description=label, tooltip=tip or label)
        button.on_click(lambda _: self.frames.post(action))
        return styled(button, "icon", f"icon-{icon}") if icon else button

    def text(self, read: Callable[[], str], *classes: str) -> Widget:
        """HTML. Anything that a user wrote must go through `page.as_text`."""
        return self.follow(styled(widgets.HTML(), *classes), value=read)

    def mark(self, widget: Widget, name: str, is_marked: Callable[[], object]) -> Widget:
        """Give it a style's class while the function says so."""
        self._updates.append(lambda: _set_class(widget, name, bool(is_marked())))
        return widget

    def only_if(self, is_shown: Callable[[], object], widget: Widget) -> Widget:
        return self.mark(widget, "hidden", lambda: not is_shown())


def _set_class(widget: Widget, name: str, is_set: bool) -> None:
    if (f"vsn-{name}" in widget._dom_classes) != is_set:
        (widget.add_class if is_set else widget.remove_class)(f"vsn-{name}")
