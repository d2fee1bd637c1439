"""Plain-text messages about a position, a zone, a camera and a run."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely

from ... import warm_up
from ...engine import compile_scene
from ...metrics.registry import METRICS
from ...metrics.scoring import resolve_cameras
from ...model import Scene, Sensor
from ...model.checks import Point
from ...model.geometry import geometry_of
from ...model.parts import requirement_label
from ...search.methods import label
from .document import Document
from .optimiser import Optimiser

_UNITS = {1.0: "m", 0.01: "cm", 0.001: "mm", 0.3048: "ft", 0.0254: "in"}
_MAX_LISTED = 8


def unit_of(scene: Scene) -> str:
    """The symbol of the scene's unit of length."""
    return _UNITS.get(scene.metres_per_unit, "px" if scene.pixel == 1 else "units")


def percentage(fraction: float) -> str:
    return METRICS["area_coverage"].format(fraction)


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 camera" or "3 cameras"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(things: Sequence[object]) -> str:
    """One or more things as a phrase, such as "0, 1 and 4". A long list is cut short."""
    names = [str(thing) for thing in things[:_MAX_LISTED]]
    if len(things) > _MAX_LISTED:
        names.append(f"{len(things) - _MAX_LISTED} more")
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def cameras_seeing(document: Document, position: Point) -> list[int]:
    """The numbers of the switched-on cameras that see a position."""
    compiled = compile_scene(document.scene)
    sensors, poses = resolve_cameras(document.scene, document.cameras)
    pixel = compiled.to_pixels(np.array([position]))
    return [
        i
        for i in document.switched_on
        if compiled.point_views(sensors[i : i + 1], poses[None, i : i + 1], pixel).any()
    ]


def seen_by(document: Document, position: Point) -> str:
    numbers = cameras_seeing(document, position)
    if not numbers:
        return "seen by no camera"
    noun = "camera" if len(numbers) == 1 else "cameras"
    return f"seen by {noun} {listed(numbers)}"


def describe_position(document: Document, position: Point, point_size: float) -> str:
    """Say which cameras see a position, and which zones it is in. The text is empty off the floor."""
    scene = document.scene
    if not shapely.intersects_xy(geometry_of(scene).free_space, *position):
        return ""
    decimals = max(0, -int(np.floor(np.log10(4 * point_size))))
    x, y = position
    sentences = [f"({x:.{decimals}f}, {y:.{decimals}f}) is {seen_by(document, position)}."]
    for number, zone in enumerate(scene.zones):
        if shapely.intersects_xy(zone.polygon, x, y):
            sentences.append(describe_zone(document, number))
    return " ".join(sentences)


def describe_zone(document: Document, number: int) -> str:
    evaluation, zone = document.evaluation, document.scene.zones[number]
    met, needed = percentage(evaluation.zone_shares[number]), percentage(evaluation.rho)
    state = "seen" if (zone.views, zone.density) == (1, None) else f"has {requirement_label(zone)}"
    return f"Zone {zone.name or number}: {met} {state}, {needed} needed."


@lru_cache(maxsize=1)  # it is asked again at every move of the pointer
def describe_camera(document: Document, number: int) -> str:
    """Say what would be lost without this camera."""
    is_off = number in document.off
    on = document.without(document.off - {number}) if is_off else document.evaluation
    off = document.evaluation if is_off else document.without(document.off | {number})
    losses = [f"{percentage(on.area_coverage - off.area_coverage)} of the floor"]
    if targets := int(((on.target_views > 0) & (off.target_views == 0)).sum()):
        losses.append(counted(targets, "target"))
    sentences = [f"Only it {'would see' if is_off else 'sees'} {listed(losses)}."]
    if zones := int((on.zones_covered & ~off.zones_covered).sum()):
        sentences.append(f"{counted(zones, 'zone')} {'needs' if zones == 1 else 'need'} it.")
    if (off.components or 0) > (on.components or 0):
        sentences.append("Without it the network splits.")
    return " ".join(sentences)


def describe_import(document: Document) -> str:
    return (
        f"Imported {document.scene.name or 'the plan'}. If a wall is wrong, correct it with Wall and Erase."
    )


def describe_sensor(sensor: Sensor, scene: Scene) -> str:
    """A sensor in a few words, such as "dome, 110°, 10.8 m"."""
    return ", ".join(
        filter(None, [sensor.name, f"{sensor.fov:.0f}°", f"{sensor.range:.3g} {unit_of(scene)}"])
    )


def describe_run(optimiser: Optimiser, document: Document) -> str:
    if (run := optimiser.counting) and run.status:
        if optimiser.state != "idle":
            return f"{'Counting' if optimiser.state == 'running' else 'Paused'}: {run.status}"
        return (run.verdict or f"Stopped: {run.status}") if run.shown is document else ""
    if optimiser.snapshot is None:
        if optimiser.state == "idle":
            return ""
        return "Starting…" if warm_up.is_done() else "Starting, as soon as the optimiser is compiled…"
    result = optimiser.snapshot.result
    evaluations = counted(result.evaluations, "evaluation")
    if optimiser.state == "running":
        return f"Optimising: {evaluations}"
    if optimiser.state == "paused":
        return f"Paused: {evaluations}"
    if result.interrupted:
        ending = "Stopped"
    elif result.optimal:
        ending = "Proved optimal"
    else:
        ending = "Done"
    return f"{ending}: {evaluations}, {label(result.method)}"
