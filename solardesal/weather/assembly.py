"""The steps from a file's table to a checked year, in order."""

import functools

from solardesal.weather.air import PRESSURE
from solardesal.weather.clock import local_year
from solardesal.weather.components import completed, with_ghi
from solardesal.weather.formats import parse
from solardesal.weather.inputs import WeatherInputs
from solardesal.weather.sun import check_sky, without_night_light
from solardesal.weather.table import Table
from solardesal.weather.year import Weather


@functools.lru_cache(maxsize=2)  # by content: a script often builds many models on one file
def file_year(raw: bytes, inputs: WeatherInputs) -> Weather:
    return table_year(parse(raw, inputs), inputs)


def table_year(table: Table, inputs: WeatherInputs) -> Weather:
    hourly, site, warnings = local_year(table, inputs)
    hourly, added = with_ghi(hourly, site)
    if site:
        hourly, mended = without_night_light(hourly, site)
        added += mended + check_sky(hourly, site, table.header.beam_may_be_level)
    pressure = hourly[PRESSURE].to_numpy() if PRESSURE in hourly else None
    height = (inputs.wind_height_m or table.header.wind_height_m) if "wind_m_per_s" in hourly else None
    hourly, estimated = completed(hourly, site)
    notes = (*table.warnings, *warnings, *added, *estimated)
    return Weather(hourly, site, None, notes, wind_height_m=height, pressure_pa=pressure)
