"""A year is known by what it holds, since its table can be edited and its file can change."""

import base64
import copy
import dataclasses
import hashlib
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from solardesal.errors import InputError
from solardesal.weather.reader import read_weather
from solardesal.weather.several_years import join_years
from solardesal.weather.year import HOURS, Site, Weather

_MAX_BYTES = 50_000_000  # of one unpacked year
_PRESSURE = "pressure_pa"


def _hours_of(year: Weather) -> pd.DataFrame:
    return year.data if year.pressure_pa is None else year.data.assign(**{_PRESSURE: year.pressure_pa})


def checksum(year: Weather) -> str:
    """Of the site and the hours. Single precision leaves out the last digits, in which machines differ."""
    place, hours = year.site and dataclasses.astuple(year.site)[:4], _hours_of(year)
    head = repr((place and tuple(map(float, place)), year.wind_height_m, list(hours), hours.index[0].isoformat()))
    return hashlib.sha256(head.encode() + hours.to_numpy(np.float32).tobytes()).hexdigest()[:16]


def is_same_year(one: Weather, other: Weather) -> bool:
    heads = [(year.site, year.warnings, year.wind_height_m) for year in (one, other)]
    return one is other or (heads[0] == heads[1] and _hours_of(one).equals(_hours_of(other)))


def snapshot(year: Weather) -> Weather:
    """A copy that later edits to the year's table do not reach."""
    twin = copy.copy(year)
    object.__setattr__(twin, "data", year.data.copy())
    object.__setattr__(twin, _PRESSURE, copy.copy(year.pressure_pa))
    return twin


def is_as_read(year: Weather) -> bool:
    """Whether reading its source now gives this very year."""
    try:
        return checksum(read_weather(year.source, record=year.record, **year.options)) == checksum(year)
    except InputError:
        return False


def packed(year: Weather) -> list[dict[str, Any]]:
    """A JSON entry for each of its years. `hours` is the table as little-endian doubles, by zlib and base64."""
    entries, table = [], _hours_of(year)
    for place, one in enumerate(getattr(year, "years", [year])):
        hours = table.iloc[place * HOURS : (place + 1) * HOURS].to_numpy("<f8")
        entries.append(
            {
                "site": one.site and dataclasses.asdict(one.site),
                "first_stamp": one.data.index[0].isoformat(),
                "warnings": list(one.warnings),
                "columns": list(table),
                "wind_height_m": one.wind_height_m,
                "hours": base64.b64encode(zlib.compress(hours.tobytes())).decode(),
            }
        )
    return entries


def unpacked(entries: Any, source: str | None, options: Mapping[str, Any]) -> Weather:
    """The opposite of `packed`. `source` and `options` say how the year was read before it was edited."""
    try:
        years = [_unpacked(entry, source, options) for entry in entries]
        return join_years(years, source, options) if len(years) > 1 else years[0]
    except (ValueError, TypeError, LookupError, zlib.error):
        raise InputError("The weather that is saved in the result is damaged. Give the weather again.") from None


def _unpacked(entry: Mapping[str, Any], source: str | None, options: Mapping[str, Any]) -> Weather:
    hours = np.frombuffer(zlib.decompressobj().decompress(base64.b64decode(entry["hours"]), _MAX_BYTES), "<f8")
    stamps = pd.date_range(entry["first_stamp"], periods=HOURS, freq="h")
    data = pd.DataFrame(hours.reshape(HOURS, -1).copy(), stamps, entry["columns"])
    site = entry["site"] and Site(**entry["site"])
    pressure = data.pop(_PRESSURE).to_numpy() if _PRESSURE in data else None
    notes = tuple(entry["warnings"])
    return Weather(data, site, source, notes, options, wind_height_m=entry["wind_height_m"], pressure_pa=pressure)
