"""Gestures and the widget, with no browser."""

import asyncio

import pytest

import vsn_explore as vsn
from vsn_explore.widgets.editor import Editor, handle_of

SENSOR = vsn.Sensor(90, 9)
POINT = 0.03


def dragged(room, mount, start, end):
    editor = Editor(vsn.Problem(room, [SENSOR], mount=mount))
    editor.set_cameras([vsn.Camera(4, 5, 0, SENSOR)])
    editor.press(*start, POINT)
    editor.drag(*end, POINT)
    editor.release()
    editor.drag(1, 1, POINT)
    (camera,) = editor.cameras
    return camera.x, camera.y, camera.heading


@pytest.mark.parametrize(
    ("mount", "start", "end", "pose"),
    [
        ("anywhere", (4.1, 5), (11.1, 3), (11, 3, 0)),
        ("anywhere", (4, 5), (7.9, 3), (8, 3, 0)),
        ("anywhere", (4, 5), (14.6, 5), (14, 5, 0)),
        ("anywhere", (4, 5), (25, -3), (20, 0, 0)),
        ("anywhere", (1, 9), (2, 2), (4, 5, 0)),
        ("anywhere", handle_of(vsn.Camera(4, 5, 0, SENSOR), POINT), (1, 2), (4, 5, 225)),
        ("walls", (4, 5), (3, 8), (3, 10, 0)),
        ([(4, 5)], (4, 5), (4, 9), (4, 5, 90)),
    ],
    ids=["move", "snap", "pillar", "outdoors", "miss", "turn", "along walls", "fixed"],
)
def test_drag(room, mount, start, end, pose):
    assert dragged(room, mount, start, end) == pytest.approx(pose)


def test_bad_cameras_change_nothing(room):
    explorer = vsn.Explorer(room)
    before = explorer.cameras
    with pytest.raises(ValueError, match="inside an obstacle"):
        explorer.cameras = [vsn.Camera(15, 5, 0, SENSOR)]
    assert explorer.cameras == before


def test_the_widget_finds_what_a_script_finds(room):
    problem = vsn.Problem(room, [SENSOR] * 2)

    async def press_optimise():
        explorer = vsn.Explorer(problem, method="ocpm", seed=2, evaluations=800)
        await explorer.optimize()
        return explorer.evaluation

    assert asyncio.run(press_optimise()) == vsn.optimize(problem, "ocpm", seed=2, evaluations=800).best
