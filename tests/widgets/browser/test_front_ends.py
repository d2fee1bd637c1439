"""The Explorer and the lessons in JupyterLab and Notebook 7.

They are in one module so that they share a server, a browser and a page, which are all slow to start.
"""

import os
import re

import ezdxf
import pytest
from harness import OnScreen, python, run_all, run_in_lab, wait_until_kept, write_notebook
from lessons_on_screen import PLAY, check_lesson
from PIL import Image, ImageDraw
from playwright.sync_api import expect
from solving import LESSONS

import vsn_explore as vsn
from vsn_explore.model import limits
from vsn_explore.plot import palette
from vsn_explore.widgets.drawing import charts

pytestmark = pytest.mark.browser

BOUNDS = (0, 0, 20, 10)
SET_UP = """
import vsn_explore as vsn
scene = vsn.Scene([(0, 0), (20, 0), (20, 10), (0, 10)], walls=[((8, 0), (8, 7))], pixel=0.05,
                  targets=[(3, 2), (12, 2), (18, 9)], name="<b>$x$")
sensor = vsn.Sensor(90, 9.0123)
problem = vsn.Problem(scene, [sensor] * 2, objectives=["redundancy", "area_coverage"])
cameras = [vsn.Camera(4, 5, 0, sensor), vsn.Camera(11, 8, 270, sensor)]
made = []
"""
ENDLESS = "e = vsn.Explorer(problem, cameras=cameras, method='ocpm', evaluations=10**9); made.append(e); e"
STALL = """
import pathlib, time
def stall(_):
    while not pathlib.Path("go").exists():
        time.sleep(0.05)
"""
IS_RUNNING = re.compile(r"Optimising: [\d,]{5,} evaluations")


def drag_and_undo_by_key(explorer):
    explorer.drag((4, 5), (6, 8))
    explorer.wait_for_camera((6, 8), palette.SELECTED)
    explorer.page.keyboard.press("b")
    explorer.page.keyboard.press("Control+z")
    explorer.wait_for_camera((4, 5), palette.SELECTED)


def run_and_stop(explorer):
    explorer.button("Optimise").click()
    expect(explorer.progress).to_contain_text("Optimising")
    explorer.button("Stop").click()
    expect(explorer.progress).to_contain_text("Stopped")
    expect(explorer.scores).to_contain_text("Optimiser")


def save(explorer):
    explorer.tab("Files")
    with explorer.page.expect_download() as download:
        explorer.button("Save").click()
    expect(explorer.status).to_contain_text("saved it here")
    assert download.value.suggested_filename == "deployment.json"
    return download.value.path()


