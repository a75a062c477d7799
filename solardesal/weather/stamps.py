"""From dates and times, however they are spelled, to seconds."""

import re
from array import array
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import islice

import numpy as np

from solardesal.errors import InputError
from solardesal.weather.cells import RowNumbers, tidy, whole_column
from solardesal.weather.columns import Columns
from solardesal.weather.inputs import Convention
from solardesal.weather.quantities import plain
from solardesal.weather.table import Stamps

DAY = 86400
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_FILLER = {"mon", "tue", "wed", "thu", "fri", "sat", "sun", "st", "nd", "rd", "th", "of", "at"}
_STATED_CONVENTIONS: dict[Convention, re.Pattern[str]] = {
    "start": re.compile(r"(?:period|interval|hour)(?:start|beginning)|start(?:time|date)"),
    "end": re.compile(r"(?:period|interval|hour)end|end(?:time|date)"),
}
_PERIOD = re.compile(r"(.{6,40}?:\d\d[^/(]{0,20}?) ?(?:\(\w+\))?(?:/| - | to )\d{1,4}[-/.:]\d")
_HOURS = re.compile(r"(\d\d?(?::\d\d)?) ?- ?(\d\d?(?::\d\d)?)")
_EPOCH = date(1970, 1, 1).toordinal()
_MAX_DATES = 150_000  # more than the largest file of hours can hold
_EXCEL_EPOCH = 25569  # Excel's number for 1 January 1970
_COMPACT = re.compile(r"((?:19|20)\d\d[01]\d[0-3]\d)(?:[t:_ ]?([0-2]\d)([0-5]\d)?([0-5]\d)?(z|[+-]\d\d:?\d\d)?)?")
_CLOCK_START = re.compile(r"(?<![\d:])\d\d?(?::\d\d| ?[ap]\.?m)|(?<= )\d\d?[.h]\d\d$")
_CLOCK = re.compile(
    r"(\d\d?)(?:[:.h](\d\d))?(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.? ?m\.?)? ?(z|utc|gmt)? ?(?:([+-])(\d\d?):?(\d\d)?)?"
)


class _Texts:
    """A column in which few texts are repeated many times, so that each is read once."""

    def __init__(self, texts: Iterable[str] = ()) -> None:
        self.distinct: dict[str, int] = {}
        self._places = array("i")
        for text in texts:
            self.add(text)

    def add(self, text: str) -> None:
        self._places.append(self.distinct.setdefault(text, len(self.distinct)))

    def first_place(self, text: str) -> int:
        return self._places.index(self.distinct[text])

    def spread(self, readings: Sequence[float]) -> np.ndarray:
        """From a reading for each distinct text to one for each row."""
        return np.array(readings)[np.array(self._places)]


def _cell_at(table: Columns, key: str, place: int) -> str:
    return f"row {table.rows[place]} has {next(islice(table.cells(key), place, None))[:40]!r}"


def read_stamps(table: Columns) -> tuple[Stamps, list[str]]:
    """The stamps of a table, with the convention if the columns show it, and warnings."""
    if stamps := written_stamps(table):
        return stamps, []
    if (count := len(table.rows)) not in (8760, 8784):
        raise InputError(
            f"has {count} rows and no dates. Give 8760 hourly rows, or columns of Month, Day and Hour, or name the "
            "column of dates and times with weather.time_column."
        )
    start = (date(2021 if count == 8760 else 2020, 1, 1).toordinal() - _EPOCH) * DAY
    warning = "The weather file has no dates; its rows are taken as the hours from 1 January."
    return Stamps(start + 3600 * np.arange(count), "start"), [warning]


def written_stamps(table: Columns) -> Stamps | None:
    """None if the table has no dates."""
    if "day" in table or "day_of_year" in table:
        return _from_parts(table)
    return _from_text(table) if "date" in table else None


