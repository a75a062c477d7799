"""The two grids of Rachid et al., drawn from our plants and costs and titled with the paper's figure numbers."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from solardesal.aliases import Records
from solardesal.report.canvas import BLUE, GREEN, ORANGE, PURPLE, RED
from solardesal.studies import rachid
from solardesal.studies.reproduction import Reproduction

_COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE)


def _values(rows: Records, column: str) -> list[Any]:
    return list(dict.fromkeys(row[column] for row in rows))


def _grouped_bars(axes: Any, rows: Records, by: str, name: Callable[[Any], str], output: str, scale: float = 1) -> None:
    """A group of bars for each lifetime and discount rate, with a bar for each value of the column `by`."""
    terms, series = list(dict.fromkeys((row["years"], row["rate"]) for row in rows)), _values(rows, by)
    width = 0.8 / len(series)
    for place, key in enumerate(series):
        heights = {(row["years"], row["rate"]): row[output] * scale for row in rows if row[by] == key}
        middles = np.arange(len(terms)) + (place - (len(series) - 1) / 2) * width
        colour = _COLOURS[place % len(_COLOURS)]
        axes.bar(middles, [heights[term] for term in terms], width, color=colour, label=name(key))
    axes.set_xticks(range(len(terms)), [f"{years} years\nat {100 * rate:g} %" for years, rate in terms])
    axes.set_axisbelow(True)
    axes.grid(alpha=0.3, axis="y")


def _stack(count: int, title: str, shared: bool) -> tuple[Figure, list[Any]]:
    figure = Figure(figsize=(11, 1 + 3 * count), layout="constrained")
    figure.suptitle(title)
    return figure, list(figure.subplots(count, squeeze=False, sharey=shared).flat)


def water_costs(rows: Records) -> Figure:
    """Fig. 2, from the rows of `rachid.water_cost_grid` or `rachid.cost_benefit`: a panel for each capacity."""
    capacities = _values(rows, "m3_per_day")
    figure, panels = _stack(len(capacities), "Fig. 2: total water cost, by our models and costs", shared=True)
    for axes, capacity in zip(panels, capacities, strict=True):
        own = [row for row in rows if row["m3_per_day"] == capacity]
        _grouped_bars(axes, own, "configuration", lambda key: f"{key}: {rachid.NAMES[key]}", "total_water_cost")
        axes.set(title=f"{capacity:,.0f} m³/d", ylabel="USD/m³")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    return figure


def oil_savings(rows: Records) -> Figure:
    """Fig. 3, from the rows of `rachid.oil_savings_grid`: a panel for each configuration."""
    letters = _values(rows, "configuration")
    figure, panels = _stack(len(letters), "Fig. 3: present value of the oil saved, counted once", shared=False)
    for axes, letter in zip(panels, letters, strict=True):
        own = [row for row in rows if row["configuration"] == letter]
        _grouped_bars(axes, own, "brent", lambda price: f"Brent at {price:g} USD a barrel", "oil_saved_usd", 1e-6)
        axes.set(title=f"{letter}: {rachid.NAMES[letter]}, {own[0]['m3_per_day']:,.0f} m³/d", ylabel="Million USD")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    return figure


def figures(study: Reproduction) -> dict[str, Figure]:
    """Both figures, by name. They need more plants than the study's tables hold, so these are optimised here."""
    return {
        "water-costs": water_costs(rachid.water_cost_grid()),
        "oil-savings": oil_savings(rachid.oil_savings_grid()),
    }
