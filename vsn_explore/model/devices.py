"""Sensors, cameras and radios."""

from dataclasses import dataclass

from . import checks

SHAPES = ("sector", "triangle")


@dataclass(frozen=True)
class Sensor:
    """What a camera can see, wherever it is put.

    Parameters
    ----------
    fov
        Opening angle in degrees (the paper's alpha), more than 0 and at most 360.
    range
        Greatest distance seen (R), in the scene's unit.
    shape
        ``"sector"``, or ``"triangle"``: the apex and the two ends of the sector's arc.
    """

    fov: float
    range: float
    shape: str = "sector"

    def __post_init__(self) -> None:
        checks.store(
            self,
            fov=checks.positive("fov", self.fov, most=360),
            range=checks.positive("range", self.range),
            shape=checks.choice("shape", self.shape, SHAPES),
        )
        if self.shape == "triangle" and self.fov >= 180:
            raise ValueError(f"fov is {self.fov:g}; a triangle needs less than 180, or use shape='sector'")


@dataclass(frozen=True)
class Camera:
    """A sensor at (x, y), facing `heading` degrees counter-clockwise from +x (the paper's theta)."""

    x: float
    y: float
    heading: float
    sensor: Sensor

    def __post_init__(self) -> None:
        checks.store(
            self,
            x=checks.number("x", self.x),
            y=checks.number("y", self.y),
            heading=checks.number("heading", self.heading),
            sensor=checks.instance("sensor", self.sensor, Sensor),
        )


@dataclass(frozen=True)
class Radio:
    """Links two cameras if ``distance <= range * attenuation ** walls_between``.

    Parameters
    ----------
    range
        Reach in open air (the paper's Rc), in the scene's unit.
    attenuation
        Share of the reach that is left after one wall (tau), from 0 to 1.
    """

    range: float
    attenuation: float = 0.5

    def __post_init__(self) -> None:
        checks.store(
            self,
            range=checks.positive("radio range", self.range),
            attenuation=checks.share("attenuation", self.attenuation),
        )
