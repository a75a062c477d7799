"""The hourly account of heat, electricity and water: what goes into a year's run, and what comes out."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solardesal.hourly import account_loop as loop
from solardesal.hourly.firm_yield import firm_yield_search
from solardesal.hourly.lanes import WIDTH

DAYS_IN_MONTH = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
MONTH_OF_HOUR = np.repeat(np.arange(12), 24 * np.array(DAYS_IN_MONTH))
_NONE = np.zeros(0)
_SEASON_HOURS = 24 * 90


class Supply(IntEnum):
    """What a water maker may run on. Each level includes those before it."""

    POWER_BLOCK = loop.POWER_BLOCK
    PV = loop.PV
    BATTERY = loop.BATTERY
    GRID = loop.GRID


class Machine(NamedTuple):
    """A water maker or a power block. The first seven are rates at full load: one number, or one for each month.

    Args:
        water: product for the tank.
        heat: heat taken.
        power: electricity used. For a power block, the electricity that it offers to the makers.
        made: electricity made in step with the load, as by a turbine whose exhaust heats a distiller.
        feed: brine taken from the maker `upstream`.
        brine: brine given to a maker downstream.
        standby: electricity used while it is idle or starting.
        turndown: the least share of full load at which it runs.
        start_hours: the time after each start in which it makes nothing.
        start_heat_hours: the heat that each start takes, in hours of the rated heat.
        supply: what it may run on.
        upstream: the place in the list of the maker whose brine it takes, or -1.
        buffer: the capacity of the tank between the two.
        ceiling: the largest share of full load in each hour; 1 by default.
    """

    water: ArrayLike = 0.0
    heat: ArrayLike = 0.0
    power: ArrayLike = 0.0
    made: ArrayLike = 0.0
    feed: ArrayLike = 0.0
    brine: ArrayLike = 0.0
    standby: ArrayLike = 0.0
    turndown: float = 0.0
    start_hours: float = 0.0
    start_heat_hours: float = 0.0
    supply: Supply = Supply.GRID
    upstream: int = -1
    buffer: float = 0.0
    ceiling: np.ndarray | None = None


class HeatBus(NamedTuple):
    """A field and its store. With no `supply`, heat is bought and never runs short.

    Args:
        supply: heat in each hour; negative while the field needs heat against freezing.
        capacity: of the store.
        standing_loss: the store's steady loss.
        backup_share: the share of each hour's shortfall that a heater makes up.
        is_traced: whether an empty store must be kept warm. If not, it cools, and later sun warms it first.
        power_per_trace: electricity used for a unit of that heat; zero where fuel gives it.
        efficiency: the share of what goes into the store that comes back.
    """

    supply: np.ndarray = _NONE
    capacity: float = 0.0
    standing_loss: float = 0.0
    backup_share: float = 0.0
    is_traced: bool = False
    power_per_trace: float = 0.0
    efficiency: float = 1.0


class PowerBus(NamedTuple):
    """PV, the field's pumps in each hour, a battery with its round-trip efficiency, and perhaps the grid."""

    pv: np.ndarray = _NONE
    pumps: np.ndarray = _NONE
    capacity: float = 0.0
    efficiency: float = 1.0
    has_grid: bool = True


class WaterBus(NamedTuple):
    """The demand in each hour, and a tank. With no `demand`, all that is made is taken."""

    demand: np.ndarray = _NONE
    capacity: float = 0.0


class Hours(NamedTuple):
    """A run's hourly means, and the levels of its stores at the end of each hour.

    `heat_level` is below zero while an empty store is cooling. `grid` is positive for imports. The last three have a
    column for each maker and then one for the power block.
    """

    heat_level: np.ndarray
    heat_spilled: np.ndarray
    heat_used: np.ndarray
    backup: np.ndarray
    trace: np.ndarray
    battery_level: np.ndarray
    power_spilled: np.ndarray
    power_used: np.ndarray
    power_made: np.ndarray
    grid: np.ndarray
    water: np.ndarray
    delivered: np.ndarray
    tank_level: np.ndarray
    load: np.ndarray
    starts: np.ndarray
    buffer_level: np.ndarray


