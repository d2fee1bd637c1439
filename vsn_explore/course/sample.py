"""The floor plan of the last lesson."""

from pathlib import Path


def sample_plan() -> Path:
    """The path of a small, made-up museum of 24 x 14 m, drawn as SVG in centimetres.

    Like many real drawings it does not state its scale, and has layers that are not walls.
    """
    return Path(__file__).with_name("museum.svg")
