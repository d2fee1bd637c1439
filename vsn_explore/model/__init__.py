"""Plain values, checked when made: the building and the devices in it."""

from .devices import Camera, Radio, Sensor
from .parts import Wall, Zone
from .scene import Scene

__all__ = ["Camera", "Radio", "Scene", "Sensor", "Wall", "Zone"]
