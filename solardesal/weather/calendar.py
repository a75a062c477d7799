"""From a file's rows to the 8760 hours of one year."""

from datetime import timedelta

import numpy as np
import pandas as pd

from solardesal.errors import InputError
from solardesal.weather.gaps import NEW_YEAR, fill_gaps, fill_outages, when
from solardesal.weather.quantities import IRRADIANCES, daylight
from solardesal.weather.stamps import DAY
from solardesal.weather.year import HOURS

_YEAR = 365 * DAY
_LEAP_DAY = 59 * DAY  # from the new year to the end of 28 February
_WHOLE = 0.97  # of its rows make a year worth taking


def usual_step(seconds: np.ndarray) -> int:
    """The usual time between rows, in seconds."""
    if not (gaps := np.diff(np.unique(seconds))).size:
        raise InputError(f"covers one instant. Give a whole year of {HOURS} hours.")
    middle = float(np.sort(gaps)[gaps.size // 2])
    return round(middle / 60) * 60 if middle > 55 else round(middle)


def time_step(seconds: np.ndarray) -> int:
    """The same, if it suits the weather."""
    step = usual_step(seconds)
    if 3600 % step:
        raise InputError(
            f"has a row every {timedelta(seconds=step)}. Give hourly rows, or a step that divides the hour, each with "
            "its date and time of day (weather.time_column names their column)."
        )
    return step


def choose_year(
    seconds: np.ndarray, columns: dict[str, np.ndarray], step: int, wanted: int | None
) -> tuple[np.ndarray, list[str]]:
    """Which rows to keep, and warnings. A typical year mixes calendar years, but has each time of year once."""
    years, of_year, leap_day = split_year(seconds)
    counted = np.unique(years, return_counts=True)
    whole = [int(year) for year, count in zip(*counted, strict=True) if count * step >= _WHOLE * _YEAR]
    if wanted is not None:
        if wanted not in whole:
            remedy = f"Set weather.year to one of {whole}" if whole else "It has none, so leave weather.year out"
            raise InputError(f"does not hold the whole calendar year {wanted}. {remedy}.")
        return years == wanted, []
    slots = of_year[~leap_day] // step
    if np.bincount(slots).max(initial=0) <= 1 or counted[0].size == 1:
        return np.ones(seconds.size, bool), []
    if len(whole) == 1:
        return years == whole[0], [f"The weather file runs beyond a year; only {whole[0]} is used."]
    if whole:
        ghi = daylight(columns).clip(0)
        totals = {year: float(np.nan_to_num(ghi[years == year]).sum()) for year in whole}
        totals = {year: total / max(np.isfinite(ghi[years == year]).sum(), 1) * 8.76 for year, total in totals.items()}
        mean = np.mean(list(totals.values()))
        year = min(reversed(whole), key=lambda year: round(abs(totals[year] - mean), 3))
        spread = f", with GHI from {min(totals.values()):.0f} to {max(totals.values()):.0f} kWh/m2"
        return years == year, [
            f"The weather file holds {len(whole)} years{spread if {'ghi', 'bhi'} & set(columns) else ''}. "
            f"{year} is used, as nearest the mean; weather.year picks another."
        ]
    first = pd.Timestamp(int(seconds.min()), unit="s")
    keep = seconds < (first + pd.DateOffset(years=1)).timestamp()
    if keep.all() or keep.sum() * step < _WHOLE * _YEAR:
        return np.ones(seconds.size, bool), []
    return keep, [f"The weather file runs beyond a year; only the twelve months from {first:%d %B %Y} are used."]


def to_hours(
    seconds: np.ndarray, rows: np.ndarray, columns: dict[str, np.ndarray], step: int, dark_days: str | None
) -> tuple[pd.DataFrame, list[str]]:
    """Hourly means, indexed by the mean instant of their rows, and warnings. The year's ends are joined.

    `seconds` are the instants that the rows stand for, in local standard time.
    """
    _, of_year, leap_day = split_year(seconds)
    phase = int(np.bincount(of_year % step).argmax())
    slot, astray = np.divmod(of_year - phase + step // 2, step)
    if (bad := np.flatnonzero(abs(astray - step // 2) > step / 5)).size:
        raise InputError(f"row {rows[bad[0]]} is off the time step of {timedelta(seconds=step)}. Keep one time step.")
    size, warnings = _YEAR // step, []
    slot %= size
    keep = ~leap_day
    if leap_day.sum() * step < 0.6 * DAY:
        # A year without 29 February slides into that day when its clock is moved. Those rows belong to a neighbour.
        for days_back in 1, 0:
            moved = slot - days_back * DAY // step
            free = ~keep & ~np.isin(moved, slot[keep]) if not keep.all() else ~keep
            slot[free], keep[free] = moved[free], True
    if not keep.all():
        warnings.append("29 February is left out of the weather year.")
    slot, rows = slot[keep], rows[keep]
    values = np.column_stack(list(columns.values()))[keep]

    if (covered := np.unique(slot * step // 3600).size) < _WHOLE * HOURS and slot.size * step < _YEAR:
        absent = np.setdiff1d(np.arange(HOURS), slot * step // 3600)[0]
        raise InputError(
            f"covers {covered} hours; the first one missing is {when(3600 * absent)}. "
            f"Give a whole year of {HOURS} hours."
        )
    if slot.size < size / 2:
        raise InputError(f"has a row every {timedelta(seconds=step)} for only part of the year. Keep one time step.")
    remedy = "; if the clock follows daylight saving, set weather.time_zone"
    grid, row_at, repeats = on_grid(slot, rows, values, size, step, remedy)
    if repeats.size:
        warnings.append(f"The weather file has {repeats.size} repeated rows, left out; the first is {repeats[0]}.")
    warnings += fill_gaps(grid, list(columns), row_at, step)
    warnings += fill_outages(grid, list(columns), row_at, step, dark_days)
    grid = np.where([key in IRRADIANCES for key in columns], grid.clip(0), grid)
    index = pd.date_range(NEW_YEAR + timedelta(seconds=phase + (3600 - step) / 2), periods=HOURS, freq="h", name="time")
    hourly = grid.reshape(HOURS, -1, len(columns)).mean(axis=1)
    return pd.DataFrame(hourly, pd.DatetimeIndex(index, freq=None), list(columns)), warnings


def on_grid(
    slots: np.ndarray, rows: np.ndarray, values: np.ndarray, size: int, step: int, remedy: str
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The values at each step of a year (or NaN), the row for each step (or -1), and the rows that repeat another."""
    row_at, grid = np.full(size, -1), np.full((size, values.shape[1]), np.nan)
    row_at[slots[::-1]], grid[slots[::-1]] = rows[::-1], values[::-1]
    repeats = np.flatnonzero(row_at[slots] != rows)
    same = np.isclose(grid[slots[repeats]], values[repeats], rtol=0, atol=0, equal_nan=True).all(axis=1)
    if not same.all():
        first = repeats[same.argmin()]
        raise InputError(
            f"row {rows[first]} repeats {when(slots[first] * step)} of row {row_at[slots[first]]}. Give each time "
            f"once{remedy}."
        )
    return grid, row_at, rows[repeats]


def split_year(seconds: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The year, the time into a common year (29 February counting as 1 March), and whether it is 29 February."""
    start = seconds.astype("datetime64[s]").astype("datetime64[Y]")
    begins, ends = (edge.astype("datetime64[s]").astype(np.int64) for edge in (start, start + 1))
    into, leap = seconds - begins, ends - begins > _YEAR
    later = leap & (into >= _LEAP_DAY + DAY)
    return start.astype(np.int64) + 1970, into - DAY * later, leap & (into >= _LEAP_DAY) & ~later
