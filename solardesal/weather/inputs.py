"""What a user may say about a weather file. Unset inputs are taken from the file."""

import re
from typing import Any, Literal

from pydantic import field_validator

from solardesal.settings import Section, setting

Convention = Literal["start", "middle", "end"]


class WeatherInputs(Section):
    file: str | None = setting(None, "A weather file; Miami's typical year if not given")
    more_files: tuple[str, ...] | None = setting(None, "Further years of the same site, which follow the first")
    site: str | None = setting(
        None, "LAT,LON of a typical year to fetch from PVGIS, such as -23.65,-70.4; LAT is within 90 and LON within 180"
    )
    latitude: float | None = setting(
        None, "Latitude in degrees north, in place of the file's; south is negative", -90, 90
    )
    longitude: float | None = setting(
        None, "Longitude in degrees east, in place of the file's; west is negative", -180, 180
    )
    utc_offset_h: float | None = setting(None, "Hours that the file's stamps are ahead of UTC", -12, 14)
    elevation_m: float | None = setting(None, "Height above sea level, in place of the file's", -500, 9000)
    time_zone: str | None = setting(None, "For stamps that follow daylight saving, their zone, such as Europe/Rome")
    stamp: Convention | None = setting(None, "Where in its time step a row is stamped: start, middle or end")
    year: int | None = setting(None, "The year to take from a file that has several", 1800, 2200)
    dark_days: Literal["keep", "fill"] | None = setting(
        None, "For days on which the file has no light: keep them, or fill them from the days either side"
    )
    sheet: str | None = setting(None, "The sheet to take from a workbook that has several")
    time_column: str | None = setting(None, "The heading of the date and time")
    ghi_column: str | None = setting(None, "The heading of global horizontal irradiance")
    dni_column: str | None = setting(None, "The heading of direct normal irradiance")
    dhi_column: str | None = setting(None, "The heading of diffuse horizontal irradiance")
    bhi_column: str | None = setting(None, "The heading of beam irradiance on a horizontal plane")
    air_column: str | None = setting(None, "The heading of air temperature")
    wind_column: str | None = setting(None, "The heading of wind speed")
    irradiance_unit: Literal["W/m2", "kW/m2", "Wh/m2", "kWh/m2", "J/m2", "kJ/m2", "MJ/m2", "J/cm2"] | None = setting(
        None,
        "Unit of the file's sunlight: W/m2 or kW/m2; or Wh/m2, kWh/m2, J/m2, kJ/m2, MJ/m2 or J/cm2 in each time step",
    )
    temperature_unit: Literal["C", "K", "F"] | None = setting(None, "Unit of the file's air temperature: C, K or F")
    wind_unit: Literal["m/s", "km/h", "mph", "knots"] | None = setting(
        None, "Unit of the file's wind speed: m/s, km/h, mph or knots"
    )
    wind_height_m: float | None = setting(None, "Height above the ground of the file's wind speed", 0.5, 300)

    @field_validator("more_files", mode="before")
    @classmethod
    def _paths(cls, given: Any) -> Any:
        paths = [path.strip() for path in given.split(",")] if isinstance(given, str) else given
        return tuple(map(str, paths)) or None if isinstance(paths, list | tuple) else paths

    @field_validator("site", mode="before")
    @classmethod
    def _one_spelling(cls, given: Any) -> str | None:
        """From text or a pair of numbers, to about ten metres, so that a site is fetched once however it is written."""
        if given is None:
            return None
        text = ",".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
        latitude, longitude = map(
            float, re.split(r"\s*[,;]\s*|\s+", text.replace("\N{MINUS SIGN}", "-").strip(" ()[]"))
        )
        if not (abs(latitude) <= 90 and abs(longitude) <= 180):
            raise ValueError("off the Earth")
        return f"{round(latitude, 4) + 0.0:.7g},{round(longitude, 4) + 0.0:.7g}"
