"""What is rated, and under which conditions. Nothing heavy is imported here."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from solardesal.aliases import Records
from solardesal.errors import InputError
from solardesal.flowsheets.catalogue import find_plant
from solardesal.flowsheets.inputs import Inputs, merged

if TYPE_CHECKING:
    from solardesal.weather import Weather

EQUIPMENT = "equipment."
_OF_THE_PLANT: tuple[str, ...] = (
    "design.",
    "cost.",
    "finance.",
    "project.",
    "staff.",
)  # these change the plant as built, or its price
_OF_THE_PLANT += ("brine.fee", "power.price_")
_MAY_BE_WORDS = ("weather.", "demand.file", "demand.column", "cycle.cost_split", "objective", "finance.", "project.")


@dataclass(frozen=True)
class RatingCase:
    """`built_for`, `design_weather` and `sizes` give the equipment. It runs under `inputs` and `weather`."""

    plant: str
    built_for: Inputs
    design_weather: "Weather"
    sizes: dict[str, float]
    inputs: Inputs
    weather: "Weather"
    notes: list[str] = field(default_factory=list)
    needs_sizes: bool = False  # true for a case file, which must give every size

    def conditions(self) -> dict[str, Any]:
        """A rated result's `inputs`. Its decisions are in its `design`."""
        return {key: None if key.startswith("design.") else entry for key, entry in self.inputs.flat().items()}

    def chosen_conditions(self) -> dict[str, Any]:
        return {key: entry for key, entry in self.inputs.chosen().items() if not key.startswith("design.")}

    def differences(self) -> Records:
        """What a rated result must keep, to be rated or run again."""
        running = self.inputs.flat()
        changed = {key: entry for key, entry in self.built_for.flat().items() if entry != running[key]}
        return [{"key": key, "value": entry} for key, entry in (changed | self.sizes).items()]


def split_sizes(given: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, float]]:
    """The inputs apart from the `equipment.` sizes, and those sizes as numbers."""
    sizes = {}
    for key, entry in given.items():
        if str(key).startswith(EQUIPMENT):
            try:
                sizes[key] = math.nan if isinstance(entry, bool) else float(entry)
            except (TypeError, ValueError):
                sizes[key] = math.nan
            if not 0 <= sizes[key] < math.inf:
                raise InputError(f"{key} is {entry!r}. Give a size of zero or more, in the unit that ends its name.")
    return {key: entry for key, entry in given.items() if key not in sizes}, sizes


def _is_sized_for_power_alone(kind: type[Inputs], built: Mapping[str, Any]) -> bool:
    """Beside a demand for water, a demand for power says what else is built, and so must stay."""
    fields, tail, water = dict(kind.fields()), "design.tail_condensing_c", "demand.capacity_m3_per_day"
    return tail in fields and built.get(tail) is None and built.get(water) in (None, fields[water].default)


def rating_inputs(
    plant: str, built: Mapping[str, Any], running: Mapping[str, Any], changes: Mapping[str, Any]
) -> tuple[Inputs, Inputs]:
    """The inputs that the plant was built for, and those that it runs under, each with its share of the changes."""
    kind = find_plant(plant).inputs
    # A built plant is sized for nothing and minimises nothing.
    settled: dict[str, Any] = {"objective": "lcow"}
    if built.get("demand.net_power_kw") is not None and _is_sized_for_power_alone(kind, built):
        settled["demand.net_power_kw"] = None
    both = {key: entry for key, entry in changes.items() if key.startswith(_OF_THE_PLANT)}
    if built.get("demand.reliability") is None and changes.get("demand.reliability") is not None:
        both = {"design.tank_m3": 0.0, "demand.reliability": changes["demand.reliability"]} | both  # it has no tank
    built_for = kind.parse(merged(built, both) | settled)
    # The design's temperatures were checked against the sea that it was made for, and do not hold in another.
    conditions = merged(running, {**changes, **both}) | settled
    inputs = kind.parse({key: entry for key, entry in conditions.items() if not key.startswith("design.")})
    inputs = inputs.model_copy(update={"design": built_for.design})
    before = built_for.flat()
    for key, entry in inputs.flat().items():
        is_choice = isinstance(entry, str | bool) or isinstance(before[key], str | bool)
        if is_choice and entry != before[key] and not key.startswith(_MAY_BE_WORDS):
            raise InputError(f"{key} is {entry!r}, but the plant was built with {before[key]!r}. Optimise a new one.")
    if before.get("cost.basis") == "zheng2020":
        raise InputError("cost.basis zheng2020 scales costs by the demand, so it cannot price a rating. Use default.")
    return built_for, inputs
