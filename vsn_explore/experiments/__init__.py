"""The experiments of Faga et al. 2025, beside the published figures and the optimum.

Each function gives an `Experiment`, which shows as figures and a table. They take the same arguments.

quick
    Few runs with a small budget: seconds rather than minutes. It shows the shapes, not the final numbers.
runs
    How many instances of the open field (up to 20), or how many seeds in the building.
evaluations
    The budget of each run.
executor, progress
    As for `compare`.
"""

from .building import place_in_building
from .experiment import Experiment
from .gain import sector_against_triangle
from .rivals import compare_methods
from .sweep import vary_cameras

__all__ = ["Experiment", "compare_methods", "place_in_building", "sector_against_triangle", "vary_cameras"]
