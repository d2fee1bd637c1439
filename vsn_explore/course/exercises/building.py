"""Lesson 8: a real building."""

import math
from typing import Any

from ...model import Radio, Sensor, attenuation_of
from .judging import Case, deployment, percent, require, try_cases, try_number

__all__ = ["scan_scale", "sturdy_museum", "views_needed", "widest_lens"]


def scan_scale(answer: Any) -> str:
    scale = 24 / (1712 - 112)
    slips = {
        1 / scale: "That is pixels per metre. Turn it over.",
        24 / 1712: "The wall does not start at the picture's edge.",
        100 * scale: "That is in centimetres.",
    }
    try_number(answer, scale, scale / 200, "Divide the wall's metres by its pixels.", slips)
    return "Measure the longest thing you know: a pixel's error then matters least."


def widest_lens(answer: Any) -> str:
    half = math.atan(2560 / (2 * 8 * 250))
    slips = {
        math.degrees(half): "That is the angle to one side. fov is twice that.",
        2 * half: "Give it in degrees.",
        2 * math.degrees(math.atan(2560 / (2 * 8 * 125))): "That is to recognise. To identify takes 250.",
    }
    try_number(answer, 2 * math.degrees(half), 0.5, "Solve the formula for tan(fov / 2) first.", slips)
    return "Detail costs width: the same pixels are spread over a narrower view."


def views_needed(function: Any) -> str:
    hint = "A place is lost only if all of its n cameras fail, which has the chance p ** n."
    cases = [
        Case((0.1, 0.05), 2, hint, {1: "One camera fails too often: round up."}),
        Case((0.1, 0.2), 1, hint),
        Case((0.3, 0.001), 6, hint),
        Case((0.5, 0.25), 2, "A chance equal to the risk is good enough."),
    ]
    try_cases(function, cases)
    return "That holds while cameras fail one by one. A shared fuse breaks it."


def sturdy_museum(answer: Any) -> str:
    seen = deployment(answer, "museum", 8, Sensor(90, 10.24), Radio(18, attenuation_of("drywall")))
    require(len(seen.target_views) >= 5, "Keep all five targets.")
    require(seen.components == 1, f"There are {seen.components} networks even before a camera fails.")
    left = seen.target_coverage_after_loss or 0
    require(left == 1, f"The worst loss leaves {percent(left)} of the targets. Each needs a second view.")
    require(seen.components_after_loss == 1, "One loss splits the network: see losses().cut_cameras.")
    require(
        seen.area_coverage >= 0.85,
        f"It is sturdy, but sees {percent(seen.area_coverage)} of the floor. Make that the last objective.",
    )
    return "Any one camera can fail, and every target is still seen by one network."
