"""A flowsheet's year in real units, worked out from its sizes and temperatures without any fit."""

import math
from typing import Any

import numpy as np
import pandas as pd
from pyomo.environ import value

from solardesal.flowsheets.assembly.account_inputs import Scales, rates_of, year_of
from solardesal.hourly.account import Hours, Year


def replayed_year(account: Any) -> tuple[Year, Scales]:
    """Heat and power are in kW, and water in m3 an hour."""
    point = {name: max(value(item.expression), item.lowest) for name, item in account.coordinates.items()}
    heat, power, water = value(account.rated_heat), value(account.rated_power), value(account.rated_water)
    totals = {"water": water, "heat": heat, "power": power, "made": power}
    point |= {
        f"{name} {kind}": value(flow) / totals[kind]
        for (name, kind), flow in rates_of(account).items()
        if kind in totals
    }
    if (loop := account.loop) is not None:
        field, store = loop.config.field, loop.config.storage
        point["field"] = math.log(max(field.hourly().heat.mean() * field.aperture_area.value / heat, 1e-12))
        point["pumps"] = field.hourly().electricity.mean() * field.aperture_area.value / power
        point["loss"] = 10 * max(store.heat_loss.value, 0.0) / heat
        if "backup" in point:
            point["backup"] = min(point["backup"], 1.0)
    water = value(account.share_kept) * water if account.config.tank is None else account.demand.value
    scales = Scales(heat / 1000, power / 1000, water / 24)
    return year_of(account, point, scales), scales


def replayed(account: Any, in_service: float = 1.0) -> pd.DataFrame:
    """The water that is made is multiplied by `in_service`."""
    year, scales = replayed_year(account)
    hours = year.run()
    columns = _heat_columns(account, year, hours) | _power_columns(account, year, hours, scales)
    columns["water_m3"] = in_service * hours.water
    if account.config.tank is not None:
        columns |= {"demand_m3": year.water.demand, "delivered_m3": hours.delivered, "tank_m3": hours.tank_level}
    by_maker = year.water_by_maker(hours) if len(year.makers) > 1 else ()
    for place, (load, water) in enumerate(zip(account.loads, by_maker, strict=False)):
        columns[f"{load.name}_water_m3"] = in_service * water
        if load.feed_from is not None:
            columns[f"{load.name}_buffer_m3"] = hours.buffer_level[:, place] * value(load.feed_from.brine) / 24
    frame = pd.DataFrame(columns, index=account.index)
    frame.attrs["starts_per_year"] = {
        load.name: 8760 * float(hours.starts[:, place].mean()) for place, load in enumerate(account.loads)
    }
    return frame


def _heat_columns(account: Any, year: Year, hours: Hours) -> dict[str, Any]:
    if account.loop is None:
        return {"load_kw": hours.heat_used} if any(load.heated for load in account.loads) else {}
    # The losses are shown as they are made good: an empty store that cools takes its heat when the sun returns.
    cooled, supply = np.maximum(-hours.heat_level, 0), year.heat.supply
    columns = {
        "field_kw": np.maximum(supply, 0),
        "spilled_kw": hours.heat_spilled,
        "storage_loss_kw": year.heat.standing_loss + np.maximum(-supply, 0) - (cooled - np.roll(cooled, 1)),
        "stored_kwh": np.maximum(hours.heat_level, 0),
        "backup_kw": hours.backup,
        "load_kw": hours.heat_used,
    }
    return columns | ({"trace_heat_kw": hours.trace} if year.heat.is_traced else {})


def _power_columns(account: Any, year: Year, hours: Hours, scales: Scales) -> dict[str, Any]:
    own = 0.0  # a power block's pumps, which the loop nets from its output
    if (block := account.block) is not None:
        own = hours.load[:, -1] * year.by_hour(value(block.power) / 1000 * account.months.get((block.name, "power"), 1))
    columns = {"electricity_kw": hours.power_used + own}
    if account.config.switchboard is None:
        return columns
    columns["grid_kw"] = hours.grid
    if any(load.generators for load in account.loads):
        columns["turbine_kw"] = hours.power_made + own
    if account.pv is not None:
        columns["pv_kw"] = year.power.pv
    if account.grid is None:
        columns |= {"battery_kwh": hours.battery_level, "spilled_power_kw": hours.power_spilled}
    if not any(load.heated for load in account.loads):  # the plain names are then those of electricity
        columns["load_kw"] = hours.power_used
        if account.grid is None:
            columns |= {"stored_kwh": hours.battery_level, "spilled_kw": hours.power_spilled}
    return columns
