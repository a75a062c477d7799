"""Pyomo expressions as CasADi symbols."""

import functools
import operator
from collections.abc import Callable
from typing import Any

import casadi
from pyomo.core.expr import numeric_expr, relational_expr
from pyomo.core.expr.numvalue import NonNumericValue, native_numeric_types, value

from solardesal.errors import SolveError
from solardesal.internals import function_of, lacks_library, name_in_library
from solardesal.solver.external import Reading, Tangent

_FUNCTION_NAMES = {"abs": "fabs"}  # the others are spelt alike in Pyomo and CasADi


def _inequality(node: Any, left: Any, right: Any) -> Any:
    return left < right if node.strict else left <= right


def _ranged(node: Any, low: Any, body: Any, high: Any) -> Any:
    above = low < body if node.strict[0] else low <= body
    below = body < high if node.strict[1] else body <= high
    return casadi.logic_and(above, below)


def _unary(node: Any, argument: Any) -> Any:
    name = node.getname()
    return getattr(casadi, _FUNCTION_NAMES.get(name, name))(argument)


def _plain(operation: Callable[..., Any]) -> Callable[..., Any]:
    return lambda node, *args: operation(*args)


class _Arithmetic:
    """Sums, products, quotients and powers. Each is made once, however often a model writes it out."""

    def __init__(self) -> None:
        self._numbers: dict[float, Any] = {}
        self._made: dict[tuple[int, int, int], Any] = {}
        self._operands: list[Any] = []  # holding them keeps their ids from being reused

    def _number(self, number: float) -> Any:
        if number not in self._numbers:
            self._numbers[number] = casadi.SX(number)
        return self._numbers[number]

    def _binary(self, code: int, left: Any, right: Any) -> Any:
        """Eight times as fast as CasADi's operators, which search their overloads, and NaN where Python raises."""
        left = self._number(left) if type(left) is float else left
        right = self._number(right) if type(right) is float else right
        if (key := (code, id(left), id(right))) not in self._made:
            self._made[key] = casadi.SX.binary(code, left, right)
            self._operands += left, right
        return self._made[key]

    def sum(self, node: Any, *terms: Any) -> Any:
        return functools.reduce(functools.partial(self._binary, casadi.OP_ADD), terms or [0.0])

    def product(self, node: Any, left: Any, right: Any) -> Any:
        if type(right) is float and right == 1:  # as every unit of measure is
            return left
        return right if type(left) is float and left == 1 else self._binary(casadi.OP_MUL, left, right)

    def quotient(self, node: Any, left: Any, right: Any) -> Any:
        return left if type(right) is float and right == 1 else self._binary(casadi.OP_DIV, left, right)

    def power(self, node: Any, base: Any, exponent: Any) -> Any:
        return 1.0 if type(base) is float and base == 1 else self._binary(casadi.OP_POW, base, exponent)


_OPERATIONS: dict[type, Callable[..., Any]] = {
    numeric_expr.NegationExpression: _plain(operator.neg),
    numeric_expr.UnaryFunctionExpression: _unary,
    numeric_expr.Expr_ifExpression: _plain(casadi.if_else),
    relational_expr.EqualityExpression: _plain(operator.eq),
    relational_expr.InequalityExpression: _inequality,
    relational_expr.RangedExpression: _ranged,
}


class Translation:
    """Translates expressions, sharing what they share.

    Variables, fixed or not, and mutable parameters all become symbols, so a translation outlives changes of value
    and of what is fixed. It goes stale only when a named expression is given a new body. A call to an
    external function becomes its `Tangent`.
    """

    def __init__(self) -> None:
        self.leaves: dict[int, Any] = {}  # Pyomo variables and parameters, by the hash of their symbol
        self._done: dict[int, Any] = {}
        self._nodes: list[Any] = []  # holding them keeps their ids from being reused
        self.supplies_cube_root = False  # whether a library that an executable would need for it is missing
        self._bodies: list[tuple[Any, Any]] = []
        arithmetic = _Arithmetic()
        self._operations = _OPERATIONS | {
            numeric_expr.SumExpression: arithmetic.sum,
            numeric_expr.ProductExpression: arithmetic.product,
            numeric_expr.DivisionExpression: arithmetic.quotient,
            numeric_expr.PowExpression: arithmetic.power,
        }

    def is_stale(self) -> bool:
        return any(named.arg(0) is not body for named, body in self._bodies)

    def __call__(self, expression: Any) -> Any:
        if type(expression) in native_numeric_types:
            return float(expression)
        done = self._done
        stack = [expression]  # not recursive: generated expressions can be thousands of levels deep
        while stack:
            node = stack[-1]
            if id(node) in done:
                stack.pop()
            elif type(node) is str or not node.is_expression_type():
                self._keep(node, self._leaf(stack.pop()))
            elif waiting := [a for a in node.args if type(a) not in native_numeric_types and id(a) not in done]:
                if waiting[0] is None:
                    raise SolveError(f"The expression {node.name} is used but has no body. Give it one before solving.")
                stack.extend(waiting)
            else:
                args = [float(a) if type(a) in native_numeric_types else done[id(a)] for a in node.args]
                self._keep(node, self._branch(stack.pop(), args))
        return done[id(expression)]

    def _keep(self, node: Any, term: Any) -> None:
        self._done[id(node)] = term
        self._nodes.append(node)

    def _leaf(self, node: Any) -> Any:
        if isinstance(node, str | NonNumericValue):
            return None  # an argument of an external function
        if not (node.is_variable_type() or node.is_parameter_type()) or node.is_constant():
            return float(value(node))  # constants, and units of measure, whose value is 1
        return self._symbol(node)

    def _symbol(self, leaf: Any) -> Any:
        symbol = casadi.SX.sym("v")
        self.leaves[symbol.element_hash()] = leaf
        return symbol

    def _external(self, call: Any, args: list[Any]) -> Any:
        if name_in_library(function_of(call)) == "cbrt":  # IDAES's cube root, used by its heat exchangers
            self.supplies_cube_root = self.supplies_cube_root or lacks_library(function_of(call))
            return casadi.sign(args[0]) * casadi.fabs(args[0]) ** (1 / 3)
        tangent = Tangent(call)
        line = self._symbol(Reading(tangent, "level"))
        for place, argument in enumerate(args):
            if isinstance(argument, casadi.SX):
                slope, centre = (self._symbol(Reading(tangent, part, place)) for part in ("slope", "argument"))
                line += slope * (argument - centre)
        return line

    def _branch(self, node: Any, args: list[Any]) -> Any:
        if node.is_named_expression_type():
            self._bodies.append((node, node.arg(0)))
            return args[0]
        if isinstance(node, numeric_expr.ExternalFunctionExpression):
            return self._external(node, args)
        for kind in type(node).__mro__:
            if kind in self._operations:
                return self._operations[kind](node, *args)
        raise SolveError(f"Ipopt cannot evaluate a {type(node).__name__}. Rewrite it as smooth algebra.")
