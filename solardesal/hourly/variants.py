"""Many variants of one year, run through the compiled loop several at a time."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solardesal.hourly import account_loop as loop
from solardesal.hourly.firm_yield import firm_yields
from solardesal.hourly.lanes import WIDTH

DAYS_IN_MONTH = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
MONTH_OF_HOUR = np.repeat(np.arange(12), 24 * np.array(DAYS_IN_MONTH))
_SPELL_DAYS = 20
_UNRECORDED = np.empty((0, 0)), np.empty((0, 0, 0))


class Series(NamedTuple):
    """Hourly values that differ between variants. Each takes its `choice` of the `shapes`, times its `factor`."""

    shapes: Sequence[np.ndarray]
    choice: Any = 0
    factor: Any = 1.0

    def mean(self) -> Any:
        return np.array([shape.mean() for shape in self.shapes])[self.choice] * self.factor


def mean_of(series: Any) -> Any:
    """Of plain hours or a `Series`; zero where there are none."""
    return series.mean() if len(series) else 0.0


class Totals(NamedTuple):
    """The means of runs, each as a column with a row for each variant.

    `served` is the share of the demand that is delivered, plus any water always left in the tank. `water` is all
    that is made, even the little that is let go where no year repeats exactly. The premiums are the flows weighted by
    each hour's price factor less 1. `load` has an entry for each maker and then one for the power block, with a column
    for each month, which holds that month's part of the mean.
    """

    backup: np.ndarray
    trace: np.ndarray
    grid: np.ndarray
    imports: np.ndarray
    grid_premium: np.ndarray
    import_premium: np.ndarray
    served: np.ndarray
    water: np.ndarray
    load: np.ndarray


class Variants:
    """`count` years that are given as one `Year`. Each gives exactly what it would give alone.

    Any of its sizes and rates may be a column with a row for each variant, and any of its series a `Series`. They share
    their machines, rules and kinds of bus.
    """

    def __init__(self, year: Any, count: int = 1, price_factors: np.ndarray | None = None) -> None:
        self.count, self._hours, machines = count, year.hours, [*year.makers, year.block]
        heat, power, water = year.heat, year.power, year.water
        self._buses = [self._checked(series) for series in (heat.supply, power.pv, power.pumps, water.demand)]
        self._ceilings = [self._checked(() if item.ceiling is None else item.ceiling) for item in machines]
        self._packed: dict[Any, np.ndarray] = {}
        premiums = np.zeros(0) if price_factors is None else np.resize(price_factors, year.hours) - 1.0
        rules = np.array([machine[7:12] for machine in machines], float)
        field, pv, _, demand = (series.shapes[0] for series in self._buses)
        self.first_hour = 24 * _first_day(field if len(field) else pv, demand)
        days = np.roll(np.arange(-(-year.hours // 24)), -self.first_hour // 24)
        self._shared = np.resize(MONTH_OF_HOUR[::24], len(days)), days, rules, premiums
        self._switches = tuple(map(bool, (heat.is_traced, power.has_grid, year.block_sells, year.smooth)))
        sizes = *heat[1:4], *heat[5:], *power[2:4], water.capacity, *(series.factor for series in self._buses)
        self._sizes = np.empty((count, len(sizes)))
        for place, size in enumerate(sizes):
            self._sizes[:, place, None] = size
        self._rates = _rates_of(machines, count)
        self._wanted = year.hours * np.broadcast_to(mean_of(water.demand), (count, 1))

    def _checked(self, given: Any) -> Series:
        shapes, choice, factor = given if isinstance(given, Series) else Series([given])
        views = [np.ascontiguousarray(shape, float).view() for shape in shapes]
        for view in views:
            view.flags.writeable = False  # pandas gives such arrays, and one kind needs one compilation
            if view.shape not in ((0,), (self._hours,)):
                raise ValueError(f"A series has {view.size} values for a year of {self._hours} hours.")
        return Series(views, np.ravel(choice), factor)

    def _in_lanes(self, series: Series, lanes: np.ndarray) -> np.ndarray:
        """By hour and lane. Where all these variants have the same shape, one column stands for all lanes."""
        shapes, chosen = series.shapes, series.choice[lanes].tolist() if len(series.shapes) > 1 else [0]
        if len(set(chosen)) == 1:
            return shapes[chosen[0]].reshape(-1, 1)
        if (key := (id(series), *chosen)) not in self._packed:
            packed = np.empty((self._hours, WIDTH))
            loop.interleave(tuple(shapes[place] for place in chosen), packed)
            packed.flags.writeable = False
            self._packed[key] = packed
        return self._packed[key]

    def _ceilings_in_lanes(self, lanes: np.ndarray) -> np.ndarray:
        """By machine, hour and lane; empty if no machine has one."""
        if not any(len(series.shapes[0]) for series in self._ceilings):
            return np.empty((0, 0, 1))
        found = [self._in_lanes(series, lanes) for series in self._ceilings]
        key = ("ceilings", *(hours.ctypes.data for hours in found))
        if key not in self._packed:
            packed = self._packed[key] = np.empty((len(found), self._hours, max(hours.shape[1] for hours in found)))
            for place, hours in enumerate(found):
                packed[place] = hours if len(hours) else 1.0
        return self._packed[key]

    def _run(self, which: np.ndarray, demands: np.ndarray, record: tuple[np.ndarray, ...]) -> tuple[Any, Any]:
        """The sums by month, and the tank's lowest level, of up to `WIDTH` variants. Spare lanes repeat the last."""
        padded = np.minimum(np.arange(WIDTH), len(which) - 1)
        lanes, days, machines = which[padded], len(self._shared[0]), len(self._ceilings)
        sizes = np.ascontiguousarray(self._sizes[lanes].T)
        sizes[loop.DEMAND] *= demands[padded]
        series = tuple(self._in_lanes(series, lanes) for series in self._buses)
        given = self._shared, self._switches, sizes, self._rates.take(lanes, -1), self._ceilings_in_lanes(lanes)
        carried = np.zeros((4, WIDTH)), np.zeros((machines, 5, WIDTH))
        daily = np.empty((days, loop.LOADS + machines, WIDTH)), np.empty((days, 3, WIDTH))
        totals, tank = np.zeros((WIDTH, 12, loop.LOADS + machines)), np.zeros((4, WIDTH))
        loop.run_until_periodic(series, *given, carried, daily, record, self._hours, totals, tank)
        return totals[: len(which)], tank[0, : len(which)]

    def first_by_hour(self) -> list[np.ndarray]:
        """The fields of `Hours` for the first variant."""
        buses, by_machine = np.empty((loop.COLUMNS, self._hours)), np.zeros((3, len(self._ceilings), self._hours))
        self._run(np.zeros(1, int), np.ones(1), (buses, by_machine))
        return [*buses, *by_machine.transpose(0, 2, 1)]

    def totals(self, which: ArrayLike | None = None, demands: ArrayLike | None = None) -> Totals:
        """The means of these variants, or of all, each with its demand multiplied by its entry of `demands`."""
        which = np.arange(self.count) if which is None else np.asarray(which)
        multiples = np.ones(len(which)) if demands is None else np.asarray(demands, float)
        batches = [slice(first, first + WIDTH) for first in range(0, len(which), WIDTH)]
        runs = [self._run(which[batch], multiples[batch], _UNRECORDED) for batch in batches]
        by_month, lowest = map(np.concatenate, zip(*runs, strict=True))
        sums = by_month[:, :, : loop.LOADS].sum(axis=1).T[:, :, None]
        means, wanted = sums / self._hours, multiples[:, None] * self._wanted[which]
        means[loop.DELIVERED] = (sums[loop.DELIVERED] + lowest[:, None]) / np.maximum(wanted, 1e-300)
        return Totals(*means, by_month[:, :, loop.LOADS :].transpose(2, 0, 1) / self._hours)  # type: ignore[call-arg]

    def firm_yields(self, reliability: float, totals: Totals, tolerance: float) -> np.ndarray:
        """Each variant's `Year.firm_yield`, as a column. `totals` are those of the variants as they are."""

        def served(which: np.ndarray, demands: np.ndarray) -> np.ndarray:
            return self.totals(which, demands).served.ravel()

        return firm_yields(served, totals.served.ravel(), reliability, tolerance)[:, None]


