"""Reading a year of water demand."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from solardesal.errors import InputError
from solardesal.files import AnyPath
from solardesal.weather.gaps import longest_run, when
from solardesal.weather.quantities import bare, unaccented
from solardesal.weather.series import MAX_GAP_DAYS, Year, one_year, reading
from solardesal.weather.series_columns import Column, Subject, read_column
from solardesal.weather.stamps import DAY
from solardesal.weather.text import read_bytes
from solardesal.weather.water_units import WaterUnit, is_relative, unit_of

_FLOW = re.compile(r"demand|consum|flow|volume|caudal")
_RUNNING_TOTAL = re.compile(r"cumul|totali[sz]er|meterreading")
_OTHER = re.compile(
    r"pressure|temp|level|rain|humid|chlorine|price|cost|(?:flag|status|quality|code)\W*$"
    r"|[(\[](?:\W?[cf]|bar|psi|kpa|mm?|[km]wh?|mg/l)[)\]]"
)


@dataclass(frozen=True, eq=False)
class DemandTable:
    """A year of demand, as `read_demand` returns it.

    Attributes:
        hourly_m3: the water wanted in each of 8760 hours from 1 January, in local standard time, as `Weather` has it.
        has_unit: False if the file gives no unit of water. Each number is then taken as the m3 of its row.
        warnings: what was doubtful, or changed, in reading.
        is_shape: True if the file is in per cent, per unit or the like. It then says when water is wanted but not how
            much, and `hourly_m3` means nothing until it is scaled.
        column, unit, period: the heading that was read, the unit that it was taken to be in, and the dates used.
    """

    hourly_m3: np.ndarray
    has_unit: bool
    warnings: tuple[str, ...] = ()
    is_shape: bool = False
    column: str = ""
    unit: str = ""
    period: str = ""

    def summary(self) -> dict[str, str | float]:
        """What was read, and the year's totals. A shape has no m3, so it has only the ratios."""
        days = self.hourly_m3.reshape(365, 24).sum(axis=1)
        totals = {"total_m3": days.sum(), "mean_m3_per_day": days.mean(), "peak_day_m3": days.max()}
        ratios = {"peak_day_over_mean": days.max() / days.mean()}
        ratios["peak_hour_over_mean"] = self.hourly_m3.max() / self.hourly_m3.mean()
        peak_day = when(DAY * int(days.argmax())).removesuffix(" 00:00")
        figures = {key: float(figure) for key, figure in (ratios if self.is_shape else totals | ratios).items()}
        return {"column": self.column, "unit": self.unit, "year": self.period, "peak_day": peak_day, **figures}


def _is_named(heading: str) -> bool:
    if _RUNNING_TOTAL.search(name := bare(heading)):
        return False
    with suppress(InputError):
        if unit_of(heading):
            return True
    return bool(_FLOW.search(name) or "water" in name) and not _is_other(heading)


def _is_other(heading: str) -> bool:
    return bool(_OTHER.search(unaccented(heading)) or _RUNNING_TOTAL.search(bare(heading)))


_DEMAND = Subject(
    noun="demand",
    column_input="demand.column",
    example="Demand (m3)",
    is_named=_is_named,
    is_other=_is_other,
    is_no_reading=lambda values: values < 0,
    no_readings="negative numbers",
    years_are_alike=True,
)


def read_demand(path: AnyPath, utc_offset_h: float | None = None, *, column: str | None = None) -> DemandTable:
    """Read a CSV or xlsx table of daily, hourly or finer demand. A day's water is spread evenly over its hours.

    Args:
        path: a table with a column of demand, and dates if its rows do not run from 1 January.
        utc_offset_h: the site's standard time. Stamps in UTC, or in any zone that the file states, are moved to it.
        column: the heading of the demand, if several columns could be it.
    """
    with reading(path, column, utc_offset_h):
        found = read_column(read_bytes(Path(path)), _DEMAND, column)
        if _RUNNING_TOTAL.search(bare(found.heading)):
            raise InputError(f"has a running total, {found.heading[:40]!r}. Give the water used in each row.")
        unit, is_shape = _unit(found)
        year = one_year(found, _DEMAND, utc_offset_h, is_amount=not (is_shape or (unit and unit.seconds)))
        if not year.values.max() > 1e-12:
            raise InputError("has a demand of zero all year. Give the water wanted.")
    m3, seconds = (unit.m3, unit.seconds) if unit else (1.0, None)
    warnings = year.warnings + _doubts(year)
    if unit and unit.assumes_us_gallons:
        warnings.append(
            "The demand file's gallons are taken as US gallons. For the larger kind, write imperial gallons."
        )
    said = str(unit) if unit else "a shape only" if is_shape else "none given; taken as m3 in each row"
    hourly = year.hourly_means() * (m3 * 3600 / (seconds or year.step))
    return DemandTable(hourly, unit is not None, tuple(warnings), is_shape, found.heading, said, year.period)


def _unit(column: Column) -> tuple[WaterUnit | None, bool]:
    """The unit of water, or else whether the numbers are relative: by the heading, or else by a title."""
    if (unit := unit_of(column.heading)) or is_relative(column.heading):
        return unit, unit is None
    for title in column.titles:
        with suppress(InputError):  # brackets in a title may hold anything
            if (unit := unit_of(title)) or is_relative(title, is_title=True):
                return unit, unit is None
    return None, False


def _doubts(year: Year) -> list[str]:
    grid = year.values
    if grid.max() > 5 * np.quantile(grid[grid > 0], 0.95):
        return [
            f"The demand file's {grid.max():g} in row {year.row_at[grid.argmax()]} is far above the rest. If it is a "
            "missing-value code, empty the cell."
        ]
    if (np.diff(grid) >= 0).mean() > 0.99 and (np.diff(grid) > 0).mean() > 0.5:
        return ["The demand file's numbers only ever rise. If they are meter readings, give their differences."]
    if (days := longest_run(grid == 0) * year.step // DAY) > MAX_GAP_DAYS:
        return [f"The demand file is zero for {days} days running. If the meter was out of order, empty those cells."]
    return []
