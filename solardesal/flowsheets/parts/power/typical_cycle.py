"""The layout of a steam cycle of a given size, and the typical values of a cycle's decisions."""

import math
from typing import Any, NamedTuple

from solardesal.errors import InfeasibleError
from solardesal.property_packages.algebra import ZERO_C
from solardesal.property_packages.rankine import Efficiencies, Layout, Rankine, rankine
from solardesal.property_packages.working_fluid import WorkingFluid

_CLEARANCE = 5.0  # K by which typical values keep clear of a pinch
_STORE_COOLING = 15.0  # K that the liquid may lose in a small store, on its way from the field
# From this rating in kW, a steam cycle has this many feed heaters and reheats. These are assumptions.
_LAYOUTS = ((20_000, 5, 1), (8_000, 3, 0), (2_000, 1, 0), (0, 0, 0))


def usual_layout(kilowatts: float) -> tuple[int, int]:
    """The numbers of feed heaters and of reheats in a steam cycle of this rating.

    >>> usual_layout(170), usual_layout(33_000)
    ((0, 0), (5, 1))
    """
    return next((heaters, reheats) for least, heaters, reheats in _LAYOUTS if kilowatts >= least)


def usual_extraction(inlet_pressure: float, exhaust_pressure: float) -> float:
    return max(0.2 * inlet_pressure, math.sqrt(inlet_pressure * exhaust_pressure))


class Usual(NamedTuple):
    """A cycle's design where nothing is pinned and no limit binds."""

    field_outlet_c: float
    inlet_c: float
    inlet_bar: float


def typical_cycle(
    fluid: WorkingFluid, inputs: Any, usual: Usual, parts: Efficiencies, layout: Layout, condensing_c: list[float]
) -> tuple[float, Rankine]:
    """The field's outlet in C and the cycle, as near the usual ones as the pins and the limits allow.

    The cycle condenses at the first of `condensing_c`, and its exhaust is dry enough at all of them.
    """
    settings, pins = inputs.cycle, inputs.design
    celsius_pin, bar_pin, extraction_pin = pins.turbine_inlet_c, pins.turbine_inlet_bar, layout.extraction_pressure
    gap, boiling_c = settings.min_pinch_k + _CLEARANCE, fluid.saturation_temperature(1e5 * (bar_pin or 1)) - ZERO_C
    if celsius_pin and bar_pin and celsius_pin < boiling_c - 0.05:
        raise InfeasibleError(
            f"{fluid.name} at {bar_pin:g} bar boils at {boiling_c:.1f} C, so the turbine's inlet would be liquid"
        )
    if celsius_pin and (pins.field_outlet_c or math.inf) - celsius_pin < settings.min_pinch_k - 1e-3:
        raise InfeasibleError("No design meets the limit on the least pinch in the superheater")
    least_c = celsius_pin or (boiling_c if bar_pin else 0.0)
    hot_c = pins.field_outlet_c or min(max(usual.field_outlet_c, least_c + gap + _STORE_COOLING), settings.max_liquid_c)
    inlet_k = (celsius_pin or max(min(usual.inlet_c, hot_c - gap), least_c)) + ZERO_C
    saturated = fluid.saturation_pressure(min(inlet_k, fluid.max_saturation))
    pressure = 1e5 * bar_pin if bar_pin else min(max(1e5 * usual.inlet_bar, 1.5 * extraction_pin), saturated)
    exhaust = fluid.saturation_pressure(condensing_c[0] + ZERO_C)
    if pressure <= 1.05 * exhaust:
        raise InfeasibleError("The turbine's inlet is at no higher a pressure than the condenser")
    if extraction_pin and not 1.5 * exhaust < extraction_pin < pressure:
        raise InfeasibleError("design.extraction_bar must lie well between the turbine's inlet and exhaust pressures")
    lowest = max(1e5 * pins.range_of("turbine_inlet_bar")[0], 1.3 * extraction_pin)
    for _ in range(12):
        drawn = layout._replace(extraction_pressure=extraction_pin or usual_extraction(pressure, exhaust))
        cycles = [rankine(fluid, inlet_k, pressure, celsius + ZERO_C, parts, drawn) for celsius in condensing_c]
        if bar_pin or min(cycle.exhaust.vapour_fraction for cycle in cycles) > min(settings.min_dryness + 0.005, 0.999):
            break
        pressure = max(0.8 * pressure, lowest)
    return hot_c, cycles[0]


def typical_return(fluid: WorkingFluid, settings: Any, hot_c: float, cycle: Rankine) -> float:
    """The coldest return that clears the pinch all along the economiser, for a liquid of one heat capacity."""
    pressure, feed, least = cycle.inlet.pressure, cycle.feed, settings.min_liquid_c
    boiling = fluid.saturation_temperature(pressure)
    for kelvin in (feed.temperature + step * (boiling - feed.temperature) / 5 for step in range(6)):
        share = (fluid.point("liquid", kelvin, pressure).enthalpy - feed.enthalpy) / cycle.heat
        least = max(least, (kelvin - ZERO_C + settings.min_pinch_k + _CLEARANCE - share * hot_c) / (1 - share))
    return min(least, hot_c - 5)
