"""The active part of a Pyomo block as a numerical programme, and the numbers that it holds at one moment."""

import copy
import math
from functools import cached_property
from typing import Any

import casadi
import numpy as np
from pyomo.core import maximize
from scipy import sparse

from solardesal.errors import SolveError
from solardesal.internals import own_bounds
from solardesal.solver.external import Reading
from solardesal.solver.structure import Structure, structure_of
from solardesal.solver.translation import Translation

_PLAIN = {int, float, np.float64, type(None)}
_ROW_LENGTHS = (7, 15)  # numbers of variables, which part short rows from middling and long ones


def column(items: list[Any]) -> Any:
    return casadi.vertcat(casadi.SX(0, 1), *items)


def _numbers(matrix: Any) -> np.ndarray:
    return matrix.full().ravel()


class Problem:
    """Free variables, constants (fixed variables and parameters), rows and an objective.

    It holds no values, so it stands for as long as `describes` says. Constraints with no free variable are kept apart
    from the rows, as `settled`. `x` and `p` are the symbols of the variables and of the constants; `goal`, `bodies`
    and `limits` are the objective, the rows, and the rows' lower and upper bounds in those symbols.
    """

    def __init__(self, structure: Structure, translation: Translation) -> None:
        self.translation, self.objective = translation, structure.objective
        self._sources = _sources_of(structure)
        parts = [constraint.to_bounded_expression() for constraint in structure.constraints]
        goal = casadi.SX(0.0 if self.objective is None else translation(_body_of(self.objective)))
        bodies = column([translation(_body_of(item, part[1])) for item, part in zip(structure[0], parts, strict=True)])
        limits = casadi.horzcat(self._bounds(parts, 0, -math.inf), self._bounds(parts, 2, math.inf))

        symbols = casadi.symvar(casadi.vertcat(goal, bodies, casadi.vec(limits)))
        self._leaves = [translation.leaves[symbol.element_hash()] for symbol in symbols]
        self._fixed = [leaf.is_fixed() for leaf in self._leaves]
        self.variables = [leaf for leaf, fixed in zip(self._leaves, self._fixed, strict=True) if not fixed]
        self.constants = [leaf for leaf, fixed in zip(self._leaves, self._fixed, strict=True) if fixed]
        self.external_functions = sorted({leaf.name for leaf in self.constants if isinstance(leaf, Reading)})
        self.x = column([symbol for symbol, fixed in zip(symbols, self._fixed, strict=True) if not fixed])
        self.p = column([symbol for symbol, fixed in zip(symbols, self._fixed, strict=True) if fixed])
        self.general = self  # the problem that this one is a special case of
        self._assemble(structure.constraints, goal, bodies, limits)

    def _bounds(self, parts: list[Any], side: int, absent: float) -> Any:
        bounds = [absent if part[side] is None else self.translation(part[side]) for part in parts]
        numbers = casadi.SX(casadi.DM([bound if type(bound) is float else 0.0 for bound in bounds]))
        for place, bound in enumerate(bounds):
            if type(bound) is not float:
                numbers[place] = bound
        return casadi.reshape(numbers, len(bounds), 1)

    def _assemble(self, constraints: list[Any], goal: Any, bodies: Any, limits: Any) -> None:
        live = np.zeros(len(constraints), dtype=bool)
        if constraints and self.variables:
            live[:] = casadi.which_depends(bodies, self.x, 1, True)
        rows, settled = np.flatnonzero(live).tolist(), np.flatnonzero(~live).tolist()
        self.rows, self.settled = [constraints[i] for i in rows], [constraints[i] for i in settled]
        self.goal, self.bodies, self.limits = goal, bodies[rows, 0], limits[rows, :]
        self._settled = bodies[settled, 0], limits[settled, :]
        self.functions = casadi.Function("model", [self.x, self.p], [goal, self.bodies])
        self.fixed_parts = casadi.Function("fixed", [self.p], [self.limits, *self._settled])

    def describes(self, structure: Structure) -> bool:
        """Whether these are the very components that were translated, with the same expressions and the same fixed."""
        sources = _sources_of(structure)
        return (
            len(sources) == len(self._sources)
            and all(new is old for new, old in zip(sources, self._sources, strict=True))
            and [leaf.is_fixed() for leaf in self._leaves] == self._fixed
            and not self.translation.is_stale()
        )

    @property
    def sense(self) -> float:
        return -1.0 if self.objective is not None and self.objective.sense == maximize else 1.0

    @cached_property
    def jacobian(self) -> Any:
        """CasADi passes over all the rows about once for each variable of the longest, so long rows are taken apart."""
        rows = np.array(casadi.jacobian_sparsity(self.bodies, self.x).row(), dtype=int)
        bands = np.digitize(np.bincount(rows, minlength=len(self.rows)), _ROW_LENGTHS)
        places = [np.flatnonzero(bands == band).tolist() for band in range(len(_ROW_LENGTHS) + 1)]
        slopes = casadi.vertcat(*(casadi.jacobian(self.bodies[part, 0], self.x) for part in places))
        in_order = np.argsort(np.concatenate(places)).tolist()
        return casadi.Function("jacobian", [self.x, self.p], [slopes[in_order, :]])

    @cached_property
    def entries(self) -> np.ndarray:
        """The row and the column of each entry of `jacobian`."""
        return np.array(self.jacobian.sparsity_out(0).get_triplet(), dtype=int)

    def lagrangian(self, duals: Any, on_lower: Any) -> Any:
        """For these multipliers of the rows, of which `on_lower` are those whose lower bound holds."""
        pairs = (-duals, self.bodies), (on_lower, self.limits[:, 0]), (duals - on_lower, self.limits[:, 1])
        return self.goal + (sum(casadi.dot(*pair) for pair in pairs) if self.rows else 0)

    @cached_property
    def slopes(self) -> Any:
        """The derivatives of `lagrangian` by the constants."""
        weights = [casadi.SX.sym("w", len(self.rows)) for _ in range(2)]
        return casadi.Function(
            "slopes", [self.x, self.p, *weights], [casadi.gradient(self.lagrangian(*weights), self.p)]
        )

    def bodies_now(self) -> dict[int, float]:
        """Each row's body at the model's current values, by the row's id. It is far quicker than Pyomo's `value`."""
        if self.general is not self or self.translation.is_stale():
            return {}
        levels = self.functions([item.value or 0.0 for item in self.variables], _values_of(self.constants))[1]
        return dict(zip(map(id, self.rows), _numbers(levels).tolist(), strict=True))

    def specialised(self, constants: np.ndarray) -> "Problem":
        """This problem with the constants written in as numbers, as an executable is given it.

        A term that a parameter switches off is then gone, and with it any derivative that does not exist.
        """
        whole = [casadi.vertcat(*pair) for pair in zip((self.bodies, self.limits), self._settled, strict=True)]
        goal, bodies, limits = casadi.substitute([self.goal, *whole], [self.p], [casadi.SX(constants)])
        left = {symbol.element_hash() for symbol in casadi.symvar(casadi.vertcat(goal, bodies))}
        kept = [place for place, symbol in enumerate(self.x.elements()) if symbol.element_hash() in left]
        special = copy.copy(self)
        for cached in "jacobian", "entries", "slopes":
            vars(special).pop(cached, None)
        special.variables, special.x = [self.variables[place] for place in kept], self.x[kept, 0]
        special._assemble(self.rows + self.settled, goal, bodies, limits)
        return special


