"""From a column of demand or prices to one year, in the site's standard time."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from numbers import Real

import numpy as np
import pandas as pd

from solardesal.errors import InputError
from solardesal.files import AnyPath
from solardesal.weather.calendar import on_grid, split_year, usual_step
from solardesal.weather.gaps import MAX_MISSING, counting, interpolate, longest_run, when
from solardesal.weather.grids import month_named
from solardesal.weather.outages import run_lengths
from solardesal.weather.series_columns import Column, Subject
from solardesal.weather.stamps import DAY
from solardesal.weather.summer_time import without_summer_time
from solardesal.weather.table import Stamps
from solardesal.weather.text import check_row_count
from solardesal.weather.year import HOURS

MAX_GAP_DAYS = 7
MAX_FILLED = 0.1  # of the year. A meter's days are more alike than the weather's, so more can be filled.
_STEPS_S = (DAY, 3600, 1800, 1200, 900, 600, 300, 120, 60)
_NEW_YEAR_S = {365: 1609459200, 366: 1577836800}  # of 2021 and 2020
_WEEKS_S = 364 * DAY  # a year on, to the same day of the week


@dataclass(frozen=True)
class Year:
    """A number for each time step from 1 January, the file's row for each (or -1), and the dates that were used."""

    values: np.ndarray
    row_at: np.ndarray
    step: int
    period: str
    warnings: list[str]

    def hourly_means(self) -> np.ndarray:
        return np.repeat(self.values, 24) if self.step == DAY else self.values.reshape(HOURS, -1).mean(axis=1)


@contextmanager
def reading(path: AnyPath, column: str | None, utc_offset_h: float | None) -> Iterator[None]:
    """Check the arguments that the readers share, and put the path before any fault found in the file."""
    if not isinstance(column, str | None):
        raise InputError(f"The column is {column!r}. Give its heading, as text.")
    if utc_offset_h is not None and not (isinstance(utc_offset_h, Real) and -12 <= float(utc_offset_h) <= 14):
        raise InputError(f"The site's offset from UTC is {utc_offset_h!r}. Give hours from -12 to 14.")
    try:
        yield
    except InputError as error:
        raise InputError(f"{path if str(path).isprintable() else repr(str(path))}: {error}") from None


def one_year(column: Column, subject: Subject, utc_offset_h: float | None, is_amount: bool = False) -> Year:
    """`is_amount` says that each number is a total for its row, as a volume is, and not a rate or a price."""
    given = np.where(abs(column.values) < 1e15, column.values, np.nan)
    if column.stamps:
        starts, spans, warnings = _dated(column, column.stamps, subject.noun, utc_offset_h)
    else:
        (starts, spans), warnings = _undated(column, subject.noun), []
    step = int(np.gcd.reduce(np.append(spans, starts % DAY)))
    parts = spans // step  # a longer row is cut into steps, and one that is left out has none
    check_row_count(int(parts.sum()))
    source = np.repeat(np.arange(given.size), parts)
    seconds, rows, given = starts[source] + step * counting(parts), column.rows[source], given[source]
    void = subject.is_no_reading(given)
    values = np.where(void, np.nan, given / parts[source] if is_amount else given)

    _, of_year, leap_day = split_year(seconds)
    slots, known = of_year // step, ~np.isnan(values) & ~leap_day
    keep, is_longer = _twelve_months(seconds, slots, known, step)
    period = _period(seconds[keep & known]) if column.stamps else "no dates"
    if is_longer:
        warnings.append(f"The {subject.noun} file runs beyond a year; only {period} is used.")
    if (keep & leap_day).any():
        warnings.append(f"29 February is left out of the {subject.noun} year.")
    warnings += _void_numbers(given[keep & void], rows[keep & void], step, subject)
    use, size = keep & known, 365 * DAY // step
    remedy = "with its time of day if there are several rows a day, and its offset from UTC if the clock changes"
    grid, row_at, _ = on_grid(slots[use], rows[use], values[use, None], size, step, f", {remedy}")
    empty = keep & ~leap_day & (row_at[slots] < 0)
    row_at[slots[empty]], grid = rows[empty], grid[:, 0]
    if is_longer and subject.years_are_alike and not _can_fill(np.isnan(grid), step):
        warnings += _borrow(grid, seconds[known], values[known], seconds[keep], step, subject.noun)
    warnings += _fill(grid, row_at, step, subject.noun)
    return Year(grid, row_at, step, period, column.warnings + warnings)


