"""The inputs behind one result or several, with their meanings and the costs' sources."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from solardesal.costing.defaults import COSTS, Cost
from solardesal.costing.terms import Finance
from solardesal.errors import InputError
from solardesal.flowsheets.catalogue import Entry, find_plant
from solardesal.flowsheets.plants.design import PlantDesign
from solardesal.flowsheets.price_checks import is_same
from solardesal.report.labels import file_name
from solardesal.results.result import Result, change_paths

_COSTS = {f"cost.{cost.key}": cost for cost in COSTS}


class Assumption(NamedTuple):
    key: str
    value: str
    meaning: str
    source: str
    changed: bool  # from the default


def entry_named(plant: str) -> Entry | PlantDesign | None:
    """None for a saved result whose plant is not registered here."""
    try:
        return find_plant(plant)
    except InputError:
        return None


def entry_of(result: Result) -> Entry | PlantDesign | None:
    return entry_named(result.plant)


def _exact(entry: Any) -> str:
    if isinstance(entry, list | tuple):
        return ", ".join(map(_exact, entry)) if len(entry) <= 24 else f"{len(entry):,} values"
    if isinstance(entry, bool):
        return str(entry).lower()
    return f"{entry:.8g}" if isinstance(entry, float) else "not set" if entry is None else str(entry)


def _is_used(key: str, inputs: Mapping[str, Any]) -> bool:
    """Not a decision left free, a reading option left unset, or a price of another cost basis."""
    basis = inputs.get("cost.basis", "default")
    if key.startswith(("design.", "weather.")):
        return inputs[key] is not None
    return basis == "default" if key in _COSTS else basis == "zheng2020" or not key.startswith("zheng.")


def _priced(cost: Cost, price: float | None, default: float | None, terms: Finance) -> Assumption:
    """`default` is in dollars of the cost table's year, and `price` in those of the case's."""
    unit = cost.units.replace("**2", "²").replace("**3", "³")
    unit = re.sub(r"/([^/]+)\*(\w+)", r" per \1/\2", unit)  # USD/m³*day is per m³/day
    changed = not is_same(price, default and default * (terms.index_ratio if cost.follows_index else 1))
    source = cost.provenance + f"; converted from USD of {cost.year}" * (
        cost.follows_index and cost.year != terms.cost_year
    )
    meaning = cost.description.replace("`", "") + f" ({unit})" * bool(unit)
    source = "Set for this case" if changed else source.replace("`", "")
    return Assumption(f"cost.{cost.key}", _exact(price), meaning, source, changed)


def _unused_costs(result: Result, plant: Any) -> set[str]:
    """The prices of equipment that the result does not have, where its inputs tell."""
    try:
        used = plant.inputs.parse(result.inputs).costs_used() if plant else None
    except InputError:
        used = None
    return set() if used is None else set(_COSTS) - {f"cost.{key}" for key in used}


def _of(result: Result) -> Iterator[Assumption]:
    inputs, plant = result.inputs, entry_of(result)
    fields, unused = dict(plant.inputs.fields()) if plant else {}, _unused_costs(result, plant)
    terms = Finance(cost_year=inputs["finance.cost_year"], cost_index=inputs.get("finance.cost_index"))
    for key in (key for key in inputs if _is_used(key, inputs) and key not in unused):
        entry, field = inputs[key], fields.get(key)
        if cost := _COSTS.get(key):
            if entry is not None:
                yield _priced(cost, entry, field.default if field else cost.default, terms)
        else:
            meaning = (field and field.description) or ""
            yield Assumption(key, _exact(entry), meaning.replace("`", ""), "", bool(field and entry != field.default))


def assumptions(results: Sequence[Result]) -> dict[str, dict[Assumption, list[str]]]:
    """By section, each distinct input with the plants that take it."""
    sections: dict[str, dict[Assumption, list[str]]] = {}
    for result in results:
        named = dict(result.inputs)
        change_paths(named, None, file_name)
        for row in _of(result):
            if named[row.key] != result.inputs[row.key]:  # a file is given without its folder
                row = row._replace(value=_exact(named[row.key]))
            section = sections.setdefault(row.key.rpartition(".")[0] or "goal", {})
            section.setdefault(row, []).append(result.plant)
    return sections
