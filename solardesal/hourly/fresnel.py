"""A linear Fresnel field through a weather year, per m2 of mirror."""

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from solardesal.errors import InputError
from solardesal.hourly.field import hourly_heat
from solardesal.hourly.trough import PTR70, LineFocusCollector, LineFocusYear, receiver_loss
from solardesal.property_packages.algebra import Quantity
from solardesal.property_packages.liquids import Liquid
from solardesal.weather import Weather

_ANGLES_DEG = tuple(range(0, 91, 10))
# The loss of a 70 mm receiver that has lost its vacuum, and of one that has lost its glass, in the form of `PTR70`.
# They are the defaults of SAM's empirical trough model, as PySAM 7.1.1 rounds them.
_WITH_AIR = (50.8, 0.904, 5.79e-4, 1.1e-5, 0.0, -43.2, 0.524)
_BARE = (-9.95, 0.465, -8.54e-4, 1.8e-5, 1e-6, 24.7, 3.37)


@dataclass(frozen=True)
class FresnelCollector(LineFocusCollector):
    """Rows of flat mirrors under fixed receivers. Defaults are those of SAM's FresnelPhysicalIph (PySAM 7.1.1).

    The two modifiers are given at 0, 10, ... 90 degrees, and already hold the cosine, shading and blocking.
    """

    peak_optical_efficiency: float = 0.565  # mirror, soiling, other errors, glass, bellows and absorber together
    transverse_modifier: tuple[float, ...] = (1, 0.979, 0.954, 0.949, 0.912, 0.861, 0.704, 0.485, 0.236, 0)
    longitudinal_modifier: tuple[float, ...] = (1, 0.978, 0.922, 0.830, 0.701, 0.534, 0.326, 0.117, 0.011, 0)
    module_aperture_m2: float = 940.6
    module_length_m: float = 89.6
    ground_cover: float = 1 / 1.6
    axis_azimuth_deg: float = 0.0  # north-south
    max_transverse_deg: float = 80.0  # the mirrors are stowed while the sun is lower than this
    air_filled_share: float = 0.01  # of the receivers, which are 70 mm evacuated tubes
    bare_share: float = 0.005
    # A metre of receiver loses this through its supports: SAM's steel bracket, taken as a fin at 25 W/m2/K every 4 m.
    support_loss_w_per_m_k: float = 0.049
    piping_loss_w_per_m2_k: float = 0.002  # per m2 of mirror; as for the trough
    metal_heat_capacity_j_per_m2_k: float = 2400.0  # 4.5 Wh/K a metre of receiver and 0.4 kWh/K a MW of headers
    liquid_volume_m3_per_m2: float = 1e-3
    pressure_drop_pa: float = 20e5  # at design flow: 2.5 bar in each of a loop's eight modules
    pump_efficiency: float = 0.85
    tracking_w_per_m2: float = 125 / 940.6

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            setting = getattr(self, name)
            if name.endswith("modifier"):
                if len(setting) != len(_ANGLES_DEG) or not all(0 <= factor <= 1.5 for factor in setting):
                    raise InputError(f"{name} needs ten factors from 0 to 1.5, for 0, 10, ... 90 degrees.")
                continue
            most = 1 if name.endswith(("efficiency", "cover", "share")) else math.inf
            if not 0 <= setting <= most or (
                setting == 0 and name.endswith(("_m", "aperture_m2", "efficiency", "cover"))
            ):
                raise InputError(f"{name} is {setting:g}. Give a positive number{', at most 1' if most == 1 else ''}.")

    def incidence_modifier(self, transverse_deg: Any, longitudinal_deg: Any) -> Any:
        """The share of direct normal irradiance that reaches the receiver, relative to a sun overhead."""
        across = np.interp(transverse_deg, _ANGLES_DEG, self.transverse_modifier)
        return across * np.interp(longitudinal_deg, _ANGLES_DEG, self.longitudinal_modifier)

    def loss_coefficients(self, beam: Quantity, air_c: Quantity, wind_m_per_s: Quantity) -> list[Quantity]:
        """Receiver and piping loss in W/m2, as a cubic in the liquid's temperature in degrees Celsius."""
        shares = 1 - self.air_filled_share - self.bare_share, self.air_filled_share, self.bare_share
        fit, per_m2 = np.dot(shares, (PTR70, _WITH_AIR, _BARE)).tolist(), self.module_length_m / self.module_aperture_m2
        conducted = self.piping_loss_w_per_m2_k + per_m2 * self.support_loss_w_per_m_k
        return receiver_loss(fit, per_m2, conducted, beam, air_c, wind_m_per_s)


class FresnelYear(LineFocusYear):
    """The optics of a field for one year, worked out once, and its output at any temperatures."""

    def __init__(self, weather: Weather, collector: FresnelCollector | None = None) -> None:
        self.collector = collector = collector or FresnelCollector()
        dni = weather.column("dni").to_numpy()
        air_c, wind = weather.data["air_c"].to_numpy(), weather.data["wind_m_per_s"].to_numpy()
        zenith = np.radians(weather.sun["apparent_zenith"].to_numpy())
        bearing = np.radians(weather.sun["azimuth"].to_numpy() - collector.axis_azimuth_deg)
        transverse = np.degrees(np.arctan2(abs(np.sin(zenith) * np.sin(bearing)), np.cos(zenith)))
        longitudinal = np.degrees(np.arcsin(abs(np.sin(zenith) * np.cos(bearing))))

        self._tracking = transverse < min(collector.max_transverse_deg, 90)
        beam = dni * collector.incidence_modifier(transverse, longitudinal) * self._tracking
        self.absorbed = collector.peak_optical_efficiency * beam  # W/m2
        self._loss = collector.loss_coefficients(beam, air_c, wind)


def fresnel_heat(
    weather: Weather,
    inlet_c: float = 293.0,
    outlet_c: float = 391.0,
    liquid: str | Liquid = "therminol_vp1",
    collector: FresnelCollector | None = None,
) -> pd.Series:
    """Heat from a linear Fresnel field with no limit on its load, in W per m2 of mirror, for each hour.

    >>> from solardesal import read_weather
    >>> 500 < float(fresnel_heat(read_weather(), inlet_c=120, outlet_c=220).sum()) / 1000 < 600   # kWh/m2 in Miami
    True
    """
    return hourly_heat(FresnelYear(weather, collector), weather, inlet_c, outlet_c, liquid)