def days_since_1970(year: np.ndarray, month: np.ndarray, day: np.ndarray, rows: RowNumbers) -> np.ndarray:
    year = np.where(year < 100, year + np.where(year < 50, 2000, 1900), year)
    months = ((year.clip(0, 9999) - 1970) * 12 + month.clip(1, 12) - 1).astype(np.int64).astype("datetime64[M]")
    first, following = (start.astype("datetime64[D]").astype(np.int64) for start in (months, months + 1))
    valid = np.isin(month, range(1, 13)) & np.isin(day, range(1, 32)) & (day <= following - first)
    if not (known := (year % 1 == 0) & (year > 1000) & (year < 3000)).all():
        raise InputError(f"row {rows[int(known.argmin())]} has no such year. Write it as 2021.")
    if not valid.all():
        raise InputError(f"row {rows[int(valid.argmin())]} has no such date. Is the month before the day?")
    return first + day.astype(np.int64) - 1


def _from_parts(table: Columns) -> Stamps:
    year = None
    if "year" in table:  # a spreadsheet may have given it a thousands mark
        spelled = {cell: re.sub(r"^([12])[.,](\d{3})", r"\1\2", cell.strip()) for cell in set(table.text("year"))}
        year = whole_column([spelled[cell] for cell in table.text("year")], table.rows, "year")
    if "month" in table and "day" in table:
        month, day = (whole_column(table.text(part), table.rows, part) for part in ("month", "day"))
        usual = np.full(day.shape, 2020 if ((month == 2) & (day == 29)).any() else 2021)
        days = days_since_1970(usual if year is None else year, month, day, table.rows)
    else:
        day = whole_column(table.text("day_of_year"), table.rows, "the day of the year")
        if not (valid := np.isin(day, range(1, 367))).all():
            raise InputError(f"row {table.rows[int(valid.argmin())]} has no such day of the year. Give 1 to 366.")
        if day.max() <= 31 < day.size / 24 and (np.diff(day) < 0).any():
            raise InputError("has no Month column. Give Month, Day and Hour, or DOY and Hour, or a date and time.")
        usual, first = np.full(day.shape, 2020 if day.max() == 366 else 2021), np.ones(day.shape)
        days = days_since_1970(usual if year is None else year, first, first, table.rows) + day.astype(np.int64) - 1
    clock, convention = _time_of_day(table)
    return Stamps(days * DAY + _within_the_day(days, clock), convention)


def _within_the_day(days: np.ndarray, clock: np.ndarray) -> np.ndarray:
    """A stamp such as 24:50 is in a day's first hour if 01:00 of that date follows, or else hours count from 1."""
    late = clock >= DAY
    ends = late[:-1] & ~late[1:]
    if (ends & (np.diff(days) == 0) & (clock[1:] < 2 * 3600)).sum() > 0.9 * ends.sum():
        return clock - DAY * late
    return clock - 3600 if clock.max() > DAY and clock.min() >= 3600 else clock


