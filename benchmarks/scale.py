"""How the cost of each export, report and import grows with its input: python benchmarks/scale.py [PART ...]

The parts are exports, imports, tables and limits. It needs the `ifc` extra. To compare the limits with the
release, set VSN_BASELINE to a checkout of commit 6eba28a.
"""

import gc
import io
import math
import statistics
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from contextlib import chdir, redirect_stdout
from dataclasses import replace
from functools import partial
from pathlib import Path

import buildings
import numpy as np
import openpyxl
import shapely
from buildings import POINT, Building
from common import THIS_TREE, baseline, header, row, run_script, verdict

import vsn_explore as vsn
from vsn_explore.cli import main

Work = Callable[[], object]

MOST_GROWTH = 15  # for ten times the input, which allows for a logarithm and for noise
MOST_MEGABYTES = 700
USUAL, LARGE = Building(8, 5), Building(25, 16)
SENSOR, RADIO = vsn.Sensor(90, 10), vsn.Radio(15)


def seconds_of(work: Work) -> float:
    """The median CPU time of up to five runs. The least would favour quick work, which gets more runs."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < 0.6:
        gc.collect()
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return statistics.median(times)


def megabytes_to_import(path: str, **options: object) -> float:
    """The peak memory of a new process that imports the plan."""
    call = f"vsn.load_scene({str(Path(path).resolve())!r}, **{options!r})"
    return run_script(f"import vsn_explore as vsn\n{call}", PYTHONWARNINGS="ignore").megabytes


def duration(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 1 else f"{float(f'{1000 * seconds:.2g}'):g} ms"


def deployment(
    building: Building = USUAL, cameras: int = 50, pixels: float = 1e6, targets: int = 500, zones: int = 20
) -> vsn.Evaluation:
    rng = np.random.default_rng(0)

    def points(count: int) -> list[list[float]]:
        return rng.uniform(1, np.subtract(building.size, 1), (count, 2)).tolist()

    placed = [vsn.Camera(x, y, rng.uniform(0, 360), SENSOR) for x, y in points(cameras)]
    squares = [shapely.box(x - 1, y - 1, x + 1, y + 1) for x, y in points(zones)]
    pixel = math.sqrt(building.outline.area / pixels)
    scene = vsn.Scene(
        building.outline, building.partitions, zones=squares, targets=points(targets), pixel=pixel
    )
    return vsn.evaluate(scene, placed, RADIO)


def export_jobs() -> dict[str, Callable[[vsn.Evaluation], object]]:
    def save_as(suffix: str) -> Callable[[vsn.Evaluation], object]:
        return lambda evaluation: evaluation.save(f"deployment.{suffix}")

    def save_and_load_deployment(evaluation: vsn.Evaluation) -> None:
        evaluation.save("deployment.json")
        vsn.load_deployment("deployment.json")

    def save_and_load_project(evaluation: vsn.Evaluation) -> None:
        vsn.Problem(evaluation.scene, [SENSOR], RADIO, pinned=evaluation.cameras).save("project.json")
        vsn.load_problem("project.json")

    return {
        "Deployment file, saved and loaded": save_and_load_deployment,
        "Project file, saved and loaded": save_and_load_project,
        **{name: save_as(name.lower()) for name in ("CSV", "GeoJSON", "DXF", "PNG", "SVG", "PDF", "HTML")},
        "`losses`": lambda evaluation: repr(evaluation.losses()),
        "`losses`, with a separation": lambda evaluation: repr(replace(evaluation, separation=30).losses()),
        "`expected`": lambda evaluation: repr(evaluation.expected(0.1)),
        "`viewpoints`": lambda evaluation: repr(evaluation.viewpoints()),
        "`shifts`, with no time to solve": lambda evaluation: repr(evaluation.shifts(seconds=1e-3)),
    }


def exports() -> None:
    usual = deployment()
    larger = {
        "Cameras": deployment(cameras=500),
        "Pixels": deployment(pixels=1e7),
        "Rooms": deployment(LARGE),
        "Targets": deployment(targets=5000),
        "Zones": deployment(zones=200),
    }
    more_links = larger["Cameras"].graph.number_of_edges() / usual.graph.number_of_edges()
    header("Export or report", "Usual time", *larger, "Limit", "")
    for name, job in export_jobs().items():
        job(usual)  # imports and compiles
        seconds = seconds_of(partial(job, usual))
        growth = {axis: seconds_of(partial(job, large)) / seconds for axis, large in larger.items()}
        limits, limit = dict.fromkeys(larger, MOST_GROWTH), str(MOST_GROWTH)
        if name in ("GeoJSON", "DXF"):
            limits["Cameras"] = round(more_links)
            limit += f"; {limits['Cameras']} for cameras, as it writes every link"
        if name == "`losses`, with a separation":
            limits["Cameras"] = 100
            limit += "; 100 for cameras, as each loss is evaluated anew"
        is_met = all(growth[axis] <= limits[axis] for axis in larger)
        ratios = (f"{ratio:.1f}" for ratio in growth.values())
        row(name, duration(seconds), *ratios, limit, verdict(is_met))


def growth_header() -> None:
    header("Import", "Ten times the", "Usual time", "Larger", "Ratio", "Peak memory", "Limit", "")


def report_growth(name: str, axis: str, usual: Work, large: Work, megabytes: float | None = None) -> None:
    usual()  # imports the libraries
    before, after = seconds_of(usual), seconds_of(large)
    memory, limit, is_met = "", str(MOST_GROWTH), after / before <= MOST_GROWTH
    if megabytes is not None:
        memory, limit = f"{megabytes:.0f} MB", f"{limit}; {MOST_MEGABYTES} MB"
        is_met &= megabytes < MOST_MEGABYTES
    row(
        name, axis, duration(before), duration(after), f"{after / before:.1f}", memory, limit, verdict(is_met)
    )


def load(path: Path, building: Building, **options: object) -> None:
    """Import a plan, and stop if the result is not the building."""
    scene = vsn.load_scene(path, **options)
    np.testing.assert_allclose(scene.floor.area, building.outline.area, rtol=0.1, err_msg=str(path))


def inspect(path: Path) -> None:
    with redirect_stdout(io.StringIO()):
        assert main(["inspect", str(path)]) == 0


def imports() -> None:
    growth_header()
    in_metres, in_points = {"metres_per_unit": 1}, {"metres_per_unit": POINT}
    for name, write, suffix, options in [
        ("DXF", buildings.dxf, "dxf", {}),
        ("SVG", buildings.svg, "svg", in_metres),
        ("SVG, with every line as a wall", buildings.svg, "svg", in_metres | {"walls": "*"}),
        ("PDF", buildings.pdf, "pdf", in_points),
        ("Scanned PDF", buildings.scanned_pdf, "pdf", in_points),
        ("IFC", buildings.ifc, "ifc", {}),
        ("GeoJSON", buildings.geojson, "geojson", {}),
        ("PNG", buildings.png, "png", {"metres_per_unit": 0.04}),
        ("ROS map", buildings.ros, "yaml", {}),
        ("Scene file", buildings.scene_file, "json", {}),
    ]:
        works = []
        for building, path in [(USUAL, Path(f"usual.{suffix}")), (LARGE, Path(f"large.{suffix}"))]:
            write(building, path)
            works.append(partial(load, path, building, **options))
        megabytes = megabytes_to_import(f"large.{suffix}", **options) if name in ("PNG", "ROS map") else None
        report_growth(name, "rooms", *works, megabytes)

    works = [
        partial(load, Path(name), building, inside=np.add(building.corners, (1, 2)), **in_metres)
        for building, name in [(USUAL, "usual.svg"), (LARGE, "large.svg")]
    ]
    report_growth("SVG, with a point `inside` each room", "rooms", *works)
    buildings.png(USUAL, Path("fine.png"), fine := 0.04 / math.sqrt(10))
    works = [
        partial(load, Path("usual.png"), USUAL, metres_per_unit=0.04),
        partial(load, Path("fine.png"), USUAL, metres_per_unit=fine),
    ]
    report_growth("PNG", "pixels", *works, megabytes_to_import("fine.png", metres_per_unit=fine))
    works = [partial(vsn.load_scene, "usual.pdf", metres_per_unit=scale) for scale in (POINT, 10 * POINT)]
    report_growth("PDF, at a wrong scale", "scale", *works)
    works = [partial(inspect, Path(name)) for name in ("usual.geojson", "large.geojson")]
    report_growth("`inspect` of the GeoJSON, with its preview", "rooms", *works)


def write_table(path: Path, rows: list[list[object]]) -> None:
    if path.suffix == ".csv":
        path.write_text("\n".join(",".join(map(str, cells)) for cells in rows))
        return
    workbook = openpyxl.Workbook()
    for cells in rows:
        workbook.active.append(cells)
    workbook.save(path)


def tables() -> None:
    growth_header()
    scene, rng = deployment().scene, np.random.default_rng(0)
    for name, read, suffix, columns, count in [
        ("2,000 targets, CSV", vsn.load_targets, "csv", ["x", "y"], 2000),
        ("2,000 targets, Excel", vsn.load_targets, "xlsx", ["x", "y"], 2000),
        ("200 cameras, CSV", vsn.load_cameras, "csv", ["x", "y", "heading", "fov", "range"], 200),
        ("200 cameras, Excel", vsn.load_cameras, "xlsx", ["x", "y", "heading", "fov", "range"], 200),
        ("10 camera models, CSV", vsn.load_sensors, "csv", ["name", "fov", "range", "price"], 10),
    ]:
        works = []
        for rows in (count, 10 * count):
            path = Path(f"{rows}.{suffix}")
            write_table(path, [columns, *rng.uniform(1, 19, (rows, len(columns))).round(4).tolist()])
            works.append(partial(read, path, scene))
        report_growth(name, "rows", *works)


# This uses only what the release has too. The small deployment loads what the large one needs.
AT_THE_LIMIT = """
import time, numpy, vsn_explore as vsn
def seconds_with(cameras, pixel):
    walls = [((x, 0), (x, 30)) for x in range(10, 70, 10)]
    scene = vsn.Scene([(0, 0), (70, 0), (70, 70), (0, 70)], walls, pixel=pixel)
    poses = numpy.random.default_rng(0).uniform(0, (70, 70, 360), (cameras, 3)).tolist()
    evaluation = vsn.evaluate(scene, [vsn.Camera(*pose, vsn.Sensor(90, 15)) for pose in poses], vsn.Radio(50))
    began = time.process_time()
    evaluation.{call}
    return time.process_time() - began
