"""The workspace: all the state of one Explorer, which its panels and canvases share."""

import time
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from typing import NamedTuple

from ... import warm_up
from ...io.project import Project
from ...model import Scene, checks
from ...model.checks import Point
from ..importing.floorplan_import import FloorPlanImport
from ..importing.original import Origin
from ..importing.transfer import Upload
from ..tools.navigator import Navigator
from ..tools.pointer import Pointer
from . import messages, projects
from .background import BackgroundTasks
from .document import Document
from .editor import Editor
from .initial import Subject, building_document, initial_document
from .optimiser import Optimiser

CONTROLS = (
    "add", "draw", "view", "selection", "sensor", "datasheet", "radio", "rules", "scores",
    "run", "search", "fewest", "replay", "convergence", "pareto", "files",
)  # fmt: skip
LAYERS = {
    "views": "Views",
    "count": "View count",
    "blind": "Blind spots",
    "detail": "Detail (DORI)",
    "detail_2025": "Detail (2025)",
    "prices": "Hard to cover",
}
EDITIONS = {"detail": 2014, "detail_2025": 2025}  # of IEC 62676-4, for each layer that shows its levels
TOOL_KEYS = {
    "move": "v", "camera": "c", "wall": "w", "obstacle": "o", "ignore": "i",
    "zone": "z", "target": "t", "erase": "e",
}  # fmt: skip
_READING_SECONDS = 8  # a notice stays at least this long while the pointer only hovers

_CORNERS = "Drag a box, or click each corner and then the first again."
_HINTS = {
    "move": "Drag a camera to move it, and its white handle to turn it.",
    "camera": "Click to add a camera. Drag before you let go, to aim it.",
    "wall": "Drag to draw a wall, or click corner after corner. Click the last again to end.",
    "obstacle": f"Draw an obstacle. {_CORNERS}",
    "ignore": f"Mark an area that need not be covered, such as a pool. Cameras see across it. {_CORNERS}",
    "zone": f"Draw a zone to cover. {_CORNERS}",
    "target": "Click to add a target, a point to cover.",
    "erase": "Click what you want to erase, or drag a box around it. What will go turns red.",
}
_COMPILING = "Compiling in the background, only this once. You can carry on."
_DOORWAY = "A box across a wall opens a doorway."
_ARROWS = {"ArrowLeft": (-1, 0), "ArrowRight": (1, 0), "ArrowUp": (0, 1), "ArrowDown": (0, -1)}


class Notice(NamedTuple):
    """A message for the status line under the plan."""

    text: str
    is_error: bool = False


def checked_controls(controls: Iterable[str] | None) -> frozenset[str]:
    """The names of the controls to show. None stands for all of them."""
    if controls is None:
        return frozenset(CONTROLS)
    names = [controls] if isinstance(controls, str) else checks.items("controls", controls, 100)
    return frozenset(checks.choice("control", name, CONTROLS) for name in names)


