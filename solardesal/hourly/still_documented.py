"""The solar still as WaterTAP-REFLO 0.21 computes it: one batch, on days drawn from each month in turn.

Where REFLO's program departs from its page this follows the program, quirks included, since its results are the ones
in use. docs/still.md lists them.
"""

import math
from dataclasses import dataclass

import numpy as np

from solardesal.dispatch.compiled import compiled
from solardesal.errors import InputError
from solardesal.hourly import still_design as shared
from solardesal.hourly.still_design import SATURATION, STEFAN_BOLTZMANN, Optics, StillDesign
from solardesal.weather import HOURS, Weather

_MONTH_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_SINGLE_STEPS, _SETTLED_K = 60, 0.05
_OTHER_METHOD = 'Use method="transient", which runs the whole year with heat capacities.'


@dataclass(frozen=True, eq=False)
class StillBatch:
    """One batch. `hourly_kg_per_m2` is the water made in each of its hours."""

    daily_yield: float  # kg/m2/d
    cycles_per_year: float
    hottest_water_c: float
    hourly_kg_per_m2: np.ndarray

    @property
    def warnings(self) -> list[str]:
        notes = []
        if self.hottest_water_c > 100:
            hottest = f"{self.hottest_water_c:.0f} C"
            notes.append(f"The documented method takes the water to {hottest}, above boiling. {_OTHER_METHOD}")
        if (days := 365 / self.cycles_per_year) < 12:
            notes.append(
                f"At this depth, REFLO's documented method samples only the first {math.ceil(days)} months, so its "
                f"yield is not a yearly mean. {_OTHER_METHOD}"
            )
        return notes


def still_batch(weather: Weather, design: StillDesign, steps_s: tuple[int, int] = (4, 30)) -> StillBatch:
    """Run one batch to dryness.

    REFLO takes steps of one second. They act as an iteration that settles early in each hour, so here only those
    are taken singly. The rest take the first of `steps_s` while the iteration hunts and the second once it is still;
    (1, 1) is REFLO's own stepping.
    """
    day_of_year = np.concatenate(
        [(np.cumsum(_MONTH_DAYS) - _MONTH_DAYS + day)[day <= _MONTH_DAYS] for day in range(1, 32)]
    )
    rows = (24 * np.minimum(day_of_year, 364)[:, None] + np.arange(24)).ravel()  # a day late, as in REFLO
    sun, air, wind = (weather.data[name].to_numpy()[rows] for name in ("ghi", "air_c", "wind_m_per_s"))
    sun = np.where(sun < design.irradiance_threshold, 0.0, sun) + 10
    made = np.zeros(HOURS)
    seconds, hottest = _batch(
        *(sun, air, wind, 0.0552 * air.clip(0) ** 1.5, made, design.optics),
        *map(float, (design.initial_salinity, design.initial_water_depth, design.length_basin)),
        design.insulation_thickness / design.insulation_conductivity,
        design.glass_thickness / design.glass_conductivity,
        *map(float, (design.glass_emissivity, design.water_emissivity)),
        *map(int, steps_s),
    )
    if not seconds > 0:
        fate = "never dries within a year" if math.isfinite(hottest) else "cannot be computed"
        raise InputError(f"A batch {design.initial_water_depth:g} m deep {fate}. Lower the depth. Or: {_OTHER_METHOD}")
    cycles = 3600 * HOURS / seconds
    return StillBatch(float(made.sum()) * cycles / 365, cycles, hottest, made[: math.ceil(seconds / 3600)])


@compiled
def _batch(
    sun: np.ndarray,
    air: np.ndarray,
    wind: np.ndarray,
    skies: np.ndarray,
    made: np.ndarray,
    absorbs: Optics,
    salinity: float,
    depth: float,
    length: float,
    insulation_resistance: float,
    glass_resistance: float,
    glass_emissivity: float,
    water_emissivity: float,
    hunting: int,
    settled: int,
) -> tuple[float, float]:
    """Seconds to dryness (0 if never) and the hottest water. Masses are those of one basin."""
    area = length**2
    start = water = glass = basin = hottest = last_air = air[1]
    brine = depth * shared.brine_density(start, salinity) * area
    fresh = brine / (1 + salinity / 1000)
    salt, sky, t = brine - fresh, skies[1], 2
    moved = 0.0

    while t < 3600 * len(sun):
        hour, second = divmod(t, 3600)
        step = 1 if second < _SINGLE_STEPS else min(hunting if moved > _SETTLED_K else settled, 3600 - second)
        before = water, glass
        inside = water - glass if water > glass else 0.01
        outside = glass - last_air if glass > last_air else 0.01
        conductivity, rayleigh = shared.layer_transport(water, salinity)
        h_layer = 0.54 * conductivity / depth * math.sqrt(math.sqrt(rayleigh * abs(basin - water) * depth**3))

        water_pa = shared.water_activity(salinity) * shared.vapour_pressure(water)
        glass_pa = shared.vapour_pressure(glass)
        h_convection = 0.884 * abs(shared.dunkle_drive(water, glass, water_pa, glass_pa)) ** (1 / 3)
        h_evaporation = abs(0.01628 * h_convection * (water_pa - glass_pa) / inside)
        water_k, glass_k = water + 273, glass + 273
        h_radiation = STEFAN_BOLTZMANN * water_emissivity * (water_k**2 + glass_k**2) * (water_k + glass_k)
        h_inside = h_convection + h_evaporation + h_radiation

        h_wind = 2.8 + (3.0 if wind[hour] > 5 else 3.8) * wind[hour]
        h_outside = h_wind + STEFAN_BOLTZMANN * glass_emissivity * max(glass_k**4 - (sky + 273) ** 4, 0.0) / outside
        h_bottom = 1 / (insulation_resistance + 1 / h_wind)
        u_glass = h_outside / (1 + glass_resistance * h_outside)
        u_top, u_bottom = h_inside * u_glass / (h_inside + u_glass), h_layer * h_bottom / (h_layer + h_bottom)
        u_all = u_top + u_bottom * (1 + 4 * length * depth / area)
        absorbed = absorbs.water + absorbs.basin * h_layer / (h_layer + h_bottom + h_wind)
        absorbed += absorbs.glass * h_inside / (h_inside + h_outside)

        evaporated = step * area * h_evaporation * inside / shared.latent_heat(water) / (1 + salinity / 1000)
        density = shared.brine_density(water, salinity)
        lags = u_all * t / (brine * shared.brine_heat_capacity(water, salinity))
        memory = math.exp(-lags) if lags < 40 else 0.0
        glass = (absorbs.glass * sun[hour] + h_inside * water + u_glass * air[hour]) / (h_inside + u_glass)
        basin = (absorbs.basin * sun[hour] + h_layer * water + (h_bottom + h_wind) * basin) / (
            h_layer + h_bottom + h_wind
        )
        water = (absorbed * sun[hour] / u_all + air[hour]) * (1 - memory) + start * memory
        if not math.isfinite(water):
            return 0.0, math.nan
        if second < _SINGLE_STEPS:  # one step for the rest of the hour, so that it samples any hunting evenly
            moved = max(abs(water - before[0]) + abs(glass - before[1]), moved / 2)
        hottest, last_air, sky = max(hottest, water), air[hour], skies[hour]

        made[hour] += min(evaporated, fresh) / area
        if evaporated >= fresh:
            return t + step * fresh / evaporated, hottest
        fresh -= evaporated
        brine, t = fresh + salt, t + step
        depth = brine / (density * area)
        salinity = SATURATION if salinity >= SATURATION else 1000 * salt / fresh
    return 0.0, hottest
