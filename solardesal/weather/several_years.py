"""Several weather years, one after another, as one long year."""

import calendar
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from solardesal.weather.year import Weather

_SAME_SITE_DEG = 0.5


@dataclass(frozen=True, eq=False)
class SeveralYears(Weather):
    """`data` holds 8760 rows for each of `years`, dated in successive common years. `site` is that of the first."""

    years: tuple[Weather, ...] = ()

    @cached_property
    def sun(self) -> pd.DataFrame:
        return pd.concat([year.sun for year in self.years]).set_axis(self.data.index)

    def summary(self) -> dict[str, float]:
        """The means of a year."""
        totals = super().summary()
        return {key: total / len(self.years) if key.endswith("_per_m2") else total for key, total in totals.items()}


def join_years(years: Sequence[Weather], source: str | None, options: Mapping[str, Any]) -> Weather:
    first = years[0]
    start, zone = first.data.index[0].year, first.data.index[0].tz
    common = (year for year in itertools.count(start) if not calendar.isleap(year))
    names = [name for name in first.data if all(name in year.data for year in years)]
    frames = []
    for year, number in zip(years, common, strict=False):
        local = pd.DatetimeIndex(year.data.index).tz_localize(None)
        moved = local + (pd.Timestamp(number, 1, 1) - pd.Timestamp(local[0].year, 1, 1))
        frames.append(year.data[names].set_axis(moved.tz_localize(zone)))
    notes = [f"Year {place}: {note}" for place, year in enumerate(years, 1) for note in year.warnings]
    sites = [year.site for year in years]
    places = [(site.latitude, site.longitude) for site in sites if site]
    if places and np.ptp(places, axis=0).max() > _SAME_SITE_DEG:
        notes.append("The weather years are of different places. Fixed collectors are tilted for the first.")
    site = first.site if all(sites) else None
    joined = SeveralYears(pd.concat(frames), site, source, tuple(notes), options, first.record, tuple(years))
    pressures = [year.pressure_pa for year in years if year.pressure_pa is not None]
    return replace(
        joined,
        wind_height_m=first.wind_height_m if len({year.wind_height_m for year in years}) == 1 else None,
        pressure_pa=np.concatenate(pressures) if len(pressures) == len(years) else None,
    )
