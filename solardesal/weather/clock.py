"""Which instant each row stands for: from the file and the user, and from the sun where they are silent."""

from dataclasses import dataclass, replace
from datetime import timedelta, timezone
from itertools import product

import numpy as np
import pandas as pd

from solardesal.errors import InputError
from solardesal.weather.air import PRESSURE, pressure_pa
from solardesal.weather.calendar import choose_year, time_step, to_hours
from solardesal.weather.checks import in_our_units
from solardesal.weather.daylight_saving import in_standard_time, skips_an_hour
from solardesal.weather.drift import drift_warnings, hours_late, moved_back
from solardesal.weather.headers import site_given
from solardesal.weather.inputs import Convention, WeatherInputs
from solardesal.weather.stamps import DAY
from solardesal.weather.sun import Sky
from solardesal.weather.table import Stamps, Table
from solardesal.weather.year import Site

_TO_MIDDLE: dict[Convention, float] = {"start": 0.5, "middle": 0.0, "end": -0.5}  # in time steps
# In nine real years the daylight is centred within 0.06 h of solar noon.
_DOUBTFUL_LAG_H, _WRONG_LAG_H = 0.3, 0.7
_HOUR_OFF_H = 1.2  # the most by which a year seems to lag when its hours are numbered one off


@dataclass(frozen=True)
class _Clock:
    convention: Convention
    zone_h: float
    late_h: float = 0.0  # by which the stamps are behind the sun, and are moved back


def local_year(table: Table, options: WeatherInputs) -> tuple[pd.DataFrame, Site | None, list[str]]:
    """The hours in local standard time, the site if it is known, and warnings."""
    (header, warnings), stamps = site_given(table.header, options), in_standard_time(table, options)
    step = time_step(stamps.seconds)
    columns, doubts = in_our_units(table, step, options)
    warnings += doubts
    pressure, doubts = pressure_pa(table.pressure or [], header.elevation_m)
    columns |= {} if pressure is None else {PRESSURE: pressure}
    warnings += doubts
    zone = next((h for h in (stamps.zone_h, options.utc_offset_h, header.stamp_zone_h) if h is not None), None)
    convention = options.stamp or stamps.convention
    solar_zone = 0 if header.longitude is None else round(header.longitude / 15)

    def local_zone(clock: _Clock) -> float:
        if stamps.zone_h is not None and options.utc_offset_h is not None:
            return options.utc_offset_h
        if header.local_zone_h is not None and (options.utc_offset_h is None or clock.zone_h == 0):
            return header.local_zone_h
        # UTC may be the site's own time, as it is in Iceland and Senegal.
        return solar_zone if clock.zone_h == 0 and (stamps.zone_h == 0 or abs(solar_zone) > 1) else clock.zone_h

    def sky_of(hourly: pd.DataFrame, clock: _Clock) -> Sky:
        return Sky(hourly, header.longitude or 0.0, local_zone(clock) if header.longitude is not None else 0)

    def hours(clock: _Clock) -> tuple[pd.DataFrame, list[str], Sky]:
        seconds = stamps.seconds + round(_TO_MIDDLE[clock.convention] * step) + (0 if options.stamp else stamps.delay_s)
        keep, notes = choose_year(seconds, columns, step, options.year)
        local = seconds[keep] + round(3600 * (local_zone(clock) - clock.zone_h - clock.late_h))
        kept = {key: values[keep] for key, values in columns.items()}
        hourly, more = to_hours(local, table.rows[keep], kept, step, options.dark_days)
        sky = sky_of(hourly, clock)
        if not sky.has_days():
            raise InputError("its GHI does not follow day and night. Check weather.ghi_column and weather.time_column.")
        if header.latitude is not None:
            late = hours_late(sky)
            mended = sky_of(moved := moved_back(hourly, late), clock)
            if late.any() and _misfit(sky, header.latitude) <= _misfit(mended, header.latitude):
                more.append(
                    f"The weather file's daylight is off centre on {np.count_nonzero(late)} days, but fits the sun "
                    "best where it is. Light may be missing after dawn or before dusk; it is kept as it is."
                )
            else:
                hourly, sky = moved, mended
                more += drift_warnings(late, sky, skips_an_hour(stamps.seconds, step))
        return hourly, notes + more, sky

    clock = _Clock(convention or likely_convention(stamps.seconds, step), solar_zone if zone is None else zone)
    hourly, notes, sky = hours(clock)
    if header.latitude is None or header.longitude is None:
        if abs(shift := round(sky.lag_h())) > 3:
            hourly = pd.DataFrame(np.roll(hourly.to_numpy(), -shift, axis=0), hourly.index, hourly.columns)
            notes.append(
                f"The weather file is not in local time; its hours are moved by {-shift:+d} to centre the day."
            )
        return hourly, None, warnings + notes

    fitted = _fit(clock, sky.lag_h(), step, free_convention=convention is None, free_zone=zone is None)
    if fitted != clock:
        clock = fitted
        hourly, notes, sky = hours(clock)
    if abs(lag_h := sky.lag_h()) > _DOUBTFUL_LAG_H:
        problem = _lag_problem(lag_h, clock, header.longitude, step, zone_is_fixed=stamps.zone_h is not None)
        if abs(lag_h) > _most_lag_h(lag_h, header.longitude, stamps, options, clock, step):
            raise InputError(f"its {problem}")
        # A hill or a daily fog also moves the daylight, but then the file fits the sun no better for being moved.
        moved = replace(
            clock, late_h=round(lag_h * 2) / 2 if abs(lag_h - round(lag_h * 2) / 2) < 0.1 else round(lag_h, 1)
        )
        if not options.stamp and _misfit((better := hours(moved))[2], header.latitude) < _misfit(sky, header.latitude):
            hourly, notes, sky = better
            problem += f" Its hours are moved by {-moved.late_h:+g} h to fit the sun."
        notes.append(f"The weather file's {problem}")
    if zone is None:
        notes.append(
            f"The weather file gives no time zone; UTC{clock.zone_h:+g} is taken, by the sun. weather.utc_offset_h "
            "sets it."
        )
    if convention is None and step > 900 and (clock.convention != "middle" or not (stamps.seconds % step).any()):
        notes.append(
            f"The weather file's rows are taken as stamped at the {clock.convention} of their time step, the best fit "
            f"to the sun at UTC{clock.zone_h:+g}. weather.stamp sets this."
        )
    site = Site(header.latitude, header.longitude, float(local_zone(clock)), header.elevation_m or 0.0, header.name)
    return hourly.tz_localize(timezone(timedelta(hours=site.utc_offset_h))), site, warnings + notes


