"""A list of components run through a year, and the hours that come out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from solardesal.dispatch.components import (
    WATER,
    Amount,
    AnyComponent,
    Bus,
    Converter,
    Demand,
    Kind,
    Source,
    Store,
    all_of,
)
from solardesal.dispatch.months import MONTH_OF_HOUR
from solardesal.dispatch.tables import mean_of
from solardesal.dispatch.variants import Variants
from solardesal.errors import InputError

_SEASON_HOURS = 24 * 90


@dataclass(frozen=True)
class Hours:
    """A run's mean flows in each hour, and its levels at the end of each hour.

    Attributes:
        used, made, spilled, unmet, owed: by bus. `used` is what demands and converters ask for, and `unmet` the part
            of that which they do not get. `made` is from converters. `owed` is heat by which empty stores have cooled.
        output: by source and by generator. A source's is all that it offers, and a generator's is less its exports.
        level, lost: by store.
        load, starts, buffered: by converter.
    """

    used: dict[Bus, np.ndarray]
    made: dict[Bus, np.ndarray]
    spilled: dict[Bus, np.ndarray]
    unmet: dict[Bus, np.ndarray]
    owed: dict[Bus, np.ndarray]
    output: dict[str, np.ndarray] = field(default_factory=dict)
    level: dict[str, np.ndarray] = field(default_factory=dict)
    lost: dict[str, np.ndarray] = field(default_factory=dict)
    load: dict[str, np.ndarray] = field(default_factory=dict)
    starts: dict[str, np.ndarray] = field(default_factory=dict)
    buffered: dict[str, np.ndarray] = field(default_factory=dict)

    def served(self, bus: Bus) -> np.ndarray:
        return self.used[bus] - self.unmet[bus]


@dataclass(frozen=True)
class Year:
    """Components on their buses. Those of one kind are called on in the order of the list.

    Every store ends the run as it began. Where the water bus has no demand, makers run as hard as they can.

    >>> from solardesal.dispatch import HEAT
    >>> sun, store = Source("sun", HEAT, 3, np.tile([1.0, 0.0, 0.0], 2)), Store("store", HEAT, 1.5)
    >>> Year(6, [sun, store, Converter("maker", water=10, heat=1)]).run().made[WATER]
    array([10., 10.,  5., 10., 10.,  5.])

    Args:
        is_smooth: makes each step from off to on a narrow ramp, so that totals are continuous in every input.
    """

    hours: int
    components: Sequence[AnyComponent]
    is_smooth: bool = False

    def __post_init__(self) -> None:
        names = [item.name for item in self.components]
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"Two components are named {twice[0]}. Give each a name of its own.")

    def all_of(self, kind: type[Kind], bus: Bus | None = None) -> list[Kind]:
        return all_of(self.components, kind, bus)

    def changed(self, change: Callable[[AnyComponent], AnyComponent | None]) -> "Year":
        """The year with each component as `change` returns it; None leaves it out."""
        return replace(self, components=[new for item in self.components if (new := change(item)) is not None])

    def scaled(self, kind: type, bus: Bus, factor: Amount) -> "Year":
        """The year with the sizes of this kind on this bus multiplied."""
        chosen: list[object] = self.all_of(kind, bus)
        return self.changed(lambda item: replace(item, size=factor * item.size) if item in chosen else item)  # type: ignore[union-attr]

    def variants(self, count: int = 1) -> Variants:
        return Variants(self.hours, self.components, self.is_smooth, count)

    def run(self) -> Hours:
        hours = Hours(**(alone := self.variants()).first_by_hour())  # type: ignore[arg-type]
        hours.output.update({item.name: item.size * np.asarray(item.profile) for item in self.all_of(Source)})
        for store in self.all_of(Store, WATER)[:1]:
            self._let_surplus_go(hours, store, alone.first_hour)
        return hours

    def _let_surplus_go(self, hours: Hours, store: Store, first: int) -> None:
        """Where no year repeats exactly, the stores have gained a little by the hour at which the run began.

        That much of the next water is not counted as made, so that the bus balances in every hour.
        """
        stores, made = self.all_of(Store, WATER), hours.made[WATER]
        level = sum(hours.level[item.name] for item in stores)
        given = sum(hours.output[x.name][first] for x in self.components if x.name in hours.output and x.bus == WATER)  # type: ignore[union-attr]
        taken = hours.served(WATER) + hours.spilled[WATER] + sum(hours.lost[item.name] for item in stores)
        surplus = level[first - 1] + made[first] + given - taken[first] - level[first]  # type: ignore[index]
        if surplus > 1e-12 * made.sum() and all(np.all(item.efficiency == 1) for item in stores):
            left = np.maximum(surplus - np.roll(made, -first).cumsum(), 0.0)
            hours.made[WATER] = (made - np.roll(-np.diff(left, prepend=surplus), first)).clip(0)
            hours.level[store.name] += np.roll(left, first)

    def by_hour(self, monthly: ArrayLike) -> np.ndarray:
        """A rate in each hour, from one number or one for each month."""
        return np.broadcast_to(monthly, 12)[np.resize(MONTH_OF_HOUR, self.hours)]

    def water_by_converter(self, hours: Hours) -> dict[str, np.ndarray]:
        """They add up to `hours.made[WATER]`, so they share any water that was not counted."""
        made = {item.name: hours.load[item.name] * self.by_hour(item.water) for item in self.all_of(Converter)}
        total = np.sum(list(made.values()), axis=0)
        kept = np.divide(hours.made[WATER], total, out=np.ones(self.hours), where=total > 0)
        return {name: water * kept for name, water in made.items()}

    def with_demand(self, factor: float) -> "Year":
        return self.scaled(Demand, WATER, factor)

    def with_workable_stores(self, reliability: float) -> tuple["Year", float]:
        """Double the water stores until a plant of this kind, three times as large as the year's total needs, would
        keep the reliability. Returns that year, and how many times larger its stores are."""
        demands: list[object] = [*self.all_of(Demand, WATER)]
        demand = sum(item.size * mean_of(item.profile) for item in self.all_of(Demand, WATER))
        size = sum(item.size for item in self.all_of(Store, WATER))
        unheld = self.changed(lambda item: None if item in demands else item)
        scale, larger = unheld.variants().totals().water_made.item() / (3 * demand), [1.0]
        while scale > 0 and 0 < larger[-1] * size < demand * _SEASON_HOURS:
            larger.append(2 * larger[-1])
        trials = self.with_demand(scale).scaled(Store, WATER, scale * np.array(larger)[:, None])
        served = trials.variants(len(larger)).totals().served.ravel()
        enough = (times for times, share in zip(larger, served, strict=True) if share >= reliability - 1e-10)
        times = next(enough, larger[-1])
        return self.scaled(Store, WATER, times), times

    def firm_yield(self, reliability: float, tolerance: float = 1e-5) -> float:
        """The largest multiple of the demand for water that is served with this reliability.

        It follows the plant's sizes far more smoothly than the reliability does.
        """
        alone = self.variants()
        return alone.firm_yields(reliability, alone.totals(), tolerance, np.zeros(1, int)).item()


def tank_needed(water: np.ndarray, demand: np.ndarray) -> float:
    """The tank that would carry this output to a demand of this shape and the same total, year after year.

    >>> tank_needed(np.array([4.0, 0.0, 0.0, 0.0]), np.ones(4))
    3.0
    """
    return float(np.ptp(np.cumsum(water - demand * (water.sum() / demand.sum()))))
