"""What the hourly models of all collector fields share."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from solardesal.dispatch.compiled import compiled
from solardesal.errors import InputError
from solardesal.property_packages.algebra import Quantity
from solardesal.property_packages.liquids import Liquid, find_liquid
from solardesal.weather import Weather

_SPIN_UP_HOURS = 240  # the end of the year is run first, to find the field's temperature at its start


class FieldOutput(NamedTuple):
    """Hourly means in W per m2 of aperture. `heat` is negative while the field needs heat against freezing."""

    heat: np.ndarray
    electricity: np.ndarray


def hourly_heat(year: Any, weather: Weather, inlet_c: float, outlet_c: float, liquid: str | Liquid) -> pd.Series:
    """The heat of `year.output` for a field with no store, once the temperatures are checked.

    Heat spent against freezing is netted from the next hours' output, so that no hour is negative.
    """
    fluid = find_liquid(liquid)
    fluid.check("inlet_c", inlet_c)
    fluid.check("outlet_c", outlet_c)
    if outlet_c <= inlet_c:
        raise InputError(f"outlet_c is {outlet_c:g} and inlet_c is {inlet_c:g}. The outlet must be the hotter.")
    heat = year.output(inlet_c, outlet_c, fluid).heat
    if heat.min() < 0:
        heat = np.diff(np.maximum.accumulate(np.append(0.0, heat.cumsum())))
    return pd.Series(heat, index=weather.data.index, name="heat_w_per_m2")


def after_warm_up(
    absorbed: np.ndarray, loss: list[Quantity], steady: np.ndarray, running_c: float, coldest_c: float, inertia: float
) -> np.ndarray:
    """The heat delivered by a field that is one mass, cools when idle and delivers only once warm.

    Args:
        absorbed: W/m2 in each hour.
        loss: W/m2 when idle, as a cubic in the field's degrees Celsius.
        steady: W/m2 that a warm field would deliver.
        running_c: its mean temperature then.
        coldest_c: it is kept this warm, and the heat that takes is the negative output of that hour.
        inertia: J/m2/K.
    """
    heat, cubic = np.zeros_like(absorbed), np.array(np.broadcast_arrays(*loss), float)
    _step(absorbed, cubic, steady, float(running_c), float(coldest_c), inertia / 3600, heat)
    return heat


@compiled
def _step(
    absorbed: np.ndarray,
    loss: np.ndarray,
    steady: np.ndarray,
    running_c: float,
    coldest_c: float,
    inertia: float,
    heat: np.ndarray,
) -> None:
    field_c = running_c
    for hour in range(-_SPIN_UP_HOURS, len(absorbed)):
        c0, c1, c2, c3 = loss[0, hour], loss[1, hour], loss[2, hour], loss[3, hour]
        # With the loss taken as a straight line, the field nears `limit_c` exponentially.
        slope = max((3 * c3 * field_c + 2 * c2) * field_c + c1, 1e-6)
        limit_c = field_c + (absorbed[hour] - ((c3 * field_c + c2) * field_c + c1) * field_c - c0) / slope
        if field_c == running_c and limit_c > running_c:  # it is warm, and stays so
            heat[hour] = max(steady[hour], 0.0)
            continue
        reached_c = limit_c + (field_c - limit_c) * math.exp(-slope / inertia)
        if reached_c > running_c:
            warming = inertia / slope * math.log((limit_c - field_c) / (limit_c - running_c))
            delivered, field_c = max(steady[hour], 0.0) * (1 - warming), running_c
        else:
            delivered = -inertia * max(coldest_c - reached_c, 0.0)
            field_c = max(reached_c, coldest_c)
        heat[hour] = delivered
