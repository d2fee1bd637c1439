"""What a mouse or a finger does, with each tool. Spots are on the canvas, and places in the scene."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from ...model import Camera
from ...model.checks import Point
from . import edits, grips, placing
from .draft import Item, Kind
from .editor import Editor
from .grips import Grip
from .sketch import Sketch
from .viewport import HEIGHT, WIDTH, Viewport

_SKETCHED: dict[str, Kind] = {"wall": "walls", "obstacle": "obstacles", "zone": "zones"}
_TREMBLE = 3  # points: a press that moves less is a click
_TURN = 5  # degrees, for one key

Pull = Callable[[Point], None]


class Pointer:
    def __init__(self, editor: Editor, edits_scene: bool = True) -> None:
        self._editor, self._edits_scene = editor, edits_scene
        self._viewport = Viewport(editor.draft.scene.bounds)
        self.tool = "move"
        self.sketch: Sketch | None = None
        self.spot: Point | None = None
        self._pressed: Point | None = None  # until it has moved enough to be a drag
        self._pull: Pull | None = None
        self._fingers: Sequence[Point] = ()

    @property
    def viewport(self) -> Viewport:
        if self._viewport.bounds != self._editor.draft.scene.bounds:
            self._viewport = Viewport(self._editor.draft.scene.bounds)
        return self._viewport

    @property
    def place(self) -> Point | None:
        return None if self.spot is None else self.viewport.to_scene(self.spot)

    @property
    def is_down(self) -> bool:
        return self._pull is not None

    @property
    def grip(self) -> Grip | None:
        """What a press would take hold of."""
        draft, place, point = self._editor.draft, self.place, self.viewport.point
        if place is None or self.tool not in ("move", "camera", "erase"):
            return None
        grip = grips.camera_grip(draft, place, point)
        if grip is None and self._edits_scene and self.tool != "camera":
            return grips.part_grip(draft, self._editor.selected, place, point)
        return grip

    def choose(self, tool: str) -> None:
        self.tool, self._pull = tool, None
        self.sketch = Sketch(self._editor, _SKETCHED[tool]) if tool in _SKETCHED else None

    def zoom(self, factor: float, at_pointer: bool = False) -> None:
        spot = self.spot if at_pointer and self.spot else (WIDTH / 2, HEIGHT / 2)
        self._viewport = self.viewport.zoomed(factor, spot)

    def press(self, spot: Point) -> None:
        self.spot = self._pressed = spot
        self._pull = None
        editor, place, point, grip = (
            self._editor,
            self.viewport.to_scene(spot),
            self.viewport.point,
            self.grip,
        )
        action = object()  # one gesture is one step to undo
        if sketch := self.sketch:
            sketch.press(place, point)
            self._pull = lambda to: sketch.aim(to, point)
        elif self.tool == "erase":
            editor.remove(grip and grip.item)
        elif grip is not None:
            editor.selected = grip.item
            self._pull = self._pulling(grip, place, action)
        elif self.tool == "camera":
            x, y = placing.camera_place(editor.draft.scene, place, point, editor.draft.mount == "walls")
            camera = Camera(x, y, 0, editor.draft.next_sensor)
            editor.add("cameras", placing.facing_most(editor.draft.scene, camera), action)
            self._pull = self._pulling(Grip(Item("cameras", len(editor.draft.cameras) - 1), 0), place, action)
        elif self.tool == "target":
            editor.add("targets", placing.rounded(place, point))
        else:
            editor.selected = None
            self._pull = lambda to: self._pan(place)

    def move(self, spot: Point) -> None:
        self.spot = spot
        if self._pull is None:
            if self.sketch:
                self.sketch.aim(self.place, self.viewport.point)
        elif self._pressed is None or math.dist(spot, self._pressed) > _TREMBLE:
            self._pressed = None
            self._pull(self.viewport.to_scene(spot))

    def release(self) -> None:
        was_down, self._pull = self.is_down, None
        if was_down and self.sketch:
            self.sketch.release(self.viewport.point)

    def leave(self) -> None:
        self.spot = None
        self.release()
        if self.sketch:
            self.sketch.aim(None, self.viewport.point)

    def let_go(self) -> None:
        """Drop a gesture whose subject may have gone from under it."""
        self._pull = None
        if self.sketch:
            self.sketch.cancel()

    def touch(self, fingers: Sequence[Point]) -> None:
        """The fingers that are down now. One is a mouse; two zoom and pan."""
        before, self._fingers = self._fingers, fingers
        if len(fingers) == 1 and len(before) <= 1:
            (self.move if before else self.press)(fingers[0])
        elif len(fingers) == len(before) == 2:
            old, new = (((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) for a, b in (before, fingers))
            zoomed = self.viewport.zoomed(math.dist(*fingers) / max(math.dist(*before), 1))
            self._viewport = zoomed.holding(self.viewport.to_scene(old), new)
        elif fingers:
            self.let_go()
        else:
            self.release()

    def nudge(self, way: tuple[int, int], turns: bool) -> None:
        """Move or turn what is selected by a small step, as a drag would."""
        draft, item, point = self._editor.draft, self._editor.selected, self.viewport.point
        if item is None:
            return
        thing = draft[item]
        if item.kind == "cameras" and (turns or draft.mount == "fixed"):
            angle = math.radians(thing.heading + _TURN * (way[1] - way[0]))
            ahead = thing.x + point * math.cos(angle), thing.y + point * math.sin(angle)
            self._pulling(Grip(item, 0), ahead, item)(ahead)
        else:
            x, y = thing if item.kind == "targets" else (0, 0)
            step = (placing.SNAP + 2) * point  # enough to get off a wall
            self._pulling(Grip(item), (x, y), item)((x + way[0] * step, y + way[1] * step))

    def _pan(self, held: Point) -> None:
        if self.spot is not None:
            self._viewport = self.viewport.holding(held, self.spot)

    def _pulling(self, grip: Grip, start: Point, action: object) -> Pull:
        """Each move starts again from the draft at the press, so what is pushed aside on the way returns."""
        draft, point, item = self._editor.draft, self.viewport.point, grip.item
        thing = draft[item]

        def camera(to: Point) -> Camera:
            if item.number in draft.pinned:
                raise ValueError(f"camera {item.number} is pinned, so it stays as it is")
            if grip.handle is not None or draft.mount == "fixed":
                heading = math.degrees(math.atan2(to[1] - thing.y, to[0] - thing.x))
                return replace(thing, heading=round(heading) % 360)
            wanted = thing.x + to[0] - start[0], thing.y + to[1] - start[1]
            x, y = placing.camera_place(draft.scene, wanted, point, draft.mount == "walls")
            return placing.not_blind(draft.scene, replace(thing, x=x, y=y))

        def part(to: Point) -> Any:
            if item.kind == "targets":
                return placing.on_floor(draft.scene, placing.rounded(to, point))
            if grip.handle is None:
                return grips.shifted(thing, placing.on_grid((to[0] - start[0], to[1] - start[1]), point))
            corners = grips.corners_of(draft, item)
            others = placing.segments_of(edits.removed(draft, item).scene)
            moved = placing.corner_place(others, to, point, [corners[grip.handle - 1]])
            return grips.reshaped(thing, corners[grip.handle], moved)

        pulled = camera if item.kind == "cameras" else part
        return lambda to: self._editor.edit(edits.replaced(draft, item, pulled(to)), action)
