"""Which cost items a result includes, and which its purpose calls for, after Table 7 of Papapetrou et al. (2017)."""

import fnmatch
import functools
from collections.abc import Mapping
from typing import Any

from solardesal.costing.terms import KINDS

# Each item is included when any input that matches its patterns is not zero.
ITEMS = {
    "engineering and civil works": ("project.engineering_share",),
    "further indirect costs of some units": ("cost.*_contingency_*", "cost.*_engineering_*", "cost.*_indirect_*"),
    "intake": ("cost.intake_*usd*",),
    "pretreatment": ("cost.pretreatment_*usd*",),
    "post-treatment": ("cost.posttreatment_*usd*",),
    "water storage": ("demand.reliability",),
    "pumping to the users": ("demand.lift_m",),
    "permitting": ("project.permitting_share",),
    "land": ("project.land_usd_per_m2", "project.land_lease_usd_per_m2_year"),
    "chemicals": ("cost.*_chemicals_*",),
    "labour": ("cost.*_labour_*",),
    "maintenance": ("cost.maintenance_share", "cost.still_fixed_share"),
    "replacements": ("project.replacement_share", "cost.*_replacement_share"),
    "insurance": ("cost.insurance_share",),
    "brine disposal": (
        "cost.*_disposal_*",
        "brine.fee_*",
        "cost.outfall_usd*",
        "cost.injection_*usd*",
        "cost.pond_*usd*",
    ),
    "carbon": ("project.carbon_*",),
    "subsidies": ("project.grant_share", "project.subsidy_usd_per_m3"),
    "degradation": ("finance.degradation",),
    "escalation": ("finance.cost_escalation", *(f"finance.{kind}_escalation" for kind in KINDS)),
    "debt": ("finance.debt_share",),
    "residual value": ("project.residual_share",),
    "decommissioning": ("project.decommissioning_share",),
    "tax": ("finance.tax_rate",),
}
_NEVER = ["pipelines beyond the site"]
_NOT_MISSED = ["further indirect costs of some units"]
# What the papers' own bases hold in place of the cost table.
_OF_BASIS = {
    "zheng2020": ("chemicals", "maintenance", "escalation"),
    "soliman2021": ("chemicals", "labour", "maintenance"),
}

_RUNNING = ("chemicals", "maintenance")
_SITE = (*_RUNNING, "labour", "brine disposal", "engineering and civil works", "permitting", "land")
PURPOSES = {  # the method, and the items that it should take in
    "configurations": ("simplified_cost", ()),
    "technologies": ("simplified_cost", _RUNNING),
    "supply_options": ("lcow", (*_SITE, "carbon")),
    "investment": ("npv", (*_SITE, "debt", "residual value")),
}


@functools.lru_cache(4096)
def _items_of(key: str) -> tuple[str, ...]:
    return tuple(item for item, patterns in ITEMS.items() if any(fnmatch.fnmatch(key, one) for one in patterns))


def cost_items(inputs: Mapping[str, Any]) -> dict[str, list[str]]:
    """The items included and left out, from a result's inputs less the prices that it does not use."""
    basis = inputs.get("cost.basis", "default")
    used = [key for key, entry in inputs.items() if entry and (basis == "default" or not key.startswith("cost."))]
    matched = set().union(*map(_items_of, used))
    counted = {item: item in _OF_BASIS.get(basis, ()) or item in matched for item in ITEMS}
    counted["availability"] = inputs["finance.availability"] < 1
    return {
        "included": ["equipment", "energy", *(item for item in counted if counted[item])],
        "left_out": [item for item in counted if not counted[item] and item not in _NOT_MISSED] + _NEVER,
    }


def purpose_warnings(inputs: Mapping[str, Any]) -> list[str]:
    if (purpose := inputs["finance.purpose"]) is None:
        return []
    left_out, opening = cost_items(inputs)["left_out"], f"For the purpose {purpose}"
    keys = {item: fnmatch.filter(inputs, patterns[0]) for item, patterns in ITEMS.items()}
    notes = [
        f"{opening}, {item} should be counted" + (f": set {keys[item][0]}." if keys[item] else ".")
        for item in PURPOSES[purpose][1]
        if item in left_out
    ]
    if "availability" in left_out:
        notes.append(f"{opening}, time out of service should be counted: lower finance.availability.")
    if purpose == "investment":
        notes.append(f"{opening}, replace the default costs with quotations.")
        if inputs["finance.water_price"] is None:
            notes.append(f"{opening}, NPV and IRR need a price: set finance.water_price.")
    return notes
