"""The solar still through a calendar year: glass, water and basin, each with its heat capacity. Per m2 of basin."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from solardesal.dispatch.compiled import compiled
from solardesal.errors import InputError
from solardesal.hourly import still_design as shared
from solardesal.hourly.still_design import SATURATION, STEFAN_BOLTZMANN, Optics, StillDesign
from solardesal.weather import Weather

_WATER, _SALT = 4186.0, 880.0  # J/kg/K; constant, so that the brine's energy is a function of its state
_FUSION = 333.6e3  # J/kg
_FREEZING_SLOPE = -0.054  # K per g/L, from seawater's -1.9 C
_COLUMNS = ("water_kg_per_m2", "precipitated_kg_per_m2", "water_c", "glass_c", "basin_c", "ice_kg_per_m2", "depth_m")


class _Still(NamedTuple):
    """A design as the compiled loop takes it."""

    salinity: float
    depth: float
    length: float
    recovery: float
    feed_c: float  # NaN for the air's
    insulation_resistance: float
    glass_resistance: float
    glass_emissivity: float
    inner_emissivity: float
    glass_capacity: float
    basin_capacity: float


@dataclass(frozen=True, eq=False)
class StillYear:
    """A year of batches.

    Attributes:
        hourly: water made and salt precipitated in each hour, and the state at its end.
        cycles_per_year: water made over the water that one batch makes.
        energy_error: heat absorbed less heat lost, carried off and stored, over heat absorbed.
    """

    hourly: pd.DataFrame
    cycles_per_year: float
    energy_error: float

    @property
    def daily_yield(self) -> float:
        """kg/m2/d."""
        return float(self.hourly["water_kg_per_m2"].mean()) * 24

    @property
    def monthly(self) -> pd.DataFrame:
        """Yield, temperatures and precipitated salt by month."""
        months = self.hourly.groupby(pd.DatetimeIndex(self.hourly.index).month.rename("month"))
        columns = {
            "yield_kg_per_m2_day": 24 * months["water_kg_per_m2"].mean(),
            **{f"mean_{part}": months[part].mean() for part in ("water_c", "glass_c", "basin_c")},
            "max_water_c": months["water_c"].max(),
            "precipitated_kg_per_m2": months["precipitated_kg_per_m2"].sum(),
        }
        return pd.DataFrame(columns)

    @property
    def warnings(self) -> list[str]:
        notes = []
        if frozen := int((self.hourly["ice_kg_per_m2"] > 0).sum()):
            notes.append(f"The still holds ice for {frozen} hours. It makes no water then; frost damage is not costed.")
        if (hottest := self.hourly["water_c"].max()) > 90:
            notes.append(f"The still's water reaches {hottest:.0f} C; its correlations hold to 90 C.")
        return notes


def still_year(weather: Weather, design: StillDesign, step_s: int = 60) -> StillYear:
    """Run from a fresh filling on 1 January, refilling as each batch ends. `step_s` must divide an hour."""
    if not (isinstance(step_s, int) and step_s > 0 and 3600 % step_s == 0):
        raise InputError(f"step_s is {step_s!r}. Give a whole number of seconds that divides an hour, such as 60.")
    if design.recovery < 1 and design.initial_salinity == 0:
        raise InputError("Water with no salt never reaches blowdown_salinity. Leave that out, to run to dryness.")
    sun, air, wind = (np.array(weather.data[name], dtype=float) for name in ("ghi", "air_c", "wind_m_per_s"))
    sun[sun < design.irradiance_threshold] = 0.0
    figures = (
        *(design.initial_salinity, design.initial_water_depth, design.length_basin, design.recovery),
        math.nan if design.feed_temperature_c is None else design.feed_temperature_c,
        design.insulation_thickness / design.insulation_conductivity,
        design.glass_thickness / design.glass_conductivity,
        design.glass_emissivity,
        1 / (1 / design.glass_emissivity + 1 / design.water_emissivity - 1),
        design.glass_heat_capacity * design.glass_thickness,
        design.basin_heat_capacity,
    )
    hours = np.zeros((len(sun), len(_COLUMNS)))
    cycles, accounted = _year(sun, air, wind, hours, design.optics, _Still(*map(float, figures)), step_s)
    absorbed = 3600 * sun.sum() * sum(design.optics)
    if not (absorbed > 0 and hours[:, 0].sum() > 1e-3):
        raise InputError(
            "The still makes no water in this year. Check the irradiance, its threshold and the materials."
        )
    error = float(abs(accounted / absorbed - 1))
    return StillYear(pd.DataFrame(hours, weather.data.index, _COLUMNS), cycles * 8760 / len(sun), error)


@compiled
def _year(
    sun: np.ndarray, air: np.ndarray, wind: np.ndarray, hours: np.ndarray, absorbs: Optics, still: _Still, step: int
) -> tuple[float, float]:
    """Implicit steps with the coefficients of the step before. Returns the batches run, and the heat (J/m2) that was
    lost, carried off or stored."""
    filling = still.depth * shared.brine_density(25.0, still.salinity) / (1 + still.salinity / 1000)
    salt, residue = filling * still.salinity / 1000, filling * (1 - still.recovery)
    freezing = _FREEZING_SLOPE * still.salinity
    glass = basin = air[0]
    water = max(air[0] if math.isnan(still.feed_c) else still.feed_c, freezing)
    fresh, ice, solid = filling, 0.0, 0.0
    heat = -still.glass_capacity * glass - still.basin_capacity * basin - (_WATER * fresh + _SALT * salt) * water

    for hour in range(len(sun)):
        outdoors = air[hour]
        sky_k = 0.0552 * (outdoors + 273.15) ** 1.5
        h_wind = 2.8 + (3.0 if wind[hour] < 5 else 3.8) * wind[hour]
        u_bottom = 1 / (still.insulation_resistance + 1 / h_wind)
        conductivity = rayleigh = density = 0.0
        for count in range(3600 // step):
            salinity = min(1000 * salt / fresh, SATURATION)
            if count * step % 600 < step:  # these change slowly and cost much
                conductivity, rayleigh = shared.layer_transport(max(water, 5.0), salinity)
                density = shared.brine_density(water, salinity)
            depth = max((fresh + salt) / density, 1e-4)
            plumes = 0.54 * math.sqrt(math.sqrt(rayleigh * max(basin - water, 0.0) * depth**3))
            h_layer = max(plumes, 2.0) * conductivity / depth  # conduction to mid-depth, at the least
            u_side = u_bottom * 4 * depth / still.length

            water_k, glass_k = water + 273.15, glass + 273.15
            h_dry = STEFAN_BOLTZMANN * still.inner_emissivity * (water_k**2 + glass_k**2) * (water_k + glass_k)
            h_evaporation = 0.0
            if water > glass:
                water_pa = shared.water_activity(salinity) * shared.vapour_pressure(water)
                glass_pa = shared.vapour_pressure(glass)
                h_convection = 0.884 * max(shared.dunkle_drive(water, glass, water_pa, glass_pa), 0.0) ** (1 / 3)
                h_dry += h_convection
                if ice == 0 and glass > 0 and water_pa > glass_pa:
                    h_evaporation = 0.01628 * h_convection * (water_pa - glass_pa) / (water - glass)
            h_sky = STEFAN_BOLTZMANN * still.glass_emissivity * (glass_k**2 + sky_k**2) * (glass_k + sky_k)
            u_top = (h_wind + h_sky) / (1 + (h_wind + h_sky) * still.glass_resistance)
            surroundings = (h_wind * outdoors + h_sky * (sky_k - 273.15)) / (h_wind + h_sky)

            # Glass and basin each touch only the water, so each is (source + h water) / sum, and water comes first.
            h_inside, capacity = h_dry + h_evaporation, _WATER * fresh + _SALT * salt
            glass_sum = still.glass_capacity / step + h_inside + u_top
            glass_source = still.glass_capacity / step * glass + absorbs.glass * sun[hour] + u_top * surroundings
            basin_sum = still.basin_capacity / step + h_layer + u_bottom
            basin_source = still.basin_capacity / step * basin + absorbs.basin * sun[hour] + u_bottom * outdoors
            source = capacity / step * water + absorbs.water * sun[hour] + u_side * outdoors
            source += h_inside * glass_source / glass_sum + h_layer * basin_source / basin_sum
            total = (
                capacity / step + u_side + h_inside * (1 - h_inside / glass_sum) + h_layer * (1 - h_layer / basin_sum)
            )
            # Ice takes or gives whatever heat would move the water off its freezing point.
            frozen = min(max(ice + (total * freezing - source) * step / _FUSION, 0.0), fresh)
            water, ice = (source + (frozen - ice) * _FUSION / step) / total, frozen
            glass, basin = (glass_source + h_inside * water) / glass_sum, (basin_source + h_layer * water) / basin_sum

            distilled = min(
                max(step * h_evaporation * (water - glass), 0.0) / shared.latent_heat(water), fresh - residue
            )
            fresh -= distilled
            heat += step * (
                u_top * (glass - surroundings) + u_bottom * (basin - outdoors) + u_side * (water - outdoors)
            )
            heat += distilled * _WATER * water
            crystals = max(salt - fresh * SATURATION / 1000, solid)
            hours[hour, 0] += distilled
            hours[hour, 1] += crystals - solid
            solid = crystals
            if fresh - residue < 1e-12:  # what is left goes to waste, and the basin is refilled
                heat += (_WATER * fresh + _SALT * salt) * water - _FUSION * ice
                water = max(outdoors if math.isnan(still.feed_c) else still.feed_c, freezing)
                fresh, ice, solid = filling, 0.0, 0.0
                heat -= (_WATER * fresh + _SALT * salt) * water
        hours[hour, 2], hours[hour, 3], hours[hour, 4] = water, glass, basin
        hours[hour, 5], hours[hour, 6] = ice, (fresh + salt) / density

    heat += still.glass_capacity * glass + still.basin_capacity * basin + (_WATER * fresh + _SALT * salt) * water
    return hours[:, 0].sum() / (filling - residue), heat - _FUSION * ice
