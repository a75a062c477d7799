"""A plant's equipment, with its sizes and the inputs that give them."""

from typing import TYPE_CHECKING, Any

from solardesal.aliases import Records
from solardesal.unit_models.equipment import Equipment

if TYPE_CHECKING:
    from solardesal.flowsheets.assembly.plant import Plant

_UNITS = {"m3_per_day": "m3/d", "m2": "m2", "m3": "m3", "kw": "kW", "kwh": "kWh", "hours": "h", "m": "m"}


def equipment_of(plant: "Plant") -> dict[str, tuple[Any, Equipment]]:
    """Each size that is not itself a decision, and its unit model, by its `equipment.` key."""
    decided = {id(decision.variable) for decision in plant.decisions.values()}
    return {
        f"equipment.{item.local_name}_{entry.name}": (item, entry)
        for item in plant.units
        for entry in item.equipment()
        if id(entry.size) not in decided
    }


def equipment_table(plant: "Plant") -> Records:
    """A case file that holds each row's `key` and `size` describes the plant to `rate`."""
    built, design = plant.equipment_from or plant, plant.design()
    fields = type(plant.inputs.design).model_fields
    names = [*([plant.count.name] if plant.count else []), *(n for n, item in built.decisions.items() if item.is_built)]
    rows = [
        {
            "key": f"design.{name}",
            "item": fields[name].description,
            "size": design[name],
            "unit": next((shown for ending, shown in _UNITS.items() if name.endswith(f"_{ending}")), ""),
        }
        for name in names
    ]
    for key, (item, entry) in equipment_of(built).items():
        held = item.component("held")
        size = entry.installed if held is None or entry.name not in held.size else held.size[entry.name].value
        about = entry.description.removeprefix("the ")
        rows.append(
            {"key": key, "item": about[0].upper() + about[1:], "size": size, "unit": entry.units.replace("**", "")}
        )
    return rows
