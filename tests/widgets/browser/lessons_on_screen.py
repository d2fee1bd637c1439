"""What a learner must see in a lesson after Run All, and what its live diagrams must do."""

from harness import OnScreen
from playwright.sync_api import expect
from solving import cells_of, exercises_in

FAULTS = """() => jupyterapp.shell.currentWidget.model.toJSON().cells
    .filter((cell) => cell.cell_type == "code")
    .flatMap((cell) => cell.execution_count ? cell.outputs : [{ename: "not run: " + cell.source}])
    .filter((output) => output.ename)
    .map((output) => output.ename + ": " + output.evalue)"""
# A canvas with nothing on it has one colour.
ALL_ARE_PAINTED = """() => [...document.querySelectorAll(".vsn-explorer canvas")].every((canvas) => {
    if (!canvas.checkVisibility()) return true;
    const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
    const colours = new Set();
    return new Uint32Array(pixels.buffer).some((colour) => colours.add(colour).size > 20);
})"""


def play_with_the_rays(page):
    sweep = OnScreen(page, (0, 0, 12, 8), number=1)
    expect(sweep.scores).to_contain_text("2 of")
    sweep.root.get_by_role("button", name="Next").click()
    expect(sweep.scores).to_contain_text("3 of")
    sweep.root.get_by_role("button", name="Last wedge").click()
    expect(sweep.scores.get_by_text("49.81")).to_have_count(2)  # the sum of the wedges, and the engine's area

    diagram = OnScreen(page, (0, 0, 12, 8), number=3)
    expect(diagram.scores).to_contain_text("79.8 %")  # missed
    diagram.root.get_by_role("slider").first.press("End")
    expect(diagram.scores).not_to_contain_text("79.8 %")
    pixels = diagram.scores.get_by_role("row").last
    before = pixels.text_content()
    diagram.drag((1, 1.2), (9, 6))
    expect(pixels).not_to_have_text(before)


def play_with_the_sector(page):
    diagram = OnScreen(page, (0, 0, 190, 100))
    expect(diagram.scores).to_contain_text("443.9")
    diagram.root.get_by_role("slider").press("ArrowRight")
    expect(diagram.scores).to_contain_text("465.6")  # Eq. 11 at 61 degrees


PLAY = {"01_what_a_camera_sees": play_with_the_rays, "02_sector_or_triangle": play_with_the_sector}


def check_lesson(page, lesson):
    cells = cells_of(lesson)
    stored = [output.get("data", {}).get("text/plain", "") for c in cells for output in c.get("outputs", [])]
    widgets = sum(
        text in ("<Explorer>", "<RayDiagram>", "<SectorDiagram>", "<SweepDiagram>") for text in stored
    )

    assert page.evaluate(FAULTS) == []
    expect(page.locator(".vsn-explorer .vsn-plan")).to_have_count(widgets)
    page.wait_for_function(ALL_ARE_PAINTED, polling=200)
    expect(page.locator(".vsn-explorer [role=alert], mjx-merror")).to_have_count(0)
    expect(page.locator(".vsn-verdict")).to_have_count(len(exercises_in(cells)))

    solution = page.locator(".jp-RenderedMarkdown details").first
    expect(solution.locator("pre")).to_be_hidden()
    solution.locator("summary").click()
    expect(solution.locator("pre")).to_be_visible()
    if lesson in PLAY:
        PLAY[lesson](page)