def _time_of_day(table: Columns) -> tuple[np.ndarray, Convention | None]:
    """Seconds from midnight by the columns that hold no date. Hours from 1 to 24 are stamped at their end."""
    if (key := "hour" if "hour" in table else "time") not in table:
        return np.zeros(len(table.rows), np.int64), None
    cells = table.text(key)
    ranges = {cell: match for cell in set(cells) if (match := _HOURS.fullmatch(tidy(cell)))}
    if len({match[2] for match in ranges.values()}) > 2:  # 13:00-14:00 is an hour, and not a time with its offset
        cells = [ranges[cell][1] if cell in ranges else cell for cell in cells]
    if re.search(r":|[ap]\.?m", tidy(cells[len(cells) // 2])):
        hour = _clocks(_Texts(map(tidy, cells)), table, key)[0] / 3600
    else:
        hour = whole_column(cells, table.rows, key)
        if hour.max() <= 1:  # a spreadsheet's fraction of a day
            hour = np.round(hour * DAY) / 3600
        elif 8759 <= hour.max() <= 8784:  # the hour of the year
            hour = hour % 24 if hour.min() < 1 else (hour - 1) % 24 + 1
        elif hour.max() >= 2300 and (hour % 100 < 60).all():  # HHMM
            hour = hour // 100 + hour % 100 / 60
    minute, second = (
        whole_column(table.text(part), table.rows, part) if part in table else np.zeros(1)
        for part in ("minute", "second")
    )
    if (hour.min(), hour.max()) == (1, 25) and (hour == 25).mean() < 0.001:  # the day on which summer time ends
        return np.round((hour - 1) * 3600).astype(np.int64), "start"
    valid = (hour >= 0) & (hour < 25) & (minute >= 0) & (minute <= 60) & (second >= 0) & (second <= 60)
    if not valid.all():
        raise InputError(f"row {table.rows[int(valid.argmin())]} has no such time of day. Give hours from 0 to 24.")
    convention: Convention | None = None
    if (hour.min(), hour.max()) == (1, 24):
        if np.ptp(minute) == 0:
            minute, convention = np.zeros(1), "end"
        else:
            hour, convention = hour - 1, "end" if minute.max() == 60 else None
    return np.round(hour * 3600 + minute * 60 + second).astype(np.int64), convention


def _from_text(table: Columns) -> Stamps | None:
    """None if the column only counts the rows."""
    heading, zones = table.headings["date"], None
    sample = list(map(tidy, islice(table.cells("date"), 200)))
    compact, periods = all(map(_COMPACT.fullmatch, sample)), bool(_PERIOD.match(sample[0]))
    if not compact and all(re.fullmatch(r"\d+([.,]\d*)?(e\+?\d+)?", text) for text in sample):
        serial = whole_column(table.text("date"), table.rows, "the date")
        if serial.min() < 2:
            return None
        if serial.max() < 100_000:
            seconds = np.round((serial - _EXCEL_EPOCH) * 1440).astype(np.int64) * 60
        elif serial.min() > 1e8 and serial.max() < 1e13:  # Unix time, in seconds or milliseconds
            seconds, zones = np.round(serial / (1000 if serial.max() > 1e10 else 1)).astype(np.int64), np.zeros(1)
        else:
            raise InputError(f"{_cell_at(table, 'date', 0)} for the date. Write it as 2021-01-31 13:00.")
        days, clock = np.divmod(seconds, DAY)
    else:
        dates, times = _Texts(), _Texts()
        split = _split_compact if compact else _split_period if periods else _split
        for day, time in map(split, map(tidy, table.cells("date"))):
            dates.add(day)
            times.add(time)
        days, (clock, zones) = _days(dates, table), _clocks(times, table, "date")
    said = (name for name, pattern in _STATED_CONVENTIONS.items() if pattern.search(plain(heading)))
    convention = "start" if periods else next(said, None)
    if not clock.any() and ("time" in table or "hour" in table):
        clock, convention = _time_of_day(table)
        heading += table.headings.get("time", table.headings.get("hour", ""))
    # A spreadsheet shows 24:00 as 00:00, leaving the date as it was.
    if (np.diff(clock) > 0).sum() > 0.9 * clock.size:
        clock[1:][(clock[1:] == 0) & (clock[:-1] >= 23 * 3600) & (np.diff(days) == 0)] = DAY
    seconds = days * DAY + _within_the_day(days, clock)
    if zones is None and (stated := re.search(r"(?:utc|gmt)(?!/) ?(?:([+-]\d\d?)(?::?(\d\d))?)?", tidy(heading))):
        hours, minutes = stated[1] or "0", int(stated[2] or 0)
        zones = np.array([int(hours) * 3600 + (-60 if "-" in hours else 60) * minutes])
    if zones is None:
        return Stamps(seconds, convention)
    # Daylight saving only ever adds to the standard offset.
    return Stamps(seconds - (zones - zones.min()).astype(np.int64), convention, float(zones.min()) / 3600)


def _split(text: str) -> tuple[str, str]:
    if clock := _CLOCK_START.search(text):
        return text[: clock.start()].removesuffix("t"), text[clock.start() :]
    return text, "0"  # spreadsheets leave midnight out


def _split_period(text: str) -> tuple[str, str]:
    """The start of "start/end" or "start - end"."""
    return _split(match[1] if (match := _PERIOD.match(text)) else text)


def _split_compact(text: str) -> tuple[str, str]:
    if not (match := _COMPACT.fullmatch(text)):
        return text, "0"
    day, hour, minute, second, zone = match.groups("")
    return f"{day[:4]}-{day[4:6]}-{day[6:]}", f"{hour or 0}:{minute or '00'}:{second or '00'}{zone}"


def _clocks(texts: _Texts, table: Columns, key: str) -> tuple[np.ndarray, np.ndarray | None]:
    """Seconds from midnight, and from UTC if the times say."""
    read = []
    for text in texts.distinct:
        match = _CLOCK.fullmatch(text)
        if not match or int(match[1]) > (12 if match[4] else 24) or int(match[2] or 0) > 59 or int(match[7] or 0) > 14:
            raise InputError(f"{_cell_at(table, key, texts.first_place(text))} for the time. Write it as 13:00.")
        hour, minute, second, half, utc, sign, zone_hours, zone_minutes = match.groups("")
        hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
        zone = (int(zone_hours or 0) * 3600 + int(zone_minutes or 0) * 60) * (-1 if sign == "-" else 1)
        seconds = hours * 3600 + int(minute or 0) * 60 + round(float(second.replace(",", ".") or 0))
        read.append((seconds, zone if utc or sign else np.nan))
    clock, zones = map(texts.spread, zip(*read, strict=True))
    if (unzoned := np.isnan(zones)).any() and not unzoned.all():
        odd = int((unzoned != (unzoned.mean() > 0.5)).argmax())
        raise InputError(f"{_cell_at(table, key, odd)}. Give every time an offset from UTC, or none.")
    return clock.astype(np.int64), None if unzoned.all() else zones


def _days(texts: _Texts, table: Columns) -> np.ndarray:
    """Days since 1970. Only one order of day, month and year spreads the dates over a whole year."""
    distinct = list(islice(texts.distinct, _MAX_DATES))
    words = [[word for word in re.findall(r"\d+|[a-z]+", text[:60]) if word[:3] not in _FILLER] for text in distinct]
    leap = any(len(parts) == 2 and "29" in parts and {"2", "02", "feb"} & set(parts) for parts in words)
    readings = [[_date(parts, order, 2020 if leap else 2021) for parts in words] for order in ("mdy", "dmy", "ymd")]
    dates = max(readings, key=lambda reading: len({(day.month, day.day) for day in reading if day}))
    if None in dates or len(distinct) == _MAX_DATES:
        place = texts.first_place(distinct[dates.index(None) if None in dates else -1])
        raise InputError(f"{_cell_at(table, 'date', place)} for the date. Write every date alike, best as 2021-01-31.")
    _refuse_half_swapped([day for day in dates if day])
    return texts.spread([day.toordinal() - _EPOCH for day in dates if day])


def _date(parts: list[str], order: str, usual_year: int) -> date | None:
    if parts and len(parts[0]) == 4 and parts[0].isdigit():
        order = "ymd"
    elif parts and parts[0].isalpha():
        order = "mdy"
    elif len(parts) > 1 and parts[1].isalpha() and order == "mdy":
        order = "dmy"
    try:
        named = dict(zip(order.replace("y", "") if len(parts) == 2 else order, parts, strict=True))
        year, month = int(named.get("y", usual_year)), named["m"]
        year += 0 if year >= 100 else 2000 if year < 50 else 1900
        return date(year, int(month) if month.isdigit() else MONTHS.index(month[:3]) + 1, int(named["d"]))
    except (ValueError, OverflowError):
        return None


def _refuse_half_swapped(dates: list[date]) -> None:
    """A spreadsheet set to another country swaps day and month where it can, and leaves the other dates alone."""

    def in_sequence(days: list[date]) -> float:
        return float(np.mean(np.diff([day.replace(year=2020).toordinal() for day in days]) == 1))

    swapped = [day.replace(month=day.day, day=day.month) if day.day <= 12 else day for day in dates]
    if len(dates) > 300 and in_sequence(swapped) > 0.95 > in_sequence(dates):
        raise InputError(
            "has day and month swapped in the dates up to the 12th, as a spreadsheet set to another country leaves "
            "them. Use the original file, or import its dates as text."
        )
