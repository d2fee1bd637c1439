"""The genetic algorithm of the Optimized Camera Placement Method (OCPM), by Faga et al. 2025.

A chromosome lists the position and heading of every camera. Each generation chooses parents by roulette
wheel, crosses them at a single point, mutates the children, and keeps the best of parents and children
together.

The paper leaves the rest open, and these are our choices. Fitness is the sum of the objectives, each scaled
over the population. Survival is by non-dominated rank and then by crowding distance. A generation costs one
full evaluation for each member of the population.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...model import checks
from ...model.arrays import Floats, Ints
from ..ranking import select_survivors
from ..run import Method, Run
from ..sampling import random_poses
from .encoding import Encoding
from .operators import Crossover, Mutation, Selection, random_reset, roulette, single_point

_MAX_GENES = 10_000_000  # in one population


@dataclass(frozen=True)
class Ocpm(Method):
    population: int = 100
    crossover_rate: float = 0.9  # for each pair of parents
    mutation_rate: float = 0.9  # for each child
    selection: Selection = roulette
    crossover: Crossover = single_point
    mutation: Mutation = random_reset

    def __post_init__(self) -> None:
        checks.store(
            self,
            population=checks.whole("population", self.population, 2, 100_000),
            crossover_rate=checks.fraction("crossover_rate", self.crossover_rate),
            mutation_rate=checks.fraction("mutation_rate", self.mutation_rate),
        )
        for name in ("selection", "crossover", "mutation"):
            if not callable(getattr(self, name)):
                raise ValueError(f"{name} is {checks.shown(getattr(self, name))}; it must be a function")

    def __call__(self, run: Run) -> Iterator[None]:
        encoding = Encoding(run.problem)
        checks.at_most("genes", self.population * len(encoding.sizes), _MAX_GENES, "use a smaller population")
        genes = encoding.encode(random_poses(run.problem, self.population, run.rng))
        if run.start is not None:
            genes[0] = encoding.encode(run.start[None])[0]
        costs = yield from run.evaluate_in_steps(encoding.decode(genes))
        while True:
            children = self.breed(genes, self.fitness(costs), encoding.sizes, run.rng)
            child_costs = yield from run.evaluate_in_steps(encoding.decode(children))
            # Children come first, so that they replace their equals and the search can cross a plateau.
            genes, costs = np.concatenate([children, genes]), np.concatenate([child_costs, costs])
            survivors = self.survivors(costs)
            genes, costs = genes[survivors], costs[survivors]

    def fitness(self, costs: Floats) -> Floats:
        """The sum of the objectives, each scaled from 0 for the population's worst to 1 for its best."""
        spread = np.ptp(costs, axis=0)
        return ((costs.max(axis=0) - costs) / np.where(spread > 0, spread, 1)).sum(axis=1)

    def survivors(self, costs: Floats) -> Ints:
        return select_survivors(costs, self.population)

    def breed(self, genes: Ints, fitness: Floats, sizes: Ints, rng: np.random.Generator) -> Ints:
        count = self.population
        chosen = self.selection(fitness, count, rng)
        children = genes[
            _checked_output(self.selection, chosen, (count,), count, f"{count} indices of parents")
        ]
        for i in 2 * np.flatnonzero(rng.random(count // 2) < self.crossover_rate):
            pair = self.crossover(children[i], children[i + 1], rng)
            children[i : i + 2] = _checked_output(
                self.crossover, pair, (2, len(sizes)), sizes, "two children"
            )
        for i in np.flatnonzero(rng.random(count) < self.mutation_rate):
            mutant = self.mutation(children[i], sizes, rng)
            children[i] = _checked_output(self.mutation, mutant, sizes.shape, sizes, "the child's genes")
        return children


def _checked_output(
    operator: Callable[..., Any], value: Any, shape: tuple[int, ...], sizes: Any, what: str
) -> Ints:
    """Check what a learner's operator gave back."""
    if operator in (roulette, single_point, random_reset):
        return value

    def refusal(reason: str) -> ValueError:
        name = getattr(operator, "__name__", "the operator")
        return ValueError(f"{name} returned {checks.shown(value)}; {reason}")

    try:
        array = np.asarray(value, float)
    except (TypeError, ValueError):
        array = np.empty(0)
    if array.shape != shape:
        raise refusal(f"it must return {what}, of shape {shape}")
    for place in np.argwhere(~((array == np.rint(array)) & (array >= 0) & (array < sizes))):
        most = np.broadcast_to(sizes, shape)[tuple(place)] - 1
        raise refusal(f"{array[tuple(place)]:g} at {place.tolist()} must be a whole number from 0 to {most}")
    return array.astype(int)
