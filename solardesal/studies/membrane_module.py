"""One pass through one membrane distillation module, as a pilot plant would test it."""

import numbers
import warnings
from typing import NamedTuple

from solardesal.errors import InputError, ModelWarning
from solardesal.property_packages import seawater
from solardesal.property_packages.algebra import ZERO_C
from solardesal.unit_models.water.md_channel import METERING_TEMPERATURE, MDModule, find_module
from solardesal.unit_models.water.md_estimate import one_pass, range_warnings


class ModuleTest(NamedTuple):
    """What one module does. The heat is the heater's duty, and `gor` is the gain output ratio at 2326 kJ/kg."""

    flux_l_per_m2_h: float
    heat_kwh_per_m3: float
    heat_kw: float
    gor: float
    condenser_out_c: float
    evaporator_out_c: float
    pressure_drop_mbar: float


def md_module(
    module: str | MDModule = "AS26",
    evaporator_in_c: float = 80.0,
    condenser_in_c: float = 25.0,
    feed_l_per_h: float = 750.0,
    salinity_g_per_l: float = 35.0,
) -> ModuleTest:
    """Pass brine once through a module's condenser channel, a heater and its evaporator channel.

    The modules "AS7" and "AS26" were tested from 60 to 80 C at the evaporator, 20 to 30 C at the condenser, 400 to
    1100 L/h and up to 140 g/L. Outside those ranges this gives a `ModelWarning`. Litres of feed are at 25 C.

    >>> test = md_module("AS26", evaporator_in_c=80, condenser_in_c=25, feed_l_per_h=750, salinity_g_per_l=35)
    >>> round(test.flux_l_per_m2_h, 1)
    2.0
    """
    built = find_module(module)
    for name, number, low, high in (
        ("evaporator_in_c", evaporator_in_c, 10, 95),
        ("condenser_in_c", condenser_in_c, 1, 90),
        ("feed_l_per_h", feed_l_per_h, 100, 5000),
        ("salinity_g_per_l", salinity_g_per_l, 0, 240),
    ):
        if not (isinstance(number, numbers.Real) and low <= number <= high):
            raise InputError(f"{name} is {number!r}. Give a number from {low} to {high}.")
    if evaporator_in_c <= condenser_in_c:
        raise InputError(
            f"evaporator_in_c is {evaporator_in_c:g} and condenser_in_c is {condenser_in_c:g}. "
            "The evaporator must be the hotter."
        )
    salinity = 0.0
    for _ in range(20):
        density = seawater.density(METERING_TEMPERATURE, salinity)
        salinity = salinity_g_per_l / density
    flow, top, bottom = feed_l_per_h * density / 3.6e6, evaporator_in_c + ZERO_C, condenser_in_c + ZERO_C
    state = one_pass(built, top, bottom, flow, salinity)
    for message in range_warnings(top, bottom, feed_l_per_h, salinity):
        warnings.warn(message, ModelWarning, stacklevel=2)

    made = float(state.distillate[-1])
    heat = float(flow * (seawater.enthalpy(top, salinity) - seawater.enthalpy(state.condenser[0], salinity)))
    return ModuleTest(
        flux_l_per_m2_h=3600 * made / built.area_m2,
        heat_kwh_per_m3=heat / made / 3600,
        heat_kw=heat / 1000,
        gor=2326e3 * made / heat,
        condenser_out_c=float(state.condenser[0]) - ZERO_C,
        evaporator_out_c=float(state.evaporator[-1]) - ZERO_C,
        pressure_drop_mbar=built.pressure_drop(flow, salinity) / 100,
    )
