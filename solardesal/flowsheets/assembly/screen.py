"""A wide search over a plant's sizes on the true hours, with its process held and without Ipopt.

Costs come from the multipliers of the last solve. They are exact to first order, and linear in each size beyond that.
"""

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.stats import qmc

from solardesal.dispatch.components import WATER, Source, Store, all_of
from solardesal.flowsheets.assembly.coordinates import RATED_WATER
from solardesal.flowsheets.solving.global_search import Candidate, Kind

if TYPE_CHECKING:
    from solardesal.flowsheets.assembly.hourly_account import HourlyAccountData

_PROBE_STEPS = (0.05, 0.2, 0.6)  # in a size's coordinate; a shorter step would measure single starts
_VALLEY_STEPS, _SWAPPED = (0.1, 0.2), (0.1, 0.3, 0.6)
_SAMPLES, _NEIGHBOURS, _KINDS_KEPT = 128, 16, 3
_SPREADS = (0.16, 0.08, 0.04)  # of each size's range, in the rounds that improve the best designs of each kind
_MAKERS_LARGER = (1.0, 2.0, 4.0)
_OVERHANG = 0.15  # samples go this far beyond a range's ends, and so often lie exactly on them
_BORDER = 0.25  # in a size's coordinate; it is about the last round's spread
_HOPELESS = 0.1  # a design that is dearer by this share is not looked at more closely
_MOST_SAVED = 0.8  # of a plant's fixed cost, by leaving out supplies; the price of a limit can suggest more
_OVERUSE_PRICE = 10.0  # on the square of a generator's share beyond its limit, which lets near misses through
_LEAST_YIELD, _GLUT = 0.3, 20.0  # multiples of the demand: one too small to matter, and one that takes all the water
_ROUGHLY, _CLOSELY = 3e-3, 1e-4  # tolerances of the firm yield, in the samples and in the probes


class Runs(NamedTuple):
    """The true hours of several designs, a row for each.

    Args:
        outputs: the logarithms of the surrogate's outputs, with a firm yield of 1.
        water: what the makers make, over their rating.
        overuse: by how much generators exceed their `most_share`.
    """

    outputs: np.ndarray
    water: np.ndarray
    overuse: np.ndarray


