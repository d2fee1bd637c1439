"""Built-in scenes. The paper's have the pixel, 4 cm, as their unit."""

import numpy as np

from .model import Scene, checks, limits

__all__ = ["office", "open_field"]


def _box(left: float, bottom: float, right: float, top: float) -> list[checks.Point]:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def office() -> Scene:
    """Five rooms, a corridor and a hall, with six zones: 1400 x 700 pixels, or 56 x 28 m.

    It stands in for the paper's building, which is given only as a figure.
    """
    walls = [
        *(((a, 400), (b, 400)) for a, b in [(0, 220), (300, 380), (460, 880), (960, 1000)]),
        *(((x, 400), (x, 700)) for x in (340, 680, 1000)),
        *(((a, 300), (b, 300)) for a, b in [(0, 380), (460, 540), (620, 1000)]),
        *(((x, 0), (x, 300)) for x in (500, 1000)),
    ]
    zones = [
        (225, 340, 295, 395),
        (545, 305, 615, 360),
        (885, 340, 955, 395),
        (1300, 310, 1385, 390),
        (470, 560, 560, 630),
        (120, 90, 210, 160),
    ]
    return Scene(
        floor=_box(0, 0, 1400, 700),
        walls=walls,
        zones=[_box(*zone) for zone in zones],
        pixel=1,
        metres_per_unit=0.04,
        name="office",
    )


def open_field(targets: int = 50, seed: int = 0) -> Scene:
    """The paper's field of 500 x 500 pixels, with no walls and with targets at random whole pixels."""
    count = checks.whole("targets", targets, 0, limits.TARGETS)
    rng = np.random.default_rng(checks.whole("seed", seed, 0))
    return Scene(
        floor=_box(0, 0, 500, 500),
        targets=rng.integers(0, 500, size=(count, 2)),
        pixel=1,
        metres_per_unit=0.04,
        enclosed=False,
        name="open field",
    )