@dataclass(frozen=True)
class Year:
    """A plant on its three buses. Each bus may be in any unit of its own, with stores in that unit times hours.

    Makers are served in the order of the list. Every store ends the run as it began.

    >>> sun = np.tile([3.0, 0.0, 0.0], 2)
    >>> Year(6, [Machine(water=10, heat=1)], HeatBus(sun, capacity=1.5)).run().water
    array([10., 10.,  5., 10., 10.,  5.])
    """

    hours: int
    makers: Sequence[Machine]
    heat: HeatBus = field(default_factory=HeatBus)
    power: PowerBus = field(default_factory=PowerBus)
    water: WaterBus = field(default_factory=WaterBus)
    block: Machine = field(default_factory=Machine)
    block_sells: bool = False  # it runs whenever it has heat, not only when the makers need it
    smooth: bool = False  # each step from off to on is a narrow ramp, so that totals are continuous in every input

    def run(self) -> Hours:
        return SideBySide([self]).hours()

    def by_hour(self, monthly: ArrayLike) -> np.ndarray:
        """A rate in each hour, from one number or one for each month."""
        return np.broadcast_to(monthly, 12)[np.resize(MONTH_OF_HOUR, self.hours)]

    def with_demand(self, factor: float) -> "Year":
        return replace(self, water=self.water._replace(demand=factor * self.water.demand))

    def with_workable_tank(self, reliability: float) -> tuple["Year", float]:
        """Double the tank until a plant of this kind, three times as large as the year's total needs, would keep the
        reliability. Returns that year, and how many times larger its tank is."""
        demand, capacity = self.water
        scale = SideBySide([replace(self, water=WaterBus())]).totals()[0].water / (3 * demand.mean())
        larger = [1.0]
        while scale > 0 and 0 < larger[-1] * capacity < demand.mean() * _SEASON_HOURS:
            larger.append(2 * larger[-1])
        trials = [replace(self, water=WaterBus(scale * demand, scale * times * capacity)) for times in larger[:-1]]
        runs = (run for batch in in_batches(trials) for run in batch.totals())
        enough = (times for times, run in zip(larger, runs, strict=False) if run.served >= reliability - 1e-10)
        times = next(enough, larger[-1])
        return replace(self, water=WaterBus(demand, times * capacity)), times

    def firm_yield(self, reliability: float, tolerance: float = 1e-5) -> float:
        """The largest multiple of the demand that is served with this reliability.

        It follows the plant's sizes far more smoothly than the reliability does.
        """
        batch = SideBySide([self])
        return batch.firm_yields(reliability, batch.totals(), tolerance)[0]


class Totals(NamedTuple):
    """A run's means. `served` is the share of the demand that is delivered, plus any water always left in the tank.

    The premiums are the flows weighted by each hour's price factor less 1. `load` has a row for each month, which holds
    that month's part of the mean, and a column for each maker and then one for the power block.
    """

    backup: float
    trace: float
    grid: float
    imports: float
    grid_premium: float
    import_premium: float
    served: float
    water: float
    load: np.ndarray


