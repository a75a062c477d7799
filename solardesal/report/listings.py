"""A result's figures and tables as rows of text, for the page and the terminal alike."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from solardesal.report.answers import solar_shares
from solardesal.report.labels import pretty_unit, sentence_case, unit_name
from solardesal.report.rounding import currency_of, percent, rounded
from solardesal.results.result import Result


class Row(NamedTuple):
    name: str
    figure: str
    unit: str
    key: str


class LimitCost(NamedTuple):
    """A binding limit, the input that sets it, and what a step in that input does to the LCOW."""

    limit: str
    key: str
    value: str
    effect: str


def performance(result: Result) -> dict[str, Any]:
    """The result's own, with `solar_fraction` under the name that says what it is a share of."""
    return {key: entry for key, entry in result.performance.items() if key != "solar_fraction"} | solar_shares(result)


def figure_rows(result: Result, figures: Mapping[str, Any]) -> list[Row]:
    """Money is converted, so the copies that a result keeps in its own currency are passed over."""
    cash, rows = currency_of(result), []
    for key, entry in figures.items():
        is_copy = cash.code != "USD" and key.endswith(f"_{cash.code.lower()}")
        if entry is not None and not isinstance(entry, Mapping) and not is_copy and key != "currency":
            name, unit = cash.label(key)
            rows.append(Row(name, cash.figure(key, entry), unit, key))
    return rows


def equipment_rows(result: Result) -> list[Row]:
    """Each size, with the unit that it belongs to where its key names one."""
    owners = sorted((row["item"] for row in result.tables.get("costs", ())), key=len, reverse=True)
    rows = []
    for row in result.tables.get("equipment", ()):
        name, item = row["key"].partition(".")[2], (row["item"] or row["key"]).partition(", which ")[0]
        if owner := next((unit_name(owner) for owner in owners if name.startswith(f"{owner}_")), None):
            item = item if owner.split()[-1].lower() in item.lower() else f"{owner}: {item[:1].lower()}{item[1:]}"
        rows.append(Row(item, rounded(row["size"]), pretty_unit(row["unit"]), row["key"]))
    return rows


def _step(key: str, value: float) -> float:
    """A change in an input that is small enough for a slope to hold over it: a power of ten."""
    room = min(abs(value), 1 - value) if key.endswith("reliability") and value < 1 else abs(value)
    return next((10.0**power for power in range(9, -7, -1) if 10.0**power <= 0.1001 * room), 0.01)


def limit_costs(result: Result) -> list[LimitCost]:
    """The limits with a price first, the dearest for its size at the top. Those with no input of their own follow."""
    cash, table = currency_of(result), result.tables.get("limits", [])
    rows = []
    for row in sorted(table, key=lambda row: -abs((row["lcow_per_unit"] or 0.0) * (row["value"] or 1.0))):
        key, value, slope, shown, effect = row["key"] or "", row["value"], row["lcow_per_unit"], "", ""
        unit = f" {cash.label(key)[1]}".rstrip()
        if value is not None:
            shown = cash.figure(key, float(value)) + unit
        if slope is not None and value is not None:
            step, saving = _step(key, value), abs(slope) * _step(key, value)
            size = f"{rounded(100 * step)} percentage point" if shown == percent(value) else rounded(step) + unit
            size = size.replace("°C", "K") + "s" * (size.endswith("point") and step != 0.01)
            effect = f"{size} {'higher' if slope < 0 else 'lower'} saves {rounded(saving * cash.per_dollar, 2)}"
            effect = f"{effect} {cash.code}/m³" if saving > 1e-5 * abs(result.economics.lcow) else "Next to nothing"
        rows.append(LimitCost(sentence_case(row["limit"]), key, shown, effect))
    return rows


def other_limits(result: Result) -> list[str]:
    """The limits that the design touches and `tables.limits` does not name."""
    named = " ".join(row["limit"] for row in result.tables.get("limits", ())).lower()
    return [sentence_case(limit) for limit in result.active_limits if limit.lower() not in named]
