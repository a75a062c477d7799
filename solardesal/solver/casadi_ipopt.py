"""One run of the Ipopt in the CasADi wheel."""

import os
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import casadi
import numpy as np
from pyomo.opt import SolverStatus, TerminationCondition

from solardesal.errors import SolveError
from solardesal.solver.external import ExternalFunctionError
from solardesal.solver.interrupts import interruptible
from solardesal.solver.options import ipopt_options
from solardesal.solver.problem import Point, Problem
from solardesal.solver.scaling import Factors
from solardesal.solver.solution import Solution

# Ipopt's return status in Pyomo's terms. Any other is an error.
_CONDITIONS = {
    "Solve_Succeeded": TerminationCondition.optimal,
    "Solved_To_Acceptable_Level": TerminationCondition.optimal,
    "Feasible_Point_Found": TerminationCondition.optimal,  # square problems only
    "Infeasible_Problem_Detected": TerminationCondition.infeasible,
    "Diverging_Iterates": TerminationCondition.unbounded,
    "Maximum_Iterations_Exceeded": TerminationCondition.maxIterations,
    "Maximum_CpuTime_Exceeded": TerminationCondition.maxTimeLimit,
    "Maximum_WallTime_Exceeded": TerminationCondition.maxTimeLimit,
    "Search_Direction_Becomes_Too_Small": TerminationCondition.minStepLength,
}
_QUIET = {"print_time": False, "show_eval_warnings": False, "calc_lam_p": False, "no_nlp_grad": True}


class Outcome(NamedTuple):
    """How a run ended. After an error, or a contradiction found before any iteration, there is no solution."""

    condition: Any
    message: str
    solution: Solution | None = None
    iterations: int = 0

    @property
    def is_optimal(self) -> bool:
        return self.condition == TerminationCondition.optimal

    @property
    def status(self) -> Any:
        if self.condition == TerminationCondition.error:
            return SolverStatus.error
        return SolverStatus.ok if self.is_optimal else SolverStatus.warning


class CasadiIpopt:
    """Keeps the compiled form of the last problem, since compiling takes longer than solving."""

    def __init__(self) -> None:
        self._problem: Problem | None = None
        self._programme: Any = None
        self._functions: dict[str, Any] = {}  # what Ipopt calls, by CasADi's names; every set of options shares them
        self._solvers: list[tuple[dict[str, Any], Any]] = []

    def run(
        self,
        point: Point,
        factors: Factors,
        options: Mapping[str, Any],
        tee: bool = False,
        warm_start: tuple[np.ndarray, np.ndarray] | None = None,
    ) -> Outcome:
        """Solve from a point without changing the model. `warm_start` holds multipliers, as a `Solution` does."""
        problem, (columns, rows, weight) = point.problem, factors
        if problem.external_functions:
            raise ExternalFunctionError(problem.external_functions[0])
        if reason := point.contradiction(max(float(options.get("constr_viol_tol") or 0), 1e-8)):
            return Outcome(TerminationCondition.infeasible, f"Ipopt: {reason}")
        if not problem.variables:
            nothing = np.zeros(0)
            return Outcome(TerminationCondition.optimal, "Ipopt: no free variables", Solution(point, *[nothing] * 3))
        duals, on_bounds = warm_start or (0.0, 0.0)
        with interruptible():
            solver = self._compile(problem, ipopt_options(options, tee))
            answer = solver(
                x0=point.values * columns,
                p=np.concatenate([point.constants, columns, rows, [weight]]),
                lbx=point.low * columns,
                ubx=point.high * columns,
                lbg=point.row_low * rows,
                ubg=point.row_high * rows,
                lam_g0=-duals * weight / rows,
                lam_x0=-on_bounds * weight / columns,
            )
        x, on_rows, on_columns = (answer[key].full().ravel() for key in ("x", "lam_g", "lam_x"))
        stats = solver.stats()
        status, iterations = stats["return_status"], stats.get("iter_count", 0)
        message = status.replace("_", " ").lower()
        if status == "Invalid_Number_Detected":
            message = f"evaluation error in {point.first_invalid(x / columns)}"
        if status not in _CONDITIONS:
            return Outcome(TerminationCondition.error, f"Ipopt: {message}", None, iterations)
        solution = Solution(point, x / columns, -on_rows * rows / weight, -on_columns * columns / weight)
        return Outcome(_CONDITIONS[status], f"Ipopt: {message}", solution, iterations)

    def _compile(self, problem: Problem, options: dict[str, Any]) -> Any:
        # Ipopt opens its files when it is compiled, so one that has any cannot be used twice.
        has_files = "output_file" in options or os.path.exists(options.get("option_file_name", "ipopt.opt"))
        if problem is not self._problem:
            self._programme, jacobian = _scaled_programme(problem)
            self._problem, self._functions, self._solvers = problem, {jacobian.name(): jacobian}, []
        for known, solver in () if has_files else self._solvers:
            if known == options:
                return solver
        settings = {**_QUIET, "cache": self._functions, "inputs_check": False, "ipopt": options}
        try:
            solver = casadi.nlpsol("ipopt", "ipopt", self._programme, settings)
        except RuntimeError as error:
            detail = re.sub(r"^.*\.cpp:\d+: ", "", str(error).strip().splitlines()[-1])
            raise SolveError(f"Ipopt refused its options ({detail}). Check the names and values: {options}") from None
        self._programme = solver.oracle()
        self._functions = {name: solver.get_function(name) for name in solver.get_function()}
        self._solvers = [*self._solvers[-4:], *[(options, solver)] * (not has_files)]
        return solver


def _scaled_programme(problem: Problem) -> tuple[dict[str, Any], Any]:
    """The programme with its scaling factors as parameters, and its Jacobian, which scaling has worked out already."""
    sizes = (len(problem.variables), len(problem.constants), len(problem.variables), len(problem.rows), 1)
    scaled, constants, columns, rows, weight = (casadi.SX.sym("s", size) for size in sizes)
    unscaled, given = scaled / columns, casadi.vertcat(constants, columns, rows, weight)
    goal, bodies = problem.functions(unscaled, constants)
    programme = {"x": scaled, "p": given, "f": casadi.densify(weight * goal), "g": casadi.densify(rows * bodies)}
    slopes = casadi.diag(rows) @ problem.jacobian(unscaled, constants) @ casadi.diag(1 / columns)
    return programme, casadi.Function("nlp_jac_g", [scaled, given], [programme["g"], slopes])
