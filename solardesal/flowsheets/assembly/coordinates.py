"""The pure numbers that a plant's year depends on, which are the coordinates of its surrogate.

Each size is measured against the rated load of its bus. The list follows from the components and the loads alone.
"""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from pyomo.environ import log

from solardesal.aliases import Expr
from solardesal.dispatch.components import (
    ELECTRICITY,
    HEAT,
    WATER,
    Amount,
    Bus,
    Component,
    Demand,
    Generator,
    Source,
    Store,
)
from solardesal.flowsheets.assembly.connections import as_flow, as_stock, mean_flow
from solardesal.property_packages.algebra import unit
from solardesal.unit_models.year_fit import Coordinate

if TYPE_CHECKING:
    from solardesal.flowsheets.assembly.hourly_account import HourlyAccountData

RATES = ("water", "heat", "power", "made", "feed", "brine")
RATED_WATER = "rated water"


class Axis(NamedTuple):
    """How one kind of ratio becomes a coordinate, in which 1 is a large change.

    Args:
        shift: the coordinate is the logarithm of the ratio plus this, below which a size matters little. With None,
            it is the ratio times `times`.
        is_size: whether the year follows it closely. If not, only its slope is fitted.
        yearly_grain, firm_grain: the least distance between its samples, without a reliability and with one. Single
            starts and stops put ripples in the hours, which would decide a closer slope.
        blur: about the length of such a ripple, either way. A wider one would understate the yield by over 0.01 %.
        most: the largest ratio that the screen tries; with 0, the screen leaves it as it is.
        steps: the ratios from which a design is of another kind, such as one that has a store at all.
    """

    shift: float | None = None
    times: float = 1.0
    lowest: float = 0.0
    is_size: bool = False
    yearly_grain: float = 0.015
    firm_grain: float = 0.01
    blur: float = 0.0
    most: float = 0.0
    steps: tuple[float, ...] = ()

    def coordinate(self, ratio: Amount) -> Amount:
        return self.times * ratio if self.shift is None else np.log(ratio + self.shift)


_SOURCE = Axis(0.02, is_size=True, most=3.0, steps=(0.1,))
_HOURS = Axis(3.0, is_size=True, yearly_grain=0.05, most=48.0, steps=(2.0,))
_SUPPLY = {
    HEAT: _SOURCE._replace(yearly_grain=0.03, blur=0.013),
    ELECTRICITY: _SOURCE._replace(blur=0.006),
    WATER: _SOURCE,
}
_STORE = {
    HEAT: _HOURS._replace(firm_grain=0.02, blur=0.035),
    ELECTRICITY: _HOURS._replace(blur=0.02),
    WATER: Axis(2.0, is_size=True, firm_grain=0.03, most=24 * 120.0, steps=(2.0, 24 * 15.0)),
}
_RULE = Axis(is_size=True, most=1.0, steps=(0.1,))
_SHARE, _SIGNED, _LOGARITHM = Axis(), Axis(lowest=-math.inf), Axis(0.0)
_LOSS, _USE, _SETTING = Axis(times=10.0, firm_grain=0.1), Axis(firm_grain=0.03), Axis(lowest=-math.inf, firm_grain=0.03)
_SIZE, _BUFFER = Axis(0.0, is_size=True), Axis(3.0, is_size=True)


class Ratio(NamedTuple):
    """A pure number, and the coordinate that stands for it.

    Args:
        against: the bus by whose rated load it is divided, if any.
        item: the component whose size it is.
        load: the name of the load whose share of a bus it is.
        follows, exponent: it grows about as this power of the ratio of that name.
    """

    expression: Expr
    axis: Axis
    coordinate: Coordinate
    against: Bus | None = None
    item: Component | None = None
    load: str | None = None
    follows: str | None = None
    exponent: float = 1.0

    def at(self, coordinate: Amount) -> Amount:
        axis = self.axis
        ratio = coordinate / axis.times if axis.shift is None else np.exp(coordinate) - axis.shift
        return np.maximum(ratio, axis.lowest)


def rates_of(account: "HourlyAccountData") -> dict[tuple[str, str], Expr]:
    """Each load's flows at full load, by its name and their kind, leaving out those that it does not have."""
    found: dict[tuple[str, str], Expr] = {}
    for load in account.loads:
        takers = any(other.feed_from is load for other in account.loads)
        flows = (
            load.nameplate if load is not account.block else None,
            load.heated and load.heated.heat_duty,
            load.power if load.consumers else None,
            load.made if load.generators else None,
            load.feed_from and load.intake,
            load.brine if takers else None,
        )
        found |= {(load.name, kind): flow for kind, flow in zip(RATES, flows, strict=True) if flow is not None}
    return found


