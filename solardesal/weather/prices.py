"""Reading a year of electricity prices."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real
from pathlib import Path

import numpy as np
import pandas as pd

from solardesal.errors import InputError
from solardesal.files import AnyPath
from solardesal.weather.gaps import NEW_YEAR
from solardesal.weather.grids import hour_named, month_named
from solardesal.weather.price_units import PriceUnit, unit_of
from solardesal.weather.quantities import bare, unaccented
from solardesal.weather.series import one_year, reading
from solardesal.weather.series_columns import Column, Subject, read_column
from solardesal.weather.text import read_bytes
from solardesal.weather.year import HOURS

_RATE = "power.price_usd_per_currency"
_USUAL_USD_PER_KWH = 0.002, 2.0  # a mean outside these suggests kWh for MWh, or cents for dollars
_LEAST_MEAN = 0.01  # of the prices' mean size; nearer zero, the factors would be mostly the noise in their mean
_CODES = -999, -9999, -99999
_PRICE = re.compile(r"price|preis|preci|prix|prezz|tarif|rrp|lb?mp")
_OTHER = re.compile(r"demand|load|volume|consum|generation|(?:flag|status|id)\W*$|[(\[][kmg]wh?[)\]]")


@dataclass(frozen=True, eq=False)
class PriceTable:
    """A year of prices, as `read_prices` returns it.

    Attributes:
        factors: the price in each of 8760 hours from 1 January, in local standard time, over the mean price. Their
            mean is 1, and some may be negative.
        mean_usd_per_kwh: the mean price, or None if the file gives only a shape.
        currency: the file's own, as a code such as EUR, or "$" for dollars of no stated country. None if it has none.
        warnings: what was doubtful, or changed, in reading. One says so if prices were converted, or taken as a shape.
        column, period: the heading that was read, and the dates used.
    """

    factors: np.ndarray
    mean_usd_per_kwh: float | None
    currency: str | None
    warnings: tuple[str, ...] = ()
    column: str = ""
    period: str = ""


def _is_named(heading: str) -> bool:
    with suppress(InputError):
        if (unit := unit_of(heading)) and (unit.currency or "/" in heading):
            return True
    return bool(_PRICE.search(bare(heading))) and not re.search("area|zone|node", bare(heading)[-4:])


_PRICES = Subject(
    noun="price",
    column_input="power.price_column",
    example="Price (USD/kWh)",
    is_named=_is_named,
    is_other=lambda heading: bool(_OTHER.search(unaccented(heading))),
    is_no_reading=lambda values: np.isin(values, _CODES),
    no_readings="missing-value codes",
    years_are_alike=False,
)


def read_prices(
    path: AnyPath,
    *,
    column: str | None = None,
    utc_offset_h: float | None = None,
    usd_per_currency: float | None = None,
) -> PriceTable:
    """Read a CSV or xlsx table of a market's prices through a year, or of a tariff by month and hour.

    Args:
        path: a table whose heading gives the unit, such as "Price (EUR/MWh)". With no unit, it gives a shape.
        column: the heading of the prices, or the name of the zone, if the table has several.
        utc_offset_h: the site's standard time. Stamps in UTC, or in any zone that the file states, are moved to it.
        usd_per_currency: US dollars for one whole unit of the file's currency. Without it, such prices give a shape.
    """
    if usd_per_currency is not None and not (isinstance(usd_per_currency, Real) and 0 < float(usd_per_currency) < 1e6):
        raise InputError(f"{_RATE} is {usd_per_currency!r}. Give the US dollars that one unit buys, above 0.")
    with reading(path, column, utc_offset_h):
        found = read_column(read_bytes(Path(path)), _PRICES, column)
        if found.stamps is None and found.rows.size < 365 and (found.labels or found.rows.size == 24):
            prices, period, warnings = _tariff(found), "no dates", found.warnings
        else:
            year = one_year(found, _PRICES, utc_offset_h)
            prices, period, warnings = year.hourly_means(), year.period, year.warnings
        if not (mean := float(prices.mean())) > max(_LEAST_MEAN * abs(prices).mean(), 1e-12):
            raise InputError(
                f"has a mean price of {mean:.3g}, but each hour is priced as a multiple of a mean that is clearly "
                "above zero. Add the network's charges and taxes to the prices, or give another year."
            )
        unit = _unit(found)
        usd, notes = _in_dollars(unit, usd_per_currency)
    mean_usd = None if usd is None else mean * usd
    if mean_usd is not None and not _USUAL_USD_PER_KWH[0] <= mean_usd <= _USUAL_USD_PER_KWH[1]:
        notes.append(f"The price file's mean is {mean_usd:.3g} USD/kWh, which is unusual. Check its unit and currency.")
    if re.fullmatch(r"9{4,}", str(math.floor(top := np.nanmax(found.values.clip(0, 1e15))))) and top > 20 * mean:
        notes.append(f"The price file's {top:g} is taken as a price. If it is a missing-value code, empty those cells.")
    currency = unit.currency if unit else None
    return PriceTable(prices / mean, mean_usd, currency, (*warnings, *notes), found.heading, period)


def _unit(column: Column) -> PriceUnit | None:
    """By the heading, or else by the nearest title that gives one. The currency may be in the heading alone."""
    texts = [column.heading, *(f"{title[:140]} {column.heading}" for title in column.titles)]
    return next(filter(None, map(unit_of, texts)), None)


def _in_dollars(unit: PriceUnit | None, rate: float | None) -> tuple[float | None, list[str]]:
    """USD/kWh for each unit of the file, or None for a shape, and a warning that says which."""
    as_shape = "so it gives only the shape of the price, around the mean price that is set."
    if unit is None or unit.doubt:
        lack = f"is in {unit.doubt[:20]!r}, a currency that is not known" if unit else "gives no unit such as USD/kWh"
        if rate is not None:
            raise InputError(f"{lack}, so {_RATE} has no effect. End the heading with a unit such as (AED/kWh).")
        return None, [f"The price file {lack}, {as_shape}"]
    if unit.currency == "USD":
        if rate not in (None, 1):
            raise InputError(f"is in US dollars, so {_RATE} has no effect. Leave it out.")
        return unit.factor, []
    name = unit.currency or "a currency that it does not name"
    if rate is not None:
        return unit.factor * rate, [f"The price file is in {name}, converted at {rate:g} USD for each whole unit."]
    if unit.currency == "$":
        return unit.factor, [f"The price file's dollars are taken as US dollars. For others, set {_RATE}."]
    return None, [f"The price file is in {name}, {as_shape} To use its own prices, set {_RATE}."]


def _tariff(column: Column) -> np.ndarray:
    """The hours of a year, from a price for each hour of the day, each month, or both."""
    labels = column.labels or {"hour": list(map(str, range(24)))}
    year = pd.date_range(NEW_YEAR, periods=HOURS, freq="h")
    slots, wanted, size = np.zeros(column.rows.size, int), np.zeros(HOURS, int), 1
    for part, named, count, of_hour in ("month", month_named, 12, year.month - 1), ("hour", hour_named, 24, year.hour):
        if part not in labels:
            continue
        numbers = list(map(named, labels[part]))
        first = 1 if part == "month" or (24 in numbers and 0 not in numbers) else 0
        for number, cell, row in zip(numbers, labels[part], column.rows, strict=True):
            if number is None or not 0 <= number - first < count:
                raise InputError(f"row {row} has {cell[:40]!r} for the {part}. Give one {part}, as a number.")
        slots, wanted, size = (
            slots * count + np.array(numbers) - first,
            wanted * count + of_hour.to_numpy(),
            size * count,
        )
    if (bad := np.flatnonzero(~(abs(column.values) < 1e15) | np.isin(column.values, _CODES))).size:
        raise InputError(f"row {column.rows[bad[0]]} lacks a price. Fill every cell of a tariff.")
    if sorted(slots) != list(range(size)):
        raise InputError(
            f"has {slots.size} prices for {np.unique(slots).size} of the {size} cases of {' and '.join(labels)}. Give "
            "each case once. For a tariff that also changes with the day of the week, give a dated row for each hour."
        )
    return column.values[slots.argsort()][wanted]
