"""The quantities read: the headings they go by, and the values they can take."""

import functools
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from solardesal.weather.cells import tidy

IRRADIANCES = ("ghi", "dni", "dhi", "bhi")  # the last is the beam on a level plane
BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@dataclass(frozen=True)
class Quantity:
    """`headings` are as `plain` gives them, the surest first. `low` and `high` are in `unit`."""

    column_input: str
    unit_input: str
    unit: str
    low: float
    high: float
    headings: tuple[str, ...]


def _irradiance(key: str, high: float, headings: str) -> Quantity:
    # Radiometers read slightly below zero at night.
    return Quantity(f"{key}_column", "irradiance_unit", "W/m2", -20, high, (key, *headings.split()))


_GHI = """gh globalhorizontalirradiance globalhorizontalradiation globalhorizontal global globalhorizontalirradiation
    allskysfcswdwn shortwaveradiation ggh hgh globhor globalradiation globalirradiance radiacionglobalhorizontal
    radiationsurface irradiancesurface swgdn ssrd"""
_DNI = """dn gbn directnormalirradiance directnormalradiation directnormal beam directnormalirradiation allskysfcswdni
    hbn bni beamnormal beamnormalirradiance radiaciondirectanormal"""
_DHI = """df gdh diffusehorizontalirradiance diffusehorizontalradiation diffuse diffusehorizontalirradiation
    diffusehorizontal allskysfcswdiff diffuseradiation diffuseirradiance hdh diffhor difh dif"""
_BHI = """gbh hbh dirh beamhor beamhorizontal beamhorizontalirradiance directhorizontal directhorizontalirradiance
    directhorizontalradiation directradiation dirhi fdir"""
_AIR = """airc tdry tempair airtemp airtemperature drybulb drybulbtemperature t2m temperature2m ambienttemperature tamb
    temperature temp ta tair temperatura"""
_WIND = """windmpers wspd windspeed ws10m windspeed10m windvelocity ws wind windvel ff vel ws2m velocidaddeviento
    velocidaddelviento viento vwind"""
QUANTITIES = {
    "ghi": _irradiance("ghi", 1800, _GHI),
    "dni": _irradiance("dni", 1420, _DNI),
    "dhi": _irradiance("dhi", 1200, _DHI),
    "bhi": _irradiance("bhi", 1420, _BHI),
    "air_c": Quantity("air_column", "temperature_unit", "C", -80, 60, tuple(_AIR.split())),
    # Interpolated winds can dip just below zero.
    "wind_m_per_s": Quantity("wind_column", "wind_unit", "m/s", -0.5, 75, tuple(_WIND.split())),
}


def unaccented(text: str) -> str:
    """As `tidy`, without accents."""
    text = tidy(re.sub("(?i)\xc2(?=[\xa0-\xbf])", "", text[:200]))  # UTF-8 that was once read as a Western code page
    return "".join(letter for letter in unicodedata.normalize("NFD", text) if not unicodedata.combining(letter))


@functools.lru_cache(maxsize=2000)
def plain(text: str) -> str:
    """Letters and digits only, in lower case."""
    return re.sub(r"[\W_]", "", unaccented(text))


def bare(heading: str) -> str:
    """As `plain`, without what is in brackets."""
    return plain(BRACKETS.sub("", heading[:200]))


def gives_ghi(keys: Mapping[str, object]) -> bool:
    """Whether these quantities hold GHI, or add up to it."""
    return "ghi" in keys or ("dhi" in keys and ("dni" in keys or "bhi" in keys))


def daylight(columns: Mapping[str, np.ndarray], sun_height: float = 0.6) -> np.ndarray:
    """GHI; or, from DNI and DHI before the sun's height is known, what GHI would be with the sun at this height."""
    if "ghi" in columns:
        return np.asarray(columns["ghi"])
    return np.asarray(columns["dhi"] + (columns["bhi"] if "bhi" in columns else sun_height * columns["dni"]))
