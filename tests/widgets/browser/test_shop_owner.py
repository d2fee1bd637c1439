"""A shop owner's whole task in `vsn-explore app`, with a reload in the middle.

Name a folder in VSN_SCREENSHOTS to get a picture of each stage, on a laptop and on a phone.
"""

import os
import re
import time
from pathlib import Path

import psutil  # it comes with ipykernel
import pytest
from harness import OnScreen, serving, wait_until_kept
from PIL import Image, ImageDraw
from playwright.sync_api import expect

import vsn_explore as vsn
from vsn_explore.plot import palette

pytestmark = pytest.mark.browser

LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 844}
SHEET = (0, 0, 900, 600)  # of the scan, in its pixels


def scan_of_the_shop(path):
    """16 x 10 m, with a store room on the right and a partition that has since been pulled down."""
    picture = Image.new("L", SHEET[2:], 255)
    pen = ImageDraw.Draw(picture)
    pen.rectangle((50, 50, 850, 550), outline=0, width=10)
    for wall in [(650, 50, 660, 330), (650, 380, 660, 550), (300, 50, 310, 280)]:
        pen.rectangle(wall, 0)
    picture.save(path)


def photograph(page, stage):
    """Check that nothing sticks out of the window at either size, and take any pictures that are wanted."""
    for name, size in [("phone", PHONE), ("laptop", LAPTOP)]:
        page.set_viewport_size(size)
        assert page.locator(".vsn-app").evaluate("app => app.scrollWidth <= app.clientWidth"), (stage, name)
        if folder := os.environ.get("VSN_SCREENSHOTS"):
            page.wait_for_timeout(800)
            page.screenshot(path=Path(folder, f"{stage}-{name}.png"))
    assert page.locator(".vsn-app").evaluate("app => app.scrollHeight <= app.clientHeight"), stage
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


def download(explorer, name):
    explorer.tab("Files")
    explorer.root.get_by_label("File name").fill(name)
    with explorer.page.expect_download() as downloaded:
        explorer.button("Save").click()
    expect(explorer.status).to_contain_text(f"Downloaded {name}")
    return downloaded.value.path()


def type_in(explorer, label, text):
    box = explorer.root.get_by_label(label, exact=True).locator("visible=true")
    box.fill(text)
    box.press("Enter")


def import_the_plan(page, folder):
    scan_of_the_shop(folder / "shop.png")
    explorer = OnScreen(page, SHEET)
    assert explorer.canvas.bounding_box()["width"] > 950
    explorer.open(folder / "shop.png")
    expect(explorer.root).to_contain_text("does not state its scale")
    for corner in [(50, 50), (850, 50)]:
        explorer.click(corner)
    type_in(explorer, "Known length", "16 m")
    expect(explorer.root).to_contain_text("m² of floor")
    photograph(page, "1-import")
    explorer.button("Use this plan").click()
    expect(explorer.button("Find how many are needed")).to_be_visible()
    photograph(page, "2-first-step")
    return vsn.load_deployment(download(explorer, "bare.json")).scene


def test_import_correct_mark_count_reload_optimise_save_and_open(page, tmp_path):
    with serving(tmp_path, "vsn_explore", "app", "--no-browser") as app:
        assert "Starting the Explorer" in page.goto(app.url).text()
        traced = import_the_plan(page, tmp_path)
        explorer = OnScreen(page, traced.bounds)
        assert traced.floor_area == pytest.approx(15.6 * 9.6, rel=0.05)

        def on_scan(column, row):
            return traced.source.from_file((column, row)).tolist()

        explorer.button("Erase").click()
        page.mouse.move(*explorer.at(on_scan(305, 180)))
        explorer.wait_for_colour(on_scan(305, 120), palette.ERASED)
        photograph(page, "3-erase")
        explorer.click(on_scan(305, 180))
        explorer.button("Ignore").click()
        explorer.drag(on_scan(80, 80), on_scan(200, 180))
        explorer.button("Zone").click()
        explorer.drag(on_scan(480, 420), on_scan(600, 500))
        expect(explorer.root.get_by_text("Zone 0", exact=True)).to_be_visible()
        type_in(explorer, "Name", "till")
        explorer.root.get_by_label("Seen by").select_option(label="2 cameras")
        expect(explorer.root).to_contain_text("Zone till: 0.0 % has 2 views")
        photograph(page, "4-till")

        explorer.tab("Rules")
        separation = explorer.root.locator(".vsn-slider").filter(has_text="Separation").locator("input")
        separation.fill("30")
        separation.press("Enter")
        type_in(explorer, "Time limit, s", "3")
        explorer.button("Find how many are needed").click()
        expect(explorer.progress).to_contain_text("The fewest cameras", timeout=240_000)
        photograph(page, "5-how-many")
        before = vsn.load_deployment(download(explorer, "before.json"))
        assert (before.zone_coverage, before.area_coverage >= 0.95) == (1, True)
        assert len(before.scene.obstacles) == len(traced.obstacles) + 1

        explorer.button("Camera").click()
        explorer.click(on_scan(400, 535))
        explorer.root.get_by_role("checkbox", name="Pinned").check()
        expect(explorer.root.locator(".vsn-legend")).to_contain_text("pinned")
        explorer.click(on_scan(760, 65))
        count = len(before.cameras) + 2
        wait_until_kept(page, f"{count} cameras")

        page.reload()
        explorer = OnScreen(page, traced.bounds)
        expect(explorer.button("Restore")).to_be_visible()
        photograph(page, "6-reloaded")
        explorer.button("Restore").click()
        expect(explorer.scores).to_contain_text(f"{count} cameras")
        expect(explorer.root.get_by_label("Original")).to_be_checked()
        explorer.tab("Search")
        type_in(explorer, "Evaluations", "20000")
        explorer.button("Optimise").click()
        expect(explorer.progress).to_contain_text(re.compile("Done|Proved optimal"), timeout=240_000)
        photograph(page, "7-optimised")

        saved = download(explorer, "shop.json")
        problem, after = vsn.load_problem(saved), vsn.load_deployment(saved)
        assert (problem.scene, problem.mount, problem.separation) == (before.scene, "walls", 30)
        assert (len(problem.pinned), after.zone_coverage) == (1, 1)
        assert "till" in download(explorer, "shop.html").read_text("utf-8")
        explorer.root.get_by_label("Built-in scene").select_option(label="Comb")
        expect(explorer.scores).to_contain_text("comb")
        explorer.open(tmp_path / "shop.json")
        expect(explorer.status).to_contain_text("Opened shop.json")
        assert download(explorer, "again.json").read_bytes() == saved.read_bytes()

        deadline = time.monotonic() + 120  # the kernel from before the reload is culled
        while len(kernels_of(app.server)) > 1:
            assert time.monotonic() < deadline
            page.wait_for_timeout(500)
    expect(explorer.root.get_by_role("alert")).to_contain_text("The server is gone")
    photograph(page, "8-server-gone")


def kernels_of(server):
    (voila,) = psutil.Process(server.pid).children()
    return voila.children()
