"""Lesson 0: the shop."""

from typing import Any

from ...metrics import Evaluation
from ...model import Radio, Sensor
from .judging import deployment, percent, require

__all__ = ["both_zones", "most_of_the_floor", "one_network"]

_ENOUGH = 0.8


def _in_the_shop(answer: Any) -> Evaluation:
    return deployment(answer, "shop", 3, Sensor(90, 14), Radio(16, 0.5))


def one_network(answer: Any) -> str:
    seen = _in_the_shop(answer)
    require(len(seen.cameras) == 3, "Use all three cameras.")
    require(
        seen.components == 1,
        f"There are {seen.components} networks. Bring a lone camera nearer to another, or into its sight.",
    )
    return "Every camera can reach every other."


def both_zones(answer: Any) -> str:
    seen = _in_the_shop(answer)
    for zone, share, is_covered in zip(seen.scene.zones, seen.zone_shares, seen.zones_covered, strict=True):
        require(is_covered, f"Only {percent(share)} of the {zone.name} is seen. Is a wall in the way?")
    one_network(seen)
    return "Both zones are covered, by one network."


def most_of_the_floor(answer: Any) -> str:
    seen = _in_the_shop(answer)
    both_zones(seen)
    require(
        seen.area_coverage >= _ENOUGH,
        f"{percent(seen.area_coverage)} of the floor is seen. Does a camera stare at a wall close by?",
    )
    return f"One network, both zones, and {percent(seen.area_coverage)} of the floor."