class _Ratios(dict[str, Ratio]):
    def __init__(self, account: "HourlyAccountData") -> None:
        self._account, self._is_firm = account, account.config.tank is not None
        # Off the grid with a reliability, every use of electricity bears on the yield as a source's size does.
        self._is_critical = self._is_firm and account.is_off_grid

    def add(self, name: str, ratio: Expr, axis: Axis, **traits: bool) -> None:
        expression = axis.times * ratio if axis.shift is None else log(ratio + axis.shift)
        lowest = axis.lowest if axis.shift is None else math.log(axis.shift) if axis.shift else -math.inf
        grain = axis.firm_grain if self._is_firm else axis.yearly_grain
        coordinate = Coordinate(expression, lowest, confined=axis.is_size, grain=grain, linear=not axis.is_size)
        self[name] = Ratio(ratio, axis, coordinate._replace(**traits))

    def describe(self, name: str, **fields: Any) -> None:
        self[name] = self[name]._replace(**fields)

    def _over_rated(self, flow: Expr, bus: Bus) -> Expr:
        return flow / self._account.rated(bus)

    def add_source(self, source: Source) -> None:
        self.add(source.name, self._over_rated(mean_flow(source), source.bus), _SUPPLY[source.bus])
        self.describe(source.name, against=source.bus, item=source)
        for name, setting in source.settings.items():
            # A few dark spells decide a firm yield, and each start in them shows, so one sample would mislead.
            confined = setting.confined or self._account.has_cliffs
            self.add(f"{source.name} {name}", setting.expression, _SETTING, confined=confined, two_sided=self._is_firm)
        if source.auxiliary is not None:
            self.add_demand(source.auxiliary)
            self.describe(source.auxiliary.name, against=source.auxiliary.bus, follows=source.name)

    def add_demand(self, demand: Demand) -> None:
        ratio = self._over_rated(mean_flow(demand), demand.bus)
        if demand.bus == ELECTRICITY and not self._account.is_off_grid:
            self.add(demand.name, ratio, _USE)
        else:
            self.add(demand.name, ratio, _SUPPLY[demand.bus]._replace(blur=0.0, most=0.0), linear=True, two_sided=True)

    def add_store(self, store: Store) -> None:
        against = self._account.usable_water if store.bus == WATER else self._account.rated(store.bus)
        self.add(store.name, as_stock(store, store.size) / against / unit("hour"), _STORE[store.bus])
        self.describe(store.name, against=store.bus, item=store)
        if store.loss is not None:
            self.add(f"{store.name} loss", self._over_rated(as_flow(store, store.loss), store.bus), _LOSS)
            self.describe(f"{store.name} loss", follows=store.name, exponent=2 / 3)  # as its walls do
        if store.rate is not None:
            self.add(f"{store.name} rate", self._over_rated(as_flow(store, store.rate), store.bus), _SUPPLY[store.bus])
            self.describe(f"{store.name} rate", against=store.bus, follows=store.name)

    def add_generator(self, item: Generator) -> None:
        if item.size is not None:
            self.add(item.name, self._over_rated(as_flow(item, item.size), item.bus), _SUPPLY[item.bus])
            self.describe(item.name, against=item.bus, item=item)
        for name in ("share", "tank_level"):
            if not isinstance(setting := getattr(item, name), int | float):
                self.add(f"{item.name} {name}", setting, _RULE)
        if item.electricity:
            rated = self._over_rated(self._account.rated_heat, ELECTRICITY)
            self.add(f"{item.name} electricity", item.electricity * rated, _LOGARITHM)

    def add_shares(self, bus: Bus, *kinds: str) -> None:
        """A load that is alone on its bus is all of that bus's rated load, and needs no ratio."""
        flows = {key: flow for key, flow in rates_of(self._account).items() if key[1] in kinds}
        is_power, account = bus == ELECTRICITY, self._account
        traits = {"confined": is_power and account.has_cliffs, "two_sided": is_power and self._is_critical}
        for key, flow in flows.items() if len(flows) > 1 or (is_power and account.has_idle_loads) else ():
            self.add(" ".join(key), self._over_rated(flow, bus), _SHARE, **traits)
            self.describe(" ".join(key), against=bus, load=key[0])


def ratios_of(account: "HourlyAccountData") -> dict[str, Ratio]:
    found = _Ratios(account)
    adders = {
        Source: found.add_source,
        Demand: found.add_demand,
        Store: found.add_store,
        Generator: found.add_generator,
    }
    for item in account.on_buses:
        next(add for kind, add in adders.items() if isinstance(item, kind))(item)  # type: ignore[operator]
    if account.loop is not None:
        found.add_shares(HEAT, "heat")
        if (relief := account.loop.config.relief) is not None:
            found["relief"] = Ratio(relief.coordinate.expression, _SIGNED, relief.coordinate)
    if account.config.switchboard is not None:
        found.add_shares(ELECTRICITY, "power", "made")
        if (block := account.block) is not None:
            # What it offers is measured against what the makers take, so that the samples keep the two matched.
            taken = sum(load.power for load in account.loads if load is not block)
            found.add(f"{block.name} offer", (block.made - block.power - block.spare) / taken, _SIGNED)
    for name, brine, intake, volume in _brine_lines(account):
        found.add(f"{name} feed", intake / brine, _SIZE, follows_design=True)
        found.add(f"{name} buffer", 24 * volume / brine / unit("day"), _BUFFER)
    if account.config.tank is not None:
        found.add_shares(WATER, "water")
        found.add(RATED_WATER, account.usable_water / account.demand, _SIZE, is_scale=True, confined=False)
    return dict(found)


def _brine_lines(account: "HourlyAccountData") -> Iterator[tuple[str, Expr, Expr, Expr]]:
    for load in account.loads:
        if load.feed_from is not None:
            yield load.name, load.feed_from.brine, load.intake, load.buffer.volume
