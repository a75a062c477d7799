"""Checks on the inputs that concern money. Nothing heavy is imported here."""

import math
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any

from solardesal.compat.old_defaults import first_defaults
from solardesal.costing.currency import check_currency
from solardesal.costing.defaults import BY_KEY, COST_YEAR, costs_of
from solardesal.costing.terms import KINDS
from solardesal.errors import InputError, NoEffectError

if TYPE_CHECKING:
    from solardesal.flowsheets.inputs import Inputs

_FAR = 100 * (1 - 1e-9)  # a price this many times from its default is probably in another unit
_FIRST = first_defaults("")
#: Inputs that act on one kind of equipment or cost, and how the keys of its prices start.
ACT_ON = {
    "finance.electricity_escalation": ("electricity_",),
    "finance.fuel_escalation": ("backup_fuel", "heat_"),
    "project.collector_kg_co2_per_m2": ("trough_", "fresnel_", "collector_", "still_"),
    "project.store_kg_co2_per_kwh": ("storage_",),
    "project.pv_kg_co2_per_kw": ("pv_",),
    "project.battery_kg_co2_per_kwh": ("battery_",),
}


def is_same(one: Any, other: Any) -> bool:
    numbers = isinstance(one, int | float) and isinstance(other, int | float)
    return math.isclose(one, other, rel_tol=1e-9) if numbers else one == other


def price_distance(one: "Inputs", other: "Inputs") -> float:
    """The sum of the logarithms by which prices and the discount rate differ; infinite if anything else does."""
    ours, theirs, distance = one.flat(), other.flat(), 0.0
    for key in (key for key in ours if ours[key] != theirs[key]):
        is_price = ("_usd" in key or key == "finance.discount_rate") and ours[key] and theirs[key]
        distance += abs(math.log(ours[key] / theirs[key])) if is_price and ours[key] * theirs[key] > 0 else math.inf
    return distance


def first_default(key: str, index_ratio: float) -> Any:
    """The default of release 0.1.0, which moved every price by the plant cost index."""
    cost, default = BY_KEY.get(key.removeprefix("cost.")), _FIRST.get(key)
    return default * index_ratio if default and cost and "USD" in cost.units else default


def changed_costs(inputs: "Inputs") -> dict[str, float]:
    """The `cost.` inputs that someone has chosen. A saved result holds the others too, at its release's defaults."""
    ratio, defaults = inputs.finance.index_ratio, inputs.default_costs(inputs.finance.index_ratio)
    given = ((key, getattr(inputs.cost, key.removeprefix("cost."))) for key in defaults)
    return {
        key: price
        for key, price in given
        if price not in (None, defaults[key])
        and not (is_same(price, defaults[key]) or is_same(price, first_default(key, ratio)))
    }


def refuse_unused(inputs: "Inputs", used: Collection[str]) -> None:
    """Refuse an input that prices what is not built. `used` holds the keys of the cost table that count."""
    idle: dict[str, Any] = {
        key: price for key, price in changed_costs(inputs).items() if key.removeprefix("cost.") not in used
    }
    for key, starts in ACT_ON.items():
        section, _, name = key.partition(".")
        given = getattr(getattr(inputs, section), name)
        if given is not None and (given or section == "finance") and not any(cost.startswith(starts) for cost in used):
            idle[key] = given
    for key, given in idle.items():
        is_of_grid = "electricity_" in key and inputs.is_off_grid
        cause = "off the grid" if is_of_grid else "because this case builds or buys nothing that it applies to"
        remedy = "set power.off_grid to false" if is_of_grid else "change the inputs that choose the equipment"
        raise NoEffectError(f"{key} is {given!r}, but has no effect {cause}. Drop it, or {remedy}.", key)


def without_unused(kind: "type[Inputs]", given: Mapping[str, Any]) -> dict[str, Any]:
    """The inputs less those that price what this plant would not build. Any other fault is left for later."""
    kept = dict(given)
    while True:
        try:
            kind.parse(kept)
        except InputError as error:
            if isinstance(error, NoEffectError) and error.key.startswith("cost.") and error.key in kept:
                del kept[error.key]
                continue
        return kept


