"""What a search found."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..engine.tables import Floats
from ..metrics import Evaluation
from .problem import Problem
from .run import Improvement


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """`optimize` and `Search.result` make one.

    Attributes
    ----------
    method
        The method that ran, also where ``"auto"`` was asked for.
    history
        Each new best in turn, with its `evaluations`, `seconds`, `scores` and `poses`.
    evaluations, seconds
        What was spent. Time spent compiling or paused does not count.
    optimal
        True only where it is proved that no deployment is better than `best`.
    interrupted
        True if the search was stopped before its end.
    """

    problem: Problem
    method: str
    seed: int
    history: tuple[Improvement, ...]
    evaluations: int
    seconds: float
    optimal: bool
    interrupted: bool
    _front_poses: Floats = field(kw_only=True)

    @cached_property
    def best(self) -> Evaluation:
        """The first of the front: the best on the first objective, then on the second, and so on."""
        return self.problem.evaluate(self._front_poses[0])

    @cached_property
    def front(self) -> tuple[Evaluation, ...]:
        """The non-dominated deployments found, by priority."""
        return (self.best, *map(self.problem.evaluate, self._front_poses[1:]))

    def _table(self) -> list[tuple[str, str]]:
        return [
            ("Method", self.method),
            ("Evaluations", f"{self.evaluations:,}"),
            ("Deployments on the front", str(len(self._front_poses))),
            ("Proved optimal", "yes" if self.optimal else "no"),
        ]

    def __repr__(self) -> str:
        scores = (f"{name}={getattr(self.best, name):.4g}" for name in self.problem.objectives)
        return f"<Result of {self.method}, evaluations={self.evaluations}, {', '.join(scores)}>"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        from ..plot.notebook import show_result

        return show_result(self)
