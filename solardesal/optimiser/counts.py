"""Choosing a whole number, such as of effects, without a whole search for each value."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from solardesal.flowsheets.assembly.plant import Plant
from solardesal.flowsheets.price_checks import price_distance
from solardesal.flowsheets.solving.elastic import relaxed
from solardesal.flowsheets.solving.trust_region import FINE
from solardesal.unit_models.year_fit import fits_of

# The multipliers at the trust region's edge differ a little between counts, and what that could gain is of second
# order. Beyond the first figure the region is keeping a count from a limit, and a move of the second may mend that.
_USUAL_PULL, _LIKELY_MOVE = 0.5, 0.02
_DESIGN_MOVE = 0.2  # how far one effect more or less may move a coordinate such as the share of brine that is taken
# No one price's share of the LCOW differs by more than the first between two counts that are near a tie, and that
# difference changes by less than twice the second for a unit rise in the logarithm of a price.
_SHARES_APART, _SHARES_BEND = 0.1, 0.02


class Excess(NamedTuple):
    """How much dearer another count is, as a share: at about the same sizes, and at best once they have moved."""

    found: float
    least: float


class Comparison:
    """The excesses of other counts over a leader that have all just been solved, and how prices would change them."""

    def __init__(self, leader: Plant, excesses: Mapping[int, Excess], plants: Mapping[Any, Plant]) -> None:
        self.best, self.inputs, self.excesses = leader.number, leader.inputs, dict(excesses)
        self._prices, own = _values(leader.prices), _slopes(leader)
        neighbours = (number for number in excesses if abs(number - (leader.number or 0)) == 1)
        self._slopes = {number: _slopes(plants[number]) - own for number in neighbours}

    def leads_for(self, leader: Plant) -> dict[int, float]:
        """The least excess of each neighbour, to first order, at the prices that the leader has now."""
        return self._leads(self._moves(leader))

    def _leads(self, moves: np.ndarray) -> dict[int, float]:
        return {number: self.excesses[number].least + slopes @ moves for number, slopes in self._slopes.items()}

    def still_favours(self, leader: Plant) -> bool:
        """Whether prices have moved too little since, or the wrong way, for any count to have caught up."""
        distance = price_distance(self.inputs, leader.inputs)
        if leader.number != self.best or math.isinf(distance) or len(leader.prices) != len(self._prices):
            return False
        unseen = max(distance - abs(moves := self._moves(leader)).sum(), 0.0)
        return min(self._leads(moves).values(), default=0.0) > _SHARES_APART * unseen + _SHARES_BEND * distance**2

    def _moves(self, leader: Plant) -> np.ndarray:
        now = _values(leader.prices)
        return np.log(np.divide(now, self._prices, out=np.ones(len(now)), where=now * self._prices > 0))


def _values(variables: list[Any]) -> np.ndarray:
    return np.array([item.value or 0.0 for item in variables])


def _slopes(plant: Plant) -> np.ndarray:
    """The share by which the last solve's cost would rise with the logarithm of each price."""
    slopes = plant.solver.sensitivities(plant.model, plant.prices)
    return np.array([slopes[item] for item in plant.prices]) * _values(plant.prices) / abs(plant.solver.objective())


def excess_of(other: Plant, leader: Plant) -> Excess:
    """Solve `other` once, on the very fits with which `leader` has just been solved in the midst of its search.

    The hours depend only on pure numbers, such as the store's hours, and not on the count. So one set of fits serves
    every count, and its errors cancel in the comparison.
    """
    own = fits_of(other.model)
    pairs = list(zip(own, fits_of(leader.model), strict=True))
    edges = []
    for ours, theirs in pairs:
        if ours.is_shared and theirs.is_shared:
            ours.take_state(theirs.state())
        else:
            ours.recentre(FINE / 2)
        for offset, same in zip(ours.offset.values(), theirs.offset.values(), strict=True):
            offset.bounds = same.bounds
            edges.append((offset, same))
    try:
        with relaxed(other.model, own, leader.model.relaxed_weight.value), other.solver.unchanged():
            other.solver.solve_roughly(other.model)
            cost, to_beat = other.solver.objective(), leader.solver.objective()
    finally:
        for fit in own:
            fit.confine(math.inf, math.inf)
    prices, usual = other.solver.multipliers(), leader.solver.multipliers()
    pulls = {id(offset): abs(prices.get(offset, 0.0) - usual.get(same, 0.0)) for offset, same in edges}
    gain = _LIKELY_MOVE * max(sum(pulls.values()) - _USUAL_PULL, 0.0)
    gain += _DESIGN_MOVE * sum(pulls[id(offset)] for ours in own for offset in ours.following_design)
    scale = abs(to_beat) or 1.0
    return Excess((cost - to_beat) / scale, (cost - to_beat - gain) / scale)


def minimise_count(merit: Callable[[int], Any], low: int, high: int, first: int) -> int:
    """The whole number of least merit, for a merit with one valley. Both of its neighbours are tried.

    >>> minimise_count(lambda n: (n - 5) ** 2, 2, 16, first=14)
    5
    """
    merits = {first: merit(first)}
    stride = 1
    while True:
        best = min(merits, key=merits.__getitem__)
        below = max((n for n in merits if n < best), default=low - 1)
        above = min((n for n in merits if n > best), default=high + 1)
        if above - below == 2:
            return best
        if above > high and best < high:  # nothing tried that way: stride out
            trial, stride = min(best + max(stride // 2, 1), high), stride * 2
        elif below < low and best > low:
            trial, stride = max(best - max(stride // 2, 1), low), stride * 2
        else:  # bracketed: halve the wider side
            trial = best + (above - best) // 2 if above - best > best - below else best - (best - below) // 2
        if (valley := _valley(merits, best)) is not None:  # it may go twice as far as that step
            reach = max(abs(trial - best), 1)
            near = (n for n in range(max(below + 1, best - 2 * reach), min(above, best + 2 * reach + 1)) if n != best)
            trial = min(near, key=lambda n: abs(n - valley))
        merits[trial] = merit(trial)


def _valley(merits: dict[int, Any], best: int) -> float | None:
    """The lowest point of a parabola through the three feasible counts nearest the best, if it has one."""
    scores = {n: entry[1] for n, entry in merits.items() if isinstance(entry, tuple) and entry[0] == 0}
    if len(scores) < 3:
        return None
    a, b, c = sorted(sorted(scores, key=lambda n: abs(n - best))[:3])
    left, right = (scores[b] - scores[a]) / (b - a), (scores[c] - scores[b]) / (c - b)
    return (a + b) / 2 - left * (c - a) / 2 / (right - left) if right > left else None
