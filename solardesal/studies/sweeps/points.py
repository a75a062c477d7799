"""The points of a sweep: a grid, or a Latin hypercube. Each value is checked against its input's own range."""

import copy
import csv
import itertools
import math
import operator
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from typing import Any

import numpy as np

from solardesal.errors import InputError
from solardesal.flowsheets.inputs import Inputs
from solardesal.settings import bounds
from solardesal.studies.sweeps.distributions import read_distribution

MAX_POINTS = 1_000_000
PLANT = "plant"  # the last key of a sweep over several plants
_LIST: dict[str, Any] = {"skipinitialspace": True}  # so that a quoted value may follow a space
_TOUR, _TOUR_OF_SAMPLE = 1000, 32  # how many points are put in order at a time
Values = dict[str, Any]


def whole_number(name: str, given: Any, low: int, high: int) -> int:
    if isinstance(given, bool) or not hasattr(given, "__index__") or not low <= given <= high:
        raise InputError(f"{name} is {given!r}. Give a whole number from {low} to {high:,}.")
    return operator.index(given)


def plain(entry: Any) -> Any:
    """A path as text, and numpy's numbers and arrays as Python's own."""
    if isinstance(entry, os.PathLike):
        return os.fspath(entry)
    return entry.tolist() if hasattr(entry, "tolist") else entry


def _as_price(entry: Any) -> float:
    return math.log(entry) if isinstance(entry, int | float) and entry > 0 else 0.0


def _tour(places: np.ndarray) -> list[int]:
    """From the lowest row, always to the nearest that is left."""
    distances, stops = places.sum(axis=1), []
    for _ in places:
        stops.append(int(distances.argmin()))
        distances = abs(places - places[stops[-1]]).sum(axis=1)
        distances[stops] = math.inf
    return stops


