"""A parabolic trough field through a weather year, per m2 of aperture."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from solardesal.errors import InputError
from solardesal.hourly.field import FieldOutput, after_warm_up, hourly_heat
from solardesal.property_packages.algebra import ZERO_C, Quantity, polynomial
from solardesal.property_packages.liquids import Liquid
from solardesal.weather import Weather

# Heat loss of an evacuated Schott PTR70 in W/m, A0 to A6 of Burkholder and Kutscher (2009), second-hand
# from the ThermoCycle library. Taken to hold from 100 to 500 C; below that it falls smoothly to about zero
# at air temperature.
PTR70 = (4.05, 0.247, -1.46e-3, 5.65e-6, 7.62e-8, -1.70, 0.0125)
_PTR70_DIAMETER_M = 0.070
_DESIGN_DNI = 950.0  # W/m2, at which the loops carry their design flow


class LineFocusCollector:
    """The pumping of a field of receiver tubes."""

    peak_optical_efficiency: float
    pressure_drop_pa: float
    pump_efficiency: float

    def pump_power(self, heat: Quantity, heat_per_m3: Quantity) -> Quantity:
        """W/m2 to carry `heat` (W/m2) in a liquid that takes up `heat_per_m3` (J). Friction goes as flow squared."""
        share_of_design_flow = heat / (self.peak_optical_efficiency * _DESIGN_DNI)
        return heat / heat_per_m3 * self.pressure_drop_pa * share_of_design_flow**2 / self.pump_efficiency


@dataclass(frozen=True)
class TroughCollector(LineFocusCollector):
    """Rows of troughs on level axes. Defaults are those of SAM's TroughPhysicalIph (PySAM 7.1.1) unless noted."""

    peak_optical_efficiency: float = 0.7410  # mirror, tracking, soiling, glass, bellows and absorber together
    incidence_coefficients: tuple[float, float] = (-0.008, -0.117)  # K = cos(r) + a r + b r^2, r in radians
    aperture_width_m: float = 8.2
    assembly_length_m: float = 168.0
    assembly_aperture_m2: float = 1320.0
    focal_path_m: float = 2.89
    row_spacing_m: float = 15.0
    axis_azimuth_deg: float = 0.0  # north-south
    max_rotation_deg: float = 80.0
    min_unshaded: float = 0.5  # rows stay stowed while less of their width than this is in the sun
    stow_wind_m_per_s: float = 25.0
    absorber_diameter_m: float = 0.080
    piping_loss_w_per_m2_k: float = 0.002  # per m2 of aperture; derived from SAM's annual piping loss
    metal_heat_capacity_j_per_m2_k: float = 3040.0  # SAM's 4.5 Wh/K a metre of row and 0.4 kWh/K a MW of headers
    liquid_volume_m3_per_m2: float = 1.2e-3  # the absorbers' bore, and as much again in headers (an assumption)
    pressure_drop_pa: float = 15e5  # at design flow, as in SAM's field
    pump_efficiency: float = 0.85
    tracking_w_per_m2: float = 125 / 1320

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self) if field.name != "incidence_coefficients"):
            setting = getattr(self, name)
            most = 1 if name.endswith(("efficiency", "unshaded")) else math.inf
            if not 0 <= setting <= most or (setting == 0 and name.endswith(("_m", "aperture_m2", "efficiency"))):
                raise InputError(f"{name} is {setting:g}. Give a positive number{', at most 1' if most == 1 else ''}.")
        if self.row_spacing_m < self.aperture_width_m:
            raise InputError(f"Rows {self.row_spacing_m:g} m apart would collide. Space them at least a width apart.")

    @property
    def ground_cover(self) -> float:
        return self.aperture_width_m / self.row_spacing_m

    def incidence_modifier(self, angle: Quantity, functions: Any = np) -> Quantity:
        """The share of direct normal irradiance that reaches a receiver: cosine, modifier and end loss.

        `angle` is in radians, from 0 to 1.35 (77 degrees). `functions` is the module that supplies `cos` and `tan`.
        """
        modifier = functions.cos(angle) + angle * polynomial(angle, self.incidence_coefficients)
        return modifier * (1 - self.focal_path_m * functions.tan(angle) / self.assembly_length_m)

    def loss_coefficients(self, beam: Quantity, air_c: Quantity, wind_m_per_s: Quantity) -> list[Quantity]:
        """Receiver and piping loss in W/m2, as a cubic in the liquid's temperature in degrees Celsius.

        `beam` is the irradiance after `incidence_modifier`. The receiver's loss is in proportion to its surface.
        """
        per_m2 = self.absorber_diameter_m / _PTR70_DIAMETER_M * self.assembly_length_m / self.assembly_aperture_m2
        return receiver_loss(PTR70, per_m2, self.piping_loss_w_per_m2_k, beam, air_c, wind_m_per_s)