def test_edit_save_and_reopen(lab_page, lab):
    second = "other = vsn.Explorer(problem, cameras=cameras, controls=[]); other"
    run_in_lab(lab_page, write_notebook(lab, SET_UP, ENDLESS, second))
    other, explorer = OnScreen(lab_page, BOUNDS, number=1), OnScreen(lab_page, BOUNDS)
    expect(explorer.scores).to_contain_text("<b>$x$, 2 cameras")
    expect(explorer.button("Undo")).to_be_disabled()  # showing the controls has changed nothing
    drag_and_undo_by_key(explorer)
    explorer.button("Redo").click()
    explorer.wait_for_camera((6, 8), palette.SELECTED)
    other.wait_for_camera((4, 5), palette.CAMERA)
    lab_page.mouse.move(*explorer.at((11, 3)))
    expect(explorer.status).to_contain_text("seen by camera 1")

    explorer.root.get_by_label("x", exact=True).first.fill("5")
    lab_page.keyboard.press("Enter")
    explorer.wait_for_camera((5, 8), palette.SELECTED)
    explorer.root.get_by_role("checkbox", name="Switched off").check()
    explorer.wait_for_colour((7, 8), palette.LOST)

    fingers = lab_page.context.new_cdp_session(lab_page)
    for kind, places in [("touchStart", [(11, 8)]), ("touchMove", [(13, 8)]), ("touchEnd", [])]:
        points = [dict(zip("xy", explorer.at(place), strict=True)) for place in places]
        fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    explorer.wait_for_camera((13, 8), palette.SELECTED)

    explorer.button("Obstacle").click()
    explorer.drag((15, 3), (17, 5))
    explorer.wait_for_colour((16, 4), palette.SOLID)
    explorer.button("Undo").click()
    explorer.button("Wall").click()
    explorer.drag((1, 9), (3, 9))
    explorer.button("Camera").click()
    explorer.click((19, 1))
    expect(explorer.scores).to_contain_text("3 cameras")

    file = save(explorer)
    saved = vsn.load_deployment(file)
    assert (saved.scene.walls[1], saved.scene.obstacles) == (vsn.Wall((1, 9), (3, 9)), ())
    places = [value for camera in saved.cameras for value in (camera.x, camera.y)]
    assert places == pytest.approx([5, 8, 13, 8, 19, 1], abs=0.1)
    assert {camera.sensor.range for camera in saved.cameras} == {9.0123}  # no slider has rounded it
    assert (lab.folder / "deployment.json").read_bytes() == file.read_bytes()
    explorer.root.get_by_label("Built-in scene").select_option(label="Comb")
    expect(explorer.scores).to_contain_text("comb")
    explorer.open(lab.folder / "deployment.json")
    expect(explorer.status).to_contain_text("Opened deployment.json")
    assert python(lab_page, "e.evaluation.metrics") == saved.without(0).metrics  # it is still switched off

    explorer.tab("Edit")
    explorer.root.locator(".vsn-slider").filter(has_text="Field of view").get_by_role("slider").press(
        "ArrowRight"
    )
    expect(
        explorer.root.locator(".vsn-slider").filter(has_text="Field of view").locator("input")
    ).to_have_value("91")
    lab_page.mouse.move(*explorer.at((12, 5)))
    lab_page.keyboard.down("Control")
    lab_page.mouse.wheel(0, -100)
    explorer.wait_for_colour((-0.5, 0.5), palette.FLOOR)  # the floor has grown over its margin
    lab_page.keyboard.up("Control")
    explorer.button("Fit").click()
    explorer.wait_for_colour((-0.5, 0.5), palette.PAPER)

    explorer.canvas.press("c")
    expect(explorer.canvas).to_have_accessible_name(re.compile("3 cameras. The tool is Camera"))
    for key in ["ArrowUp", "ArrowUp", "Space"]:  # from the middle, as the pointer is not on the plan
        lab_page.keyboard.press(key)
    point = explorer.viewport.point_size
    explorer.wait_for_colour((10 - 6 * point, 5 + 25 * point), palette.SELECTED)  # beside the crosshair
    explorer.button("Full screen").click()
    lab_page.wait_for_function("document.querySelector('.vsn-plan').clientWidth > 1000")


def test_the_picture_follows_the_pointer_while_the_kernel_is_busy(lab_page, lab):
    run_in_lab(lab_page, write_notebook(lab, SET_UP, STALL, ENDLESS))
    explorer = OnScreen(lab_page, BOUNDS)
    python(lab_page, "e.observe(stall, 'cameras')")
    lab_page.mouse.move(*explorer.at((4, 5)))
    lab_page.mouse.down()
    expect(explorer.root.get_by_text("Camera 0", exact=True)).to_be_visible()
    lab_page.mouse.move(*explorer.at((13, 8)), steps=4)
    explorer.wait_for_camera((13, 8), palette.SELECTED)
    explorer.wait_for_colour((19, 8), palette.ALONE)
    expect(explorer.root.get_by_role("alert")).to_contain_text("Python is busy")
    lab_page.mouse.up()
    (lab.folder / "go").touch()
    expect(explorer.root.get_by_role("alert")).to_have_count(0)
    assert python(lab_page, "[e.cameras[0].x, e.cameras[0].y]") == pytest.approx([13, 8], abs=0.05)


