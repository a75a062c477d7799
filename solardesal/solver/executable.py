"""One run of an AMPL-style executable, through Pyomo's own interface."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np
from pyomo.common.errors import ApplicationError, InfeasibleConstraintException
from pyomo.common.modeling import unique_component_name
from pyomo.environ import (
    Block,
    Objective,
    Reference,
    SolverFactory,
    Suffix,
    TerminationCondition,
    check_optimal_termination,
)

from solardesal.errors import SolveError
from solardesal.internals import symbols_of
from solardesal.solver.casadi_ipopt import Outcome
from solardesal.solver.problem import Point
from solardesal.solver.scaling import Factors, read_factors
from solardesal.solver.solution import Solution

# A constraint with no free variable would otherwise count as an equation.
_KEYWORDS = {"load_solutions": False, "skip_trivial_constraints": True}


def run_executable(
    executable: str, block: Any, point: Point, factors: Factors, options: Mapping[str, Any], tee: bool
) -> Outcome:
    """Solve from a point, leaving the model as it was.

    A model with external functions is given the values of an optimum, since their slopes there are read from it.
    """
    # An executable checks this tolerance on unscaled rows, which hold watts and dollars; `tol` governs.
    options = {"constr_viol_tol": 1e-2, **options}
    with _as_written(block, point, factors) as written:
        try:
            solver = SolverFactory("ipopt", executable=executable)
            results = solver.solve(written, tee=tee, options=options, suffixes=["dual"], **_KEYWORDS)
        except InfeasibleConstraintException as error:
            return Outcome(TerminationCondition.infeasible, str(error))
        except (ApplicationError, RuntimeError) as error:
            remedy = "Repair it or take it off the path"
            if names := ", ".join(point.problem.external_functions):
                remedy = f"Check that the library for the external function {names} is installed, and suits it"
            raise SolveError(f"{executable} did not run ({error}). {remedy}.") from None
    if not check_optimal_termination(results):
        return Outcome(results.solver.termination_condition, str(results.solver.message))
    problem, answer, items = point.problem, results.solution(0), symbols_of(results)
    found = {id(items[label]): entry["Value"] for label, entry in answer.variable.items()}
    found |= {id(items[label]): entry.get("Dual", 0.0) for label, entry in answer.constraint.items()}
    values = np.array([found.get(id(item), start) for item, start in zip(problem.variables, point.values, strict=True)])
    duals = problem.sense * np.array([found.get(id(row), 0.0) for row in problem.rows])
    if problem.external_functions:
        for variable, level in zip(problem.variables, values.tolist(), strict=True):
            variable.set_value(level, skip_validation=True)
        point = Point(problem)
    return Outcome(TerminationCondition.optimal, str(results.solver.message), Solution(point, values, duals))


@contextmanager
def _as_written(block: Any, point: Point, factors: Factors) -> Iterator[Any]:
    """The block with every scaling factor in place, and minimising: Ipopt's releases differ in the signs that they give
    to the multipliers of a maximum."""
    problem = point.problem
    with ExitStack() as undo:
        if block.is_indexed():  # Pyomo writes only single blocks
            holder = Block(concrete=True)
            holder.parts = Reference(block)
            block = holder
        if block.component("scaling_factor") is None:
            block.scaling_factor = Suffix(direction=Suffix.EXPORT)
            undo.callback(block.del_component, "scaling_factor")
        items, numbers = problem.variables + problem.rows, np.append(factors.columns, factors.rows)
        for place in np.flatnonzero(np.isnan(read_factors(items))):
            block.scaling_factor[items[place]] = float(numbers[place])
            undo.callback(block.scaling_factor.clear_value, items[place])
        if problem.sense < 0:
            name = unique_component_name(block, "negated_objective")
            block.add_component(name, Objective(expr=-problem.objective.expr))
            undo.callback(block.del_component, name)
            problem.objective.deactivate()
            undo.callback(problem.objective.activate)
        yield block
