"""Whether the irradiance fits the sun at the site."""

import numpy as np
import pandas as pd

from solardesal.errors import InputError
from solardesal.weather.checks import MAX_IMPOSSIBLE_H
from solardesal.weather.gaps import when
from solardesal.weather.outages import cut_short
from solardesal.weather.quantities import IRRADIANCES, daylight
from solardesal.weather.year import Site

_ABOVE_AIR = 1410.0  # W/m2, at its yearly greatest
MONTH_STARTS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])


class Sky:
    """The sun through a year of hours, to half a degree: enough for checks, and far quicker than importing pvlib.

    Declination and the equation of time are the leading terms of Spencer's series (1971).
    """

    def __init__(self, hourly: pd.DataFrame, longitude: float, utc_offset_h: float) -> None:
        hours = hourly.index[0].minute / 60 + hourly.index[0].second / 3600 + np.arange(len(hourly))
        angle = 2 * np.pi * np.arange(365) / 365
        cos, sin, cos2, sin2 = np.cos(angle), np.sin(angle), np.cos(2 * angle), np.sin(2 * angle)
        declination = 0.006918 - 0.399912 * cos + 0.070257 * sin - 0.006758 * cos2 + 0.000907 * sin2
        equation_of_time = 0.001868 * cos - 0.032077 * sin - 0.014615 * cos2 - 0.040849 * sin2
        hour_angle = np.radians(15 * (hours - 12 - utc_offset_h) + longitude).reshape(365, 24)
        self.declination, self.turn = declination[:, None], np.exp(1j * (hour_angle + equation_of_time[:, None]))
        self.parts = {key: hourly[key].to_numpy().reshape(365, 24) for key in IRRADIANCES if key in hourly}
        self.ghi = daylight(self.parts)
        # The cap and the root stress dawn and dusk, which morning fog, afternoon storms and hills move least.
        self._light = np.sqrt(np.minimum(self.ghi, self.ghi.max(axis=1, keepdims=True) / 8))
        has_night = self.ghi.min(axis=1) < self.ghi.min() + 20
        is_whole = ~cut_short(self.ghi.ravel()).reshape(365, 24).any(axis=1)  # a lost dawn would pass for a late clock
        self._daily = (self.turn * self._light).sum(axis=1) * has_night * is_whole

    def lag_h(self) -> float:
        """How long after solar noon the daylight is centred."""
        return float(np.angle(self._daily.sum())) * 12 / np.pi

    def monthly_lags_h(self) -> np.ndarray:
        """The same for each month, or NaN where polar day or night leaves no centre."""
        return self._lags_h(np.add.reduceat(self._daily, MONTH_STARTS), days=30)

    def daily_lags_h(self) -> np.ndarray:
        return self._lags_h(self._daily, days=1)

    def _lags_h(self, sums: np.ndarray, days: int) -> np.ndarray:
        lags = np.angle(sums / self._daily.sum()) * 12 / np.pi + self.lag_h()
        return np.where(abs(sums) > days * 20, lags, np.nan)

    def has_days(self) -> bool:
        """Whether the irradiance rises and falls once in 24 hours."""
        return bool(abs(self._daily.sum()) > 0.03 * self._light.sum())

    def height(self, latitude: float) -> np.ndarray:
        """The cosine of the zenith angle, by day and hour."""
        north = np.radians(latitude)
        return np.sin(north) * np.sin(self.declination) + np.cos(north) * np.cos(self.declination) * self.turn.real

    def unclosed(self, latitude: float) -> float:
        """The share of GHI by which it differs from DHI + DNI cos(zenith), or falls short of the beam alone."""
        if not {"ghi", "dni"} <= set(self.parts):
            return 0.0
        diffuse = self.ghi - self.parts["dni"] * self.height(latitude).clip(0)
        misfit = diffuse - self.parts["dhi"] if "dhi" in self.parts else diffuse.clip(None, 0)
        return float(abs(misfit).sum() / self.ghi.sum())

    def excess(self, latitude: float) -> float:
        """The share of GHI that is more than the sun gives above the air."""
        return float((self.ghi - _ABOVE_AIR * self.height(latitude).clip(0)).clip(0).sum() / self.ghi.sum())