def test_run_reload_stop_pareto_and_run_the_cell_again(lab_page, lab):
    run_in_lab(lab_page, write_notebook(lab, SET_UP, ENDLESS))
    explorer = OnScreen(lab_page, BOUNDS)
    explorer.button("Optimise").click()
    expect(explorer.progress).to_contain_text(IS_RUNNING)
    lab_page.evaluate("jupyterapp.commands.execute('docmanager:save')")
    lab_page.reload()
    explorer = OnScreen(lab_page, BOUNDS)
    expect(explorer.progress).not_to_have_text(explorer.progress.text_content())
    explorer.button("Stop").click()
    expect(explorer.progress).to_contain_text("Stopped")
    assert explorer.root.bounding_box()["height"] <= lab_page.locator(".jp-Notebook").bounding_box()["height"]

    # The last of the front has the least redundancy and the most floor: the top left dot.
    last = python(lab_page, "[len(e.result.front), e.result.front[-1].area_coverage]")
    assert last[0] > 1
    pareto = explorer.root.locator(".vsn-pareto")
    scale = pareto.bounding_box()["width"] / charts.WIDTH
    pareto.click(position={"x": 66 * scale, "y": 32 * scale})
    expect(explorer.scores.locator("td.vsn-shown").nth(1)).to_have_text(f"{100 * last[1]:.1f} %")
    assert python(lab_page, "e.evaluation == e.result.front[-1]")

    explorer.button("Optimise").click()
    expect(explorer.progress).to_contain_text(IS_RUNNING)
    lab_page.evaluate("jupyterapp.shell.currentWidget.content.activeCellIndex = 1")
    lab_page.evaluate("jupyterapp.commands.execute('notebook:run-cell')")
    assert python(lab_page, "[each._workspace.optimiser.state for each in made]") == ["idle", "idle"]


def test_bring_your_own_building(lab_page, lab, tmp_path):
    document = ezdxf.new(units=0)  # in millimetres, which it does not say
    for layer, (x0, y0, x1, y1) in [
        ("Walls", (0, 0, 20, 10)),
        ("Walls", (9.8, 0, 10.2, 10)),
        ("A2", (3, 3, 6, 6)),
    ]:
        ring = [(1000 * x, 1000 * y) for x, y in [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]]
        document.modelspace().add_lwpolyline(ring, close=True, dxfattribs={"layer": layer})
    document.saveas(tmp_path / "plan.dxf")
    picture = Image.new("L", (200, 100), 255)
    ImageDraw.Draw(picture).rectangle((0, 0, 50, 30), 0)
    picture.save(tmp_path / "plan.png")
    with (tmp_path / "huge.dxf").open("wb") as huge:
        huge.truncate(limits.FILE_BYTES + 10**6)
    # More than Jupyter lets through in one message. A picture is read whatever follows its end.
    (tmp_path / "plan.png").write_bytes((tmp_path / "plan.png").read_bytes() + bytes(11_000_000))

    run_in_lab(lab_page, write_notebook(lab, SET_UP, ENDLESS))
    explorer = OnScreen(lab_page, BOUNDS)  # every plan here has that shape
    explorer.open(tmp_path / "huge.dxf")
    expect(explorer.status).to_contain_text("and the limit is")
    explorer.open(tmp_path / "plan.png")
    explorer.wait_for_colour((2, 9), "#000000")
    explorer.button("Cancel").click()

    explorer.open(tmp_path / "plan.dxf")
    findings = explorer.root.locator(".vsn-review")
    expect(findings).to_contain_text("Or choose what it is drawn in")
    explorer.click((0, 0))
    explorer.click((20, 0))
    explorer.root.get_by_label("Known length").fill("20")
    lab_page.keyboard.press("Enter")
    expect(findings).to_contain_text("196 m² of floor")
    row = explorer.root.locator(".vsn-layers .vsn-row").filter(has_text="A2")
    row.get_by_role("checkbox").check()
    expect(row.get_by_role("combobox")).to_have_value("Walls")
    row.get_by_role("combobox").select_option(label="Obstacles")
    expect(findings).to_contain_text("187 m² of floor")
    explorer.button("Use this plan").click()
    explorer.wait_for_colour((4.5, 4.5), palette.SOLID)

    explorer.button("Erase").click()
    expect(explorer.button("Erase")).to_have_attribute("aria-pressed", "true")
    explorer.drag((9, 4), (11, 6))
    explorer.button("Camera").click()
    explorer.click((15, 0.1))
    expect(explorer.root.get_by_text("Camera 0", exact=True)).to_be_visible()
    explorer.tab("Files")
    explorer.root.get_by_label("Format").select_option(label="Camera list (CSV)")
    with lab_page.expect_download() as download:
        explorer.button("Save").click()
    assert download.value.suggested_filename == "deployment.csv"
    area, xs = python(lab_page, "[e.scene.floor_area, [camera.x for camera in e.cameras]]")
    assert area == pytest.approx(187.8, abs=0.05)
    assert [camera.x for camera in vsn.load_cameras(download.value.path())] == xs


