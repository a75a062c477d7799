"""The year for `weather.site`: from a saved result, else from the cache, else from PVGIS."""

from copy import deepcopy
from dataclasses import replace

from solardesal.errors import InputError
from solardesal.weather import site_cache
from solardesal.weather.assembly import file_year
from solardesal.weather.inputs import WeatherInputs
from solardesal.weather.land import distance_km
from solardesal.weather.pvgis import TIME_LIMIT_S, download
from solardesal.weather.year import HOURS, Weather


def site_year(
    site: str,
    inputs: WeatherInputs,
    record: str | None = None,
    url: str | None = None,
    time_limit_s: float = TIME_LIMIT_S,
) -> Weather:
    given = inputs.model_dump(exclude_none=True)
    if idle := given.keys() - {"site", "elevation_m", "utc_offset_h", "dark_days"}:
        raise InputError(f"weather.{min(idle)} has no effect on a year fetched for weather.site. Leave it out.")
    latitude, longitude = map(float, site.split(","))
    notes: list[str] = []
    try:
        raw = site_cache.from_record(site, record) or site_cache.cached(site)
        if raw is None or not _is_whole(raw):
            if not _is_whole(raw := download((latitude, longitude), url, time_limit_s).encode()):
                raise InputError("PVGIS's answer is not a whole year. Try again later, or give a weather file.")
            notes = site_cache.store(site, raw)
        year = file_year(raw, inputs)
    except InputError as error:
        raise InputError(f"weather.site {site}: {error}") from None
    found = year.location
    if (away_km := distance_km((latitude, longitude), found.latitude, found.longitude)) > 0.2:
        notes.insert(
            0,
            f"PVGIS has no weather for {site}, which it takes to be at sea. The year is that of the nearest land, "
            f"{away_km:.1f} km away at {found.latitude:g},{found.longitude:g} and {found.elevation_m:g} m high.",
        )
    named, warnings = replace(found, name="PVGIS typical year"), (*notes, *year.warnings)
    return replace(deepcopy(year), site=named, warnings=warnings, options=given, record=site_cache.as_record(site, raw))


def _is_whole(download: bytes) -> bool:
    return download.startswith(b"Latitude") and download.endswith(b"\n") and download.count(b"\n") > HOURS
