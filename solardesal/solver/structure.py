"""The constraints and objectives that are active in a block. Any other active component is refused."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from pyomo.core import Block, Constraint, Expression, ExternalFunction, Objective, Param, RangeSet, Set, Suffix, Var
from pyomo.core.base.block import BlockData
from pyomo.core.base.component import ActiveComponent, Component
from pyomo.network import Port

from solardesal.errors import SolveError
from solardesal.internals import members_of, own_components

_HOLD_NO_CONDITION = {Var, Param, Expression, Set, RangeSet, Suffix, Port, ExternalFunction}
_DISCRETE = "Ipopt makes no discrete choices. Make the choice yourself, and write it as constraints"
_DISCRETISE = "Discretise it first, as with TransformationFactory('dae.finite_difference').apply_to(model)"
_REMEDIES = {
    "Arc": "Expand the Arcs first, with TransformationFactory('network.expand_arcs').apply_to(model)",
    "Complementarity": "Rewrite it first, as with TransformationFactory('mpec.simple_nonlinear').apply_to(model)",
    "Disjunct": _DISCRETE,
    "Disjunction": _DISCRETE,
    "LogicalConstraint": _DISCRETE,
    "SOSConstraint": _DISCRETE,
    "DerivativeVar": _DISCRETISE,
    "Integral": _DISCRETISE,
}


class Structure(NamedTuple):
    constraints: list[Any]
    objective: Any  # None if there is none


def structure_of(block: Any) -> Structure:
    """What a solver must take from a model, a block or an indexed block; a `SolveError` if it cannot take it all."""
    if not isinstance(block, Block | BlockData):
        raise SolveError(f"A {type(block).__name__} cannot be solved. Give a ConcreteModel or one of its blocks.")
    if not Component.is_constructed(block.parent_component()):
        raise SolveError(f"The model {block.name} is not constructed. Solve what its create_instance() returns.")
    if not block.active:
        raise SolveError(f"{block.name} is deactivated, so there is nothing to solve. Activate it.")
    found: dict[type, dict[int, Any]] = {Constraint: {}, Objective: {}}  # by id, since a Reference repeats its items
    for component in components_of(block):
        if (kind := component.ctype) in found:
            _require_constructed(component)
            found[kind].update({id(item): item for item in members_of(component) if item.active})
        elif kind not in _HOLD_NO_CONDITION:
            _refuse_if_active(component)
    objectives = list(found[Objective].values())
    if len(objectives) > 1:
        raise SolveError(f"{block.name} has {len(objectives)} active objectives. Deactivate all but one.")
    return Structure(list(found[Constraint].values()), objectives[0] if objectives else None)


def components_of(block: Any, active_only: bool = True) -> Iterator[Any]:
    """The components in a block and in the blocks below it, outer ones first, without those blocks themselves."""
    for part in blocks_of(block, active_only):
        for component in own_components(part):
            if component.ctype is not Block:
                yield component
            elif component.active or not active_only:
                _require_constructed(component)


def blocks_of(block: Any, active_only: bool = True) -> Iterator[Any]:
    """A block and those below it, in the order of Pyomo's `block_data_objects` and several times as fast."""
    waiting, seen = list(block.values())[::-1] if block.is_indexed() else [block], set()
    while waiting:
        if id(part := waiting.pop()) not in seen and (part.active or not active_only):
            seen.add(id(part))
            yield part
            waiting.extend(reversed([inner for whole in own_components(part, Block) for inner in members_of(whole)]))


def active_objectives(block: Any) -> list[Any]:
    found = (item for part in blocks_of(block) for whole in own_components(part, Objective) for item in whole.values())
    return [item for item in found if item.active]


def suffixes_of(block: Any) -> Iterator[Any]:
    """Outer ones first."""
    return (suffix for part in blocks_of(block, active_only=False) for suffix in own_components(part, Suffix))


def _require_constructed(component: Any) -> None:
    if not Component.is_constructed(component):  # a block's own method would look through all that it holds
        raise SolveError(f"{component.name} is not constructed. Build the model as a ConcreteModel, or construct it.")


def _refuse_if_active(component: Any) -> None:
    if isinstance(component, ActiveComponent):
        left = next((item for item in component.values() if item.active), None) if component.active else None
    else:  # these cannot be deactivated, and only derivatives and integrals among them stand for equations
        left = None if getattr(component, "is_fully_discretized", lambda: True)() else component
    if left is not None:
        kind = component.ctype.__name__
        remedy = _REMEDIES.get(kind, "Transform it into constraints, or deactivate it")
        raise SolveError(f"The {kind} {left.name} is active, and Ipopt would leave it out. {remedy}.")
