"""The Explorer's response times, measured inside a real JupyterLab page in Chromium.

Usage: python benchmarks/explorer.py [--layer count]

The targets: the picture follows a move within 20 ms whatever the round trip, the scores follow within 100 ms
plus the round trip, and nothing jumps on release.

The gallery is read from ../shared, or from the folder named in VSN_SHARED, and is skipped where it is absent.
"""

import argparse
import os
import sys
import tempfile
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import shapely
from playwright.sync_api import expect, sync_playwright

import vsn_explore as vsn
from vsn_explore.model.geometry import geometry_of
from vsn_explore.plot import palette
from vsn_explore.widgets.state.edits import scattered_cameras
from vsn_explore.widgets.state.viewport import Viewport

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests" / "widgets" / "browser"))
import harness  # noqa: E402

REPEATS = 5
ROUND_TRIPS = (0, 100)  # milliseconds that are added, the second as on Binder
# Holds back every message to and from the kernel by half a round trip.
SLOW_NETWORK = """window.WebSocket = class extends WebSocket {
    send(data) { setTimeout(() => super.send(data), ROUND_TRIP / 2); }
    set onmessage(handle) { super.onmessage = (event) => setTimeout(() => handle?.(event), ROUND_TRIP / 2); }
};"""
# Drags for 2 s at 60 moves a second. For each move it gives the milliseconds until the camera is drawn that
# far on, and until the kernel's x for it is shown, which comes just after the scores. It also gives the
# distance in pixels by which the camera jumps on release.
DRAG = """async (root, {from, to, y, above, colour, left, width}) => {
    const canvas = root.querySelector(".vsn-plan"), xBox = root.querySelector(".vsn-pose input");
    const box = canvas.getBoundingClientRect(), way = Math.sign(to - from);
    const send = (type, x) => canvas.dispatchEvent(
        new PointerEvent(type, {clientX: box.left + x * box.width, clientY: box.top + y * box.height}));
    const rest = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));
    const rgb = [1, 3, 5].map(at => parseInt(colour.slice(at, at + 2), 16));
    const drawnAt = () => {  // the middle of the longest run of the selection's colour
        const level = (y - above) * canvas.height;
        const row = canvas.getContext("2d").getImageData(0, level, canvas.width, 1).data;
        let longest = 7, middle = NaN;
        for (let x = 0, run = 0; x < canvas.width; x++) {
            run = rgb.every((value, i) => row[4 * x + i] === value) ? run + 1 : 0;
            if (run > longest) [longest, middle] = [run, (x + 1 - run / 2) / canvas.width];
        }
        return middle;
    };
    const follower = (read) => {
        const waiting = [], delays = [];
        const check = () => {
            const x = read(), now = performance.now();
            while (waiting.length && way * (waiting[0][0] - x) < 1.5 / canvas.width)
                delays.push(now - waiting.shift()[1]);
        };
        return {waiting, delays, check};
    };
    const picture = follower(drawnAt), scores = follower(() => (xBox.valueAsNumber - left) / width);
    const watcher = setInterval(scores.check, 4), start = performance.now();
    send("pointerdown", from);
    for (let move = 1; move <= 120; move++) {
        await rest(start + move * 1000 / 60 - performance.now());
        const x = from + move / 120 * (to - from), now = performance.now();
        send("pointermove", x);
        for (const {waiting} of [picture, scores]) waiting.push([x, now]);
        requestAnimationFrame(picture.check);  // after the Explorer's own request, so in the same frame
    }
    await new Promise(requestAnimationFrame);
    const held = drawnAt();
    send("pointerup", to);
    await rest(1500);
    clearInterval(watcher);
    if (picture.waiting.length || scores.waiting.length) throw new Error("the camera never arrived");
    return {picture: picture.delays, scores: scores.delays, jump: Math.abs(drawnAt() - held) * canvas.width};
}"""
STOP = """async (root) => {
    const start = performance.now();
    root.querySelector(".vsn-icon-stop").click();
    while (!root.querySelector(".vsn-progress").textContent.includes("Stopped"))
        await new Promise(requestAnimationFrame);
    return performance.now() - start;
}"""