def _undated(column: Column, noun: str) -> tuple[np.ndarray, np.ndarray]:
    """Rows from 1 January. In a file of one column, an empty cell is an empty line."""
    rows = column.rows
    if month_named(column.labels.get("month", ["1"])[0]) not in (1, None):
        raise InputError("has months that do not begin with January, and no days. Add a column of dates.")
    for places in np.arange(rows.size), rows.astype(np.int64) - rows[0]:
        for days, new_year in _NEW_YEAR_S.items():
            for step in _STEPS_S:
                if places[-1] + 1 == days * DAY // step:
                    return new_year + places * step, np.full(rows.size, step)
    raise InputError(
        f"has {rows.size} rows and no dates. Give 365 daily or {HOURS} hourly rows from 1 January, or add a column of "
        f"dates. {_monthly(noun) if rows.size == 12 else 'Fill the first and last rows.'}"
    )


def _monthly(noun: str) -> str:
    return "Twelve monthly values go " + ("in demand.monthly." if noun == "demand" else "beside a Month column.")


def _dated(
    column: Column, stamps: Stamps, noun: str, utc_offset_h: float | None
) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """The start of each row in the site's standard time, the seconds that it lasts, and warnings."""
    seconds, warnings = stamps.seconds, []
    if (step := usual_step(seconds)) != DAY and (step < 60 or 3600 % step):
        raise InputError(
            f"has a row every {timedelta(seconds=step)}. Give a row for each day, each hour, or a step that divides "
            f"the hour. {_monthly(noun)}"
        )
    zone_h = column.zone_h if stamps.zone_h is None else stamps.zone_h
    shift = 0 if zone_h is None or utc_offset_h is None else 900 * round(4 * (utc_offset_h - zone_h))
    if step == DAY:  # a stamp may be the site's midnight in UTC; in summer time, that is 23:00 of the day before
        local = seconds + (shift + 3600) * (zone_h is not None)
        days = (local if np.median(local % DAY) <= 3600 else seconds) // DAY
        return days * DAY, np.full(days.size, DAY), []
    if zone_h == 0 and utc_offset_h is None:
        warnings.append(f"The {noun} file is stamped in UTC, which is taken as the site's own time.")
    # India's hours, written in UTC, are on the half hour.
    early = shift % 3600 if np.median((seconds + shift) % step) == 0 else 0
    seconds = seconds + early
    spans = _spans(-seconds, step) if stamps.convention == "end" else _spans(seconds, step)
    if np.ptp(spans):
        warnings.append(f"The {noun} file's time step changes: {spans.min() // 60} and {spans.max() // 60} minutes.")
    seconds = (seconds + spans // 10) // spans * spans
    if stamps.zone_h is None:
        seconds, spans, notes = without_summer_time(seconds, spans, column.values)
        warnings += [f"The {noun} file {note}" for note in notes]
    local, first = seconds + shift - early, seconds.argmin()
    runs_to_midnight = seconds[first] % DAY == spans[first] and seconds.max() % DAY == 0 and local[first] % DAY != 0
    at_end = stamps.convention == "end" if stamps.convention else runs_to_midnight
    return local - spans * at_end, spans, warnings


def _spans(seconds: np.ndarray, usual: int) -> np.ndarray:
    """Each row's time step. A step that holds for a whole day is in force until another does."""
    times, place = np.unique((seconds + 30) // 60 * 60, return_inverse=True)
    gaps = np.diff(times, append=times[-1] + usual)
    if not (steady := np.flatnonzero((3600 % gaps == 0) & (run_lengths(gaps) * gaps >= DAY))).size:
        return np.full(seconds.size, usual)
    in_force = gaps[steady[(np.searchsorted(steady, np.arange(times.size), "right") - 1).clip(0)]]
    # A shorter step may begin with gaps in it.
    following = gaps[steady[np.searchsorted(steady, np.arange(times.size)).clip(None, steady.size - 1)]]
    return np.where((gaps < in_force) | (times % in_force >= following), np.minimum(in_force, following), in_force)[
        place
    ]


def _twelve_months(seconds: np.ndarray, slots: np.ndarray, known: np.ndarray, step: int) -> tuple[np.ndarray, bool]:
    """Which rows to keep, and whether any time of year has readings in two years.

    The latest calendar year that is nearly whole comes first, then the latest twelve months, then the most complete.
    """
    times, first = np.unique(seconds[known], return_index=True)
    if times.size == np.unique(slots := slots[known][first]).size:
        return np.ones(seconds.size, bool), False
    months = np.unique(times.astype("datetime64[s]").astype("datetime64[M]"))[::-1]
    starts = np.append(np.unique(months.astype("datetime64[Y]"))[::-1].astype(months.dtype), months)
    windows = np.column_stack([starts, starts + 12]).astype("datetime64[s]").astype(np.int64).tolist()
    end = int(times[-1]) + step
    latest = [int((pd.Timestamp(end, unit="s") - pd.DateOffset(years=1)).timestamp()), end]
    windows.insert(len(windows) - months.size, latest)

    def shortfall(window: list[int]) -> tuple[bool, float]:
        held, size = slots[slice(*np.searchsorted(times, window))], 365 * DAY // step
        if held.size < size / 2:
            return True, 1 - held.size / size
        missing = np.bincount(held, minlength=size) == 0
        return not _can_fill(missing, step), max(missing.mean(), MAX_MISSING)

    begin, end = min(windows, key=shortfall)
    return (seconds >= begin) & (seconds < end), True


def _period(seconds: np.ndarray) -> str:
    """A calendar year, if all but a day's readings are in it."""
    if not seconds.size:
        return ""
    first, last = (pd.Timestamp(int(edge), unit="s") for edge in (seconds.min(), seconds.max()))
    if (year := (first + timedelta(days=1)).year) == (last - timedelta(days=1)).year:
        return str(year)
    return f"{first:%d %B %Y} to {last:%d %B %Y}"


def _void_numbers(numbers: np.ndarray, rows: np.ndarray, step: int, subject: Subject) -> list[str]:
    """One number that recurs is a code for a gap. Many different ones show a column of something else."""
    if not numbers.size:
        return []
    problem = f"{np.unique(rows).size} {subject.no_readings}, the first {numbers[0]:g} in row {rows[0]}"
    if numbers.size * step > MAX_MISSING * 365 * DAY and np.ptp(numbers):
        raise InputError(f"has {problem}. Put the {subject.noun} in their place.")
    return [f"The {subject.noun} file has {problem}. They are treated as empty cells."]


def _can_fill(missing: np.ndarray, step: int) -> bool:
    return bool(missing.mean() <= MAX_FILLED and longest_run(missing) * step <= MAX_GAP_DAYS * DAY)


def _extent(steps: int, step: int) -> str:
    return f"{steps} days" if step == DAY else f"{steps * step / 3600:.4g} hours"


def _borrow(
    grid: np.ndarray, seconds: np.ndarray, values: np.ndarray, kept: np.ndarray, step: int, noun: str
) -> list[str]:
    """Fill gaps in place from 52 weeks before or after, and say so."""
    lacking = np.isnan(grid).sum()
    for moved in seconds + _WEEKS_S, seconds - _WEEKS_S:
        slots = split_year(moved)[1] // step
        fits = np.isnan(grid[slots]) & ((seconds < kept.min()) | (seconds > kept.max()))
        fits &= abs(moved - (kept.min() + kept.max()) // 2) < 365 * DAY
        grid[slots[fits]] = values[fits]
    if not (count := lacking - np.isnan(grid).sum()):
        return []
    return [
        f"The {noun} file has long gaps in every twelve months. {_extent(count, step)} are taken from the same days "
        "of the week in the year before or after."
    ]


def _fill(grid: np.ndarray, row_at: np.ndarray, step: int, noun: str) -> list[str]:
    """Fill gaps in place from the same time on the days either side, and say so."""
    if not (missing := np.isnan(grid)).any():
        return []
    first = int(missing.argmax())
    place = when(first * step).removesuffix(" 00:00") + (f" (row {row_at[first]})" if row_at[first] >= 0 else "")
    problem = f"has no {noun} for {_extent(missing.sum(), step)}, first on {place}"
    if not _can_fill(missing, step):
        raise InputError(
            f"{problem}. Only gaps of up to {MAX_GAP_DAYS} days, and {100 * MAX_FILLED:g} % of the year, are filled. "
            "Complete the year; an empty cell is not taken as 0."
        )
    if missing.reshape(365, -1).mean(axis=0).max() > 0.5:
        raise InputError(
            f"{problem}, and at one time on most days. Complete the year; an empty cell is not taken as 0."
        )
    for time_of_day in grid.reshape(365, -1).T:
        interpolate(time_of_day)
    return [f"The {noun} file {problem}. The gaps are filled from the days around."]