class Points:
    """Indexing gives a point's values by dotted key. On a grid, the last key changes fastest.

    `kinds` are the inputs of the plants. A key's values are checked by the first that has it.
    """

    def __init__(
        self, kinds: Sequence[type[Inputs]], vary: Mapping[str, Any], samples: int | None, seed: int | None
    ) -> None:
        if not isinstance(vary, Mapping) or not vary:
            raise InputError("There is nothing to vary. Give --vary KEY=A,B,C, or in Python vary={KEY: [A, B, C]}.")
        # Inputs that contradict each other at one point may agree at the next, so here each is checked alone.
        alone: list[Any] = [
            type(kind.__name__, (kind,), {"check": lambda _: None, "__module__": __name__}) for kind in kinds
        ]
        self._alone = {key: kind for kind in reversed(alone) for key, _ in kind.fields()}
        self._fields = {key: field for kind in reversed(alone) for key, field in kind.fields()}
        if unknown := [key for key in vary if key not in self._fields]:
            largest = max(alone, key=lambda kind: len(list(kind.fields())))
            largest.parse({unknown[0]: None})  # which refuses it, and suggests the nearest
        self.keys = list(vary)
        self._axes = {key: self._axis(key, given) for key, given in vary.items()}
        self.sampled = samples is not None
        if self.sampled:
            self._rows = self._sample(
                whole_number("samples", samples, 2, MAX_POINTS), whole_number("seed", seed or 0, 0, 2**63)
            )
        elif seed is not None:
            raise InputError("A seed is given, but a grid has nothing random. Give --samples too, or drop the seed.")
        else:
            self._rows = self._grid()

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, number: int) -> Values:
        return dict(zip(self.keys, self._rows[number], strict=True))

    def listed(self) -> Iterator[tuple[str, Any]]:
        """Each key with each of its values, or with its distribution."""
        for key, axis in self._axes.items():
            yield from ((key, entry) for entry in (axis if isinstance(axis, list) else [axis]))

    def for_each(self, plants: list[str]) -> "Points":
        """Every point once for each plant, so that all the plants meet the same draws."""
        points = copy.copy(self)
        points.keys, points._axes = [*self.keys, PLANT], self._axes | {PLANT: plants}
        points._rows = [(*row, plant) for row in self._rows for plant in plants]
        return points

    def in_solving_order(self) -> list[int]:
        """Points that share a plant, then a year, and then a model, come together."""
        listed = [key for key, axis in self._axes.items() if isinstance(axis, list) and not self._is_money(key)]
        listed.sort(key=lambda key: (key != PLANT, not key.startswith("weather.")))
        places = {key: {entry: place for place, entry in enumerate(self._axes[key])} for key in listed}
        return sorted(range(len(self)), key=lambda number: [places[key][self[number][key]] for key in listed])

    def along_prices(self, numbers: list[int]) -> list[int]:
        """These points, reordered so that each is near the last in its prices, since a solve starts from the last.

        Only points that share a model change places. A sample keeps close to the order of its drawing, so that an
        unfinished one is still a fair sample.
        """
        money = [place for place, key in enumerate(self.keys) if self._is_money(key)]

        def model(number: int) -> list[Any]:
            return [entry for place, entry in enumerate(self._rows[number]) if place not in money]

        ordered = []
        for _, alike in itertools.groupby(numbers, model):
            while batch := list(itertools.islice(alike, _TOUR_OF_SAMPLE if self.sampled else _TOUR)):
                prices = [[_as_price(self._rows[number][place]) for place in money] for number in batch]
                ordered += [batch[stop] for stop in _tour(np.array(prices))]
        return ordered

    def _is_money(self, key: str) -> bool:
        if key == PLANT:
            return False
        axis, place = self._axes[key], self.keys.index(key)
        ends = (axis[end] if isinstance(axis, list) else self._rows[end][place] for end in (0, -1))
        first, last = (self._alone[key].parse({key: entry}) for entry in ends)
        return first.same_model(last)

    def _checked(self, key: str, entry: Any) -> Any:
        entry = plain(entry)
        if not isinstance(entry, str | int | float | list | tuple | None):
            raise InputError(f"{key} is varied over a {type(entry).__name__}. Give numbers, text, paths or lists.")
        return operator.attrgetter(key)(self._alone[key].parse({key: entry}))

    def _is_whole(self, key: str) -> bool:
        return isinstance(self._checked(key, bounds(self._fields[key])[1]), int)

    def _axis(self, key: str, given: Any) -> Any:
        """A list of checked values, or a distribution."""
        numeric = bounds(self._fields[key])[1] is not None
        if isinstance(given, str):
            named = read_distribution(key, given, self._is_whole(key)) if numeric else None
            given = named or [part.strip() for part in next(csv.reader([" ".join(given.splitlines())], **_LIST), [])]
        if hasattr(given, "ppf"):
            if not numeric:
                raise InputError(f"{key} is not a number, so it cannot follow a distribution. List its values.")
            return given
        if isinstance(given, Mapping) or not isinstance(given, Iterable):
            given = [given]
        entries = sorted(given, key=str) if isinstance(given, Set) else list(itertools.islice(given, MAX_POINTS + 1))
        if not entries or any(isinstance(entry, str) and not entry for entry in entries):
            raise InputError(f"{key} is varied, but a value is missing. List them as A,B,C.")
        return [self._checked(key, entry) for entry in entries]

    def _grid(self) -> list[tuple[Any, ...]]:
        for key, axis in self._axes.items():
            if not isinstance(axis, list):
                raise InputError(f"{key} follows a distribution, which needs a number of draws. Give --samples.")
            if len(set(axis)) < len(axis):
                twice = next(entry for entry in axis if axis.count(entry) > 1)
                raise InputError(f"{key} lists {twice!r} twice. List each value once, with a point for decimals.")
        if (size := math.prod(map(len, self._axes.values()))) > MAX_POINTS:
            raise InputError(f"The grid has {size:,} points, over {MAX_POINTS:,}. List fewer values, or use --samples.")
        return list(itertools.product(*self._axes.values()))

    def _sample(self, samples: int, seed: int) -> list[tuple[Any, ...]]:
        from scipy.stats import qmc

        shares = qmc.LatinHypercube(len(self.keys), seed=seed).random(samples).T
        return list(zip(*map(self._draws, self.keys, shares), strict=True))

    def _draws(self, key: str, shares: Any) -> list[Any]:
        if isinstance(axis := self._axes[key], list):
            return [axis[min(int(share * len(axis)), len(axis) - 1)] for share in shares]
        whole = self._is_whole(key)

        def tidy(number: float) -> float:
            """Twelve figures are the same on every machine, so a sweep can be resumed on another."""
            return round(number) if whole and math.isfinite(number) else float(f"{number:.12g}")

        draws = [tidy(float(number)) for number in axis.ppf(shares)]
        ends = [tidy(float(end)) for end in getattr(axis, "support", tuple)()]
        ends = ends if all(map(math.isfinite, ends)) else []  # one with a tail is judged by its draws alone
        try:
            for extreme in (*ends, min(draws), max(draws), *filter(math.isnan, draws)):
                self._checked(key, extreme)
        except InputError as error:
            raise InputError(
                f"A distribution reaches too far: {error} Narrow it, or cut its tails with normal(MEAN,SD,LOW,HIGH)."
            ) from None
        return draws
