"""What a wind turbine needs besides the wind's speed: the height at which that was taken, and the air's pressure."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from solardesal.errors import InputError
from solardesal.weather.cells import numbers, tidy
from solardesal.weather.gaps import MAX_MISSING, interpolate
from solardesal.weather.quantities import plain

PRESSURE = "pressure_pa"
MAST_M = 10.0  # the standard height of a weather station's anemometer
_PRESSURE = re.compile(
    r"(?:sp|ps|ap|pres|(?:air|surface|station|atmospheric|barometric)?pressure)(?:[hk]?pa|mbar|mb|millibars?)?"
)
_LEAST_PA, _MOST_PA = 45_000, 110_000  # from above the highest towns to below the Dead Sea
_SCALE_HEIGHT_M = 8400


def pressure_place(headings: list[str]) -> int | None:
    """The column of pressure at the ground. One that is reduced to sea level has another heading."""
    return next((place for place, heading in enumerate(headings) if _PRESSURE.fullmatch(plain(heading))), None)


def pressure_pa(cells: Sequence[str], elevation_m: float | None) -> tuple[np.ndarray | None, list[str]]:
    """A column in Pa, hPa or kPa, as its size shows, and warnings. No year is refused for its pressure."""
    with suppress(InputError), np.errstate(over="ignore"):
        given = numbers(cells, range(len(cells)), "")
        readings = [np.where((pa >= _LEAST_PA) & (pa <= _MOST_PA), pa, np.nan) for pa in np.outer([1, 100, 1e3], given)]
        values = min(readings, key=lambda pa: np.isnan(pa).sum())
        if (missing := np.isnan(values)).all():
            return None, []
        usual = 101_325 * np.exp(-(elevation_m or 0) / _SCALE_HEIGHT_M)
        if missing.mean() <= MAX_MISSING and (elevation_m is None or abs(np.nanmedian(values) / usual - 1) < 0.08):
            interpolate(values)
            return values, [f"The weather file's air pressure is filled in {missing.sum()} rows."] * int(missing.any())
    return None, [
        "The weather file's air pressure has long gaps or text, or does not fit the elevation. It is left out."
    ]


def wind_height_m(*texts: str) -> float | None:
    """The first height that a heading, or a note on it, gives.

    >>> [wind_height_m(text) for text in ("WS2M", "v10", "Wind at 3.5 m (m/s)", "Wind (0.1 m/s)")]
    [2.0, 10.0, 3.5, None]
    """
    pattern = r"(?<![\d.])(\d{1,3}(?:\.\d)?)[ -]?(?:m|met(?:er|re)s?)\b(?![ /]*(?:s|sec|per)\b)|^[uv](10+)\b"
    found = (re.search(pattern, tidy(text[:300]).replace("_", " ")) for text in texts)
    return next((float(match[1] or match[2]) for match in found if match), None)
