"""The value of a Pyomo expression, quickly."""

from typing import Any

from pyomo.core.expr.numvalue import native_numeric_types, value

from solardesal.internals import applied


def number_of(expression: Any) -> Any:
    """As Pyomo's `value`, but what an expression uses twice is worked out once.

    >>> from pyomo.environ import ConcreteModel, Var, units
    >>> m = ConcreteModel()
    >>> m.x = Var(initialize=3.0, units=units.m)
    >>> number_of((m.x + 1 * units.m) ** 2)
    16.0
    """
    try:
        return _walk(expression, {})
    except Exception:  # a missing value, a fault of arithmetic, or too deep a nest: Pyomo copes, or says which
        return value(expression)


def _walk(node: Any, known: dict[int, Any]) -> Any:
    if type(node) in native_numeric_types:
        return node
    if (found := known.get(id(node))) is None:
        if node.is_expression_type():
            found = applied(node, [_walk(argument, known) for argument in node.args])
        else:
            found = value(node)
        known[id(node)] = found
    return found
