"""The inputs and figures of a sweep as people read them."""

from collections.abc import Iterable, Mapping
from pathlib import PureWindowsPath
from typing import Any

from solardesal.report.labels import file_name, heading, sentence_case
from solardesal.report.rounding import Currency, rounded

_NAMES = {
    "weather.file": "Weather",
    "weather.site": "Site",
    "weather.year": "Weather year",
    "demand.capacity_m3_per_day": "Demand, m³/day",
    "demand.reliability": "Reliability asked for",
    "finance.lifetime_years": "Lifetime, years",
    "finance.water_price": "Water price, USD/m³",
    "project.max_capital": "Most capital, USD",
}
_UNNAMED_SECTIONS = ("finance", "project", "design", "power")
_PATHS = ("weather.file", "weather.more_files", "demand.file", "power.price_file")


def input_heading(key: str) -> str:
    """
    >>> [input_heading(key) for key in ("feed.temperature_c", "cost.pv_usd_per_kw", "finance.discount_rate")]
    ['Feed temperature, °C', 'PV price, USD/kW', 'Discount rate']
    """
    section, _, name = key.rpartition(".")
    if section == "cost":
        return heading(name.replace("_usd", "_price_usd", 1))
    return _NAMES.get(key) or sentence_case(
        heading(name if section in (*_UNNAMED_SECTIONS, "") else f"{section}_{name}")
    )


def value_text(key: str, entry: Any) -> str:
    """
    >>> [value_text(*pair) for pair in [("weather.file", "/sites/aqaba.epw"), ("a", 0.123456789), ("b", True)]]
    ['aqaba.epw', '0.123457', 'true']
    """
    if isinstance(entry, list | tuple):
        return ", ".join(value_text(key, item) for item in entry) if len(entry) <= 24 else f"{len(entry):,} values"
    if entry is None or entry != entry:
        return "not set"
    if isinstance(entry, str):
        return file_name(entry) if key in _PATHS else entry
    return (
        str(entry).lower()
        if str(entry) in ("True", "False")
        else rounded(float(entry), 6).replace(",", "," * (key != "weather.year"))
    )


def value_names(key: str, entries: Iterable[Any]) -> list[str]:
    """A different text for each value. Files of one name keep their own folder's, or failing that get a number."""
    values = list(entries)
    names = [value_text(key, entry) for entry in values]
    if len(set(names)) < len(names) and key in _PATHS:
        names = ["/".join(PureWindowsPath(str(entry)).parts[-2:]) for entry in values]
    if len(set(names)) < len(names):
        names = [f"{place}: {name}" for place, name in enumerate(names, 1)]
    return names


def currency_in(base: Mapping[str, Any], keys: Iterable[str]) -> Currency:
    """The base case's, unless the sweep varies it."""
    rate, is_varied = base.get("finance.exchange_rate"), {"finance.exchange_rate", "finance.currency"} & set(keys)
    return Currency() if rate is None or is_varied else Currency(base["finance.currency"], float(rate))


def on_axis(figure: str, largest: float, cash: Currency) -> tuple[str, float]:
    """An axis label for a figure, and the factor that turns the figure into what the label says."""
    name, unit = cash.label(figure)
    if figure == "reliability":
        return f"{name}, %", 100.0
    factor = cash.per_dollar if cash.code in unit else 1.0
    if abs(largest * factor) >= 1e6:
        unit, factor = f"{'M' if cash.code in unit else 'million'} {unit}", factor / 1e6
    return ", ".join(filter(None, (name, unit))), factor