def test_the_first_lesson(page, lab):
    page.goto(f"{lab.url}/?token={lab.token}")
    run_all(page)
    OnScreen(page, (0, 0, 20, 12))
    explorer = OnScreen(page, (0, 0, 20, 12), number=1)
    expect(explorer.progress).to_contain_text("Done")
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
    expect(page.locator(".jp-toast-message")).to_have_count(0)


# nbval runs every lesson. The browser is slow, so it takes those with a live diagram.
@pytest.mark.parametrize("lesson", LESSONS if os.environ.get("VSN_ALL_LESSONS") else PLAY)
def test_a_lesson_after_run_all(lab_page, lesson):
    run_in_lab(lab_page, f"{lesson}.ipynb")
    check_lesson(lab_page, lesson)


def test_notebook_7(page, lab):
    page.goto(f"{lab.url}/notebooks/{write_notebook(lab, SET_UP, ENDLESS)}?token={lab.token}")
    run_all(page)
    explorer = OnScreen(page, BOUNDS)
    cells = "jupyterapp.shell.currentWidget.content.widgets.length"
    before = page.evaluate(cells)
    drag_and_undo_by_key(explorer)
    assert page.evaluate(cells) == before
    run_and_stop(explorer)
    explorer.click((15, 1))
    page.keyboard.press("Shift+Enter")  # still runs the cell, which makes a new Explorer
    expect(explorer.scores).not_to_contain_text("Optimiser")


def test_a_lesson_offers_its_cameras_back_after_a_restart(lab_page, lab):
    lesson = "e = vsn.Explorer(problem, cameras=cameras, controls=['scores']); e"
    run_in_lab(lab_page, write_notebook(lab, SET_UP, lesson))
    explorer = OnScreen(lab_page, BOUNDS)
    explorer.drag((4, 5), (6, 8))
    wait_until_kept(lab_page, "2 cameras")
    expect(lab_page.locator(".vsn-still img")).to_be_attached()
    expect(lab_page.locator(".vsn-still img")).to_be_hidden()

    lab_page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    expect(explorer.root.get_by_role("alert")).to_contain_text("Run the cell again")
    lab_page.evaluate("jupyterapp.commands.execute('docmanager:save')")
    lab_page.reload()
    expect(lab_page.locator(".vsn-still img")).to_be_visible()
    expect(lab_page.get_by_text("model not found")).to_be_hidden()

    run_all(lab_page)
    explorer = OnScreen(lab_page, BOUNDS)
    expect(explorer.button("Restore")).to_be_visible()
    assert python(lab_page, "e.cameras == tuple(cameras)")  # Run All alone sees nothing of it
    explorer.button("Restore").click()
    explorer.wait_for_camera((6, 8), palette.CAMERA)
