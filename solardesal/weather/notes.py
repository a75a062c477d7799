"""What the notes above a table say of its columns and its clock."""

import math
import re
from collections.abc import Mapping

import numpy as np

from solardesal.errors import InputError
from solardesal.weather.cells import is_empty, numbers, tidy
from solardesal.weather.headers import labelled
from solardesal.weather.headings import IN_PLANE, is_unit
from solardesal.weather.inputs import Convention
from solardesal.weather.quantities import BRACKETS, IRRADIANCES, QUANTITIES, bare, plain
from solardesal.weather.table import Header, Row, Stamps

_MISSING_CODE = re.compile(
    r"(?:no[ _-]?data|missing|fill[ _]?value|null value|sin datos?|faltantes?)"
    r"\D{0,100}?(-\d+(?:\.\d+)?|9{2,}(?:\.9+)?)\b"
    r"|(-\d+(?:\.\d+)?|\b9{2,}(?:\.9+)?) ?(?:=|means|is|for|marks|indicates|denotes) ?(?:a )?(?:no[ _-]?data|missing)"
)
_CONVENTIONS: dict[str, Convention] = {
    "end of period": "end",  # SolarAnywhere
    "middle of period": "middle",
    "nasa/power": "start",
    "renewables.ninja": "start",
    "explorador de energia solar": "middle",
}
_ERA5_LIGHT = "ssrd", "fdir"


def _lines(above: list[Row]) -> list[str]:
    return [tidy(" ".join(cells[:200]))[:1000] for _, cells in above]


def _entry(above: list[Row], name: str) -> tuple[str, int] | None:
    return next(((cell, row) for label, cell, row in labelled(above) if bare(label) == name), None)


def slope_of_plane(above: list[Row]) -> float | None:
    """PVGIS's slope in degrees, or NaN for a plane that tracks the sun."""
    if not (entry := _entry(above, "slope")):
        return None
    tracks = any(re.search(r"tracking|(?:two|inclined|vertical)[ _-]axis", line) for line in _lines(above))
    degrees = re.match(r"\d+(\.\d+)?", tidy(entry[0]))
    return float(degrees[0]) if degrees and not tracks else math.nan


def irradiance_delay_s(above: list[Row]) -> int | None:
    """PVGIS's time from a stamp to the instant the satellite saw the site."""
    cell, row = _entry(above, "irradiancetimeoffset") or ("", 0)
    if is_empty(cell):
        return None
    if not abs(hours := numbers([cell], [row], "the irradiance time offset")[0]) <= 1:
        raise InputError(f"row {row} has an irradiance time offset of {hours:g} h. Restore the original file.")
    return round(hours * 3600)


def legend(above: list[Row], heading: str) -> list[tuple[list[str], str]]:
    """The cells and the text of each line that begins with a heading, or with its number in a list."""
    begins = re.compile(rf"\W*(?:\d+\. )?{re.escape(tidy(heading))}(?!\w)")
    return [(cells, line) for (_, cells), line in zip(above, _lines(above), strict=True) if begins.match(line)]


def legend_units(above: list[Row], chosen: Mapping[str, str]) -> dict[str, str]:
    """The unit on a line that begins with a chosen heading: in the next cell, or in brackets."""
    units = {}
    for key in chosen.keys() & QUANTITIES:
        for cells, line in legend(above, chosen[key]):
            texts = [*map(tidy, cells[1:2]), *reversed(BRACKETS.findall(line))]
            unknown = (text for text in texts if re.fullmatch(r"\S{1,10}/\S{1,12}|beaufort|bft", text))
            if unit := next((text for text in texts if is_unit(text, key)), None) or next(unknown, None):
                units[key] = unit
    return units


def model_units(chosen: Mapping[str, str], values: Mapping[str, np.ndarray]) -> dict[str, str]:
    """The joules of ERA5, and its kelvin and oemof's, which their files do not state.

    People convert these columns and keep the headings, so the numbers must also be too large for our own units.
    """
    names = {key: plain(chosen[key]) for key in values}
    units = {key: "J/m2" for key in values if names[key] in _ERA5_LIGHT and (values[key] > 1e5).mean() > 0.1}
    if {*_ERA5_LIGHT, "dirhi", "vwind", "t2m"} & set(names.values()) and (values["air_c"] > 180).mean() > 0.5:
        units["air_c"] = "K"
    return units


def missing_codes(above: list[Row], headings: list[str], chosen: Mapping[str, str]) -> dict[str, list[float]]:
    """The numbers declared to mean "no reading". A line that names columns speaks for those only."""
    codes: dict[str, list[float]] = {}
    for line in _lines(above):
        if match := _MISSING_CODE.search(line):
            words = set(re.findall(r"\w+", line)) - {"time", "date", "day", "hour", "year", "month"}
            named = {heading for heading in headings if tidy(BRACKETS.sub("", heading)) in words}
            for key in chosen.keys() & QUANTITIES:
                if chosen[key] in named or not named:
                    codes.setdefault(key, []).append(float(match[1] or match[2]))
    return codes


def settle_clock(stamps: Stamps, header: Header, above: list[Row], chosen: Mapping[str, str]) -> None:
    """Give the stamps the convention, and the header the zone, that their publisher uses."""
    text = "\n".join(_lines(above))
    light = next(plain(chosen[key]) for key in IRRADIANCES if key in chosen)
    stamps.convention = next((_CONVENTIONS[mark] for mark in _CONVENTIONS if mark in text), stamps.convention)
    if re.search("utc.?offset.?seconds", text):  # Open-Meteo gives the mean of the step before
        stamps.convention = "middle" if "instant" in light else "end"
    if light in _ERA5_LIGHT and plain(chosen.get("date", "")) == "validtime":  # the energy of the hour before, in UTC
        stamps.convention, header.stamp_zone_h = "end", 0.0
    if light in IN_PLANE and stamps.zone_h is None:  # PVGIS's hourly series
        stamps.convention, stamps.zone_h = "middle", 0.0
    if header.stamp_zone_h is None and (basis := re.search(r"^\W*dates\b.* in (utc|lst)\b", text, re.MULTILINE)):
        # NASA's "local solar time" is taken as the whole-hour zone nearest the longitude.
        solar_zone = None if header.longitude is None else float(round(header.longitude / 15))
        header.stamp_zone_h = 0.0 if basis[1] == "utc" else solar_zone
    if (delay := irradiance_delay_s(above)) is not None:
        stamps.convention, stamps.delay_s = "middle", delay
