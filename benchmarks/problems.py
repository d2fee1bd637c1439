"""The problems that the search is measured on. This module also works with the release."""

from common import shared_scene

import vsn_explore as vsn

ZONES = ["zone_coverage", "area_coverage"]
ALL = ["components", "zone_coverage", "zone_redundancy", "area_coverage"]


def office(cameras: int, objectives: list[str]) -> vsn.Problem:
    radio = vsn.Radio(700, 0.5) if "components" in objectives else None
    return vsn.Problem(vsn.scenes.office(), [vsn.Sensor(60, 700)] * cameras, radio, "walls", objectives)


def building_problems() -> dict[str, vsn.Problem]:
    problems = {
        "office-5": office(5, ZONES),
        "office-12": office(12, ZONES),
        "office-6-radio": office(6, ALL),
        "office-12-radio": office(12, ALL),
        "office-20-radio": office(20, ALL),
    }
    if (gallery := shared_scene("gallery")) is not None:
        problems["gallery-24"] = vsn.Problem(
            gallery, [vsn.Sensor(90, 15)] * 24, None, "walls", ["area_coverage"]
        )
    return problems


def open_fields(targets: int) -> list[vsn.Problem]:
    """Twenty fields that are not among the package's own instances, with 10 to 70 free cameras."""
    objectives = ["target_coverage", "redundancy", "average_redundancy"]
    return [
        vsn.Problem(
            vsn.scenes.open_field(targets, seed=1000 * targets + i),
            [vsn.Sensor(60, 70)] * (10 + 10 * (i % 7)),
            objectives=objectives,
        )
        for i in range(20)
    ]
