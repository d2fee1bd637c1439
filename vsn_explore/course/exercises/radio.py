"""Lesson 4: links and networks."""

import math
from typing import Any

from ...model import Radio, Sensor
from .judging import Case, deployment, require, try_cases

__all__ = ["count_networks", "cut_cameras", "linked", "relay"]

_STRANDED = [(60, 640), (1340, 60)]


def linked(function: Any) -> str:
    radio, power = Radio(700, 0.5), "Each wall multiplies the range by the attenuation again."
    cases = [
        Case((600, 0, radio), True, "With no wall, the whole range holds."),
        Case((701, 0, radio), False, "That is beyond the range."),
        Case((400, 1, radio), False, "One wall halves this radio's range."),
        Case((300, 1, radio), True, "One wall halves this radio's range, and no more."),
        Case((200, 2, radio), False, power),
        Case((170, 2, radio), True, power),
        Case((100, 3, radio), False, power),
        Case((350, 1, radio), True, "Exactly at the limit, there is still a link."),
        Case((12, 2, Radio(20, 0.8)), True, "Take the range and the attenuation from the radio."),
        Case((13, 2, Radio(20, 0.8)), False, "Take the range and the attenuation from the radio."),
    ]
    try_cases(function, cases)
    return "Three walls leave an eighth of the range."


def relay(answer: Any) -> str:
    seen = deployment(answer, "office", 4, Sensor(60, 700), Radio(700, 0.5))
    for place in _STRANDED:
        is_there = any(math.dist(place, (camera.x, camera.y)) < 1 for camera in seen.cameras)
        require(is_there, f"The camera at {place} must stay where it is.")
    require(
        seen.components == 1,
        f"There are {seen.components} networks. Spend walls on short hops, and go far where there are none.",
    )
    return "The two corners can talk, hop by hop."


def count_networks(function: Any) -> str:
    cases = [
        Case((2, [(0, 1)]), 1, "Two linked cameras are one network."),
        Case((3, [(0, 1)]), 2, "A camera with no link is a network of its own."),
        Case((3, [(0, 1), (1, 2)]), 1, "A message may take several hops."),
        Case((3, [(2, 0), (1, 0)]), 1, "A link works both ways."),
        Case((3, [(0, 2), (1, 2)]), 1, "A link works both ways."),
        Case((4, [(0, 1), (1, 2), (0, 2)]), 2, "A link within one network joins nothing new."),
        Case((6, [(0, 1), (2, 3), (4, 5), (1, 2), (3, 5)]), 1, "A link can join two whole networks."),
        Case((0, []), 0, "No cameras make no network."),
    ]
    try_cases(function, cases)
    return "That is f5."


def cut_cameras(function: Any) -> str:
    bow = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (2, 4)]
    cases = [
        Case((3, [(0, 1), (1, 2)]), [1], "Without a camera at an end, the others can still talk."),
        Case((4, [(0, 1), (1, 2), (2, 3), (3, 0)]), [], "In a ring, there is always another way round."),
        Case((5, bow), [2], "Take out each camera in turn, with its links, and count what is left."),
        Case((4, [(0, 1), (1, 2), (2, 3)]), [1, 2], "There can be more than one."),
        Case((4, [(0, 1), (1, 2)]), [1], "The cameras may be split already: compare with the count before."),
    ]
    try_cases(function, cases, read=sorted)
    return "These are the cameras to give a spare battery."