class Workspace:
    """The editor, the optimiser, the pointer, any import in progress, and the display options."""

    def __init__(
        self, editor: Editor, optimiser: Optimiser, controls: Collection[str] = CONTROLS, layer: str = "views"
    ) -> None:
        self.editor, self.optimiser, self.controls = editor, optimiser, controls
        self.pointer = Pointer(editor, edits_scene="draw" in controls)
        self.layer = checks.choice("layer", layer, LAYERS)
        self.shows_links = self.shows_original = True
        self.background = BackgroundTasks()
        self.importing: FloorPlanImport | None = None
        self.upload: Upload | None = None
        self.download: Callable[[str, bytes], None] = lambda name, data: None  # set by whatever has a page
        # Where sensors are mixed, a slider should not make them all alike unless asked to.
        self.changes_all_sensors = len({camera.sensor for camera in editor.document.cameras}) <= 1
        self.axes: tuple[str, str] | None = None  # of the Pareto plot, once the user has chosen
        self.is_in_use = False  # whether anyone has used it in a page, as opposed to from Python
        self.notice: Notice | None = None
        self._notice_time = 0.0

    @property
    def navigator(self) -> Navigator:
        """The tool that receives mouse and touch events: the ruler during an import, and else the pointer."""
        return self.importing.ruler if self.importing else self.pointer

    @property
    def tools(self) -> list[str]:
        """The tools that the chosen controls offer."""
        adding = ["camera"] if "add" in self.controls else []
        drawing = ["wall", "obstacle", "ignore", "zone", "target"] if "draw" in self.controls else []
        return ["move", *adding, *drawing, "erase"] if adding or drawing else []

    @property
    def lifted_camera(self) -> int | None:
        """The camera that the pointer holds. The browser draws it, so the kernel's picture leaves it out."""
        drag = self.pointer.drag
        if drag is None or len(drag.items) > 1 or drag.hit.item.kind != "cameras":
            return None
        return None if drag.hit.item.number in drag.document.pinned else drag.hit.item.number

    @property
    def waiting_for(self) -> str:
        """What to tell the user while a file is sent or read. It is empty if none is."""
        return self.upload.message if self.upload else self.background.message

    @property
    def is_busy(self) -> bool:
        """Whether the status line tells of work that is going on."""
        return bool(self.waiting_for) or warm_up.is_running()

    @property
    def needs_first_step(self) -> bool:
        """Whether the plan has no cameras, and the user is to be shown how to get some."""
        return (
            "fewest" in self.controls and not self.editor.document.cameras and self.optimiser.state == "idle"
        )

    @property
    def may_add_and_delete(self) -> bool:
        """Whether the controls let the selected items be copied and deleted."""
        return not self.editor.selected_cameras or "add" in self.controls

    @property
    def status(self) -> Notice:
        """The status line: the latest notice, or else what is under the pointer, or else a hint."""
        if self.notice:
            return self.notice
        if self.waiting_for:
            return Notice(self.waiting_for)
        if self.importing:
            return Notice(self.importing.hint)
        text = self._under_pointer() or self._tool_hint()
        return Notice(f"{_COMPILING} {text}" if warm_up.is_running() else text)

    def _under_pointer(self) -> str:
        pointer = self.pointer
        if pointer.position is None or pointer.tool != "move" or pointer.is_down:
            return ""
        return messages.describe_position(self.editor.document, pointer.position, pointer.viewport.point_size)

    def _tool_hint(self) -> str:
        tool, document = self.pointer.tool, self.editor.document
        if tool != "move":
            return (
                f"{_HINTS[tool]} {_DOORWAY}" if tool == "erase" and "draw" in self.controls else _HINTS[tool]
            )
        if self.editor.selected and self.editor.selected.kind == "floor":
            return "Drag a corner of the floor to move it, or the middle of an edge to add a corner."
        if not document.cameras:
            hint = "There are no cameras yet."
        elif len(document.pinned) == len(document.cameras):
            hint = "Every camera is pinned, so none can be moved or turned."
        elif document.mount == "fixed":
            hint = "These cameras have fixed positions. Drag one to turn it."
        else:
            hint = _HINTS[tool]
        if "files" in self.controls and not self.editor.can_undo:
            return f"{hint} Open your own plan under Files."
        return hint

    def run_action(self, action: Callable[[], object], keeps_notice: bool = False) -> None:
        """Run an action, and show any error in the status line.

        An edit replaces the document in one step, so an error leaves the document as it was.
        """
        if not keeps_notice:
            self.notice = None
        try:
            action()
        except Exception as error:
            text = str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"
            self.notify(text, is_error=True)

    def notify(self, text: str, is_error: bool = False) -> None:
        self.notice, self._notice_time = Notice(text, is_error), time.monotonic()

    def point_at(self, position: Point, is_drag: bool = False) -> None:
        """Move the pointer.

        This clears the notice if it is a drag, or if the notice has had time to be read.
        """
        if self.navigator.is_down or time.monotonic() > self._notice_time + _READING_SECONDS:
            self.notice = None
        self.navigator.move(position, is_drag)

    def open(self, subject: Subject | Project, message: str = "") -> None:
        """Replace the document with one made from `subject`. Undo brings the old one back."""
        old, notes = self.editor.document, []
        if isinstance(subject, Project):
            document, notes = projects.document_of(subject, old), subject.notes
            self.optimiser.settings = subject.search or self.optimiser.settings
        elif isinstance(subject, Scene):
            document = initial_document(subject) if subject.source is None else building_document(subject)
            document = replace(document, objectives=old.objectives)
        else:
            document = initial_document(subject)
        # Keep the imported file, in case the project was saved from the same floor plan.
        self._start_on(replace(document, imported=old.imported))
        if message:
            self.notify(" ".join([message, *notes]), is_error=bool(notes))

    def import_plan(self, origin: Origin, trusts_guess: bool = False) -> None:
        """Begin to import a floor plan. The document does not change until the user accepts the result."""
        self.stop_importing()
        self.pointer.cancel_gesture()
        self.importing = FloorPlanImport(origin, self.background, self._take_import)
        self.importing.begin(trusts_guess)

    def stop_importing(self) -> None:
        self.background.cancel()
        self.importing = self.upload = None

    def _take_import(self, document: Document) -> None:
        self._start_on(document)
        self.pointer.choose("move")
        self.pointer.fit()
        self.shows_original = True
        self.notify(messages.describe_import(document))

    def _start_on(self, document: Document) -> None:
        self.stop_importing()
        self.editor.edit(replace(document, user_metrics=self.editor.document.user_metrics))
        self.editor.selected = self.optimiser.snapshot = self.optimiser.counting = None
        self.changes_all_sensors = len({camera.sensor for camera in document.cameras}) <= 1
        self.pointer.cancel_gesture()

    def count_cameras(self) -> None:
        """Find how many cameras are needed, and leave the user with the tool that can move them."""
        self.optimiser.count_cameras()
        self.pointer.choose("move")
        self.editor.selected = None

    def undo(self) -> None:
        self.pointer.cancel_gesture()
        self.editor.undo()

    def redo(self) -> None:
        self.pointer.cancel_gesture()
        self.editor.redo()

    def press_key(self, key: str, shift: bool = False, command: bool = False) -> None:
        """Handle a key.

        `key` is the browser's name for it, and `command` is Ctrl or the Mac's Command key.
        """
        editor, pointer = self.editor, self.pointer
        tools = {TOOL_KEYS[tool]: tool for tool in self.tools}
        if self.importing:  # the document is not shown, so no key may change it
            if key == "Escape":
                self.importing.ruler.reset()
        elif command:
            if key.lower() == "y" or (key.lower() == "z" and shift):
                self.redo()
            elif key.lower() == "z":
                self.undo()
            elif key.lower() == "a" and not pointer.is_down:
                pointer.select_all()
            elif key.lower() == "d" and not pointer.is_down and self.may_add_and_delete:
                pointer.duplicate()
        elif key == "Escape":
            pointer.choose("move")
            editor.selected = None
        elif key == "Enter" and pointer.sketch:
            pointer.sketch.finish()
        elif pointer.is_down:
            return
        elif key in ("Delete", "Backspace"):
            if self.may_add_and_delete:
                editor.remove_selected()
        elif key.lower() in tools:
            pointer.choose(tools[key.lower()])
        elif key.lower() == "n" and (count := len(editor.document.cameras)):
            editor.select_camera(
                0 if editor.selected_camera is None else (editor.selected_camera + 1) % count
            )
        elif key in _ARROWS:
            pointer.nudge(_ARROWS[key], turns=shift)