def check_money(inputs: "Inputs") -> None:
    """Refuse `finance.`, `project.` and `cost.` inputs that contradict each other or would have no effect."""
    finance, project = inputs.finance, inputs.project
    check_currency(finance)
    if finance.cost_year <= COST_YEAR:
        inputs.require_unset("finance.cost_index", because=f"until finance.cost_year is after {COST_YEAR}")
    elif finance.cost_index is None:
        raise InputError(
            f"finance.cost_year is {finance.cost_year}, but the plant cost index is known only to {COST_YEAR}. "
            f"Give that year's as finance.cost_index; it was 797.9 in {COST_YEAR}."
        )
    if finance.water_price is None:
        if inputs.objective == "payback":
            raise InputError("objective is payback, which needs a price. Set finance.water_price, in USD per m3.")
        inputs.require_unset("finance.price_escalation", because="without finance.water_price")
    if not finance.debt_share:
        inputs.require_unset("finance.debt_", because="without finance.debt_share")
    if not finance.tax_rate:
        inputs.require_unset("finance.depreciation_years", because="without finance.tax_rate")
    for name in ("debt_years", "depreciation_years"):
        if (years := getattr(finance, name) or 0) > finance.lifetime_years:
            raise InputError(f"finance.{name} is {years}. Give at most the lifetime, {finance.lifetime_years}.")
    if not project.replacement_share:
        inputs.require_unset("project.replacement_years", because="without project.replacement_share")
    else:
        inputs.require_rising("project.replacement_years", "finance.lifetime_years")
    if project.land_usd_per_m2:
        because = "on land that is bought. Drop it, or project.land_usd_per_m2"
        inputs.require_unset("project.land_lease", because=because)
    changed = changed_costs(inputs)
    if (basis := getattr(inputs.cost, "basis", "default")) != "default":
        because = f"while cost.basis is {basis}, which has its own prices"
        inputs.require_unset("finance.cost_year", *(f"finance.{kind}_escalation" for kind in KINDS), because=because)
        for key, price in changed.items():
            raise InputError(f"{key} is {price!r}, but has no effect {because}.")
    for key, price in changed.items():
        if flat := replaced_by(inputs, key.removeprefix("cost.")):
            raise InputError(f"{key} is {price!r}, but has no effect while {flat} gives one price. Drop one of them.")


def replaced_by(inputs: "Inputs", key: str) -> str | None:
    """The input for a price at any size, if it is given and stands in for this row of the cost table."""
    row = BY_KEY[key]
    for flat in costs_of(row.group):
        is_given = flat.flattens and getattr(inputs.cost, flat.key, None) is not None
        if is_given and (row.variable == flat.name or row.name in dict(flat.flattens)):
            return f"cost.{flat.key}"
    return None


def price_warnings(inputs: "Inputs", used: Collection[str]) -> list[str]:
    """Prices that are far from their defaults, or that are paid twice. `used` is as for `refuse_unused`."""
    finance, given = inputs.finance, inputs.flat()
    defaults = {key: field.default for key, field in inputs.fields()} | inputs.default_costs(finance.index_ratio)
    notes, further = [], []
    for key, price in given.items():
        row = BY_KEY.get(key.removeprefix("cost.")) if key.startswith("cost.") else None
        if not isinstance(price, float) or not price or (row and row.key not in used):
            continue
        usual = defaults[key] or first_default(key, finance.index_ratio)
        if "usd" in key and usual and not 1 / _FAR < price / usual < _FAR:
            size = f"{price / usual:,.0f} times" if price > usual else f"1/{usual / price:,.0f} of"
            notes.append(f"{key} is {price:g}, which is {size} the usual {usual:.4g}. Check its unit.")
        if row and defaults[key] == 0 and _FIRST.get(key) and _is_counted_elsewhere(inputs, key):
            further.append(key)
    if further:
        notes.append(
            f"These costs are paid on top of the plant's site works, staff, brine disposal and engineering, which "
            f"cover the same things: {', '.join(further)}. Set each to 0, its default, unless it is a further cost."
        )
    if finance.cost_year != COST_YEAR and (kept := [key for key in used if _is_unmoved(key, given, defaults)]):
        notes.append(
            f"The plant cost index does not describe PV, batteries or membranes, so these stay as in {COST_YEAR}: "
            f"{', '.join(f'cost.{key}' for key in kept)}. Give those of {finance.cost_year} if you have them."
        )
    return notes


def _is_unmoved(key: str, given: dict[str, Any], defaults: dict[str, Any]) -> bool:
    price = given.get(f"cost.{key}")
    return not BY_KEY[key].indexed and price is not None and price == defaults[f"cost.{key}"]


def _is_counted_elsewhere(inputs: Any, key: str) -> bool:
    if key.endswith("_share"):
        return inputs.project.engineering_share > 0
    return hasattr(inputs, "staff") and ("labour" not in key or inputs.staff.people != 0)
