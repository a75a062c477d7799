"""Filling short gaps in a year, and refusing long ones."""

from datetime import datetime, timedelta

import numpy as np

from solardesal.errors import InputError
from solardesal.weather.outages import SHORT_DAYS, STUCK, Outage, in_runs, outages
from solardesal.weather.quantities import IRRADIANCES

NEW_YEAR = datetime(2021, 1, 1)  # typical years mix calendar years; any common year serves
MAX_GAP_H = 6
MAX_MISSING = 0.03  # of a column's year
# Published years do have the odd spell without light: PVGIS's for Piedmont touches five days.
MAX_OUTAGE_DAYS, MAX_OUTAGE_H = 6, 100


def when(seconds: float) -> str:
    return f"{NEW_YEAR + timedelta(seconds=float(seconds)):%d %B %H:%M}"


def fill_gaps(grid: np.ndarray, keys: list[str], row_at: np.ndarray, step: int) -> list[str]:
    """Fill the NaN of a year in place, and say so. `row_at` is the file's row for each step, or -1."""
    filled: dict[tuple[float, str], list[str]] = {}
    for key, values in zip(keys, grid.T, strict=True):
        if not (missing := np.isnan(values)).any():
            continue
        if missing.all():
            raise InputError(f"has no readings of {key} in the year taken. Choose another with weather.year.")
        starts, lengths = runs(missing)
        nights = " Write 0 for irradiance at night." if key in IRRADIANCES and starts.size > 300 else ""
        if lengths.max() * step > MAX_GAP_H * 3600:
            longest = lengths.argmax()
            raise InputError(
                f"has no {key} for {lengths[longest] * step / 3600:.4g} hours "
                f"{_place(starts[longest], lengths[longest], row_at, step)}. Only gaps of up to {MAX_GAP_H} hours are "
                f"filled; complete the file.{nights}"
            )
        hours, first = missing.sum() * step / 3600, _place(starts.min(), lengths[starts.argmin()], row_at, step)
        if missing.mean() > MAX_MISSING:
            raise InputError(
                f"has no {key} for {hours:.4g} hours in {starts.size} gaps, the first {first}. Only "
                f"{100 * MAX_MISSING:g} % of a year is filled; complete the file.{nights}"
            )
        if key in IRRADIANCES:
            # A straight line would cut off noon, or run into the night: take the same time on the days either side.
            long = np.zeros(values.size, bool)
            long[(np.repeat(starts, lengths) + counting(lengths)) % values.size] = np.repeat(
                lengths * step > 3600, lengths
            )
            by_day = values.reshape(365, -1).copy()
            for time_of_day in np.unique(np.flatnonzero(long) % by_day.shape[1]):
                interpolate(by_day[:, time_of_day])
            values[long] = by_day.ravel()[long]
        interpolate(values)
        filled.setdefault((hours, first), []).append(key)
    return [
        f"The weather file lacks {', '.join(names)} for {hours:.4g} h, first {first}. "
        "The gaps are filled by interpolation."
        for (hours, first), names in filled.items()
    ]


def fill_outages(grid: np.ndarray, keys: list[str], row_at: np.ndarray, step: int, dark_days: str | None) -> list[str]:
    """Replace in place what `outages` finds, from the same time on the days either side, and say so.

    A long spell of zeros is how the publisher gave the year, so it is kept unless `dark_days` is "fill".
    """
    found: dict[str, list[str]] = {}
    columns = dict(zip(keys, grid.T, strict=True))
    for outage in [outage for outage in outages(columns, step) if outage.shown.any()]:
        values, spoiled = columns[outage.key], outage.spoiled
        if outage.key == "wind_m_per_s":  # which matters too little to refuse a year for
            values[spoiled] = values[~spoiled].mean()
            found[f"{_extent(outage.fault, spoiled, row_at, step)}. The mean wind is taken there."] = [outage.key]
            continue
        if outage.fault != SHORT_DAYS:
            _refuse_long(outage, row_at, step, dark_days)
        kept = in_runs(spoiled, MAX_GAP_H * 3600 // step + 1) & (values > -2)  # lower is a code
        kept &= outage.fault != STUCK and dark_days != "fill"
        by_day = np.where(spoiled, np.nan, values).reshape(365, -1)
        for time_of_day in by_day.T:
            interpolate(time_of_day)
        values[:] = np.where(kept | np.isnan(by_day.ravel()), values, by_day.ravel())
        for steps, outcome in (
            (outage.shown & ~kept, "It is filled from the days either side."),
            (outage.shown & kept, "It is kept dark, which lowers the yield; weather.dark_days=fill fills it."),
        ):
            if steps.any():
                found.setdefault(f"{_extent(outage.fault, steps, row_at, step)}. {outcome}", []).append(outage.key)
    return [f"The weather file has a gap in {', '.join(names)}: {finding}" for finding, names in found.items()]


def _refuse_long(outage: Outage, row_at: np.ndarray, step: int, dark_days: str | None) -> None:
    is_short = longest_run(outage.shown.reshape(365, -1).sum(axis=1) > 0) <= MAX_OUTAGE_DAYS
    if outage.shown.mean() > MAX_MISSING:
        remedy = "Complete the file."
    elif outage.key == "air_c" or dark_days or (is_short and outage.shown.sum() * step <= MAX_OUTAGE_H * 3600):
        return
    else:
        remedy = "Complete the file, or set weather.dark_days=fill to fill it from the days either side."
    raise InputError(
        f"has a gap in {outage.key}: {_extent(outage.fault, outage.shown, row_at, step)}. That is a missing-value code "
        f"or a failed sensor. {remedy}"
    )


def _extent(fault: str, steps: np.ndarray, row_at: np.ndarray, step: int) -> str:
    starts, lengths = runs(steps)
    first, days = _place(starts.min(), lengths[starts.argmin()], row_at, step), steps.reshape(365, -1).any(axis=1).sum()
    return f"{fault} for {steps.sum() * step / 3600:.4g} h{f' on {days} days' if days > 1 else ''}, first {first}"


def runs(flags: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The start and the length of each run of flags, with the year's ends joined."""
    known = np.flatnonzero(~flags)
    lengths = np.diff(known, append=known[0] + flags.size) - 1  # the run after each step that is not flagged
    return (known[lengths > 0] + 1) % flags.size, lengths[lengths > 0]


def longest_run(flags: np.ndarray) -> int:
    return flags.size if flags.all() else int(runs(flags)[1].max(initial=0))


def counting(lengths: np.ndarray) -> np.ndarray:
    """0 to each length in turn."""
    return np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)


def interpolate(values: np.ndarray) -> None:
    if not (missing := np.isnan(values)).all():
        known = np.flatnonzero(~missing)
        values[missing] = np.interp(np.flatnonzero(missing), known, values[known], period=values.size)


def _place(start: int, length: int, row_at: np.ndarray, step: int) -> str:
    before, first, last, after = row_at.take([start - 1, start, start + length - 1, start + length], mode="wrap")
    if min(first, last) >= 0:
        rows = f"row {first}" if first == last else f"rows {first} to {last}"
    else:
        rows = f"between rows {before} and {after}"
    return f"from {when(start * step)} ({rows})"
