"""One problem of an experiment: what was published, what each method scores, and the optimum."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..metrics.registry import METRICS
from ..model.arrays import Floats
from ..search import methods
from .budget import Runs
from .published import Claims

OPTIMUM = "optimum"


@dataclass(frozen=True, eq=False)
class Setting:
    """One problem of an experiment, with the published values and the scores of each method.

    `scores` holds an array of shape (runs, metrics) for each method, and for the optimum where it is known.
    `all_optima` holds the optimum of every instance, including those that were not run. The published values
    are compared with it. With `on_whole_pixels`, the optima hold only for such positions.
    """

    name: str
    metrics: Sequence[str]
    published: Claims
    scores: dict[str, Floats]
    all_optima: Floats | None = None
    on_whole_pixels: bool = False

    @classmethod
    def of(
        cls,
        name: str,
        metrics: Sequence[str],
        published: Claims,
        runs: Runs,
        optima: Floats | None = None,
        on_whole_pixels: bool = False,
    ) -> "Setting":
        """Score the best deployment of each run. Run i is on the instance whose optimum is `optima[i]`."""
        scores = {
            method: np.array([[getattr(run.best, metric) for metric in metrics] for run in results], float)
            for method, results in runs.items()
        }
        if optima is not None:
            scores[OPTIMUM] = optima[: len(next(iter(runs.values())))]
        return cls(name, metrics, published, scores, optima, on_whole_pixels)

    @property
    def optimum_label(self) -> str:
        return f"{OPTIMUM} on whole pixels" if self.on_whole_pixels else OPTIMUM

    def column(self, source: str, metric: str) -> Floats:
        return self.scores[source][:, self.metrics.index(metric)]

    def instances_reaching(self, metric: str) -> int | None:
        """Count the instances whose optimum reaches the low end of the published value."""
        if self.all_optima is None or metric not in self.published:
            return None
        optima = self.all_optima[:, self.metrics.index(metric)]
        return int((optima >= self.published[metric].low - 1e-9).sum())

    def rows(self) -> Iterator[list[str]]:
        if claims := self.published:
            yield [
                "published",
                *(claims[name].format(name) if name in claims else "" for name in self.metrics),
            ]
        for source, scores in self.scores.items():
            label = self.optimum_label if source == OPTIMUM else methods.label(source)
            yield [label, *map(_mean_and_spread, self.metrics, scores.T)]
        if self.published and self.all_optima is not None:
            counts, total = map(self.instances_reaching, self.metrics), len(self.all_optima)
            yield [
                "that optimum reaches published on",
                *("" if n is None else f"{n} of {total}" for n in counts),
            ]


def standard_deviation(values: Floats) -> float:
    return float(np.std(values, ddof=1)) if np.ptp(values) else 0.0


def _mean_and_spread(name: str, values: Floats) -> str:
    metric = METRICS[name]
    if np.isnan(values).any():
        return ""
    if not standard_deviation(values):
        return metric.format(values[0])
    if metric.kind == "fraction":
        return f"{metric.format(values.mean()).removesuffix(' %')} ± {100 * standard_deviation(values):.1f} %"
    return f"{values.mean():.2f} ± {standard_deviation(values):.2f}"
