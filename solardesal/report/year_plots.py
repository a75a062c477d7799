"""Plots of the replayed year."""

import itertools
from typing import Any, Literal

import numpy as np
from matplotlib.figure import Figure

from solardesal.errors import InputError
from solardesal.report.canvas import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    SMALL,
    NoDataError,
    legend,
    literal,
    panels,
)
from solardesal.report.labels import name_and_unit
from solardesal.results.result import Result
from solardesal.studies.comparison import Comparison

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_FIRST_DAYS = _DAYS.cumsum() - _DAYS
_HOURS = 8760
_WEEK_FROM = 18  # of June and December, so that the solstice is in the middle
_SPARE = (GREEN, SKY, RED, ORANGE, PURPLE)
_LOOKS = {
    "field_kw": ("Field heat", ORANGE),
    "pv_kw": ("PV electricity", PURPLE),
    "turbine_kw": ("Turbine", SKY),
    "backup_kw": ("Backup heat", RED),
    "grid_kw": ("From the grid", GREY),
    "load_kw": ("Load", INK),
}


def _year(result: Result) -> Any:
    if result.hourly is None:
        raise NoDataError("A result read from a file has no hours to draw. Get them with solardesal.rerun.")
    if not len(result.hourly) or len(result.hourly) % _HOURS:
        raise NoDataError(f"This result has {len(result.hourly)} hours. Make its replay whole years of {_HOURS}.")
    return result.hourly


def _by_day_and_hour(result: Result, column: str = "water_m3") -> np.ndarray:
    """Every day of every year is a row."""
    return _year(result)[column].to_numpy(float).reshape(-1, 24)


def _daily_means(result: Result, column: str | None = None) -> np.ndarray:
    """Each month's mean over all the years, of the water delivered unless another column is named."""
    column = column or ("delivered_m3" if "delivered_m3" in _year(result) else "water_m3")
    days = _by_day_and_hour(result, column).sum(axis=1).reshape(-1, 365).mean(axis=0)
    return np.add.reduceat(days, _FIRST_DAYS) / _DAYS


