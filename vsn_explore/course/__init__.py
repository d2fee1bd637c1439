"""What the lessons use: checks for their exercises, small live diagrams, a sample plan, assignments."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .assignments import assignment
from .checking import check
from .sample import sample_plan

if TYPE_CHECKING:
    from .generation import Generation
    from .ray_diagram import RayDiagram
    from .rays import RayFan
    from .sector_diagram import SectorDiagram

__all__ = ["Generation", "RayDiagram", "RayFan", "SectorDiagram", "assignment", "check", "sample_plan"]

# These need the widgets or SciPy, which are slow to import.
_LAZY = {
    "Generation": ".generation",
    "RayDiagram": ".ray_diagram",
    "RayFan": ".rays",
    "SectorDiagram": ".sector_diagram",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_LAZY[name], __name__), name)


def __dir__() -> list[str]:
    return sorted(__all__)
