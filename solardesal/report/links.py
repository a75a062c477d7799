"""A result's units and what flows between them, for drawing."""

from collections.abc import Iterator
from typing import NamedTuple

from solardesal.report.labels import name_and_unit, unit_name, words
from solardesal.report.rounding import rounded
from solardesal.results.result import Result

_NOT_UNITS = ("engineering", "permitting", "land")  # capital of the project's own
_VALUES = ("flow_kg_per_s", "temperature_c", "pressure_bar", "salinity_g_per_kg")
_FRESH = 1.0  # g/kg
_BALANCED = 1e-3  # of the supply


class Link(NamedTuple):
    """A flow between two units; an end outside the plant is None."""

    source: str | None
    destination: str | None
    kind: str
    name: str
    values: list[str]


class Line(NamedTuple):
    """What feeds the switchboard or draws on it: the units on the way, in the order of the flow, and the mean kW."""

    names: list[str]
    power_kw: float


def _matter(result: Result) -> Iterator[Link]:
    cycle = {row.get("stream") for row in result.tables.get("cycle", [])}
    rows = result.tables.get("streams", [])
    # A unit that takes in nothing but the working fluid, as a turbine does, gives out nothing else.
    of_cycle = {row["to"] for row in rows} - {row["to"] for row in rows if row["stream"] not in cycle}
    for row in rows:
        port = row["stream"].rpartition(".")[2]
        if (salinity := row["salinity_g_per_kg"]) is None:
            kind = "Working fluid" if row["stream"] in cycle or row["from"] in of_cycle - {None} else "Heat carrier"
        else:
            kind = "Fresh water" if salinity < _FRESH or port == "permeate" else "Salt water"
        values = [f"{rounded(row[key])} {name_and_unit(key)[1]}" for key in _VALUES if row[key] is not None]
        yield Link(row["from"], row["to"], kind, words("feed" if port == "inlet" else port), values)


def _heat(result: Result, units: list[str]) -> Iterator[Link]:
    """The heat that no stream carries, for the units that are known by name. Values are the year's means."""
    hours = {} if result.hourly is None else result.hourly
    for source, destination, name, column in (
        (None, "field", "Heat collected", "field_kw"),
        ("field", None, "Spilled", "spilled_kw"),
        (None, "backup", "Heat from fuel", "backup_kw"),
    ):
        if (source or destination) in units:
            means = [f"{rounded(float(hours[column].mean()))} kW"] if column in hours else []
            yield Link(source, destination, "Energy", name, means)


def network(result: Result) -> tuple[list[str], list[Link]]:
    """The units that matter flows through, in the order in which it reaches them, and the links."""
    links = list(_matter(result))
    joined = [end for link in links for end in link[:2] if end]
    fed = [link.destination for link in links if link.source is None]
    order: list[str] = []

    def visit(unit: str | None) -> None:
        if unit is not None and unit not in order:
            order.append(unit)
            for link in links:
                if link.source == unit:
                    visit(link.destination)

    for unit in [*(name for name in _bought(result) if name in joined), *fed, *joined]:
        visit(unit)
    return order, [*links, *_heat(result, order)]


def _bought(result: Result) -> list[str]:
    return [row["item"] for row in result.tables.get("costs", []) if row["capital_usd"]]


def switchboard(result: Result) -> tuple[list[Line], list[Line]]:
    """The supplies and the loads, which add up to the same. Both are empty if the result lists no electric lines."""
    rows, supplies = result.tables.get("electricity", []), []
    loads = [Line([unit_name(row["to"])], row["power_kw"]) for row in rows if row["from"] == "switchboard"]
    feeding = [row for row in rows if row["to"] == "switchboard"]
    sells = len(feeding) > 1
    for row in feeding:
        names = [
            *(other["from"] for other in rows if other["to"] == row["from"] and other["from"] != "switchboard"),
            row["from"],
        ]
        if row["power_kw"] < 0:
            loads.append(Line([f"{unit_name(row['from'])}, net export"], -row["power_kw"]))
        else:
            shown = ["Grid, net of exports" if name == "grid" and sells else unit_name(name) for name in names]
            supplies.append(Line(shown, row["power_kw"]))
    supplied = sum(line.power_kw for line in supplies)
    if (rest := supplied - sum(line.power_kw for line in loads)) > _BALANCED * supplied:
        loads.append(Line(["Standby, losses and spill"], rest))
    return supplies, loads


def undrawn(result: Result) -> list[str]:
    """What is built but has neither a stream nor an electric line, such as the water tank."""
    rows = [*result.tables.get("streams", []), *result.tables.get("electricity", [])]
    drawn = {*_NOT_UNITS, *(row[end] for row in rows for end in ("from", "to"))}
    return [unit_name(name) for name in _bought(result) if name not in drawn]