class Screen:
    """About the design at which the account's flowsheet was last solved. A design is a row of its coordinates."""

    def __init__(self, account: "HourlyAccountData") -> None:
        self._account, self._prices, self._here = account, account.year_fit.prices, account.year_fit.point()
        self._names, self._ratios = list(account.ratios), list(account.ratios.values())
        sizes = [place for place, ratio in enumerate(self._ratios) if ratio.axis.most and ratio.follows is None]
        self._free = [place for place in sizes if account.may_vary(self._ratios[place])]
        self._low = account.year_fit.lowest[self._free]
        most = [self._ratios[place].axis.coordinate(self._ratios[place].axis.most) for place in self._free]
        self._high = np.maximum(most, self._here[self._free])
        self._is_firm = account.config.tank is not None and account.is_enforced
        self._base = account.surrogate.true_outputs(self._here[None])
        self._own_excess = self._excess(own := self._at_firm_yield(self._here[None], _CLOSELY)).item()
        self.kind: Kind = self._kinds(own)[0]

    def probes(self) -> list[Candidate]:
        """Each size some steps up, some steps down and at zero, and each maker up and down. The best comes first."""
        if not self._free:
            return []
        here, steps = self._here[self._free], [sign * step for step in _PROBE_STEPS for sign in (1, -1)]
        moves = [step * unit for unit in np.eye(len(here)) for step in (*steps, -np.ptp([*self._low, *self._high]))]
        moves += [sign * step * line for line in self._valleys() for step in _VALLEY_STEPS for sign in (1, -1)]
        sizes = np.unique(np.clip([*(here + moves), *self._swaps()], self._low, self._high), axis=0)
        points = [*self._with_sizes(sizes[abs(sizes - here).max(axis=1) > _PROBE_STEPS[0] / 10])]
        points += [self._with_maker(load.name, np.exp(step)) for load in self._account.loads for step in steps[:4]]
        return self._ranked(self._at_firm_yield(np.array(points), _CLOSELY), is_hopeful=False)

    def samples(self) -> list[Candidate]:
        """The best design of each kind, from a Sobol sequence over all the sizes and then from around the best."""
        if not self._free:
            return []
        sobol, span = qmc.Sobol(len(self._free), seed=0), self._high - self._low
        sizes = self._low + span * (sobol.random(_SAMPLES) * (1 + 2 * _OVERHANG) - _OVERHANG)
        sizes = np.concatenate([sizes, self._each_left_out()])
        best = [Candidate(self._here, 0.0, self.kind)]
        for spread in (*_SPREADS, 0.0):
            points = self._with_sizes(np.unique(sizes.clip(self._low, self._high), axis=0))
            found = best + self._ranked(self._promising(points) if self._is_firm else points, is_hopeful=True)
            by_kind = {item.kind: item for item in sorted(found, key=lambda item: -item.excess)}
            best = sorted(by_kind.values(), key=lambda item: item.excess)
            leaders = [item for item in best[:_KINDS_KEPT] if item.excess < _HOPELESS + 2 * spread]
            steps = spread * span * (2 * sobol.random(_NEIGHBOURS) - 1)
            sizes = np.concatenate([item.point[self._free] + steps for item in leaders])
        return [item for item in best if item.excess <= 0 or not self._is_on_own_slope(item)]

    def _is_on_own_slope(self, other: Candidate) -> bool:
        """Whether it has today's equipment, and is the best of its kind only by lying next to today's kind."""
        return all(
            min(ours, theirs) > 0
            and abs(other.point[place] - (axis := self._ratios[place].axis).coordinate(axis.steps[-1])) < _BORDER
            for place, ours, theirs in zip(self._free, self.kind, other.kind, strict=True)
            if ours != theirs
        )

    # Designs

    def _with_sizes(self, sizes: np.ndarray) -> np.ndarray:
        """Whole designs for these free coordinates. A store's loss and a field's pumps go with their sizes."""
        points = np.tile(self._here, (len(sizes), 1))
        points[:, self._free] = sizes
        for place, ratio in enumerate(self._ratios):
            if ratio.follows is not None:
                leader = self._names.index(ratio.follows)
                now, then = (self._ratios[leader].at(where[..., leader]) for where in (points, self._here))
                times = (now / then) ** ratio.exponent if then > self._ratios[leader].axis.steps[0] / 10 else 1.0
                points[:, place] = ratio.axis.coordinate(times * ratio.at(self._here[place]))
        return points

    def _valleys(self) -> list[np.ndarray]:
        """More of a source is of little use without more of its store, so the cost is flattest where both grow."""
        items = [self._ratios[place].item for place in self._free]
        return [
            np.array([(item is source) + share * (item is store) for item in items])
            for source in all_of(items, Source)
            for store in all_of(items, Store, source.bus)
            for share in (0.5, 1.0)
        ]

    def _swaps(self) -> Iterator[np.ndarray]:
        """Today's sizes with a share of one source or store handed to another of its kind on the same bus."""
        ratios = [self._ratios[place] for place in self._free]
        sizes = np.array([ratio.at(self._here[place]) for ratio, place in zip(ratios, self._free, strict=True)])
        for (i, giver), (j, taker) in itertools.permutations(enumerate(ratios), 2):
            is_alike = giver.item and type(giver.item) is type(taker.item) and giver.against == taker.against
            for share in _SWAPPED if is_alike else ():
                moved = sizes.copy()
                moved[[i, j]] += share * sizes[i] * np.array([-1, 1])
                yield np.array([ratio.axis.coordinate(size) for ratio, size in zip(ratios, moved, strict=True)])

    def _each_left_out(self) -> np.ndarray:
        """Today's sizes without each in turn, for makers as large as today's and for those that must work by day."""
        shifts = np.exp(self._low)
        smaller = (np.log((np.exp(self._here[self._free]) - shifts) / times + shifts) for times in _MAKERS_LARGER)
        rules = np.array([self._ratios[place].axis.shift is None for place in self._free])
        rows = [np.where(rules, self._here[self._free], row) for row in smaller]
        return np.array([np.where(unit, self._low, row) for row in rows for unit in np.eye(len(row), dtype=bool)])

    def _with_maker(self, name: str, times: float) -> np.ndarray:
        """The design in which one load is so many times as large, and all else is as it was."""
        point, shares = self._here.copy(), self._account.surrogate.at(self._here).shares_of(name)
        for place, ratio in enumerate(self._ratios):
            if ratio.against is not None:
                factor = (times if ratio.load == name else 1) / (1 + (times - 1) * shares[ratio.against])
                point[place] = ratio.axis.coordinate(factor * ratio.at(point[place]))
        return self._for_demand(point[None], 1 / (1 + (times - 1) * shares[WATER]))[0] if self._is_firm else point

    def _for_demand(self, points: np.ndarray, multiples: np.ndarray | float) -> np.ndarray:
        """The coordinates of the same plants if their demand were so many times as large."""
        return points - np.outer(np.log(multiples), [name == RATED_WATER for name in self._names])

    def _at_firm_yield(self, points: np.ndarray, tolerance: float) -> np.ndarray:
        """Each design scaled, as a whole, until it just keeps the reliability."""
        if not self._is_firm:
            return points
        variants = self._account.surrogate.at(list(points.T[:, :, None])).year().variants(len(points))
        yields = variants.rough_firm_yields(self._account.reliability.value, tolerance, _LEAST_YIELD)
        return self._for_demand(points, yields)

    def _promising(self, points: np.ndarray) -> np.ndarray:
        """A firm yield takes many runs. One run shows which designs are too dear even if all their water is used."""
        runs = self._account.surrogate.true_outputs(self._for_demand(points, _GLUT))
        rated = np.exp(points[:, self._names.index(RATED_WATER)])
        points = self._for_demand(points, rated * runs.water / self._account.reliability.value)
        least = self._excess(points, runs) - self._own_excess - self._hope(points)
        return self._at_firm_yield(points[least <= max(_HOPELESS, np.quantile(least, 0.1))], _ROUGHLY)

    def _kinds(self, points: np.ndarray) -> list[Kind]:
        ratios = [(self._ratios[place], points[:, place]) for place in self._free]
        columns = [np.digitize(ratio.at(column), ratio.axis.steps).tolist() for ratio, column in ratios]
        return [tuple(column[row] for column in columns) for row in range(len(points))]

    # Costs, as shares of today's

    def _ranked(self, points: np.ndarray, is_hopeful: bool) -> list[Candidate]:
        excess = self._excess(points) - self._own_excess - is_hopeful * self._hope(points)
        return sorted(map(Candidate, points, excess.tolist(), self._kinds(points)), key=lambda item: item.excess)

    def _extra_costs(self, points: np.ndarray) -> np.ndarray:
        """What these designs cost more than today's at the same rated loads, by each size and what follows it."""
        found, (_, prices, priced_at) = np.zeros_like(points), self._prices
        for place, (ratio, price, at) in enumerate(zip(self._ratios, prices, priced_at, strict=True)):
            now, then = points[:, place], self._here[place]
            leader = place if ratio.follows is None else self._names.index(ratio.follows)
            if ratio.axis.shift is not None and self._names[place] != RATED_WATER:
                found[:, leader] += price * (np.exp(now - at) - np.exp(then - at))
            elif ratio.axis.shift is None and place not in self._free:  # a rule of operation costs nothing in itself
                found[:, leader] += price * (now - then)
        # A size that a limit holds may have a price below zero, but more of it is never cheaper.
        found[:, self._free] *= found[:, self._free] * (points - self._here)[:, self._free] > 0
        return found

    def _hope(self, points: np.ndarray) -> np.ndarray:
        """The process that is held suits today's equipment: a hot store, say, is why its field runs so hot. One that
        suits the absence of some equipment may save as much again as that equipment costs."""
        is_left_out = (np.array(self._kinds(points)) == 0) & (np.array(self.kind) > 0)
        return -(self._extra_costs(points)[:, self._free] * is_left_out).sum(axis=1)

    def _excess(self, points: np.ndarray, in_a_glut: Runs | None = None) -> np.ndarray:
        """A plant that runs less must be larger, and so must all that is measured against its rated loads.

        With the runs `in_a_glut`, it is a lower bound: generators run less than that once the demand is met.
        """
        runs, prices, loads = (
            in_a_glut or self._account.surrogate.true_outputs(points),
            self._prices,
            self._account.loads,
        )
        of_loads, of_flows = np.split((runs.outputs - self._base.outputs) * prices.outputs, [len(loads)], axis=1)
        excess, fixed_share = of_loads.sum(axis=1), -prices.outputs[: len(loads)].sum()
        if RATED_WATER in self._names:
            place = self._names.index(RATED_WATER)
            excess += prices.coordinates[place] * (points[:, place] - self._here[place])
            fixed_share += prices.coordinates[place]
        per_rating = self._extra_costs(points).sum(axis=1) + (of_flows.clip(max=0) if in_a_glut else of_flows).sum(
            axis=1
        )
        growth = self._base.water / runs.water
        excess += growth * per_rating.clip(min=-_MOST_SAVED * fixed_share) + fixed_share * (growth - 1 - np.log(growth))
        return excess if in_a_glut else excess + _OVERUSE_PRICE * runs.overuse**2
