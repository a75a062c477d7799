"""The hourly account of heat, electricity and water: what goes into a year's run, and what comes out."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solardesal.hourly import account_loop as loop
from solardesal.hourly.variants import MONTH_OF_HOUR, Variants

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
    ceiling: Any = None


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

    supply: Any = _NONE
    capacity: Any = 0.0
    standing_loss: float = 0.0
    backup_share: float = 0.0
    is_traced: bool = False
    power_per_trace: float = 0.0
    efficiency: float = 1.0


class PowerBus(NamedTuple):
    """PV, the field's pumps in each hour, a battery with its round-trip efficiency, and perhaps the grid."""

    pv: Any = _NONE
    pumps: Any = _NONE
    capacity: Any = 0.0
    efficiency: float = 1.0
    has_grid: bool = True


class WaterBus(NamedTuple):
    """The demand in each hour, and a tank. With no `demand`, all that is made is taken."""

    demand: np.ndarray = _NONE
    capacity: Any = 0.0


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
        alone = Variants(self)
        hours = Hours(*alone.first_by_hour())
        return _without_surplus(hours, alone.first_hour) if len(self.water.demand) else hours

    def by_hour(self, monthly: ArrayLike) -> np.ndarray:
        """A rate in each hour, from one number or one for each month."""
        return np.broadcast_to(monthly, 12)[np.resize(MONTH_OF_HOUR, self.hours)]

    def water_by_maker(self, hours: Hours) -> np.ndarray:
        """A row for each maker. They add up to `hours.water`, so they share any water that was let go."""
        made = np.array([hours.load[:, place] * self.by_hour(maker.water) for place, maker in enumerate(self.makers)])
        total = made.sum(axis=0)
        return made * np.divide(hours.water, total, out=np.ones(self.hours), where=total > 0)

    def with_demand(self, factor: float) -> "Year":
        return replace(self, water=self.water._replace(demand=factor * self.water.demand))

    def with_workable_tank(self, reliability: float) -> tuple["Year", float]:
        """Double the tank until a plant of this kind, three times as large as the year's total needs, would keep the
        reliability. Returns that year, and how many times larger its tank is."""
        demand, capacity = self.water
        scale = Variants(replace(self, water=WaterBus())).totals().water.item() / (3 * demand.mean())
        larger = [1.0]
        while scale > 0 and 0 < larger[-1] * capacity < demand.mean() * _SEASON_HOURS:
            larger.append(2 * larger[-1])
        trials = replace(self, water=WaterBus(scale * demand, scale * capacity * np.array(larger)[:, None]))
        served = Variants(trials, len(larger)).totals().served.ravel()
        enough = (times for times, share in zip(larger, served, strict=True) if share >= reliability - 1e-10)
        times = next(enough, larger[-1])
        return replace(self, water=WaterBus(demand, times * capacity)), times

    def firm_yield(self, reliability: float, tolerance: float = 1e-5) -> float:
        """The largest multiple of the demand that is served with this reliability.

        It follows the plant's sizes far more smoothly than the reliability does.
        """
        alone = Variants(self)
        return alone.firm_yields(reliability, alone.totals(), tolerance).item()


def _without_surplus(hours: Hours, first: int) -> Hours:
    """Where no year repeats exactly, the tank has gained a little by the hour at which the run began.

    That much of the next water is let go, so that the tank balances in every hour.
    """
    surplus = hours.tank_level[first - 1] + hours.water[first] - hours.delivered[first] - hours.tank_level[first]
    if surplus <= 1e-12 * hours.water.sum():
        return hours
    left = np.maximum(surplus - np.roll(hours.water, -first).cumsum(), 0.0)
    let_go = np.roll(-np.diff(left, prepend=surplus), first)
    return hours._replace(water=(hours.water - let_go).clip(0), tank_level=hours.tank_level + np.roll(left, first))


def tank_needed(water: np.ndarray, demand: np.ndarray) -> float:
    """The tank that would carry this output to a demand of this shape and the same total, year after year.

    >>> tank_needed(np.array([4.0, 0.0, 0.0, 0.0]), np.ones(4))
    3.0
    """
    return float(np.ptp(np.cumsum(water - demand * (water.sum() / demand.sum()))))