def receiver_loss(
    fit: Sequence[float], per_m2: float, piping: float, beam: Quantity, air_c: Quantity, wind_m_per_s: Quantity
) -> list[Quantity]:
    """The loss in W/m2, as a cubic in degrees Celsius, of `per_m2` metres of receiver and of `piping` (W/m2/K).

    `fit` holds the receiver's seven coefficients, as `PTR70` does.
    """
    a0, a1, a2, a3, a4, a5, a6 = fit
    root_wind = wind_m_per_s**0.5
    linear = per_m2 * (a1 + a6 * root_wind) + piping
    return [per_m2 * (a0 + a5 * root_wind) - linear * air_c, linear, per_m2 * (a2 + a4 * beam), per_m2 * a3]


def mean_over_span(coefficients: list[Quantity], span: Quantity) -> list[Quantity]:
    """The mean of a cubic over a linear rise of `span`, as a cubic in the middle temperature."""
    c0, c1, c2, c3 = coefficients
    return [c0 + c2 * span**2 / 12, c1 + c3 * span**2 / 4, c2, c3]


class LineFocusYear:
    """A field of receiver tubes. A subclass works out its optics for the year."""

    collector: Any
    absorbed: np.ndarray  # W/m2
    _tracking: np.ndarray
    _loss: list[Quantity]

    def output(self, inlet_c: float, outlet_c: float, liquid: Liquid) -> FieldOutput:
        """What the field delivers at `outlet_c`, and what its pumps and drives draw."""
        collector, middle_c = self.collector, (inlet_c + outlet_c) / 2
        heat_per_m3_k = liquid.density(middle_c + ZERO_C) * liquid.heat_capacity(middle_c + ZERO_C)
        inertia = collector.metal_heat_capacity_j_per_m2_k + collector.liquid_volume_m3_per_m2 * heat_per_m3_k
        running = np.maximum(polynomial(middle_c, mean_over_span(self._loss, outlet_c - inlet_c)), 0)
        heat = after_warm_up(self.absorbed, self._loss, self.absorbed - running, middle_c, liquid.min_c, inertia)
        pumps = collector.pump_power(heat.clip(0), heat_per_m3_k * (outlet_c - inlet_c))
        return FieldOutput(heat, pumps + collector.tracking_w_per_m2 * self._tracking)


class TroughYear(LineFocusYear):
    """The optics of a field for one year, worked out once, and its output at any temperatures."""

    def __init__(self, weather: Weather, collector: TroughCollector | None = None) -> None:
        from pvlib.tracking import singleaxis

        self.collector = collector = collector or TroughCollector()
        dni = weather.column("dni").to_numpy()
        air_c, wind = weather.data["air_c"].to_numpy(), weather.data["wind_m_per_s"].to_numpy()
        zenith, azimuth = weather.sun["apparent_zenith"].to_numpy(), weather.sun["azimuth"].to_numpy()
        tracker = singleaxis(zenith, azimuth, axis_azimuth=collector.axis_azimuth_deg, max_angle=90, backtrack=False)
        rotation, incidence = (np.nan_to_num(tracker[key], nan=90.0) for key in ("tracker_theta", "aoi"))

        unshaded = np.minimum(np.cos(np.radians(rotation)) * collector.row_spacing_m / collector.aperture_width_m, 1)
        self._tracking = (
            (abs(rotation) < collector.max_rotation_deg)
            & (unshaded >= collector.min_unshaded)
            & (wind < collector.stow_wind_m_per_s)
        )
        modifier = collector.incidence_modifier(np.radians(np.minimum(incidence, 85))).clip(0)
        beam = dni * modifier * unshaded * self._tracking
        self.absorbed = collector.peak_optical_efficiency * beam  # W/m2
        self._loss = collector.loss_coefficients(beam, air_c, wind)


def trough_heat(
    weather: Weather,
    inlet_c: float = 293.0,
    outlet_c: float = 391.0,
    liquid: str | Liquid = "therminol_vp1",
    collector: TroughCollector | None = None,
) -> pd.Series:
    """Heat from a trough field with no limit on its load, in W per m2 of aperture, for each hour.

    >>> from solardesal import read_weather
    >>> 700 < float(trough_heat(read_weather()).sum()) / 1000 < 780   # kWh/m2 in Miami's year
    True
    """
    return hourly_heat(TroughYear(weather, collector), weather, inlet_c, outlet_c, liquid)
