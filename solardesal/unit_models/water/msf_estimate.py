"""Starting values for an MSF, from straight temperature profiles."""

import math
from typing import Any

import numpy as np
from pyomo.environ import value

from solardesal.errors import InfeasibleError
from solardesal.property_packages import seawater
from solardesal.property_packages.algebra import ZERO_C
from solardesal.unit_models import heat_transfer
from solardesal.unit_models.base import evaluate, guess, guess_all
from solardesal.unit_models.water.distiller import WATER, K


def flash_scale(top: float, salinity: float) -> float:
    """Latent heat over heat capacity, in K: flashing through dT leaves exp(-dT / this) of the brine."""
    middle = top - 35
    return seawater.latent_heat(middle) / seawater.heat_capacity(middle, salinity)


def stage_loss(msf: Any, brine: float, drop: float, salinity: float) -> float:
    """The kelvins between a stage's brine and its condensing vapour."""
    losses = value(msf.allowance(brine * K, drop * K)) + value(msf.saturation_lost(brine * K))
    return seawater.boiling_point_elevation(brine, salinity) + losses


def estimate_msf(msf: Any) -> None:
    """Flash 1 kg/s of distillate in equal steps within each section; then scale to size."""
    msf.estimate_supplies()
    count, recovering, sea = len(msf.stages), msf.last_recovery, msf.sea.temperature.value
    feed_salinity, circulating, made = msf.salinity_feed.value, msf.flow_brine[0], msf.flow_feed_total
    top_brine, bottom_brine = msf.temperature_brine[0], msf.temperature_brine[count]
    if not 1 < msf.temperature_heating.value - top_brine.value < 25:
        guess(top_brine, msf.temperature_heating.value - 6)
    top, ratio = top_brine.value, msf.recycle_ratio.value
    if top >= msf.temperature_heating.value:
        raise InfeasibleError("The top brine is no cooler than the heating fluid. Lower the one or raise the other.")

    salinity = min(feed_salinity / (1 - msf.recovery.value), 0.2) if msf.rejects_water else feed_salinity
    flashed = top + math.log(1 - 1 / ratio) * flash_scale(top, salinity)
    if not msf.recycle_ratio.fixed:
        guess(bottom_brine, flashed if 4 < flashed - sea < 25 else sea + min(10, (top - sea) / 3))
        ratio *= (top - flashed) / (top - bottom_brine.value)
    bottom = flashed if msf.recycle_ratio.fixed else bottom_brine.value
    lost = stage_loss(msf, bottom, max(top - bottom, 0) / count, salinity)
    if not sea + lost < bottom < top:
        raise InfeasibleError(
            f"Brine would have to flash from {top - ZERO_C:.1f} to {bottom - ZERO_C:.1f} C over seawater at "
            f"{sea - ZERO_C:.1f} C. Raise the top temperature or the recycle ratio."
        )

    if msf.rejects_water:
        if msf.area_recovery.fixed or not msf.heater_rise.fixed:
            guess(
                msf.heater_rise, min(max(msf.heater_rise.value, (top - bottom) / count + lost + 2), (top - bottom) / 2)
            )
        if circulating.fixed and made.fixed:
            guess(msf.recovery, min(circulating.value / ratio / made.value, 0.8))
        rise, split = msf.heater_rise.value, bottom + msf.heater_rise.value
        brine = np.interp(np.arange(count + 1), [0, recovering, count], [top, split, bottom])
        guess(msf.condenser_rise, min(msf.condenser_rise.value, bottom - lost - sea))
        cooling = sea + msf.condenser_rise.value * (brine[recovering:-1] - bottom) / rise
        tubes = np.append(brine[:recovering] - rise, cooling)
        intake = ratio * rise / msf.condenser_rise.value
        guess(msf.temperature_recycle, bottom)
    else:
        rise, brine, intake = bottom - sea, np.linspace(top, bottom, count + 1), ratio
        tubes = brine[:-1] - rise
        guess(msf.recovery, 1 / ratio)
        guess(msf.heater_rise, rise)
    flows = ratio - (top - brine) / (top - bottom)
    guess(msf.recycle_ratio, ratio)
    guess_all(msf.temperature_brine, brine)
    guess_all(msf.temperature_tubes, tubes)
    guess_all(msf.salinity, salinity * (flows[-1] if msf.rejects_water else ratio) / flows)
    evaluate(msf.brine_drop, msf.boiling_point)

    heat_capacity = seawater.heat_capacity((top + bottom) / 2, salinity)
    approach = (np.array([value(entry) for entry in msf.temperature_condensing.values()]) - tubes).clip(0.3)
    steps = -np.diff(brine) * np.where(np.arange(count) < recovering, 1, ratio / intake)
    conductance = np.log(1 + steps / approach) * heat_capacity / heat_transfer.flash_coefficient(brine[1:])
    heat = ratio * heat_capacity * rise
    per_kg = [
        (circulating, ratio),
        (msf.area_recovery, ratio * conductance[:recovering].mean()),
        *([(msf.area_rejection, intake * conductance[recovering:].mean())] if msf.rejects_water else []),
        (msf.area_heater, heat / msf.estimate_heating_flux()),
        (made, 1 / msf.recovery.value),
        (msf.flow_intake, intake),
        (msf.sea.flow_mass_phase_comp[WATER], intake * (1 - feed_salinity) * msf.capacity_factor.value),
    ]
    guess_all(msf.flow_brine, msf.estimate_heated_size(per_kg, heat) * flows)
    msf.estimate_ports()