def without_night_light(hourly: pd.DataFrame, site: Site) -> tuple[pd.DataFrame, list[str]]:
    """With a few bright hours deep in the night set to zero, and warnings. `check_sky` refuses more."""
    night, warnings = Sky(hourly, site.longitude, site.utc_offset_h).height(site.latitude).ravel() < -0.25, []
    for key in hourly.columns.intersection(IRRADIANCES):
        if 0 < (bright := night & (hourly[key].to_numpy() > 200)).sum() <= MAX_IMPOSSIBLE_H:
            first = int(bright.argmax())
            warnings.append(
                f"The weather file has impossible values of {key} in {bright.sum()} h, set to zero: the first is "
                f"{hourly[key].iloc[first]:.0f} W/m2 at night, in the hour from {when(3600 * first)}."
            )
            hourly = hourly.assign(**{key: hourly[key].mask(bright, 0.0)})
    return hourly, warnings


def check_sky(hourly: pd.DataFrame, site: Site, beam_may_be_level: bool = False) -> list[str]:
    """With the clock right, refuse irradiance that the sun cannot give at this latitude."""
    sky = Sky(hourly, site.longitude, site.utc_offset_h)
    height, unclosed = sky.height(site.latitude), sky.unclosed(site.latitude)
    season = np.sign(sky.declination[:, 0]) * (abs(sky.declination[:, 0]) > 0.25) * np.sign(site.latitude)
    lit = (sky.ghi > sky.ghi.min() + 10).sum(axis=1)
    summer_longer_h = lit[season > 0].mean() - lit[season < 0].mean() if site.latitude else 0.0
    if (abs(site.latitude) > 12 and summer_longer_h < -1) or unclosed > max(0.03, 3 * sky.unclosed(-site.latitude)):
        raise InputError(
            f"its seasons are those of the other hemisphere than latitude {site.latitude:g}. South is negative: set "
            f"weather.latitude={-site.latitude:g}, or check the dates."
        )
    if (excess := sky.excess(site.latitude)) > 0.04:
        raise InputError(
            f"{100 * excess:.0f} % of its GHI is more than the sun gives above the air at latitude {site.latitude:g}. "
            "Check weather.latitude, and that weather.ghi_column is irradiance on a level surface."
        )
    for key, values in sky.parts.items():
        if (dark := np.flatnonzero((values > 200) & (height < -0.25))).size:
            raise InputError(
                f"has {key} of {values.flat[dark[0]]:.0f} W/m2 at night, in the hour from {when(3600 * dark[0])} "
                f"({dark.size} such hours). Correct those rows; if it is a missing-value code, empty the cells."
            )
    if sky.ghi.max() < 0.5 * _ABOVE_AIR * height.max():
        raise InputError(
            f"its GHI never exceeds {sky.ghi.max():.0f} W/m2, too dark for latitude {site.latitude:g}. If it is energy "
            "in each time step, set weather.irradiance_unit; else check weather.ghi_column and weather.latitude."
        )
    problem = (
        f"GHI, DNI and DHI disagree with the sun's height by {100 * unclosed:.0f} % of GHI. Check weather.latitude, "
        "and that weather.dni_column is irradiance normal to the beam."
    )
    if unclosed > 0.2:
        raise InputError(f"its {problem}")
    # Under a low sun, the beam is far stronger on a plane that faces it than on the ground.
    if beam_may_be_level and "dni" in hourly and (sky.parts["dni"] > 1100 * height.clip(0) + 50).sum() < 20:
        raise InputError(
            "its DNI is as weak under a low sun as the beam on a level plane. If that is what the column holds, name "
            "it with weather.bhi_column; else with weather.dni_column."
        )
    warnings = [f"The weather file's {problem}"] if unclosed > 0.06 else []
    if abs(site.latitude) > 55 and (air := hourly["air_c"].mean()) > 15:  # so cold a place hides Fahrenheit
        warnings.append(f"The mean air is {air:.0f} C, warm for the latitude. If in F, set weather.temperature_unit=F.")
    return warnings
