"""Reading a year of weather."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from importlib.util import find_spec
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import pandas as pd

from solardesal.errors import InputError
from solardesal.settings import Section
from solardesal.weather.assembly import file_year, table_year
from solardesal.weather.fetch import site_year
from solardesal.weather.formats import parse_rows
from solardesal.weather.inputs import WeatherInputs
from solardesal.weather.pvgis import TIME_LIMIT_S
from solardesal.weather.quantities import QUANTITIES
from solardesal.weather.several_years import join_years
from solardesal.weather.sheets import frame_rows
from solardesal.weather.text import read_bytes
from solardesal.weather.year import FRAME, Weather

_MAX_CACHED_BYTES = 20_000_000


class _Inputs(Section):  # so that a fault is named by its dotted key
    weather: WeatherInputs = WeatherInputs()


def read_weather(
    source: str | PathLike[str] | pd.DataFrame | None = None,
    *,
    latitude: float | None = None,
    longitude: float | None = None,
    utc_offset_h: float | None = None,
    elevation_m: float | None = None,
    columns: Mapping[str, str] | None = None,
    record: str | None = None,
    **options: Any,
) -> Weather:
    """Read a year from a publisher's file, such as EPW, TMY3 or SAM CSV, from a CSV or xlsx table, or from a frame.

    Args:
        source: a path or a frame. The default is the TMY2 year for Miami that pvlib installs.
        latitude, longitude, elevation_m: the site, in place of the file's. North and east are positive.
        utc_offset_h: the hours that the stamps are ahead of UTC. If they carry their own offset, the zone to return.
        columns: the heading of any of `ghi`, `dni`, `dhi`, `air_c` and `wind_m_per_s`; short for `ghi_column` etc.
        record: the `record` of a year fetched before. It is used if it is for the same `site`.
        options: any other field of `WeatherInputs`, such as `stamp`, `year` or `temperature_unit`. With `site` in
            place of a source, the year comes from `fetch_weather`. With `more_files`, their years follow the first.

    >>> round(read_weather().summary()["dni_kwh_per_m2"], 1)
    1504.9
    """
    site = {"latitude": latitude, "longitude": longitude, "utc_offset_h": utc_offset_h, "elevation_m": elevation_m}
    inputs = _validated(site | options, columns or {})
    if inputs.more_files:
        given = inputs.model_dump(exclude_none=True)
        each = {name: entry for name, entry in given.items() if name != "more_files"}
        first = read_weather(source, record=record, **each)
        each.pop("site", None)
        return join_years([first, *(read_weather(file, **each) for file in inputs.more_files)], first.source, given)
    if inputs.site:
        if source is not None:
            raise InputError("weather.site and a weather file both give the weather. Keep one.")
        return site_year(inputs.site, inputs, record=record)
    if isinstance(source, pd.DataFrame):
        name = FRAME
    elif source is None or isinstance(source, str | PathLike):
        name = fspath(_miami() if source is None else source)
        if name == FRAME:
            raise InputError("The weather came from a pandas frame. Pass the frame again, or set weather.file.")
    else:
        raise InputError(f"The weather is a {type(source).__name__}. Give a path or a pandas frame.")
    if source is None and (latitude is not None or longitude is not None):
        raise InputError(
            "weather.latitude or weather.longitude is set, but the weather is Miami's. Set weather.file, or fetch a "
            "year with weather.site in their place."
        )
    try:
        if isinstance(source, pd.DataFrame):
            year = table_year(parse_rows(frame_rows(source), inputs), inputs)
        else:
            raw = read_bytes(Path(name))
            year = (file_year if len(raw) <= _MAX_CACHED_BYTES else file_year.__wrapped__)(raw, inputs)
    except InputError as error:
        raise InputError(f"{name if name.isprintable() else repr(name)}: {error}") from None
    given = inputs.model_dump(exclude_none=True)
    return replace(deepcopy(year), source=None if source is None else name, options=given)


def fetch_weather(
    latitude: float, longitude: float, *, url: str | None = None, time_limit_s: float = TIME_LIMIT_S, **options: Any
) -> Weather:
    """A typical year for a site from PVGIS, fetched once and then read from a cache.

    For a point at sea, it is the year of the nearest land, and a warning says how far that is.

    Args:
        latitude, longitude: in degrees; south and west are negative.
        url: the address of the PVGIS service, if not `SOLARDESAL_PVGIS_URL` or that of its version 5.3.
        time_limit_s: for all the requests together.
        options: `elevation_m`, `dark_days`, or `utc_offset_h` for the site's standard time.
    """
    if not (isinstance(time_limit_s, int | float) and 0 < time_limit_s <= 86400):
        raise InputError(f"time_limit_s is {time_limit_s!r}. Give a number of seconds, above 0 and up to a day.")
    inputs = _validated(options | {"site": (latitude, longitude)}, {})
    return site_year(str(inputs.site), inputs, url=url, time_limit_s=time_limit_s)


def _validated(options: dict[str, Any], columns: Mapping[str, str]) -> WeatherInputs:
    for key, heading in columns.items():
        if key not in QUANTITIES:
            raise InputError(f"columns has the unknown key {key!r}. Use {', '.join(QUANTITIES)}.")
        if options.get(name := QUANTITIES[key].column_input) not in (None, heading):
            raise InputError(f"columns and weather.{name} give different headings for {key}. Keep one.")
        options[name] = heading
    if "file" in options:
        raise InputError("read_weather has no option 'file'. Give the path as its first argument.")
    inputs = _Inputs.parse({f"weather.{name}": entry for name, entry in options.items()}).weather
    if inputs.time_zone and inputs.utc_offset_h is not None:
        raise InputError("weather.time_zone and weather.utc_offset_h both give the stamps' zone. Keep one.")
    return inputs


def _miami() -> Path:
    pvlib = find_spec("pvlib")  # found without the second it takes to import
    if pvlib is None or pvlib.origin is None:
        raise InputError("The default weather comes with pvlib, which is missing. Install it, or give a file.")
    return Path(pvlib.origin).with_name("data") / "12839.tm2"
