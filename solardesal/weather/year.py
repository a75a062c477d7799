"""One validated year of hourly weather."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from solardesal.errors import InputError
from solardesal.weather.position import sun_position

HOURS = 8760
FRAME = "<pandas frame>"  # the source of a year that came from no file


@dataclass(frozen=True)
class Site:
    """Where the weather was taken. North and east are positive."""

    latitude: float
    longitude: float
    utc_offset_h: float
    elevation_m: float = 0.0
    name: str = ""

    def __post_init__(self) -> None:
        for label, name, low, high in (
            ("latitude", "latitude", -90, 90),
            ("longitude", "longitude", -180, 180),
            ("time zone", "utc_offset_h", -12, 14),
            ("elevation", "elevation_m", -500, 9000),
        ):
            if not low <= (number := getattr(self, name)) <= high:
                raise InputError(f"the site's {label} is {number:g}. Set weather.{name}, from {low} to {high}.")


@dataclass(frozen=True, eq=False)
class Weather:
    """8760 hours from 1 January, as `read_weather` returns them.

    Attributes:
        data: `ghi`, `dni` and `dhi` (W/m2), `air_c` and `wind_m_per_s`. `dhi` is there if the file has it, and
            `dni` if the file has it or the site is known. The index is the instant that each row stands for, in
            local standard time of a nominal year.
        site: None if the file gives no location.
        source: the file's path; None for the default year or a fetched one, and `FRAME` for a pandas frame.
        warnings: what was doubtful, or changed, in reading.
        options: the options that were set, so that `read_weather(source, **options)` gives this year again.
        record: for a year fetched for `weather.site`, the download as text. `read_weather` takes it in place of the
            network, so a saved result that keeps it can be run again anywhere.
        wind_height_m: the height of the wind speed above the ground, or None if the file does not say.
        pressure_pa: the air's pressure at the ground for each row of `data`, or None if the file has none.
    """

    data: pd.DataFrame
    site: Site | None
    source: str | None = None
    warnings: tuple[str, ...] = ()
    options: Mapping[str, Any] = field(default_factory=dict)
    record: str | None = field(default=None, repr=False)
    wind_height_m: float | None = field(default=None, kw_only=True)
    pressure_pa: np.ndarray | None = field(default=None, kw_only=True, repr=False)

    @property
    def utc_offset_h(self) -> float | None:
        """The hours by which the standard time of `data` is ahead of UTC."""
        offset = self.data.index[0].utcoffset()
        return None if offset is None else offset.total_seconds() / 3600

    @property
    def location(self) -> Site:
        """The site, for calculations that cannot do without it."""
        if self.site is None:
            raise InputError(
                f"{self.source} gives no location, and the sun's position needs one. Set weather.latitude and "
                "weather.longitude, with weather.utc_offset_h and weather.elevation_m if you know them."
            )
        return self.site

    def column(self, name: str) -> pd.Series:
        """A column, for calculations that cannot do without it. DHI follows from GHI and DNI if the file lacks it."""
        if name == "dhi" and name not in self.data:
            return (self.data["ghi"] - self.column("dni") * self.sun_height).clip(lower=0).rename(name)
        if name not in self.data:
            if name == "dni":
                _ = self.location  # with one, it would have been estimated
            raise InputError(f"{self.source} has no {name.upper()} column, which this needs. Use a file that has one.")
        return self.data[name]

    @cached_property
    def sun(self) -> pd.DataFrame:
        """The sun's `apparent_zenith` and `azimuth` in degrees for each row, by NREL's algorithm in pvlib."""
        site = self.location
        return sun_position(self.data.index, site.latitude, site.longitude, site.elevation_m)

    @property
    def sun_height(self) -> pd.Series:
        """The cosine of the sun's zenith angle for each row, or zero at night."""
        return np.cos(np.radians(self.sun["apparent_zenith"])).clip(lower=0)

    def summary(self) -> dict[str, float]:
        """The year's totals, leaving out what the file lacks."""
        place = {"latitude": self.site.latitude, "longitude": self.site.longitude} if self.site else {}
        totals = {f"{key}_kwh_per_m2": float(self.data[key].sum()) / 1000 for key in ("ghi", "dni") if key in self.data}
        return {"hours": len(self.data), **place, **totals, "mean_air_c": float(self.data["air_c"].mean())}
