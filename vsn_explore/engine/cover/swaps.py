"""Weighting local search for set cover: swap within a choice that is cheaper than the best until it covers.

Every witness has a weight. A step takes one witness that is not covered, and tries each candidate that sees
it, together with the removals that keep the cost below the limit. It makes the swap that leaves the least
weight uncovered, even if that is more than before. Each witness that is still uncovered then gains weight. So
the witnesses that are hard to cover come to count most, which drives the search out of local optima. A
candidate that has just come or gone is tabu for a step.

A witness that only one chosen candidate sees knows that candidate. So one pass over a new candidate's
witnesses gives the effect of swapping it for any of the chosen ones.
"""

import math
from typing import NamedTuple

from numba.cpython.unsafe.numbers import trailing_zeros

from ...model.arrays import Floats, Ints
from ..jit import by_reference, helper, kernel

_MOST_TRIALS = 200  # candidates in one step


@by_reference
class Cover(NamedTuple):
    sees: Ints  # (candidates, words)
    positions: Floats  # (candidates, 2)
    prices: Floats  # for each candidate
    changed: Ints  # for each candidate, the step at which it last came or went
    weights: Floats  # for each witness
    chosen: Ints  # its first entries are the chosen candidates
    spacing: float  # the least distance between two of those
    limit: float  # their prices must add up to less than this


@by_reference
class Tallies(NamedTuple):
    """Working memory, which starts at zero."""

    views: Ints  # for each witness, how many chosen candidates see it
    owners: Ints  # and the sum of their indices
    critical: Ints  # the set of the witnesses with at most one view
    losses: Floats  # for each chosen candidate, the weight that it alone sees
    remaining: Floats  # the same, once a new candidate is there too


@helper
def _count_views(cover: Cover, tallies: Tallies, candidate: int, by: int) -> None:
    views, owners, losses = tallies.views, tallies.owners, tallies.losses
    for word in range(cover.sees.shape[1]):
        bits = cover.sees[candidate, word]
        while bits:
            witness = 64 * word + trailing_zeros(bits)
            bits &= bits - 1
            if views[witness] == 1:
                losses[owners[witness]] -= cover.weights[witness]
            views[witness] += by
            owners[witness] += by * candidate
            if views[witness] == 1:
                losses[owners[witness]] += cover.weights[witness]


@helper
def _weigh_uncovered(cover: Cover, tallies: Tallies, increase: float, draw: float) -> int:
    """Raise the weights of the uncovered witnesses, and return a random one of them, or else -1."""
    uncovered = 0
    for word in range(len(tallies.critical)):
        tallies.critical[word] = 0
    for witness in range(len(cover.weights)):
        tallies.critical[witness >> 6] |= int(tallies.views[witness] <= 1) << (witness & 63)
        if tallies.views[witness] == 0:
            cover.weights[witness] += increase
            uncovered += 1
    skipped = int(draw * uncovered)
    for witness in range(len(cover.weights) if uncovered else 0):
        if tallies.views[witness] == 0:
            if skipped == 0:
                return witness
            skipped -= 1
    return -1


@helper
def _gain(cover: Cover, tallies: Tallies, count: int, candidate: int) -> float:
    """The uncovered weight that a candidate sees. This also fills in `remaining`."""
    for i in range(count):
        tallies.remaining[cover.chosen[i]] = tallies.losses[cover.chosen[i]]
    gain = 0.0
    for word in range(cover.sees.shape[1]):
        bits = cover.sees[candidate, word] & tallies.critical[word]
        while bits:
            witness = 64 * word + trailing_zeros(bits)
            bits &= bits - 1
            if tallies.views[witness]:
                tallies.remaining[tallies.owners[witness]] -= cover.weights[witness]
            else:
                gain += cover.weights[witness]
    return gain


@helper
def _are_too_near(cover: Cover, a: int, b: int) -> bool:
    dx, dy = cover.positions[a, 0] - cover.positions[b, 0], cover.positions[a, 1] - cover.positions[b, 1]
    return dx * dx + dy * dy < cover.spacing * cover.spacing


