"""Where a solve ended: values, multipliers, and the slopes of the optimum that follow from them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import casadi
import numpy as np
from pyomo.common.collections import ComponentMap
from pyomo.core import Suffix
from pyomo.core.expr.numvalue import native_types, value
from pyomo.core.staleflag import StaleFlagManager

from solardesal.errors import SolveError
from solardesal.internals import own_bounds
from solardesal.solver.problem import Point, column

SUFFIXES = ("dual", "ipopt_zL_out", "ipopt_zU_out")


class Solution:
    """`duals` are the rows' multipliers and `on_bounds` the variables'.

    Each is signed as Pyomo's are: the objective's change for a unit rise in the bound. If `on_bounds` is not given, it
    is what the rows leave of the objective's gradient.
    """

    def __init__(
        self, point: Point, values: np.ndarray, duals: np.ndarray, on_bounds: np.ndarray | None = None
    ) -> None:
        self.point, self.problem, self.values, self.duals = point, point.problem, values, duals
        self._sense, self._on_bounds = self.problem.sense, on_bounds
        self._bounds = [own_bounds(variable) for variable in self.problem.variables]  # some are parameters

    @property
    def on_bounds(self) -> np.ndarray:
        if self._on_bounds is None:
            problem, point = self.problem, self.point
            lagrangian = problem.goal - casadi.dot(casadi.SX(self.duals), problem.bodies)
            left = self._evaluated(casadi.gradient(lagrangian, problem.x))
            self._on_bounds = np.where(np.isfinite(np.where(self._sense * left > 0, point.low, point.high)), left, 0.0)
        return self._on_bounds

    def suffix(self, name: str) -> tuple[list[Any], list[float]]:
        """The items and the numbers that belong in one of `SUFFIXES`."""
        if name == "dual":
            return self.problem.rows, self.duals.tolist()
        on_this_side = (self._sense * self.on_bounds > 0) == (name == "ipopt_zL_out")
        return self.problem.variables, np.where(on_this_side, self.on_bounds, 0.0).tolist()

    def load(self, block: Any) -> None:
        """Put the values in the model, and the multipliers in the block's import suffixes. All else becomes stale."""
        StaleFlagManager.mark_all_as_stale()
        for variable, level in zip(self.problem.variables, self.values.tolist(), strict=True):
            variable.set_value(level, skip_validation=True)
        StaleFlagManager.mark_all_as_stale(delayed=True)
        for name in imported_suffixes(block):
            block.component(name).clear()
            block.component(name).update(zip(*self.suffix(name), strict=True))

    def multipliers(self) -> ComponentMap:
        general = self.problem.general
        found = ComponentMap((item, 0.0) for item in (*general.rows, *general.settled, *general.variables))
        found.update(zip(self.problem.rows, self.duals.tolist(), strict=True))
        found.update(zip(self.problem.variables, self.on_bounds.tolist(), strict=True))
        return found

    def sensitivities(self, items: Iterable[Any]) -> ComponentMap:
        """The Lagrangian's derivative by each item, which at an optimum is that of the objective."""
        free = {id(variable) for variable in self.problem.general.variables}
        slopes, found = self._slopes(), ComponentMap()
        for item in _single_items(items):
            if id(item) in free or (item.is_variable_type() and id(item) not in slopes and not item.fixed):
                raise SolveError(f"{item.name} was not fixed in the last solve, so the optimum has no slope by it.")
            if not math.isfinite(slope := slopes.get(id(item), 0.0)):
                raise SolveError(f"The optimum has no finite slope by {item.name} here. Solve at two values instead.")
            found[item] = slope
        return found

    def _slopes(self) -> dict[int, float]:
        """By the id of each constant, whether it is in the objective, in a constraint or in a variable's bound."""
        general, multipliers = self.problem.general, self.multipliers()
        duals = np.array([multipliers[row] for row in general.rows])
        on_lower = np.where(self._sense * duals > 0, duals, 0.0)
        found = general.slopes(self._general_values(), self.point.constants, duals, on_lower).full().ravel()
        if not np.isfinite(found).all():  # as numbers, multipliers of zero drop a term whatever its derivative
            found = self._evaluated(casadi.gradient(general.lagrangian(*map(casadi.SX, (duals, on_lower))), general.p))
        slopes: dict[int, float] = defaultdict(float, zip(map(id, general.constants), found.tolist(), strict=True))
        for leaf, slope in self._slopes_through_bounds():
            slopes[id(leaf)] += slope
        return slopes

    def _slopes_through_bounds(self) -> Iterator[tuple[Any, float]]:
        translation = self.problem.translation
        for place, multiplier in enumerate(self.on_bounds.tolist()):
            side = 0 if self._sense * multiplier > 0 else 1
            bound, used = self._bounds[place][side], (self.point.low, self.point.high)[side][place]
            if multiplier and type(bound) not in native_types and self._is_in_force(place, bound, used):
                symbols = casadi.symvar(term := casadi.SX(translation(bound)))
                leaves = [translation.leaves[symbol.element_hash()] for symbol in symbols]
                gradient = casadi.Function("bound", [column(symbols)], [casadi.gradient(term, column(symbols))])
                slopes = gradient([value(leaf) for leaf in leaves]).full().ravel()
                yield from zip(leaves, (multiplier * slopes).tolist(), strict=True)

    def _is_in_force(self, place: int, bound: Any, used: float) -> bool:
        """False if the variable's domain is tighter than this bound."""
        variable = self.problem.variables[place]
        if value(bound) != used and used not in variable.domain.bounds():
            raise SolveError(f"A bound of {variable.name} has changed since the last solve. Solve again first.")
        return value(bound) == used

    def _general_values(self) -> list[float]:
        solved = dict(zip(map(id, self.problem.variables), self.values.tolist(), strict=True))
        return [solved.get(id(variable), variable.value or 0.0) for variable in self.problem.general.variables]

    def _evaluated(self, expression: Any) -> np.ndarray:
        general = self.problem.general
        function = casadi.Function("slopes", [general.x, general.p], [expression])
        return function(self._general_values(), self.point.constants).full().ravel()


def imported_suffixes(block: Any) -> list[str]:
    """Those of `SUFFIXES` that the block asks a solver to fill."""
    found = [] if block.is_indexed() else [block.component(name) for name in SUFFIXES]
    return [item.local_name for item in found if isinstance(item, Suffix) and item.active and item.import_enabled()]


def _single_items(items: Any) -> Iterator[Any]:
    for given in [items] if hasattr(items, "ctype") else items:
        for item in given.values() if hasattr(given, "is_indexed") and given.is_indexed() else [given]:
            if not hasattr(item, "is_variable_type") or not (
                item.is_variable_type() or (item.is_parameter_type() and not item.is_constant())
            ):
                raise SolveError(
                    f"{getattr(given, 'name', given)} is neither a fixed Var nor a mutable Param. Give only those."
                )
            yield item
