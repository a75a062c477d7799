"""Gaps that a file does not mark: daylight with no light, and a sensor stuck on one value."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from solardesal.weather.quantities import IRRADIANCES, daylight

NO_LIGHT, SHORT_DAYS, STUCK = "no light by day", "no light after dawn or before dusk", "one repeated value"

# The longest that real weather keeps exactly one value. Modelled beam and diffuse can be flat for much of a day.
_STEADY_H = {"ghi": 5, "bhi": 5, "dni": 8, "dhi": 8, "air_c": 48, "wind_m_per_s": 120}
_DARK_W_PER_M2, _DAY_W_PER_M2 = 1, 60
_MAX_CUT_H = 3  # of daylight that a satellite may miss while the sun is low
_MANY_DAYS = 30  # on fewer, one dark hour at dawn may be cloud


@dataclass(frozen=True)
class Outage:
    """`shown` marks the steps that prove the fault. `spoiled` adds the dawns, dusks and nights that it runs through."""

    key: str
    fault: str
    shown: np.ndarray
    spoiled: np.ndarray


def outages(columns: Mapping[str, np.ndarray], step: int) -> Iterator[Outage]:
    """The faults in a year of steps without NaN. Nearby days show when it is day, so no site is needed."""
    per_hour = 3600 // step
    # DNI is strong from the moment of sunrise, so it counts as it would under a low sun.
    light = daylight({key: values.clip(0) for key, values in columns.items()}, sun_height=0.05)
    dark = light <= _DARK_W_PER_M2
    day = np.where(dark, _light_around(light, dark), light) > _DAY_W_PER_M2
    polar = _light_around(light, light <= 20).reshape(365, -1).max(axis=1).repeat(24 * per_hour) <= _DAY_W_PER_M2
    lost = in_runs(dark & day, 2 * per_hour)
    if not (cut := cut_short(light, per_hour)).any():
        cut = lost & _next_to_night(dark, day, per_hour)
        cut &= cut.reshape(365, -1).any(axis=1).sum() > 2  # else it is the edge of a longer outage
    lost &= ~cut
    blackout = _runs_holding(dark, lost, 1)
    for key, values in columns.items():
        if key not in _STEADY_H:
            continue
        stuck = run_lengths(values) > _STEADY_H[key] * per_hour
        if key in IRRADIANCES:
            alone = day & (_coded(values, per_hour) | _unlit(key, columns, light, per_hour))
            yield Outage(key, NO_LIGHT, lost | (alone & ~cut), blackout | (alone & ~cut))
            yield Outage(key, SHORT_DAYS, cut, _runs_holding(dark, cut, 1))
            # A radiometer's offset is steady at night, but not for a day and a night.
            stuck &= (values > 20) | ((values > _DARK_W_PER_M2) & (run_lengths(values) > 24 * per_hour) & ~polar)
        if stuck.reshape(365, -1).any(axis=1).mean() < 0.9:  # else it is a made-up year, and meant so
            yield Outage(key, STUCK, stuck, stuck)


def cut_short(light: np.ndarray, per_hour: int = 1) -> np.ndarray:
    """The daylight that is missing next to the night, if many days begin or end abruptly, as satellites' days can.

    A day whose clock is late also has a dark dawn, but its light then starts as weakly as on the days around.
    """
    dark = light <= _DARK_W_PER_M2
    around = _light_around(light, dark)
    cut = _next_to_night(dark, around > _DAY_W_PER_M2, per_hour)
    beside = np.maximum(np.roll(light, 1), np.roll(light, -1))
    edges = cut & (beside > _DARK_W_PER_M2)
    return cut & (edges.sum() >= _MANY_DAYS and np.mean(beside[edges] > around[edges]) > 0.4)


def _next_to_night(dark: np.ndarray, day: np.ndarray, per_hour: int) -> np.ndarray:
    """The short spells of dark daytime that join a night."""
    return dark & day & ~in_runs(dark & day, _MAX_CUT_H * per_hour + 1) & _runs_holding(dark, ~day, per_hour)


def _coded(values: np.ndarray, per_hour: int) -> np.ndarray:
    """Negative irradiance that is a code. A radiometer's offset wanders, but a code is always the same."""
    negative = np.unique(values[values < 0])
    if negative.size == 1 and negative[0] <= -2:
        return values < 0
    return (values <= -5) & (run_lengths(values) >= 3 * per_hour)


def _unlit(key: str, columns: Mapping[str, np.ndarray], light: np.ndarray, per_hour: int) -> np.ndarray:
    """Where the beam or the diffuse is zero for a day or more, though the rest of the light shows that it was there."""
    unlit = in_runs(columns[key] <= 0, 24 * per_hour)
    if key in ("ghi", "dhi"):
        return unlit & (key == "dhi")
    if "ghi" not in columns:  # diffuse light alone cannot tell, but a high sun is never hidden for four weeks
        return _runs_holding(in_runs(unlit, 28 * 24 * per_hour), light > 250, 6 * per_hour)
    if "dhi" in columns:
        sunny = light - columns["dhi"] > 150
    else:
        sunny = light > np.maximum(0.9 * _light_around(light, np.zeros(light.size, bool)), 600)
    return _runs_holding(unlit, sunny, 6 * per_hour)


def _light_around(light: np.ndarray, dark: np.ndarray) -> np.ndarray:
    """The lesser of the brightest light at this time of day in the week before a dark spell, and in the week after."""
    by_day, days = light.reshape(365, -1), np.arange(365)[:, None]
    sides = []
    for order in slice(None), slice(None, None, -1):
        week = np.max([np.roll(by_day[order], back, axis=0) for back in range(7)], axis=0)
        last_lit = np.maximum.accumulate(np.where(dark.reshape(365, -1)[order], -1, days), axis=0)
        last_lit = np.where(last_lit < 0, last_lit[-1], last_lit)  # the year's ends are joined
        sides.append(np.take_along_axis(week, last_lit, axis=0)[order])
    lit = (by_day > 0).sum(axis=0)
    return (np.minimum(*sides) * (lit > lit.max() / 3)).ravel()  # a stray reading does not make the night day


def _run_numbers(values: np.ndarray) -> np.ndarray:
    return np.cumsum(np.append(False, values[1:] != values[:-1]))


def run_lengths(values: np.ndarray) -> np.ndarray:
    """For each step, the length of its run of equal values."""
    runs = _run_numbers(values)
    return np.bincount(runs)[runs]


def in_runs(flags: np.ndarray, length: int) -> np.ndarray:
    """The flags that stand in runs of at least this length."""
    return flags & (run_lengths(flags) >= length)


def _runs_holding(flags: np.ndarray, marks: np.ndarray, count: int) -> np.ndarray:
    """The runs of flags that hold so many marks."""
    runs = _run_numbers(flags)
    return flags & (np.bincount(runs, marks)[runs] >= count)
