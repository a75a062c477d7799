"""A flowsheet's components and loads as a `Year` of plain numbers, at given values of its ratios."""

import functools
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.environ import value

from solardesal.dispatch.components import (
    ELECTRICITY,
    HEAT,
    WATER,
    Amount,
    AnyComponent,
    Bus,
    Converter,
    Demand,
    Generator,
    Source,
    Store,
    Supply,
)
from solardesal.dispatch.tables import Choice, mean_of
from solardesal.dispatch.year import Year
from solardesal.flowsheets.assembly.connections import hours_of, number_for
from solardesal.flowsheets.assembly.coordinates import RATED_WATER, RATES
from solardesal.flowsheets.assembly.loads import Load

if TYPE_CHECKING:
    from solardesal.flowsheets.assembly.hourly_account import HourlyAccountData

DEMAND = "demand for water"


def _choice(profile: Any, *settings: Amount) -> Any:
    """The profile at these settings. Where they are columns, it is worked out once for each different row."""
    if not settings or np.ndim(settings[0]) == 0:
        return hours_of(profile, *settings)
    places: dict[tuple[float, ...], int] = {}
    place = [places.setdefault(tuple(row), len(places)) for row in np.column_stack(settings).tolist()]
    return Choice([hours_of(profile, *row) for row in places], np.reshape(place, (-1, 1)))


class PlantYear:
    """`ratios` are numbers, or columns for variants, by the names of `ratios_of`.

    `scales` say what 1 stands for on each bus. With a tank, the water's is the mean demand.
    """

    def __init__(self, account: "HourlyAccountData", ratios: Mapping[str, Amount], scales: Mapping[Bus, float]) -> None:
        self._account, self._ratios, self._scales = account, ratios, scales
        self.rated = {**scales, WATER: scales[WATER] * ratios.get(RATED_WATER, 1.0)}

    def year(self, is_smooth: bool = False) -> Year:
        account = self._account
        found: list[AnyComponent] = [*map(self._numbers_of, account.on_buses), *map(self._converter, account.loads)]
        if account.config.tank is not None:
            found.append(Demand(DEMAND, WATER, self._scales[WATER], account.demand_shape))
        # What the account does not supply is bought by each unit for itself, and never runs short.
        unlimited = {HEAT: account.loop, ELECTRICITY: account.config.switchboard}
        found += [Generator(f"bought {bus.name}", bus) for bus, supplier in unlimited.items() if supplier is None]
        return Year(account.hours, found, is_smooth)

    def flow(self, name: str, bus: Bus) -> Amount:
        """The flow that a ratio stands for; None if there is no such ratio."""
        return self.rated[bus] * self._ratios[name] if name in self._ratios else None

    @functools.singledispatchmethod
    def _numbers_of(self, item: Source | Demand) -> Any:
        return self._series(item, [self._ratios[f"{item.name} {name}"] for name in getattr(item, "settings", ())])

    def _series(self, item: Any, settings: list[Amount]) -> Any:
        profile = _choice(item.profile, *settings)
        size = self.flow(item.name, item.bus) / np.maximum(mean_of(profile), 1e-12)
        own = {"auxiliary": self._series(item.auxiliary, settings)} if getattr(item, "auxiliary", None) else {}
        return replace(item, size=size, profile=profile, **own)

    @_numbers_of.register
    def _(self, store: Store) -> Store:
        size = self.rated[store.bus] * self._ratios[store.name]
        loss, rate = (self.flow(f"{store.name} {kind}", store.bus) for kind in ("loss", "rate"))
        return replace(store, size=size, loss=loss, rate=rate, efficiency=number_for(store, "efficiency"))

    @_numbers_of.register
    def _(self, item: Generator) -> Generator:
        settings = {
            name: self._ratios.get(f"{item.name} {name}", getattr(item, name)) for name in ("share", "tank_level")
        }
        profiles = {name: getattr(item, name) for name in ("ceiling", "price_factors")}
        settings |= {name: np.resize(hours_of(x), self._account.hours) for name, x in profiles.items() if x is not None}
        if (used := self.flow(f"{item.name} electricity", ELECTRICITY)) is not None:
            settings["electricity"] = used / self.rated[HEAT]
        return replace(item, size=self.flow(item.name, item.bus), least_load=number_for(item, "least_load"), **settings)

    def full_load(self, load: Load) -> dict[str, Amount]:
        """Its rates as the flowsheet has them. Brine is measured against that which the maker upstream gives."""
        name, has = load.name, self._account.kinds_of_rate
        buses = {"water": WATER, "heat": HEAT, "power": ELECTRICITY, "made": ELECTRICITY}
        shares = {kind: self._ratios.get(f"{name} {kind}", 1.0) * ((name, kind) in has) for kind in buses}
        rates = {kind: self.rated[bus] * shares[kind] for kind, bus in buses.items()}
        return rates | {"feed": self._ratios.get(f"{name} feed", 0.0), "brine": 1.0}

    def shares_of(self, name: str) -> dict[Bus | None, Amount]:
        """A load's share of each bus's rated load."""
        rates = self.full_load(next(load for load in self._account.loads if load.name == name))
        flows = {WATER: rates["water"], HEAT: rates["heat"], ELECTRICITY: rates["power"] + rates["made"]}
        return {bus: flow / self.rated[bus] for bus, flow in flows.items()}

    def _converter(self, load: Load) -> Converter:
        account, name, full = self._account, load.name, self.full_load(load)
        rates = {kind: full[kind] * account.months.get((name, kind), 1.0) for kind in RATES}

        def rule(kind: str) -> float:
            return 0.0 if (item := account.rules[name].component(kind)) is None else item.value

        rates["standby"] = rule("standby_share") * rates["power"] + rule("generator_standby_share") * rates["made"]
        if load is account.block:  # its own pumps are netted from what it makes, and what it does not offer is spare
            taken = sum(self.full_load(other)["power"] for other in account.loads if other is not load)
            spare = full["made"] - full["power"] - self._ratios[f"{name} offer"] * taken
            rates |= {"offer": rates["made"] - rates["power"] - spare, "made": spare, "power": 0.0}
        return Converter(
            name,
            **rates,
            turndown=account.loop.turndown.value if account.leads_the_loop(load) else rule("turndown"),
            start_hours=rule("start_hours"),
            start_heat_hours=rule("start_heat_hours"),
            supply=Supply.GENERATORS if load.supply is None else load.supply,
            upstream=load.feed_from.name if load.feed_from else None,
            buffer=self._ratios.get(f"{name} buffer", 0.0),
            ceiling=self._ceiling(load),
            sells=load.sells,
        )

    def _ceiling(self, load: Load) -> Any:
        if "relief" in self._ratios:
            return _choice(self._account.loop.config.relief.profile, self._ratios["relief"])
        if self._account.config.is_steady:
            return np.full(self._account.hours, value(load.running))
        return load.shape and load.shape()
