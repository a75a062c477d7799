"""Many variants of one year, run through the loop several at a time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solardesal.dispatch import loop
from solardesal.dispatch.components import WATER, AnyComponent, Bus, Demand, Source, all_of
from solardesal.dispatch.firm_yield import firm_yields, searched_yields
from solardesal.dispatch.lanes import WIDTH
from solardesal.dispatch.months import MONTH_OF_HOUR
from solardesal.dispatch.tables import Tables, choice_of, mean_of

_SPELL_DAYS = 20


class Totals(NamedTuple):
    """The means of runs. Each is a column, with a row for each variant.

    Args:
        served: the share of the demand for water that is delivered, plus any water that is always left in store.
        water_made, delivered: the water from the converters, and that which the demand gets.
        load: by converter, with a column for each month, which holds that month's part of the mean load.
        generators: by generator, and then by each of `loop.GENERATOR_SUMS`. A premium is that flow times each hour's
            price factor less 1.
    """

    served: np.ndarray
    water_made: np.ndarray
    delivered: np.ndarray
    load: dict[str, np.ndarray]
    generators: dict[str, dict[str, np.ndarray]]


class Variants:
    """`count` years whose sizes and rates may be columns, and whose profiles may be a `Choice`.

    Each gives exactly what it would give alone.
    """

    def __init__(self, hours: int, components: Sequence[AnyComponent], is_smooth: bool, count: int = 1) -> None:
        self.count, self._hours, self._is_smooth = count, hours, bool(is_smooth)
        self._tables = Tables(hours, components, count)
        demands = all_of(components, Demand, WATER)
        self._wanted = np.broadcast_to(sum(item.size * mean_of(item.profile) for item in demands), (count, 1))
        sources = sorted(all_of(components, Source), key=lambda item: item.bus)
        profiles = [choice_of(items[0].profile).profiles[0] for items in (sources, demands) if items]
        first_day = _first_day(*profiles) if len(profiles) == 2 else 0
        days = np.roll(np.arange(-(-hours // 24)), -first_day)
        self.first_hour, self._calendar = 24 * first_day, np.column_stack([days, MONTH_OF_HOUR[24 * (days % 365)]])

    def _run(self, which: np.ndarray, multiples: np.ndarray, hourly: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The sums by variant, month and kind, and the least water in store. Spare lanes repeat the last variant."""
        tables, padded = self._tables, np.minimum(np.arange(WIDTH), len(which) - 1)
        states, days = tables.of(which[padded]), len(self._calendar)
        demands = states[1]
        demands["size"][demands["bus"] == WATER] *= multiples[padded]
        sums = len(loop.WATER_SUMS) + len(tables.converters) + len(loop.GENERATOR_SUMS) * len(tables.generators)
        shapes = (days, sums), (days, 3), (12, sums), (1, 1)
        books = loop.Books._make([*(np.zeros((*shape, WIDTH)) for shape in shapes), hourly])
        rates = tables.rates.take(which[padded], -1)
        loop.run_year(states, tables.drivers, rates, tables.profiles, self._calendar, self._is_smooth, books)
        return books.monthly.transpose(2, 0, 1)[: len(which)], books.lowest.ravel()[: len(which)]

    def first_by_hour(self) -> dict[str, dict[Bus | str, np.ndarray]]:
        """The first variant's hours: by what is recorded, and then by bus or by the component's name."""
        tables = self._tables
        keys: list[tuple[str, Bus | str]] = [(kind, bus) for bus in Bus for kind in loop.OF_A_BUS]
        keys += [(kind, item.name) for item in tables.stores for kind in loop.OF_A_STORE]
        keys += [(kind, item.name) for item in tables.converters for kind in loop.OF_A_CONVERTER]
        keys += [("output", item.name) for item in tables.generators]
        self._run(np.zeros(1, int), np.ones(1), record := np.empty((self._hours, len(keys))))
        found: dict[str, dict[Bus | str, np.ndarray]] = {}
        for (kind, owner), column in zip(keys, record.T.copy(), strict=True):
            found.setdefault(kind, {})[owner] = column
        return found

    def totals(self, which: ArrayLike | None = None, demands: ArrayLike | None = None) -> Totals:
        """The means of these variants, or of all, each with its demand for water times its entry of `demands`."""
        which = np.arange(self.count) if which is None else np.asarray(which)
        multiples = np.ones(len(which)) if demands is None else np.asarray(demands, float)
        batches = [slice(first, first + WIDTH) for first in range(0, len(which), WIDTH)]
        runs = [self._run(which[batch], multiples[batch], np.empty((0, 0))) for batch in batches]
        sums, lowest = (np.concatenate(parts) / self._hours for parts in zip(*runs, strict=True))
        by_month = iter(sums.transpose(2, 0, 1))
        unmet, made = (next(by_month).sum(axis=1, keepdims=True) for _ in loop.WATER_SUMS)
        load = {item.name: next(by_month) for item in self._tables.converters}
        generators = {
            item.name: {kind: next(by_month).sum(axis=1, keepdims=True) for kind in loop.GENERATOR_SUMS}
            for item in self._tables.generators
        }
        wanted = multiples[:, None] * self._wanted[which]
        return Totals(
            1 + (lowest[:, None] - unmet) / np.maximum(wanted, 1e-300), made, wanted - unmet, load, generators
        )

    def firm_yields(self, reliability: float, totals: Totals, tolerance: float, which: np.ndarray) -> np.ndarray:
        """The `Year.firm_yield` of these variants, as a column. `totals` are those of all the variants as they are."""

        def served(places: np.ndarray, demands: np.ndarray) -> np.ndarray:
            return self._served(which[places], demands)

        return firm_yields(served, totals.served.ravel()[which], reliability, tolerance)[:, None]

    def rough_firm_yields(self, reliability: float, tolerance: float, least: float) -> np.ndarray:
        """The same for variants that are not alike. A yield under `least` is only known to be so."""
        at_one = self.totals().served.ravel()
        return searched_yields(self._served, np.arange(self.count), at_one, reliability, tolerance, least)

    def _served(self, which: np.ndarray, demands: np.ndarray) -> np.ndarray:
        return self.totals(which, demands).served.ravel()


def _first_day(supply: np.ndarray, demand: np.ndarray) -> int:
    """The middle of the best spell. Any but a seasonal tank fills there, so a second pass soon meets the first."""
    if len(supply) < 24 * 10 * _SPELL_DAYS or not supply.any():
        return 0
    supplied, wanted = (hours[: len(hours) // 24 * 24].reshape(-1, 24).sum(axis=1) for hours in (supply, demand))
    gained = np.cumsum(supplied * wanted.sum() - wanted * supplied.sum())
    return int(np.argmax(gained[_SPELL_DAYS:] - gained[:-_SPELL_DAYS])) + _SPELL_DAYS // 2
