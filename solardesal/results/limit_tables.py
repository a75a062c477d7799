"""Limits as a result shows them."""

from typing import TYPE_CHECKING, Any

from solardesal.aliases import Records
from solardesal.unit_models.limits import input_of, margin, reached

if TYPE_CHECKING:
    from solardesal.flowsheets.assembly.plant import Plant


def limit_table(plant: "Plant") -> Records:
    """Each input whose limit binds at an optimum, with the derivative of the least LCOW with respect to that input.

    It comes from Ipopt's multipliers, at the same number of effects or stages. A limit with no input, such as a flow
    that cannot be negative, has nothing to ease and is only in `active_limits`.
    """
    binding = plant.binding_limits()
    named = [(limit, given) for limit in binding if (given := input_of(limit))]
    is_lcow, solver, rows = plant.inputs.objective == "lcow", plant.solver, dict[str, dict[str, Any]]()
    weight = plant.model.relaxed_weight.value
    slopes = solver.sensitivities(plant.model, [given.variable for _, given in named]) if named and is_lcow else {}
    for limit, given in named:
        slope = slopes[given.variable] * given.scale / weight if is_lcow else None
        row = rows.setdefault(given.key, {"key": given.key, "limit": [], "value": given.value, "lcow_per_unit": slope})
        row["limit"].append(limit.doc)
    if plant.has_account and any(limit is plant.fs.account.find_component("limits.reliability") for limit in binding):
        account, key = plant.fs.account, "demand.reliability"  # it acts through the hours, not through an equation
        dual = solver.multipliers()[account.limits.reliability.holds[0]] / weight
        slope = -100 * dual * account.firm_yield_slope() if is_lcow else None
        rows[key] = {
            "key": key,
            "limit": ["the reliability"],
            "value": account.reliability.value,
            "lcow_per_unit": slope,
        }
    inputs = plant.inputs.flat()
    return [
        row | {"limit": "; ".join(row["limit"]), "value": row["value"] if inputs.get(key) is None else inputs[key]}
        for key, row in rows.items()
    ]


def broken_limit(limit: Any, month: str | None = None) -> dict[str, Any]:
    """`value` is what the plant reaches, in the unit of the input `key`, and `allowed` is that input.

    A limit with no input of its own has only `excess`: by how many kelvins, g/kg or per cent it is broken.
    """
    given, excess = input_of(limit), -margin(limit)
    row = {"limit": limit.doc, "key": None, "value": excess, "allowed": 0.0, "excess": excess, "month": month}
    return row if given is None else row | {"key": given.key, "value": reached(limit, given), "allowed": given.value}


def in_words(row: dict[str, Any]) -> str:
    when = f" in {row['month']}" if row["month"] else ""
    if row["key"] is None:
        return f"No way of running the plant keeps the limit on {row['limit']}{when}."
    return (
        f"No way of running the plant keeps the limit on {row['limit']}{when}: it reaches {row['value']:.4g}, and "
        f"{row['key']} is {row['allowed']:.4g}."
    )
