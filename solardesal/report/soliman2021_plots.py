"""The figures of Soliman et al. (2021), drawn from our balanced plants and titled with the paper's numbers."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from solardesal.aliases import Records
from solardesal.report.canvas import BLUE, ORANGE
from solardesal.studies.reproduction import Reproduction
from solardesal.studies.soliman2021 import HOURS, SIZES, STEAM, TEMPERATURES, TOLUENE

_PLANTS = {STEAM: "Steam", TOLUENE: "Toluene"}
_LABELS = {
    "power_mw": "Gross power, MWe",
    "hour": "Hour of the day",
    "last_effect_c": "Last effect, °C",
    "destroyed_per_power": "Exergy destroyed, MW per MWe",
    "destroyed_kw": "Exergy destroyed, kW",
    "water_m3_per_day": "Water, m³/d",
    "aperture_km2": "Aperture, km²",
    "aperture_m2": "Aperture, m²",
    "usd_per_gj": "Cost of the distillate's exergy, USD/GJ",
    "usd_per_kwh": "Cost of power, split by exergy, USD/kWh",
    "all_cost_usd_per_kwh": "Whole plant's cost over its power, USD/kWh",
    "usd_per_hour": "Plant's cost, USD/h",
    "power_kw": "Gross power, kW",
    "net_power_kw": "Net power, kW",
    "pumps_kwh_per_m3": "Electricity used, kWh/m³",
}


def _panels(
    title: str, rows: Records, across: str, by: str, names: Mapping[Any, str], outputs: dict[str, str]
) -> Figure:
    """One panel for each of `outputs`, with a line for each value of the column `by`."""
    columns = (len(outputs) + 1) // 2
    figure = Figure(figsize=(4.6 * columns, 8), layout="constrained")
    figure.suptitle(title)
    for place, (heading, output) in enumerate(outputs.items(), 1):
        axes = figure.add_subplot(2, columns, place)
        for (key, name), colour in zip(names.items(), (BLUE, ORANGE), strict=True):
            line = [row for row in rows if row[by] == key]
            axes.plot([row[across] for row in line], [row[output] for row in line], "o-", color=colour, label=name)
        axes.set(title=heading, xlabel=_LABELS[across], ylabel=_LABELS[output])
        highest = max(row[output] for row in rows)
        axes.set_ylim(0, 1.1 * highest)
        if highest >= 1000:
            axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axes.grid(alpha=0.3)
        axes.legend()
    return figure


def temperatures(rows: Records) -> Figure:
    """Fig. 6: the steam plant against the temperatures of its last effect and of its condensing steam."""
    outputs = ("aperture_m2", "power_kw", "usd_per_gj", "usd_per_hour", "destroyed_kw")
    names = {hot: f"Condensing at {hot} °C" for hot in sorted({row["condensing_c"] for row in rows})}
    headed = {f"Fig. 6{letter}": output for letter, output in zip("abcde", outputs, strict=True)}
    return _panels("Steam plant of 250 m³/d with two effects", rows, "last_effect_c", "condensing_c", names, headed)


def sizes(rows: Records) -> Figure:
    """Figs 11 and 12, from the rows of `power_study`."""
    outputs = ("destroyed_per_power", "water_m3_per_day", "usd_per_gj", "aperture_km2")
    headed = {f"Fig. 11{letter}": output for letter, output in zip("abcd", outputs, strict=True)}
    headed |= {"Fig. 12, as the paper defines it": "all_cost_usd_per_kwh", "Fig. 12, split by exergy": "usd_per_kwh"}
    return _panels("Eight effects, in a sun of 500 W/m² that never sets", rows, "power_mw", "plant", _PLANTS, headed)


def day(rows: Records) -> Figure:
    """Fig. 13: the nine-hour day."""
    outputs = ("usd_per_gj", "usd_per_hour", "net_power_kw", "pumps_kwh_per_m3")
    headed = {f"Fig. 13{letter}": output for letter, output in zip("abcd", outputs, strict=True)}
    return _panels(
        "Plants of 5,000 m³/d, resized for each hour as in the paper", rows, "hour", "plant", _PLANTS, headed
    )


def figures(study: Reproduction) -> dict[str, Figure]:
    """Every figure, by name, from the tables of `soliman2021.reproduce()`."""
    tables = study.tables
    return {
        "temperatures": temperatures(tables[TEMPERATURES]),
        "sizes": sizes(tables[SIZES]),
        "day": day(tables[HOURS]),
    }
