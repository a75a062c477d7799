"""A basin still's make-up and filling, and the heat transfer that both of its methods share."""

import math
from dataclasses import dataclass, fields
from typing import NamedTuple

from solardesal.dispatch.compiled import compiled
from solardesal.errors import InputError

STEFAN_BOLTZMANN = 5.6697e-8  # W/m2/K4, as on REFLO's page
SATURATION = 365.0  # g of salt a litre of water can hold


class Optics(NamedTuple):
    """Shares of the horizontal irradiance that each part absorbs."""

    glass: float
    water: float
    basin: float


@dataclass(frozen=True)
class StillDesign:
    """Defaults are those of WaterTAP-REFLO's solar still page, apart from the last two groups.

    Salinity is in grams of salt per litre (taken as a kilogram) of water; lengths are in m, the rest in SI units.
    """

    initial_salinity: float = 200.0
    initial_water_depth: float = 0.1
    length_basin: float = 0.6
    irradiance_threshold: float = 0.0  # W/m2; less counts as none
    insulation_thickness: float = 0.005
    insulation_conductivity: float = 0.033
    glass_thickness: float = 0.004
    glass_conductivity: float = 1.03
    glass_absorptivity: float = 0.047
    glass_reflectivity: float = 0.047
    glass_emissivity: float = 0.94
    water_absorptivity: float = 0.20
    water_reflectivity: float = 0.08
    water_emissivity: float = 0.95
    basin_absorptivity: float = 0.65
    # For the transient method alone. The heat capacities are assumptions.
    glass_heat_capacity: float = 2.1e6  # J/m3/K: 2500 kg/m3 at 840 J/kg/K
    basin_heat_capacity: float = 3600.0  # J/m2/K: a millimetre of steel
    blowdown_salinity: float | None = None  # drain and refill at this salinity; None runs each batch to dryness
    feed_temperature_c: float | None = None  # None is the air's at the time of filling
    # For both methods.
    glass_cleanliness: float = 1.0  # the share of the sun that the dirt on the glass lets through

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            low, high = next(limits for ending, limits in _RANGES.items() if name.endswith(ending))
            number = getattr(self, name)
            if number is None and name in TRANSIENT_ONLY[2:]:
                continue
            if isinstance(number, bool | str) or number is None or not low <= number <= high:
                raise InputError(f"{name} is {number!r}. Give a number from {low:g} to {high:g}.")
        if self.blowdown_salinity is not None and self.blowdown_salinity < 1.05 * self.initial_salinity:
            raise InputError(
                f"blowdown_salinity is {self.blowdown_salinity:g}. Give at least 5 % more than the initial "
                f"salinity of {self.initial_salinity:g}."
            )

    @property
    def optics(self) -> Optics:
        to_glass = self.glass_cleanliness * (1 - self.glass_reflectivity)
        to_water = (1 - self.glass_absorptivity) * to_glass * (1 - self.water_reflectivity)
        return Optics(
            self.glass_absorptivity * to_glass,
            self.water_absorptivity * to_water,
            self.basin_absorptivity * to_water * (1 - self.water_absorptivity),
        )

    @property
    def recovery(self) -> float:
        """The share of the feed's water that is distilled."""
        if self.blowdown_salinity is None:
            return 1.0
        return 1 - self.initial_salinity / self.blowdown_salinity


TRANSIENT_ONLY = ("glass_heat_capacity", "basin_heat_capacity", "blowdown_salinity", "feed_temperature_c")
_RANGES = {
    "salinity": (0, SATURATION),
    "depth": (0.001, 1),
    "length_basin": (0.1, 100),
    "threshold": (0, 1500),
    "thickness": (1e-5, 1),
    "conductivity": (1e-3, 500),
    "emissivity": (0.01, 1),
    "ivity": (0, 1),
    "cleanliness": (0.01, 1),
    "heat_capacity": (1, 1e7),
    "temperature_c": (0, 95),
}


@compiled
def brine_density(celsius: float, salinity: float) -> float:
    """kg/m3, in the form reviewed by Sharqawy et al. (2010); 10 to 180 C, to 160 g/L, and extended beyond."""
    x, y = (2 * celsius - 200) / 160, (2 * salinity - 150) / 150
    y2 = 2 * y * y - 1
    return 1000 * (
        (4.032 / 2 + 0.115 * y + 3.26e-4 * y2) / 2
        + (-0.108 / 2 + 1.571e-3 * y - 4.23e-4 * y2) * x
        + (-0.012 / 2 + 1.74e-3 * y - 9e-6 * y2) * (2 * x * x - 1)
        + (6.92e-4 / 2 - 8.7e-5 * y - 5.3e-5 * y2) * (4 * x * x - 3) * x
    )


@compiled
def brine_heat_capacity(celsius: float, s: float) -> float:
    """J/kg/K; source and range as for `brine_density`."""
    k = celsius + 273
    a = 5.328 - 9.76e-2 * s + 4.04e-4 * s * s
    b = -6.913e-3 + 7.351e-4 * s - 3.15e-6 * s * s
    c = 9.6e-6 - 1.927e-6 * s + 8.23e-9 * s * s
    d = 2.5e-9 + 1.66e-9 * s - 7.125e-12 * s * s
    return 1000 * (a + k * (b + k * (c + k * d)))


@compiled
def layer_transport(celsius: float, s: float) -> tuple[float, float]:
    """Conductivity in W/m/K, and the Rayleigh number per kelvin and per cubic metre of depth."""
    t, k = celsius, celsius + 273
    pure = 4.2844e-5 + 1 / (0.157 * (t + 64.993) ** 2 - 91.296)
    viscosity = pure * (
        1 + (1.474e-3 + 1.5e-5 * t - 3.927e-8 * t * t) * s + (1.073e-5 - 8.5e-8 * t + 2.23e-10 * t * t) * s * s
    )
    exponent = 0.434 * (2.3 - (343.5 + 0.037 * s) / k) * (1 - k / (647 + 0.03 * s)) ** (1 / 3)
    conductivity = (0.240 + 2e-7 * s) * math.exp(math.log(10) * exponent)
    expansion = 1e-6 * (-64.319951 + t * (16.862446 + t * (-0.197796 + t * (0.001667 - 0.000006 * t))))
    buoyancy = 9.81 * abs(expansion) * brine_density(t, s) ** 2 * brine_heat_capacity(t, s)
    return conductivity, buoyancy / (viscosity * conductivity)


@compiled
def vapour_pressure(celsius: float) -> float:
    """Of pure water in Pa, in the form used with Dunkle's relations; 10 to 90 C."""
    return math.exp(25.317 - 5144 / (celsius + 273))


@compiled
def water_activity(salinity: float) -> float:
    return 0.9985307 - 0.000566 * salinity


@compiled
def latent_heat(celsius: float) -> float:
    """J/kg."""
    return 2501.67e3 - 2389 * celsius


@compiled
def dunkle_drive(water_c: float, glass_c: float, water_pa: float, glass_pa: float) -> float:
    """The temperature difference, in K, that drives moist air from water to glass; h = 0.884 drive^(1/3)."""
    return water_c - glass_c + (water_pa - glass_pa) * (water_c + 273.15) / (268900 - water_pa)
