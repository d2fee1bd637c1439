import re

import pytest
from playwright.sync_api import expect

from vsn_explore.plot import palette

pytestmark = pytest.mark.browser

# A point well inside a patch of that colour, as shares of the canvas's width and height, or null.
FIND = """(canvas, colour) => {
    const {width, height} = canvas, data = canvas.getContext('2d').getImageData(0, 0, width, height).data;
    const rgb = [1, 3, 5].map(i => parseInt(colour.slice(i, i + 2), 16));
    const is = (x, y) => rgb.every((value, i) => data[4 * (y * width + x) + i] === value);
    for (let y = 12; y < height - 12; y++) for (let x = 12; x < width - 12; x++)
        if (is(x - 12, y) && is(x + 12, y) && is(x, y - 12) && is(x, y + 12)) return [x / width, y / height];
    return null;
}"""


def wait_for_colour(page, canvas, colour):
    return page.wait_for_function(
        f"([c, colour]) => ({FIND})(c, colour)", arg=[canvas.element_handle(), colour]
    ).json_value()


def drag_a_camera(page, to):
    canvas, metrics = page.locator(".vsn-explorer canvas"), page.locator(".vsn-metrics")
    canvas.scroll_into_view_if_needed()
    start, box = wait_for_colour(page, canvas, palette.CAMERA), canvas.bounding_box()
    picture, numbers = canvas.evaluate("c => c.toDataURL()"), metrics.text_content()
    page.mouse.move(box["x"] + start[0] * box["width"], box["y"] + start[1] * box["height"])
    page.mouse.down()
    page.mouse.move(box["x"] + to[0] * box["width"], box["y"] + to[1] * box["height"], steps=15)
    page.mouse.up()
    expect(metrics).not_to_have_text(numbers)
    wait_for_colour(page, canvas, palette.SELECTED)
    assert canvas.evaluate("c => c.toDataURL()") != picture


def test_drag_optimise_stop_and_reload(page, lab):
    page.goto(f"{lab.url}/?token={lab.token}")
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    expect(page.locator(".jp-OutputArea").filter(has_text="optimiser")).to_have_count(1)
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
    page.get_by_role("heading", name="Your turn").evaluate("e => e.scrollIntoView()")
    explorer = page.locator(".vsn-explorer")
    drag_a_camera(page, to=(0.5, 0.9))

    numbers = page.locator(".vsn-metrics").text_content()
    explorer.get_by_role("button", name="Optimise").click()
    expect(explorer).to_contain_text(re.compile(r"Optimising: [\d,]+"))
    explorer.get_by_role("button", name="Stop").click()
    expect(explorer).to_contain_text("Stopped")
    expect(page.locator(".vsn-metrics")).not_to_have_text(numbers)

    page.evaluate("jupyterapp.commands.execute('docmanager:save')")
    page.reload()
    page.get_by_role("heading", name="Your turn").evaluate("e => e.scrollIntoView()")
    drag_a_camera(page, to=(0.1, 0.7))