def _sources_of(structure: Structure) -> list[Any]:
    items = structure.constraints if structure.objective is None else [*structure.constraints, structure.objective]
    return items + [item.expr for item in items]


def _body_of(item: Any, body: Any = None) -> Any:
    if item.expr is None:
        raise SolveError(f"{item.name} is active but has no expression. Give it one, or deactivate it.")
    return item.expr if body is None else body


class Translator:
    """Keeps the last problem, and as much of its translation as still holds."""

    def __init__(self) -> None:
        self._problem: Problem | None = None
        self._model: Any = None

    def __call__(self, block: Any) -> Problem:
        structure, last = structure_of(block), self._problem
        if last is None or not last.describes(structure):
            reusable = last is not None and block.model() is self._model and not last.translation.is_stale()
            last = Problem(structure, last.translation if last and reusable else Translation())
            self._problem, self._model = last, block.model()
        return last


class Point:
    """The values and bounds that a problem's model holds now. They are read once for each solve."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        for variable in {id(variable.domain): variable for variable in problem.variables}.values():
            if not variable.is_continuous():
                raise SolveError(f"{variable.name} is discrete, which Ipopt cannot handle. Fix it or relax it.")
        self.values = np.array([variable.value or 0.0 for variable in problem.variables], dtype=float)
        self.constants = _values_of(problem.constants)
        self.low, self.high = _bounds_of(problem.variables)
        limits, levels, settled_limits = (part.full() for part in problem.fixed_parts(self.constants))
        self.row_low, self.row_high = limits.reshape(-1, 2).T
        self._settled = levels.ravel(), *settled_limits.reshape(-1, 2).T
        for place in np.flatnonzero(np.isnan(self.row_low) | np.isnan(self.row_high)):
            raise SolveError(f"A bound of {problem.rows[place].name} is not a number. Check the parameters in it.")

    @property
    def equalities(self) -> np.ndarray:
        """Where the equations are among the rows."""
        return np.flatnonzero(self.row_low == self.row_high)

    def specialised(self) -> "Point":
        return Point(self.problem.specialised(self.constants))

    def without_false_equations(self) -> "Point":
        """Ipopt ignores the objective of a square problem, so an equation that is switched off must not count."""
        if self.problem.objective is None or len(self.equalities) < len(self.values):
            return self
        return self if self.largest_derivatives(np.ones(len(self.values))).all() else self.specialised()

    def contradiction(self, tolerance: float) -> str | None:
        """What rules the problem out before any iteration, if anything does."""
        problem = self.problem
        places = [place for place, item in enumerate(problem.constants) if item.is_variable_type()]
        fixed = [problem.constants[place] for place in places]
        held: Any = (fixed, self.constants[places], *_bounds_of(fixed)), (problem.settled, *self._settled)
        for items, level, low, high in held:
            for i in np.flatnonzero(~((level >= low - tolerance) & (level <= high + tolerance))):
                return f"{items[i].name} is held at {level[i]:.6g}, outside its bounds ({low[i]:g}, {high[i]:g})"
        for items, low, high in (problem.variables, self.low, self.high), (problem.rows, self.row_low, self.row_high):
            for i in np.flatnonzero(low > high):
                return f"{items[i].name} has a lower bound above its upper bound"
        return None

    def first_invalid(self, values: np.ndarray) -> str:
        """What cannot be evaluated at these values of the variables."""
        goal, bodies = self.problem.functions(values, self.constants)
        if self.problem.objective is not None and not np.isfinite(float(goal)):
            return str(self.problem.objective.name)
        for place in np.flatnonzero(~np.isfinite(_numbers(bodies))):
            return str(self.problem.rows[place].name)
        return "a derivative"

    @cached_property
    def _slopes(self) -> Any:
        return self.problem.jacobian(self.values, self.constants)

    def jacobian(self, variable_factors: np.ndarray) -> sparse.csr_array:
        """Derivatives of the rows by the scaled variables; zero where there is none."""
        matrix = sparse.csr_array(self._slopes.sparse())
        matrix.data = np.nan_to_num(matrix.data / variable_factors[matrix.indices], posinf=0.0, neginf=0.0)
        return matrix

    def largest_derivatives(self, variable_factors: np.ndarray) -> np.ndarray:
        """The largest entry of each row of `jacobian`."""
        rows, columns = self.problem.entries
        slopes = abs(np.array(self._slopes.nonzeros())) / variable_factors[columns]
        largest = np.zeros(len(self.problem.rows))
        np.maximum.at(largest, rows, np.where(np.isfinite(slopes), slopes, 0.0))
        return largest


def _values_of(constants: list[Any]) -> np.ndarray:
    values = [constant(exception=False) for constant in constants]
    if None in values:
        raise SolveError(f"{constants[values.index(None)].name} is fixed but has no value. Give it one.")
    return np.array(values, dtype=float)


def _bounds_of(variables: list[Any]) -> tuple[np.ndarray, np.ndarray]:
    """As each variable's `bounds`, which takes four times as long."""
    domains = {id(variable.domain): variable.domain for variable in variables}
    widest = {key: domain.bounds() for key, domain in domains.items()}
    own = [pair if {*map(type, pair := own_bounds(v))} <= _PLAIN else v.bounds for v in variables]
    both = np.array([(*pair, *widest[id(v.domain)]) for pair, v in zip(own, variables, strict=True)], float)
    lows, highs = both.reshape(-1, 2, 2).transpose(2, 1, 0)  # None has become NaN, which these pass over
    return np.fmax.reduce(lows, initial=-math.inf), np.fmin.reduce(highs, initial=math.inf)
