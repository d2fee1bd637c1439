"""Learn and explore where to put cameras."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import scenes
from .metrics import Evaluation, View, evaluate, sector_gain, view
from .model import Camera, Obstacle, Radio, Scene, Sensor, Wall, Zone, attenuation_of
from .search import Problem, Result, Search, optimize

if TYPE_CHECKING:
    from .io import load_deployment, load_scene
    from .io.tables import load_cameras, load_targets
    from .search.compare import compare
    from .search.fewest import fewest_cameras
    from .widgets import Explorer

__version__ = "0.1.0"

__all__ = [
    "Camera",
    "Evaluation",
    "Explorer",
    "Obstacle",
    "Problem",
    "Radio",
    "Result",
    "Scene",
    "Search",
    "Sensor",
    "View",
    "Wall",
    "Zone",
    "attenuation_of",
    "compare",
    "evaluate",
    "fewest_cameras",
    "load_cameras",
    "load_deployment",
    "load_scene",
    "load_targets",
    "optimize",
    "scenes",
    "sector_gain",
    "view",
]

# These are slow to import, so they load on first use.
_LAZY = {
    "Explorer": ".widgets",
    "compare": ".search.compare",
    "fewest_cameras": ".search.fewest",
    "load_deployment": ".io",
    "load_scene": ".io",
    "load_cameras": ".io.tables",
    "load_targets": ".io.tables",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_LAZY[name], __name__), name)


def __dir__() -> list[str]:
    return sorted(__all__)
