"""What a deployment achieves."""

from .evaluation import Evaluation, evaluate
from .views import View, sector_gain, view

__all__ = ["Evaluation", "View", "evaluate", "sector_gain", "view"]