seconds_with(5, 1)
print(seconds_with({cameras}, {pixel}))
"""


def cost_at_the_limit(tree: Path, call: str, cameras: int, pixel: float) -> tuple[float, float]:
    """The CPU seconds of the call, and the peak megabytes of its whole process."""
    run_script(
        AT_THE_LIMIT.format(call=call, cameras=5, pixel=1), tree
    )  # so that no compiler's memory counts
    finished = run_script(AT_THE_LIMIT.format(call=call, cameras=cameras, pixel=pixel), tree)
    return float(finished.printed), finished.megabytes


def limits() -> None:
    header("At the limit", "Time", "Peak memory", "The baseline", "Ratio", "Limit", "")
    many_pixels, many_cameras = (20, 0.01), (2000, 0.1)
    for name, call, size, is_compared in [
        ("HTML, 49 million pixels", "save('limit.html')", many_pixels, True),
        ("`expected`, 49 million pixels", "expected(0.1)", many_pixels, False),
        ("DXF, 2,000 cameras with radio", "save('limit.dxf')", many_cameras, True),
        ("PNG, 2,000 cameras with radio", "save('limit.png')", many_cameras, True),
        ("GeoJSON, 2,000 cameras with radio", "save('limit.geojson')", many_cameras, False),
        ("`losses`, 2,000 cameras with radio", "losses()", many_cameras, False),
    ]:
        (seconds, megabytes), release, ratio = cost_at_the_limit(THIS_TREE, call, *size), "", ""
        if is_compared and (tree := baseline()):
            their_seconds, their_megabytes = cost_at_the_limit(tree, call, *size)
            release = f"{duration(their_seconds)}, {their_megabytes:,.0f} MB"
            ratio = f"{their_seconds / seconds:.1f} times as fast"
        ours = duration(seconds), f"{megabytes:,.0f} MB"
        row(name, *ours, release, ratio, f"{MOST_MEGABYTES} MB", verdict(megabytes < MOST_MEGABYTES))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (exports, imports, tables, limits)}
    if unknown := set(sys.argv[1:]) - set(parts):
        raise SystemExit(f"there is no part {unknown.pop()!r}; choose from {', '.join(parts)}")
    baseline()  # before the folder changes, as the variable may hold a relative path
    warnings.simplefilter("ignore", UserWarning)  # the importer's doubts about furniture among the walls
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name in sys.argv[1:] or parts:
            parts[name]()
            print()