@helper
def _make_room(cover: Cover, losses: Floats, count: int, candidate: int, step: int) -> tuple[int, float]:
    """Choose the removals that let a candidate in, or that only meet the limit if it is -1.

    They are moved to the end of the chosen ones. Returns how many stay, and the weight that is lost.
    """
    chosen, lost = cover.chosen, 0.0
    cost = cover.prices[candidate] if candidate >= 0 else 0.0
    for i in range(count - 1, -1, -1):
        other = chosen[i]
        if candidate >= 0 and _are_too_near(cover, candidate, other):
            count, lost = count - 1, lost + losses[other]
            chosen[i], chosen[count] = chosen[count], other
        else:
            cost += cover.prices[other]
    while cost >= cover.limit:
        least, found = math.inf, -1
        for i in range(count):
            other = chosen[i]
            ratio = losses[other] / cover.prices[other]
            is_older = found >= 0 and cover.changed[other] < cover.changed[chosen[found]]
            if (ratio < least or (ratio == least and is_older)) and cover.changed[other] != step - 1:
                least, found = ratio, i
        if found < 0:
            return count, math.inf
        other = chosen[found]
        count, lost, cost = count - 1, lost + losses[other], cost - cover.prices[other]
        chosen[found], chosen[count] = chosen[count], other
    return count, lost


@helper
def _best_candidate(
    cover: Cover, tallies: Tallies, count: int, witness: int, step: int, draw: float
) -> tuple[int, int]:
    """The best candidate that sees a witness, or -1, and how many were tried."""
    candidates, trials, most, found = len(cover.prices), 0, -math.inf, -1
    first = int(draw * candidates)
    for offset in range(candidates):
        candidate = first + offset - (candidates if first + offset >= candidates else 0)
        if not (cover.sees[candidate, witness >> 6] >> (witness & 63)) & 1:
            continue
        if cover.changed[candidate] == step - 1:
            continue
        worth = _gain(cover, tallies, count, candidate)
        worth -= _make_room(cover, tallies.remaining, count, candidate, step)[1]
        if cover.limit == math.inf:  # this is then the greedy algorithm
            worth /= cover.prices[candidate]
        if worth > most or (worth == most and found >= 0 and cover.changed[candidate] < cover.changed[found]):
            most, found = worth, candidate
        trials += 1
        if trials == _MOST_TRIALS:
            break
    return found, trials


@kernel
def search_swaps(
    cover: Cover, tallies: Tallies, count: int, first_step: int, draws: Floats
) -> tuple[int, int, int]:
    """Go on from `count` chosen candidates until they cover, for at most one step for each row of `draws`.

    Returns the number of chosen candidates, of steps, and of candidates tried.
    """
    chosen, all_trials = cover.chosen, 0
    for i in range(count):
        _count_views(cover, tallies, chosen[i], 1)
    kept = _make_room(cover, tallies.losses, count, -1, -1)[0]
    for i in range(kept, count):
        _count_views(cover, tallies, chosen[i], -1)
    count = kept

    for done in range(len(draws)):
        step = first_step + done
        witness = _weigh_uncovered(cover, tallies, 1.0 if cover.limit < math.inf else 0.0, draws[done, 0])
        if witness < 0:
            for i in range(count - 1, -1, -1):
                if tallies.losses[chosen[i]] == 0:  # exactly, as weights are whole numbers
                    _count_views(cover, tallies, chosen[i], -1)
                    count -= 1
                    chosen[i] = chosen[count]
            return count, done, all_trials
        candidate, trials = _best_candidate(cover, tallies, count, witness, step, draws[done, 1])
        all_trials += trials
        if candidate < 0:
            continue
        _gain(cover, tallies, count, candidate)
        kept = _make_room(cover, tallies.remaining, count, candidate, step)[0]
        for i in range(kept, count):
            _count_views(cover, tallies, chosen[i], -1)
            cover.changed[chosen[i]] = step
        _count_views(cover, tallies, candidate, 1)
        chosen[kept], cover.changed[candidate], count = candidate, step, kept + 1
    return count, len(draws), all_trials
