"""The elastic form of a model, in which limits and surrogates may be broken at a steep price.

Every step of a search then has a solution, and a case that has none shows what cannot be met.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from idaes.core import FlowsheetBlockData
from pyomo.environ import Objective, Param, maximize

from solardesal.aliases import Block, Expr
from solardesal.errors import InfeasibleError, SolveError
from solardesal.solver.evaluation import number_of
from solardesal.solver.structure import active_objectives
from solardesal.unit_models.limits import BINDING, NEGLIGIBLE, input_of, limits_of, margin, reached
from solardesal.unit_models.year_fit import YearFitData

# On an objective that starts at 1. A kelvin or a per cent of a limit is worth under 0.1 in any sensible design.
LIMIT_PENALTY = 10.0
# A surrogate's slack is a logarithm. As a per cent it weighs more than a limit's, so that a case which a limit rules
# out is blamed on that limit, and not on the hours.
_SURROGATE_WEIGHT = 300.0


def slacks_of(model: Block, fits: Sequence[YearFitData]) -> list[tuple[Expr, float]]:
    """Each slack variable, with its price."""
    found = [(limit.slack, LIMIT_PENALTY) for limit in limits_of(model)]
    return found + [(fit.slack[side], _SURROGATE_WEIGHT * LIMIT_PENALTY) for fit in fits for side in fit.failures]


@contextmanager
def relaxed(model: Block, fits: Sequence[YearFitData], weight: float | None = None) -> Iterator[None]:
    """Free the slacks of the limits and of these surrogates, and minimise `model.relaxed_objective`.

    That is the objective times `weight`, which by default makes it start at 1, plus the slacks at their prices, plus
    `model.relaxed_stiffness` times the squared distance from the surrogates' anchors.
    """
    slacks, objectives = slacks_of(model, fits), active_objectives(model)
    if len(objectives) > 1:
        raise SolveError(f"{model.name} has {len(objectives)} active objectives. Deactivate all but one.")
    # It is kept from one solve to the next while it stays the same, so that the solver need not translate it again.
    parts = [*(objective.expr for objective in objectives), *(slack for slack, _ in slacks), *fits]
    if [*map(id, getattr(model, "relaxed_parts", [None]))] != [*map(id, parts)]:
        for name in ("relaxed_objective", "relaxed_weight", "relaxed_stiffness"):
            model.del_component(name)
        model.relaxed_parts, model.relaxed_weight = parts, Param(initialize=1.0, mutable=True)
        model.relaxed_stiffness = Param(initialize=0.0, mutable=True)
        goal = sum(model.relaxed_weight * objective.expr for objective in objectives)
        goal += model.relaxed_stiffness * sum(fit.distance for fit in fits)
        model.relaxed_objective = Objective(expr=goal + sum(price * slack for slack, price in slacks))
    for objective in objectives:
        sign = -1 if objective.sense == maximize else 1
        model.relaxed_weight.set_value(weight or sign / (abs(number_of(objective.expr)) or 1.0))
    try:
        model.relaxed_objective.activate()
        for item in objectives:
            item.deactivate()
        for slack, _ in slacks:
            slack.unfix()
        yield
    finally:
        model.relaxed_stiffness.set_value(0.0)
        model.relaxed_objective.deactivate()
        for item in objectives:
            item.activate()
        for slack, _ in slacks:
            slack.fix(0.0)


def infeasibility(model: Block, fits: Sequence[YearFitData]) -> InfeasibleError | None:
    """The error that names what a relaxed model breaks, and says how near it came."""
    broken = [
        (limit.slack.value, f"the limit on {limit.doc}", _nearest(limit))
        for limit in limits_of(model)
        if limit.slack.value > NEGLIGIBLE
    ]
    broken += [
        (100 * amount, why, f"is {100 * -math.expm1(-amount):.3g} % off the demand")
        for fit in fits
        for side, why in fit.failures.items()
        if (amount := fit.slack[side].value) * _SURROGATE_WEIGHT > NEGLIGIBLE
    ]
    if not broken:
        return None
    amounts, reasons, nearest = zip(*sorted(broken, reverse=True), strict=True)
    # A limit on the whole plant, such as its land, may be kept at the demand's expense, and so is part of the cause.
    whole = (x for x in limits_of(model) if isinstance(x.parent_block().parent_block(), FlowsheetBlockData))
    kept = "".join(f", within the limit on {x.doc}" for x in whole if abs(margin(x)) < BINDING and not x.design_only)
    message = f"No design meets {'; '.join(reasons)}{kept}. The nearest design {', and '.join(nearest)}."
    return InfeasibleError(message, violation=sum(amounts))


def _nearest(limit: Block) -> str:
    if (own := getattr(limit, "nearest", None)) is not None:
        return own()
    if (given := input_of(limit)) is None:
        return f"misses {limit.doc} by {limit.slack.value:.3g} (in kelvins, g/kg or per cent)"
    return f"reaches {reached(limit, given):,.5g} where {given.key} is {given.value:,.6g}"
