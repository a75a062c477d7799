"""Functions that a model calls in a compiled library."""

import functools
import math
from typing import Any

from pyomo.core.expr.numvalue import value

from solardesal.errors import SolveError
from solardesal.internals import function_of, name_in_library, stand_in_for


class ExternalFunctionError(SolveError):
    """Only an executable can solve this model."""

    def __init__(self, name: str) -> None:
        super().__init__(
            f"The model calls the external function {name!r}, which the in-process Ipopt cannot evaluate. "
            "Write it as a Pyomo expression, or install an Ipopt executable with `idaes get-extensions`."
        )


def function_name(call: Any) -> str:
    return name_in_library(function_of(call)) or call.getname()


class Tangent:
    """A call to an external function, as its value and slopes at the model's current values.

    That is all that scaling, counting degrees of freedom and sensitivities need; the executable does the solving.
    """

    def __init__(self, call: Any) -> None:
        self.name, self._call = function_name(call), call
        self._arguments: list[Any] | None = None
        self._answer: tuple[float, list[float]] = math.nan, []

    def level(self) -> float:
        return self._evaluated()[0]

    def slope(self, place: int) -> float:
        return self._evaluated()[1][place]

    def argument(self, place: int) -> float:
        number = value(self._call.arg(place), exception=False)
        return math.nan if number is None else number

    def _evaluated(self) -> tuple[float, list[float]]:
        arguments = [value(argument, exception=False) for argument in self._call.args]
        if arguments != self._arguments:
            self._arguments, self._answer = arguments, (math.nan, [math.nan] * len(arguments))
            try:
                if None not in arguments:
                    self._answer = function_of(self._call).evaluate_fgh(arguments, fgh=1)[:2]
            except (OSError, RuntimeError, ArithmeticError, ValueError):
                pass  # its rows go unscaled, and the executable says what is wrong if it cannot evaluate them either
        return self._answer


class Reading:
    """One number of a `Tangent`, which a problem reads as it would a parameter."""

    def __init__(self, tangent: Tangent, method: str, *place: int) -> None:
        self.name, self._read = tangent.name, functools.partial(getattr(tangent, method), *place)

    def __call__(self, exception: bool = True) -> float:
        return self._read()

    def is_fixed(self) -> bool:
        return True

    def is_variable_type(self) -> bool:
        return False


def supply_cube_root() -> None:
    """Let `value()` evaluate IDAES's `cbrt`, which its heat exchangers use, while IDAES's library is not installed."""

    def evaluate(args: list[Any], fgh: int) -> Any:
        root = math.cbrt(args[0])
        slope, curvature = (1 / (3 * root**2), -2 / (9 * root**5)) if root and fgh else (math.inf, math.nan)
        return root, [slope] if fgh >= 1 else None, [curvature] if fgh >= 2 else None

    stand_in_for("cbrt", evaluate)
