"""Problems, the one loop that solves them, and one file for each method."""

from .loop import Search, optimize
from .problem import Problem
from .result import Result

__all__ = ["Problem", "Result", "Search", "optimize"]
