"""Which columns of a table give the date and the time."""

import re

from solardesal.errors import InputError
from solardesal.weather.cells import tidy
from solardesal.weather.quantities import bare
from solardesal.weather.sheets import INDEX_HEADING

_HEADINGS = {
    "year": ("year", "yr", "yyyy", "ano", "anio"),
    "month": ("month", "mo", "mm", "mes", "m"),
    "day": ("day", "dm", "dy", "dd", "dia"),  # Meteonorm's dy is the day of the year, and NASA's that of the month
    "day_of_year": ("dayofyear", "doy", "julianday"),
    "hour": ("hour", "hr", "hh", "hora", "h", "hy", "hourofyear", "hourending", "he", "ora", "heure", "stunde"),
    "minute": ("minute", "min", "minuto", "mi"),
    "second": ("second", "sec"),
    "date": ("datetime", "timestamp", "date", "periodstart", "periodend", "dateutc", "fechahora", "fecha"),
    "time": ("time", "timeutc", "localtime", "timeofday"),
}
DATE = re.compile(
    r"\d{1,4}([-/.])\d\d?\1\d{1,4}|\d{8}[:t]\d{4}|\d\d?\.?[- ][^\W\d]{3,9}\.?[- ]\d\d|[a-z, ]{3,20} \d\d?, \d{4}"
)
_LOOSE_DATE = re.compile(
    r"\d\d?/\d|\d\d?\.?[- ][^\W\d]{3,9}\.?(?:$|[- ]\d)|(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)\w* \d"
)
_SERIAL = re.compile(r"[2-9]\d{4}\b|\d{8}")  # a spreadsheet's day, or Unix time
_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d)? ?([ap]m|- ?\d\d?:\d\d)?")


def is_time(cell: str) -> bool:
    """Whether a cell begins as a date or a time of day does."""
    return bool(DATE.match(text := tidy(cell)) or _LOOSE_DATE.match(text) or _CLOCK.match(text))


def time_headings(headings: list[str]) -> dict[str, int]:
    """The place of each part of the time that has a known heading."""
    names = list(map(bare, headings))
    found = {part: [names.index(name) for name in known if name in names] for part, known in _HEADINGS.items()}
    return {part: places[0] for part, places in found.items() if places}


def time_columns(headings: list[str], sample: list[str], chosen: int | None, daily: bool = False) -> dict[str, int]:
    """The place of each part of the time, given a row of data.

    `chosen` is the place of the dates if the user has named it. `daily` allows a month and day with no hour.
    """
    if INDEX_HEADING in headings and chosen is None:
        return {"date": headings.index(INDEX_HEADING)}
    places, cells = time_headings(headings), list(map(tidy, sample[: len(headings)]))
    if chosen is not None:
        places["date"] = chosen
    elif {"month", "day", "hour"} <= set(places) or {"day_of_year", "hour"} <= set(places):
        return _parts(places, "date", "time")
    elif "date" not in places:
        dated = next((place for place, cell in enumerate(cells) if DATE.match(cell)), None)
        if dated is None and daily and not {"day", "day_of_year"} & set(places):
            # Rows without dates are taken to start on 1 January, so whatever may be a date must be read as one.
            serial = (place for place, cell in enumerate(cells) if place == places.get("time") and _SERIAL.match(cell))
            dated = next((place for place, cell in enumerate(cells) if _LOOSE_DATE.match(cell)), next(serial, None))
        if dated is None:
            return _without_dates(places, daily)
        if dated == places.get("time"):
            return {"date": dated}
        places["date"] = dated
    clock = next((place for place, cell in enumerate(cells) if _CLOCK.fullmatch(cell)), None)
    if "time" not in places and "hour" not in places and clock is not None:
        places["time"] = clock
    return {part: place for part, place in places.items() if part in ("date", "time", "hour", "minute")}


def _without_dates(places: dict[str, int], daily: bool) -> dict[str, int]:
    has_day, has_clock = {"month", "day"} <= set(places) or "day_of_year" in places, {"hour", "time"} & set(places)
    if has_day and (has_clock or daily):
        return _parts(places)
    if daily:
        return {}
    if "day" in places and "month" not in places and has_clock:  # as Solargis numbers the days of a typical year
        return _parts(places, "day") | {"day_of_year": places["day"]}
    if {"month", "day", "day_of_year"} & set(places):
        lacking = " or ".join(part.title() for part in ("month", "day", "hour") if part not in places)
        raise InputError(f"has no {lacking} column. Give Month, Day and Hour, or DOY and Hour, or a date and time.")
    return {"date": places["time"]} if "time" in places else {}


def _parts(places: dict[str, int], *unwanted: str) -> dict[str, int]:
    return {part: place for part, place in places.items() if part not in unwanted}