def clear_path(scene, cameras):
    """The ends of the longest horizontal line along which a dragged camera meets nothing."""
    room = 15 * Viewport.fitting(scene.bounds).point_size
    things = [shapely.LineString([wall.a, wall.b]) for wall in scene.walls]
    things += [shapely.Point(camera.x, camera.y) for camera in cameras]
    free = (geometry_of(scene).free_space.buffer(-room)) - shapely.union_all(things).buffer(room)
    left, bottom, right, top = scene.bounds
    levels = [shapely.LineString([(left, y), (right, y)]) for y in np.linspace(bottom, top, 200)]
    return max(shapely.get_parts(shapely.intersection(levels, free)), key=lambda line: line.length).coords


def measure(page, lab, scene, sensor, count, layer):
    problem = vsn.Problem(scene, [sensor] * count, vsn.Radio(sensor.range))
    *others, dragged = scattered_cameras(problem)
    ends = list(clear_path(scene, others))
    dragged = replace(dragged, x=ends[0][0], y=ends[0][1], heading=270)
    vsn.evaluate(scene, [*others, dragged], problem.radio).save(lab.folder / "start.json")
    code = f"vsn.Explorer(vsn.load_deployment('start.json'), layer={layer!r}, evaluations=10**9)"
    notebook = harness.write_notebook(lab, f"import vsn_explore as vsn\n{code}")
    page.goto(f"{lab.url}/lab/workspaces/{Path(notebook).stem}/tree/{notebook}?token={lab.token}")
    harness.run_all(page)
    explorer = harness.OnScreen(page, scene.bounds)

    viewport, drags, stops = explorer.viewport, [], []
    canvas = {"left": viewport.to_scene((0, 0))[0], "width": viewport.width * viewport.point_size}
    for _ in range(REPEATS):
        (start, y), (end, _) = map(explorer.fractions, ends)
        path = {"from": start, "to": end, "y": y, "above": 7.5 / viewport.height, "colour": palette.SELECTED}
        drags.append(explorer.root.evaluate(DRAG, path | canvas))
        ends.reverse()
    for _ in range(REPEATS):
        explorer.button("Optimise").click()
        expect(explorer.progress).to_contain_text("Optimising", timeout=300_000)
        page.wait_for_timeout(1500)
        stops.append(explorer.root.evaluate(STOP))
    pictures, scores = ([delay for drag in drags for delay in drag[name]] for name in ("picture", "scores"))
    figures = [f"{np.median(each):.0f} ({np.percentile(each, 95):.0f})" for each in (pictures, scores, stops)]
    return [*figures, f"{max(drag['jump'] for drag in drags):.1f}"]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--layer", default="views")
    layer = parser.parse_args().layer
    cases = [(vsn.scenes.office(), vsn.Sensor(60, 700), 12)]
    gallery = Path(os.environ.get("VSN_SHARED", ROOT.parent / "shared"), "scenes", "gallery.json")
    if gallery.is_file():
        cases.append((vsn.load_scene(gallery), vsn.Sensor(90, 15), 24))
    else:
        print(f"Skipping the gallery: there is no {gallery}.")
    print("Milliseconds: median (95th percentile)\n")
    print(
        "| Scene | Added round trip | Picture | Scores | Stop | Jump on release, pixels |"
        "\n|---|---|---|---|---|---|"
    )
    with (
        tempfile.TemporaryDirectory() as home,
        harness.serving_lab(Path(home)) as lab,
        sync_playwright() as p,
    ):
        browser = p.chromium.launch(executable_path=harness.chromium_path(), args=harness.CHROMIUM_FLAGS)
        for (scene, sensor, count), round_trip in product(cases, ROUND_TRIPS):
            with harness.new_page(browser) as page:
                if round_trip:
                    page.add_init_script(SLOW_NETWORK.replace("ROUND_TRIP", str(round_trip)))
                figures = measure(page, lab, scene, sensor, count, layer)
            print(f"| {scene.name}, {count} cameras | {round_trip} | {' | '.join(figures)} |", flush=True)


if __name__ == "__main__":
    main()
