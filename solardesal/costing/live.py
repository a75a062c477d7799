"""Keeping a plant's costing block true: each variable on it moves the LCOW, and each rate in the LCOW is on it."""

from collections.abc import Iterable
from typing import Any, TypeVar

from pyomo.core.expr import ProductExpression, replace_expressions
from pyomo.core.expr.numvalue import native_types
from pyomo.environ import Block, Constraint, Expression, Param, Var, units

from solardesal.internals import unit_costings
from solardesal.settings import Section

AnySection = TypeVar("AnySection", bound=Section)


def as_variables(costing: Any, name: str, section: AnySection, **given: Any) -> AnySection:
    """A copy of `section` that holds, for each rate or price other than zero, a fixed variable on `costing.<name>`.

    `given` names the entries that the model holds already, or that stay plain numbers.
    """
    costing.del_component(name)
    costing.add_component(name, block := Block())
    for key, field in section.fields():
        if key not in given and isinstance(number := getattr(section, key), float) and number:
            block.add_component(key, Var(initialize=number, doc=field.description))
            block.component(key).fix()
    return section.model_copy(update={**block.component_map(Var), **given})


def _is_zero(node: Any, costing: Any) -> bool:
    """Whether this is a price that is fixed at zero, or a product with one."""
    if isinstance(node, ProductExpression):
        return any(_is_zero(factor, costing) for factor in node.args)
    is_variable = type(node) not in native_types and node.is_variable_type()
    return is_variable and node.fixed and node.value == 0 and node.parent_block().parent_block() is costing


def _leaves(expressions: Iterable[Any], costing: Any) -> set[int]:
    """The ids of everything in these expressions, but for what only multiplies a price of zero."""
    seen, stack = dict[int, Any](), list(expressions)
    while stack:
        node = stack.pop()
        if type(node) not in native_types and id(node) not in seen:
            seen[id(node)] = node
            if node.is_expression_type():
                zeros = (
                    [arg for arg in node.args if _is_zero(arg, costing)] if isinstance(node, ProductExpression) else []
                )
                stack.extend(zeros or node.args)
    return set(seen)


def drop_unused(costing: Any) -> None:
    """Delete each price and factor that is in neither the LCOW nor an equation of the costs or the flowsheet.

    Where one is still written somewhere, as in WaterTAP's split of capital, its value takes its place.
    """
    blocks = costing, *unit_costings(costing)
    rows = [row for block in blocks for row in block.component_data_objects(Constraint)]
    others = costing.parent_block().component_data_objects(Constraint, descend_into=False)
    used = _leaves([costing.LCOW, *(row.expr for row in (*rows, *others))], costing)
    items = (item for block in blocks for item in block.component_objects((Var, Param)) if not item.is_indexed())
    idle = [item for item in items if id(item) not in used and (item.fixed if item.ctype is Var else item.mutable)]
    values = {id(item): item.value * units.get_units(item) for item in idle}
    for block in blocks[1:] if idle else ():
        for written in block.component_data_objects((Constraint, Expression)):
            if (plain := replace_expressions(written.expr, values, False, False)) is not written.expr:
                written.set_value(plain)
    for item in idle:
        if (factors := item.parent_block().component("scaling_factor")) is not None:
            factors.clear_value(item)
        item.parent_block().del_component(item)