class SideBySide:
    """Up to `WIDTH` years that are run at once, in about the time of one.

    They may differ in every size, rate and series, but must have the same machines, rules and kinds of bus. Each gives
    exactly what it would give alone.
    """

    def __init__(self, years: Sequence[Year], price_factors: np.ndarray | None = None) -> None:
        self.years, year, lanes = years, years[0], [*years, *[years[0]] * (WIDTH - len(years))]
        machines = [[*each.makers, each.block] for each in lanes]
        memory, self._series = np.empty((4, year.hours, WIDTH)), tuple[np.ndarray, ...]()  # fresh memory is slow
        for packed, *series in zip(
            memory, *((y.heat.supply, *y.power[:2], y.water.demand) for y in years), strict=True
        ):
            self._series += (_side_by_side(series, packed) if len(series[0]) else packed[:0],)
        premiums = _NONE if price_factors is None else np.resize(price_factors, year.hours) - 1.0
        rules = np.array([machine[7:12] for machine in machines[0]], float)
        self._shared = np.resize(MONTH_OF_HOUR[::24], -(-year.hours // 24)), rules, premiums
        self._switches = tuple(map(bool, (year.heat.is_traced, year.power.has_grid, year.block_sells, year.smooth)))
        sizes = [(*y.heat[1:4], *y.heat[5:], *y.power[2:4], y.water.capacity, 1.0) for y in lanes]
        self._sizes = np.ascontiguousarray(np.array(sizes, float).T)
        self._rates = np.empty((12, len(rules), loop.BUFFER + 1, WIDTH))
        has_ceilings = any(machine.ceiling is not None for machine in machines[0])
        self._ceilings = np.ones((year.hours * has_ceilings, len(rules), WIDTH))
        for place, same in enumerate(zip(*machines, strict=True)):
            for kind, rates in enumerate(zip(*((*machine[:7], machine.buffer) for machine in same), strict=True)):
                self._rates[:, place, kind] = np.array(rates).T
            if same[0].ceiling is not None:
                ceilings = [machine.ceiling for machine in same]
                self._ceilings[:, place] = _side_by_side(ceilings, np.empty((year.hours, WIDTH)))
        self._wanted = np.array([each.water.demand.sum() for each in years])

    def _run(self, record: tuple[np.ndarray, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        days, machines = len(self._shared[0]), self._rates.shape[1]
        carried = np.zeros((4, WIDTH)), np.zeros((machines, 5, WIDTH))
        daily = np.empty((days, loop.LOADS + machines, WIDTH)), np.empty((days, 3, WIDTH))
        totals, tank = np.zeros((WIDTH, 12, loop.LOADS + machines)), np.zeros((4, WIDTH))
        given = self._series, self._shared, self._switches, self._sizes, self._rates, self._ceilings
        loop.run_until_periodic(*given, carried, daily, record, self.years[0].hours, totals, tank)
        return totals[: len(self.years)], tank[0, : len(self.years)]

    def hours(self) -> Hours:
        """The first year, hour by hour."""
        hours = self.years[0].hours
        buses, by_machine = np.empty((loop.COLUMNS, hours)), np.zeros((3, self._rates.shape[1], hours))
        self._run((buses, by_machine))
        return Hours(*buses, *by_machine.transpose(0, 2, 1))

    def totals(self, demands: Sequence[float] | None = None) -> list[Totals]:
        """Each year's means, with its demand multiplied by its entry of `demands`."""
        multiples = np.ones(len(self.years)) if demands is None else np.asarray(demands)
        self._sizes[loop.DEMAND] = multiples[0]
        self._sizes[loop.DEMAND, : len(multiples)] = multiples
        by_month, lowest = self._run((np.empty((0, 0)), np.empty((0, 0, 0))))
        self._sizes[loop.DEMAND] = 1.0
        sums, hours = by_month.sum(axis=1), self.years[0].hours
        means = sums[:, : loop.LOADS] / hours
        means[:, loop.DELIVERED] = (sums[:, loop.DELIVERED] + lowest) / (multiples * self._wanted).clip(1e-300)
        loads = by_month[:, :, loop.LOADS :] / hours
        return [Totals(*row, load) for row, load in zip(means.tolist(), loads, strict=True)]  # type: ignore[call-arg]

    def firm_yields(self, reliability: float, totals: Sequence[Totals], tolerance: float) -> list[float]:
        """Each year's `firm_yield`. `totals` are those of the years as they are."""
        searches = {place: firm_yield_search(reliability, tolerance) for place in range(len(self.years))}
        multiples = [next(search) for search in searches.values()]
        while True:
            for place, search in list(searches.items()):
                try:
                    multiples[place] = search.send(totals[place].served)
                except StopIteration as ended:
                    multiples[place] = ended.value
                    del searches[place]
            if not searches:
                return multiples
            totals = self.totals(multiples)


def _side_by_side(series: Sequence[Any], packed: np.ndarray) -> np.ndarray:
    """Spare lanes repeat the first."""
    arrays = [np.ascontiguousarray(each, float).view() for each in (*series, *[series[0]] * (WIDTH - len(series)))]
    for each in arrays:
        each.flags.writeable = False  # pandas gives such arrays, and one kind needs one compilation
        if each.shape != (len(packed),):
            raise ValueError(f"A series has {each.size} values for a year of {len(packed)} hours.")
    loop.interleave(tuple(arrays), packed)
    return packed


def in_batches(years: Iterable[Year], price_factors: np.ndarray | None = None) -> Iterator[SideBySide]:
    waiting = iter(years)
    while batch := list(islice(waiting, WIDTH)):
        yield SideBySide(batch, price_factors)


def tank_needed(water: np.ndarray, demand: np.ndarray) -> float:
    """The tank that would carry this output to a demand of this shape and the same total, year after year.

    >>> tank_needed(np.array([4.0, 0.0, 0.0, 0.0]), np.ones(4))
    3.0
    """
    return float(np.ptp(np.cumsum(water - demand * (water.sum() / demand.sum()))))