def _first_day(supply: np.ndarray, demand: np.ndarray) -> int:
    """The middle of the best spell. Any but a seasonal tank fills there, so a second pass soon meets the first."""
    if min(len(supply), len(demand)) < 24 * 10 * _SPELL_DAYS or not supply.any():
        return 0
    supplied, wanted = (hours[: len(hours) // 24 * 24].reshape(-1, 24).sum(axis=1) for hours in (supply, demand))
    gained = np.cumsum(supplied * wanted.sum() - wanted * supplied.sum())
    return int(np.argmax(gained[_SPELL_DAYS:] - gained[:-_SPELL_DAYS])) + _SPELL_DAYS // 2


def _rates_of(machines: Sequence[Any], count: int) -> np.ndarray:
    """By month, machine, kind and variant. The loop would be slower if it divided, so some are inverted here."""
    rates = np.empty((loop.RATES, len(machines), count, 12))
    for place, machine in enumerate(machines):
        for kind, rate in enumerate((*machine[:7], machine.buffer)):
            rates[kind, place] = rate
    water, heat, power, made, feed = rates[: loop.BRINE]
    with_later = np.ones_like(water)
    with_later[:-1] = water[-2::-1].cumsum(axis=0)[::-1]
    with np.errstate(divide="ignore", over="ignore"):
        rates[loop.PER_WATER :] = 1 / np.array([water, with_later, heat, power - made, feed])
    return np.ascontiguousarray(rates.transpose(3, 1, 0, 2))