def _mark_days(axes: Any, days: int) -> None:
    """Name the months of one year, or the years of several."""
    if days == 365:
        axes.set_xticks((_FIRST_DAYS + _DAYS / 2), [month[0] for month in _MONTHS])
    else:
        axes.set_xticks(range(0, days, 365), [str(year + 1) for year in range(days // 365)])
        axes.set_xlabel("Start of each weather year")
    axes.set_xlim(0, days)


def _months() -> tuple[Figure, Any]:
    figure, (axes,) = panels()
    axes.set_xticks(range(12), _MONTHS)
    axes.set_ylabel("Mean water, m³/day")
    axes.grid(visible=False, axis="x")
    return figure, axes


def monthly_water(result: Result) -> Figure:
    """Each month's mean daily water, against the year's and against the demand."""
    figure, axes = _months()
    axes.bar(range(12), _daily_means(result), color=BLUE)
    axes.axhline(result.performance.water_m3_per_year / 365, color=INK, linestyle="--", label="Mean of the year")
    if "demand_m3" in result.hourly:
        axes.hlines(_daily_means(result, "demand_m3"), np.arange(12) - 0.5, np.arange(12) + 0.5, RED, label="Demand")
    legend(axes)
    return figure


def monthly_water_by_plant(comparison: Comparison) -> Figure:
    """Each month's mean daily water, with a line for each plant."""
    if not comparison.results:
        raise NoDataError("No plant has a design to draw. See each one's reason.")
    figure, axes = _months()
    for number, result in enumerate(comparison.results):
        # The space keeps a name that opens with an underscore in the legend.
        axes.plot(_daily_means(result), marker="osD^v<>"[number % 7], markersize=3, label=f" {literal(result.plant)}")
    axes.set_ylim(bottom=0)
    legend(axes, 4)
    return figure


def supply(result: Result) -> Figure:
    """Each day's demand and delivery, and the tank's level, through every year.

    A yearly-total plant has no tank. In its place is the level of the one that would even out its water.
    """
    if not {"demand_m3", "delivered_m3", "tank_m3"} <= set(hours := _year(result)):
        raise NoDataError(f"This {result.plant} result has no demand in its hours to draw. Choose another plot.")
    demand, delivered = (_by_day_and_hour(result, name).sum(axis=1) for name in ("demand_m3", "delivered_m3"))
    level, size = hours["tank_m3"].to_numpy(float), result.design.get("tank_m3")
    if is_yearly := "reliability" not in result.performance:
        level = (hours["water_m3"] - hours["demand_m3"] * delivered.sum() / demand.sum()).cumsum().to_numpy()
        level, size = level - level.min(), None
    has_level = level.max() > 1e-3 * demand.mean()
    figure, stack = panels(4.0 if has_level else 3.0, 1 + has_level)
    edges, days = np.arange(len(demand) + 1), stack[0]
    days.stairs(delivered, edges, fill=True, color=SKY, label="Made" if is_yearly else "Delivered")
    days.stairs(np.maximum(demand, delivered), edges, baseline=delivered, fill=True, color=RED, label="Short")
    days.stairs(demand, edges, baseline=None, color=INK, label="Demand")
    days.set(ylabel="Water, m³/day", ylim=(0, 1.08 * max(demand.max(), delivered.max())))
    legend(days)
    if has_level:
        by_day, tank = level.reshape(-1, 24), stack[1]
        name = "Level of the tank that it would need (not built)" if is_yearly else "Level of the tank"
        colour = GREY if is_yearly else BLUE
        tank.fill_between(edges[1:] - 0.5, by_day.min(axis=1), by_day.max(axis=1), color=colour, lw=0.8, label=name)
        if size:
            tank.axhline(size, color=INK, linestyle="--", linewidth=0.8, label="Full")
        tank.set_ylabel("Tank, m³")
        tank.set_ylim(bottom=0)
        legend(tank)
    _mark_days(stack[-1], len(demand))
    figure.align_ylabels()
    return figure


def water_map(result: Result) -> Figure:
    """Water made in every hour, by day and time of day."""
    figure, (axes,) = panels()
    water = _by_day_and_hour(result).T
    image = axes.imshow(water, "Blues", aspect="auto", origin="lower", extent=(0, water.shape[1], 0, 24), vmin=0)
    image.set_interpolation("nearest")
    _mark_days(axes, water.shape[1])
    axes.set(yticks=range(0, 25, 6), ylabel="Hour, local standard time")
    axes.grid(visible=False)
    scale = figure.colorbar(image)
    scale.set_label("Water, m³/hour", size=SMALL + 1)
    scale.ax.tick_params(labelsize=SMALL)
    return figure


def _week_lines(result: Result) -> dict[str, list[tuple[Any, str, str | None]]]:
    """For each panel's title, its series with their names and colours."""
    hours = _year(result)
    components = hours.attrs.get("components", {})

    def drawn(columns: list[str]) -> list[tuple[Any, str, str | None]]:
        """A column that has no usual look gets its own name, and one of the colours that are left."""
        columns = [key for key in columns if hours[key].any()]
        taken = [_LOOKS[key][1] for key in columns if key in _LOOKS]
        spare = itertools.cycle(sorted(_SPARE, key=taken.count))
        return [(hours[key], *(_LOOKS.get(key) or (name_and_unit(key)[0], next(spare)))) for key in columns]

    powers = [key for key in map(str, hours) if key.endswith("_kw") and (key in components or key in _LOOKS)]
    lines = {"Power, kW": drawn(powers or [key for key in map(str, hours) if key.endswith("_kw")])}
    if not lines["Power, kW"] and result.weather is not None and "ghi" in result.weather.data:
        lines["GHI, W/m²"] = [(result.weather.data["ghi"], "", ORANGE)]
    for bus in ("heat", "electricity"):
        lines[f"Stored {bus},\nkWh"] = drawn([key for key, place in components.items() if place == ("store", bus)])
    if not components and "stored_kwh" in hours:  # a plant that replays its own hours
        lines["Stored, kWh"] = drawn(["stored_kwh"])
    supplied = [key for key, (kind, bus) in components.items() if bus == "water" and kind != "store"]
    lines["Water, m³/hour"] = [(hours["water_m3"], "Made" * bool(supplied), BLUE), *drawn(supplied)]
    return {title: series for title, series in lines.items() if series}


def week(result: Result, season: Literal["summer", "winter"] = "summer") -> Figure:
    """Supply, load, store and water in the week of that season's solstice at the site. Both weeks share their scales.

    Of several years, the first is drawn. A site of unknown latitude is taken to be northern, and its week is
    titled by date alone.
    """
    if season not in ("summer", "winter"):
        raise InputError(f"season is {season!r}. Give summer or winter.")
    lines, site = _week_lines(result), result.weather and result.weather.site
    month = 5 if (season == "summer") != bool(site and site.latitude < 0) else 11
    spans = {number: 24 * (_FIRST_DAYS[number] + _WEEK_FROM - 1) + np.arange(168) for number in (5, 11)}
    figure, stack = panels(1.0 + 1.05 * len(lines), len(lines))
    for axes, (title, series) in zip(stack, lines.items(), strict=True):
        for column, name, colour in series:
            hourly = column.to_numpy(float)
            axes.stairs(hourly[spans[month]], np.arange(169) / 24, baseline=None, color=colour, label=literal(name))
            axes.update_datalim([(0, 0), *((0, amount) for span in spans.values() for amount in hourly[span])])
        axes.autoscale_view()
        axes.set(ylabel=title, xlim=(0, 7))
        if series[0][1] and (len(series) > 1 or title.startswith("Power")):
            legend(axes, 4)
    stack[-1].set_xticks(range(7), [f"{_WEEK_FROM + day} {_MONTHS[month]}" for day in range(7)], ha="left")
    dates = f"{_WEEK_FROM} to {_WEEK_FROM + 6} {_MONTHS[month]}"
    figure.suptitle(f"{season.title()}: {dates}" if site else dates, size=SMALL + 2, weight="bold")
    figure.align_ylabels()
    return figure