def likely_convention(seconds: np.ndarray, step: int) -> Convention:
    if abs(np.median(seconds % step) - step / 2) < step / 4:
        return "middle"
    return "end" if (seconds[0] % DAY, seconds[-1] % DAY) in ((step, 0), (0, step)) else "start"


def _wrapped(hours: float) -> float:
    return (hours + 12) % 24 - 12


def _fit(clock: _Clock, lag_h: float, step: int, free_convention: bool, free_zone: bool) -> _Clock:
    """The clock that centres the daylight on solar noon, if any does. Small costs favour the likelier of two."""
    near = [clock.zone_h + half_hours / 2 for half_hours in range(-4, 7)]
    zones = [zone for zone in (*near, 0.0) if -12 <= zone <= 14] if free_zone else [clock.zone_h]

    def left_h(other: _Clock) -> float:
        later = (_TO_MIDDLE[other.convention] - _TO_MIDDLE[clock.convention]) * step / 3600
        return abs(_wrapped(lag_h + later - (other.zone_h - clock.zone_h)))

    def cost(other: _Clock) -> float:
        unlikely = 0.12 * (other.convention != clock.convention) + 0.13 * (other.zone_h != clock.zone_h)
        return left_h(other) + unlikely + 0.1 * bool((other.zone_h - clock.zone_h) % 1)

    conventions = list(_TO_MIDDLE) if free_convention else [clock.convention]
    clocks = [_Clock(*pair) for pair in product(conventions, zones)]
    return min((other for other in clocks if left_h(other) <= _DOUBTFUL_LAG_H), key=cost, default=clock)


def _misfit(sky: Sky, latitude: float) -> float:
    return sky.unclosed(latitude) + sky.excess(latitude)


def _most_lag_h(
    lag_h: float, longitude: float, stamps: Stamps, options: WeatherInputs, clock: _Clock, step: int
) -> float:
    """Publishers number their hours one off. A lag that a longitude's sign or a stated zone explains is not that."""
    if options.stamp or options.time_zone or options.utc_offset_h is not None or abs(lag_h - 2 * longitude / 15) < 0.2:
        return _WRONG_LAG_H
    # Where the start or the end of the step is only our guess, the rows may be instants.
    guessed_h = 0.0 if stamps.convention else np.sign(lag_h) * _TO_MIDDLE[clock.convention] * step / 3600
    return 0.85 if stamps.exact else _HOUR_OFF_H + max(guessed_h, 0.0)


def _lag_problem(lag_h: float, clock: _Clock, longitude: float, step: int, zone_is_fixed: bool) -> str:
    """Name what would bring the daylight to solar noon."""
    remedies = []
    if abs(_wrapped(lag_h - 2 * longitude / 15)) <= max(_DOUBTFUL_LAG_H, min(abs(lag_h) / 4, 1.2)):
        side = "west" if longitude > 0 else "east"
        remedies.append(f"if the site is {side}, set weather.longitude={-longitude:g} (west longitudes are negative)")
    for convention, share in _TO_MIDDLE.items():
        if abs(lag_h + (share - _TO_MIDDLE[clock.convention]) * step / 3600) <= _DOUBTFUL_LAG_H:
            remedies.append(f"if rows are stamped at the {convention} of their step, set weather.stamp={convention}")
    zone = round(2 * _wrapped(clock.zone_h + lag_h)) / 2
    remedy = "correct their offset" if zone_is_fixed else f"set weather.utc_offset_h={zone:g}"
    remedies.append(f"if the stamps' time zone is UTC{zone:+g}, {remedy}")
    return (
        f"daylight is centred {abs(lag_h):.1f} h {'after' if lag_h > 0 else 'before'} solar noon at longitude "
        f"{longitude:g} and UTC{clock.zone_h:+g}: {'; '.join(remedies)}."
    )
