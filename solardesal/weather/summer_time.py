"""Finding summer time in stamps that name no zone, from the hours that they skip and repeat.

A meter also drops and doubles rows by accident. So a skipped or repeated hour counts only on a night when some country
changed its clocks, and that country's calendar then supplies the changes that a gap in the file hides.
"""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from solardesal.weather.gaps import runs
from solardesal.weather.stamps import DAY

# One zone for each calendar of summer time.
_ZONES = """Europe/Paris America/New_York Australia/Sydney Pacific/Auckland America/Santiago America/Mexico_City
    America/Sao_Paulo America/Asuncion Asia/Jerusalem Asia/Amman Asia/Tehran Africa/Cairo Africa/Casablanca"""
# The chance that accidents would fall on some calendar's nights: where that is rare enough to act on, and to mention.
_SURE, _POSSIBLE = 0.02, 0.3
_NIGHTS = 5  # about as many as the calendars offer for each change
_FORWARD, _BACK = 1, -1


@dataclass(frozen=True)
class _Changes:
    """The wall time at which each skipped or repeated hour begins, and which way the clock goes there."""

    times: np.ndarray
    directions: np.ndarray
    chance: float


def without_summer_time(
    starts: np.ndarray, spans: np.ndarray, values: np.ndarray
) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """The rows' starts in standard time, their spans, and the end of a warning. A skipped hour has no span."""
    changes = _likeliest_changes(starts, spans, np.nan_to_num(values) != 0)  # a skipped hour may be written as 0
    if changes is None or changes.chance > _POSSIBLE:
        return starts, spans, []
    if changes.chance > _SURE:
        doubt = "lacks or repeats an hour on a night when clocks change, but has other such faults. It is read as"
        return starts, spans, [f"{doubt} standard time; if it follows summer time, add each stamp's offset from UTC."]
    passed = np.searchsorted(changes.times, starts, "right")
    is_summer = np.append(-changes.directions[0], changes.directions)[passed] == _FORWARD
    in_change = (passed > 0) & (starts < changes.times[passed - 1] + 3600)
    is_first = ~pd.Index(starts).duplicated("first" if starts[0] < starts[-1] else "last")
    moved = starts - 3600 * (is_summer | (in_change & is_first))
    return moved, spans * ~(in_change & is_summer), ["follows daylight saving; it is moved to standard time."]


def _likeliest_changes(starts: np.ndarray, spans: np.ndarray, has_reading: np.ndarray) -> _Changes | None:
    times, first, counts = np.unique(starts, return_index=True, return_counts=True)
    begins, lengths = runs(np.append(counts == 2, False))
    repeats = times[begins[lengths * spans[first][begins] == 3600]]
    read, first = np.unique(starts[has_reading], return_index=True)
    ends = read + spans[has_reading][first]
    skips = ends[:-1][read[1:] - ends[:-1] == 3600]
    seen = {way: found[(found + 2 * 3600) % DAY < 6 * 3600] for way, found in ((_FORWARD, skips), (_BACK, repeats))}
    if not seen[_FORWARD].size + seen[_BACK].size:
        return None
    days = np.unique(times // DAY)
    covered = np.bincount(np.searchsorted(days, read // DAY), ends - read, days.size)
    found = [_by_calendar(ZoneInfo(name), days, covered >= DAY, seen) for name in _ZONES.split()]
    found.append(_by_turns(times, seen))
    return min(filter(None, found), key=lambda changes: changes.chance, default=None)


def _by_calendar(
    zone: ZoneInfo, days: np.ndarray, is_whole: np.ndarray, seen: dict[int, np.ndarray]
) -> _Changes | None:
    """None if a day that should be an hour short is whole."""
    noons = pd.DatetimeIndex((days * DAY + DAY // 2).clip(0, 2**33).astype("datetime64[s]"), tz="UTC")
    steps = np.diff((noons.tz_convert(zone).tz_localize(None) - noons.tz_localize(None)).total_seconds()) / 3600
    changed = np.flatnonzero(abs(steps) == 1) + 1
    times, directions, chance = [], steps[changed - 1].astype(int), 1.0
    for place, direction in zip(changed, directions, strict=True):
        midnight, follows = days[place] * DAY, days[place - 1] == days[place] - 1
        for hours in seen[direction], seen[_FORWARD]:  # the hour that is repeated may be left out instead
            # Markets that number a day's hours from 1 to 23 or 25 show the change at the day's end.
            if (shown := hours[(hours >= midnight - 2 * 3600) & (hours <= midnight + DAY)]).size:
                break
        if shown.size:
            chance *= min(_NIGHTS * hours.size / days.size, 1)
        elif direction == _FORWARD and is_whole[place] and follows:
            return None
        times.append(shown[0] if shown.size else midnight + (2 * 3600 if follows else -3600))
    return _Changes(np.array(times), directions, chance) if times else None


def _by_turns(stamps: np.ndarray, seen: dict[int, np.ndarray]) -> _Changes | None:
    """Skips and repeats that alternate, months apart, as in a year that was given another year's number."""
    times = np.sort(np.concatenate(list(seen.values())))
    directions = np.where(np.isin(times, seen[_FORWARD]), _FORWARD, _BACK)
    apart = np.diff(times, prepend=stamps[0], append=stamps[-1])
    if times.size > 1 and np.diff(directions).all() and apart[1:-1].min() > 90 * DAY and apart.max() < 300 * DAY:
        return _Changes(times, directions, _SURE)
    return None
