"""What the cameras can collect: the highest total price of their views.

Poses are in *groups*, and only the highest price in each group matters. On walls or on the open floor, all
the poses of one sensor are one group, which all its cameras may use. A site or a fixed position is a group
for one camera. A *team* is the cameras that choose among the same groups.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...engine.bounds.cells import CELL
from ...engine.structures import Records
from ...model import Sensor
from ...model.arrays import Floats, Ints
from ..compiled_problem import compile_problem
from ..mount import AtSites, Fixed, Listed
from ..problem import Problem
from .poses import cells_of, for_sensor

_SCALINGS = 6


@dataclass
class Supply:
    """Teams of cameras, and the cells that hold all their poses.

    Attributes
    ----------
    sensors, costs
        The different sensors, and how much of its team's count one camera of each uses up.
    team_of
        For each group, its team, in rising order.
    counts
        For each team, its number of cameras.
    is_exclusive
        True if a group takes at most one camera of a team.
    """

    sensors: Sequence[Sensor]
    costs: Floats
    cells: Records
    team_of: Ints
    counts: Floats
    is_exclusive: bool

    def total(self, highest: Floats) -> float:
        """The most that all the cameras collect, given the highest price in each group."""
        if self.is_exclusive:
            return float(highest[self._ranks(highest) < self.counts[self.team_of]].sum())
        return float(self.counts @ highest)

    def harmless(self, highest: Floats) -> Floats:
        """For each group, a price that it may reach without adding to the total."""
        if not self.is_exclusive:
            return highest
        is_last_chosen = self._ranks(highest) == self.counts[self.team_of] - 1
        cut_off = np.bincount(self.team_of, highest * is_last_chosen, len(self.counts))
        return np.maximum(highest, cut_off[self.team_of])

    def cameras_in_groups(self) -> Floats:
        """For each group, the most cameras that may use it."""
        return np.ones(len(self.team_of)) if self.is_exclusive else self.counts

    def shared_out(self, weights: Floats, groups: Ints) -> Floats:
        """Scale the weights of some poses so that they are fractions of cameras that the teams can supply."""
        in_group = np.bincount(groups, weights, len(self.team_of)) + 1e-30
        teams, used = len(self.counts), in_group
        for _ in range(_SCALINGS if self.is_exclusive else 1):
            is_full = (used == 1) & self.is_exclusive
            left = self.counts - np.bincount(self.team_of, is_full, teams)
            scale = left / (np.bincount(self.team_of, used * ~is_full, teams) + 1e-30)
            used = np.minimum(np.where(is_full, 1, used * scale[self.team_of]), self.cameras_in_groups())
        return weights * (used / in_group)[groups]

    def _ranks(self, highest: Floats) -> Ints:
        """Each group's place in its team, where the one with the highest price is 0."""
        ranks = np.empty(len(highest), int)
        ranks[np.lexsort([-highest, self.team_of])] = np.arange(len(highest))
        return ranks - np.searchsorted(self.team_of, self.team_of)


def cameras_of(problem: Problem, lost: int = 0) -> Supply:
    """The cameras that a problem places, less `lost` (0 or 1) of the last kind."""
    mount, teams = compile_problem(problem).mount, Counter(problem.sensors)
    cells, is_exclusive = cells_of(problem.scene, mount), isinstance(mount, Listed)
    parts: list[Records] = []
    team_of: list[int] = []
    for team, sensor in enumerate(teams):
        own = np.arange(len(mount.positions) if isinstance(mount, AtSites) else 1)
        if isinstance(mount, Fixed):
            own = np.flatnonzero([other == sensor for other in problem.sensors])
        part = for_sensor(cells[np.isin(cells["group"], own)], sensor, team)
        part["group"] = len(team_of) + np.searchsorted(own, part["group"])
        parts.append(part)
        team_of += [team] * len(own)
    counts = np.array(list(teams.values()), float)
    counts[-1] -= lost
    cells = np.concatenate(parts, dtype=CELL)
    return Supply(list(teams), np.ones(len(teams)), cells, np.array(team_of), counts, is_exclusive)


def models_for(problem: Problem, models: Sequence[Sensor], costs: Floats) -> Supply:
    """One team, which may spend its count on any models, at any positions of the problem's mount."""
    cells = cells_of(problem.scene, compile_problem(problem).mount)
    cells = np.concatenate([for_sensor(cells, model, i) for i, model in enumerate(models)], dtype=CELL)
    cells["group"] = 0
    return Supply(models, costs, cells, np.zeros(1, int), np.ones(1), is_exclusive=False)
