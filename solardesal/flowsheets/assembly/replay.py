"""A flowsheet's year in real units, worked out from its sizes and temperatures without any surrogate."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from pyomo.environ import value

from solardesal.dispatch.components import ELECTRICITY, HEAT, WATER, Bus, Demand, Duty, Generator, Source, Store
from solardesal.dispatch.year import Hours, Year
from solardesal.flowsheets.assembly.connections import as_flow, hours_of
from solardesal.flowsheets.assembly.coordinates import rates_of
from solardesal.flowsheets.assembly.plant_year import PlantYear

if TYPE_CHECKING:
    from solardesal.flowsheets.assembly.hourly_account import HourlyAccountData

Columns = dict[str, Any]


def replayed_year(account: "HourlyAccountData") -> Year:
    """Heat and electricity are in kW, and water in m3 an hour."""
    ratios = {name: max(value(ratio.expression), ratio.axis.lowest) for name, ratio in account.ratios.items()}
    rated = {bus: value(account.rated(bus)) for bus in Bus}
    buses = {"water": WATER, "heat": HEAT, "power": ELECTRICITY, "made": ELECTRICITY}
    flows = {key: flow for key, flow in rates_of(account).items() if key[1] in buses}
    ratios |= {f"{name} {kind}": value(flow) / rated[buses[kind]] for (name, kind), flow in flows.items()}
    for source in account.all_of(Source):  # the flowsheet's mean of a profile may itself come from a surrogate
        settings = [ratios[f"{source.name} {name}"] for name in source.settings]
        flows_of_it: list[Source | Demand] = [source] if source.auxiliary is None else [source, source.auxiliary]
        for item in flows_of_it:
            mean = value(as_flow(item, item.size)) * hours_of(item.profile, *settings).mean()
            ratios[item.name] = max(mean, 0.0) / rated[item.bus]
    ratios |= {name: min(ratio, 1.0) for name, ratio in ratios.items() if name.endswith(" share")}
    water = value(account.share_kept) * rated[WATER] if account.config.tank is None else account.demand.value
    scales = {HEAT: rated[HEAT] / 1000, ELECTRICITY: rated[ELECTRICITY] / 1000, WATER: water / 24}
    return PlantYear(account, ratios, scales).year()


def column_of(item: Source | Demand | Store | Generator) -> str:
    return f"{item.name}_{'m3' if item.bus == WATER else 'kwh' if isinstance(item, Store) else 'kw'}"


def replayed(account: "HourlyAccountData", in_service: float = 1.0) -> pd.DataFrame:
    """The water that is made is multiplied by `in_service`.

    `attrs["components"]` gives the kind and the bus of each column that is a component's own.
    """
    year = replayed_year(account)
    hours = year.run()
    own: dict[str, Any] = {item.name: item for item in year.components}
    items = {column_of(item): own[item.name] for item in account.on_buses}
    columns = {name: _hours_of(item, hours) * (in_service if item.bus == WATER else 1) for name, item in items.items()}
    columns |= _heat_columns(account, year, hours) | _power_columns(account, year, hours)
    columns |= _water_columns(account, year, hours, in_service)
    frame = pd.DataFrame(account.with_released_columns(columns), index=account.index)
    frame.attrs["components"] = {name: (type(x).__name__.lower(), x.bus.name.lower()) for name, x in items.items()}
    frame.attrs["starts_per_year"] = {name: 8760 * float(starts.mean()) for name, starts in hours.starts.items()}
    return frame


def _hours_of(item: Any, hours: Hours) -> np.ndarray:
    if isinstance(item, Source):  # an output below zero, such as a field's at night, is among its bus's losses
        return np.maximum(hours.output[item.name], 0)
    if isinstance(item, Demand):
        return item.size * item.profile
    return (hours.level if isinstance(item, Store) else hours.output)[item.name]


def _stored(year: Year, hours: Hours, bus: Bus) -> np.ndarray:
    return sum((hours.level[store.name] for store in year.all_of(Store, bus)), np.zeros(year.hours))


def _heat_columns(account: "HourlyAccountData", year: Year, hours: Hours) -> Columns:
    if account.loop is None:
        return {"load_kw": hours.used[HEAT]} if any(load.heated for load in account.loads) else {}
    lost: Any = sum(hours.lost[store.name] for store in year.all_of(Store, HEAT))
    lost += sum(np.maximum(-hours.output[source.name], 0) for source in year.all_of(Source, HEAT))
    # The losses are shown as they are made good: an empty store that cools takes its heat when the sun returns.
    return {
        "spilled_kw": hours.spilled[HEAT],
        "storage_loss_kw": lost - (hours.owed[HEAT] - np.roll(hours.owed[HEAT], 1)),
        "stored_kwh": _stored(year, hours, HEAT),
        "load_kw": hours.served(HEAT),
    }


def _power_columns(account: "HourlyAccountData", year: Year, hours: Hours) -> Columns:
    own, used = 0.0, hours.served(ELECTRICITY)  # a power block's own pumps, which the loop nets from its output
    if (block := account.block) is not None:
        rate = value(block.power) / 1000 * account.months.get((block.name, "power"), 1)
        own = hours.load[block.name] * year.by_hour(rate)
    columns = {"electricity_kw": used + own}
    if account.config.switchboard is None:
        return columns
    if any(load.generators for load in account.loads):
        columns["turbine_kw"] = hours.made[ELECTRICITY] + own
    if account.is_off_grid:
        columns["spilled_power_kw"] = hours.spilled[ELECTRICITY]
    if not any(load.heated for load in account.loads):  # the plain names are then those of electricity
        columns["load_kw"] = used
        if account.is_off_grid:
            columns |= {"stored_kwh": _stored(year, hours, ELECTRICITY), "spilled_kw": hours.spilled[ELECTRICITY]}
    return columns


def _water_columns(account: "HourlyAccountData", year: Year, hours: Hours, in_service: float) -> Columns:
    if account.config.tank is None:
        columns = {"water_m3": in_service * hours.spilled[WATER]}  # with no demand, all that there is goes out
    else:
        columns = {"water_m3": hours.made[WATER], "demand_m3": hours.used[WATER], "delivered_m3": hours.served(WATER)}
        columns["tank_m3"] = _stored(year, hours, WATER)
    makers, made = [load for load in account.loads if load is not account.block], year.water_by_converter(hours)
    for load in makers if len(makers) > 1 else ():
        columns[f"{load.name}_water_m3"] = in_service * made[load.name]
        if load.feed_from is not None:
            columns[f"{load.name}_buffer_m3"] = hours.buffered[load.name] * value(load.feed_from.brine) / 24
    return columns


def generated(account: "HourlyAccountData", hours: pd.DataFrame, bus: Bus) -> float:
    """The year's sum of what generators give to a bus, other than against its losses."""
    items = (item for item in account.all_of(Generator, bus) if item.duty != Duty.FOR_LOSSES)
    return sum(float(hours[column_of(item)].to_numpy().clip(0).sum()) for item in items)
