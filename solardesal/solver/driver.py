"""One call that scales a model and solves it with whichever Ipopt is there."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import idaes  # noqa: F401  (puts IDAES's executables on the path)
import numpy as np
from pyomo.common.collections import ComponentMap
from pyomo.environ import TerminationCondition

from solardesal.errors import InfeasibleError, SolveError
from solardesal.solver.casadi_ipopt import CasadiIpopt, Outcome
from solardesal.solver.executable import run_executable
from solardesal.solver.interrupts import interruptible
from solardesal.solver.problem import Point, Problem, Translator
from solardesal.solver.registration import find_executable
from solardesal.solver.scaling import Factors, completed_factors, given_factors, requested_factors, variable_factors
from solardesal.solver.solution import Solution

OPTIONS = {
    "nlp_scaling_method": "user-scaling",
    "tol": 1e-9,
    "acceptable_tol": 1e-7,
    "max_iter": 300,
    "bound_relax_factor": 0.0,
    # Starting points are good estimates or earlier solutions, so stay near them.
    "mu_init": 1e-5,
    "bound_push": 1e-6,
    "bound_frac": 1e-6,
}
_SECOND_TRY = {"mu_init": 0.1, "bound_push": 1e-3, "bound_frac": 1e-3}  # for a start that was poor after all
# Without MUMPS's safeguards, for a run that has another to fall back on.
_QUICK = {"fast_step_computation": "yes", "mumps_permuting_scaling": 0, "mumps_scaling": 0, "mumps_pivot_order": 0}
_WARM = _QUICK | {  # from the last solve's multipliers
    "warm_start_init_point": "yes",
    **{f"warm_start_{name}": 1e-8 for name in ("bound_push", "bound_frac", "mult_bound_push")},
    **{f"warm_start_slack_{name}": 1e-8 for name in ("bound_push", "bound_frac")},
    "mu_init": 1e-8,
    "max_iter": 30,
}
_ROUGH = {"tol": 1e-6, "acceptable_tol": 1e-6}
# A wide fit can be wild at its edge. Ipopt would by default accept a step that left the rows 10,000 times further off.
_ROUGH_COLD = _QUICK | {"constr_mult_init_max": 0.0, "theta_max_fact": 10.0}
_ROUGH_WARM = _WARM | {  # a step of a search meets new bounds, and its fits are often not convex
    "warm_start_mult_bound_push": 1e-4,
    "first_hessian_perturbation": 3e-3,
    "perturb_inc_fact_first": 10.0,
    "perturb_dec_fact": 0.1,
}


class _Held(NamedTuple):
    block: Any
    problem: Problem
    factors: np.ndarray


class Ipopt:
    """Solves with the `ipopt` executable if there is one (IDAES's, once installed), else in process.

    Variables and rows with no scaling factor get one for the solve. Anything short of convergence raises, and
    leaves the values as they were.

    Args:
        options: Ipopt options, laid over `OPTIONS`.
        executable: an AMPL-style executable to run instead.
    """

    def __init__(self, options: Mapping[str, Any] | None = None, executable: str | None = None) -> None:
        self._translator, self._in_process = Translator(), CasadiIpopt()
        self._last: tuple[Any, Solution] | None = None
        self._held: _Held | None = None
        self._is_holding = self._is_rough = self._was_rough = False
        self._options = {**OPTIONS, **(options or {})}
        self._executable = executable or find_executable()

    @property
    def name(self) -> str:
        """Which Ipopt runs."""
        return f"ipopt (executable {self._executable})" if self._executable else "ipopt (casadi, in process)"

    def solve(self, block: Any, tee: bool = False) -> None:
        """Solve a model or one of its blocks."""
        last, self._last, self._was_rough = self._last, None, self._is_rough
        options = self._options | _ROUGH if self._is_rough else self._options
        warm, cold = (_ROUGH_WARM, _ROUGH_COLD) if self._is_rough and not self._executable else (_WARM, {})
        with interruptible():
            point = Point(self._problem_of(block))
            can_go_on = last and self._held and not self._executable
            outcome = self._go_on(last[1], point, options | warm, tee) if last and can_go_on else None
            if outcome is None or not outcome.is_optimal:
                outcome = self._run(block, point, options | cold, tee, again=False)
            if not outcome.is_optimal:
                outcome = self._run(block, point, options | _SECOND_TRY, tee, again=True)
        if not outcome.is_optimal or outcome.solution is None:
            if outcome.condition != TerminationCondition.infeasible:
                raise SolveError(outcome.message)
            error = InfeasibleError(outcome.message)
            error.names_a_limit = False
            raise error
        outcome.solution.load(block)
        self._last = block, outcome.solution

    def solve_roughly(self, block: Any, tee: bool = False) -> None:
        """As `solve`, but only to about 1e-6, which is enough for a step of a search."""
        self._is_rough = True
        try:
            self.solve(block, tee=tee)
        finally:
            self._is_rough = False

    def polish(self, block: Any, tee: bool = False) -> None:
        """Solve again in full if the last solve was rough."""
        if self._was_rough:
            self.solve(block, tee=tee)

    @contextmanager
    def unchanged(self) -> Iterator[None]:
        """Within this, only values and bounds may change between solves: no component, scaling or what is fixed.

        The model is then read once, and each solve starts from the multipliers of the one before.
        """
        self._is_holding = True
        try:
            yield
        finally:
            self._is_holding, self._held = False, None

    @property
    def last_solve(self) -> tuple[Any, Solution] | None:
        """What the multipliers come from. Whoever puts a model's values back may put this back with them."""
        return self._last

    @last_solve.setter
    def last_solve(self, solve: tuple[Any, Solution] | None) -> None:
        self._last = solve

    def forget(self) -> None:
        """Drop the last solve's multipliers, so that the next solve does not depend on it."""
        self._last = None

    def _problem_of(self, block: Any) -> Problem:
        if self._held is not None and self._held.block is block:
            return self._held.problem
        problem = self._translator(block)
        self._held = _Held(block, problem, given_factors(problem)) if self._is_holding else None
        return problem

    def _go_on(self, last: Solution, point: Point, options: Mapping[str, Any], tee: bool) -> Outcome | None:
        if last.problem is not point.problem or point.without_false_equations() is not point:
            return None
        return self._in_process.run(point, self._factors(point, options), options, tee, (last.duals, last.on_bounds))

    def _factors(self, point: Point, options: Mapping[str, Any]) -> Factors:
        if options["nlp_scaling_method"] != "user-scaling":
            return requested_factors(point, options)
        held = self._held
        return completed_factors(point, held.factors if held and held.problem is point.problem else None)

    def _run(self, block: Any, point: Point, options: Mapping[str, Any], tee: bool, again: bool) -> Outcome:
        problem = point.problem
        is_only_ours = problem.translation.supplies_cube_root and not problem.external_functions
        if self._executable and not is_only_ours:
            try:
                return run_executable(self._executable, block, point, self._factors(point, options), options, tee)
            except ValueError:  # Pyomo writes no file for a model that has nothing to solve for
                if problem.external_functions or point.specialised().problem.variables:
                    raise
        # The first try may also have failed on a term that a parameter switches off.
        point = point.specialised() if again or self._executable else point.without_false_equations()
        return self._in_process.run(point, self._factors(point, options), options, tee)

    def multipliers(self) -> ComponentMap:
        """The last solve's multiplier for each active constraint, and for the bounds of each free variable.

        Each is the change of that solve's objective for a unit rise in the bound that holds, whether the objective is
        minimised or maximised. It is close to zero where no bound holds.

        >>> from pyomo.environ import ConcreteModel, Constraint, Objective, Param, Var
        >>> m = ConcreteModel()
        >>> m.x, m.price = Var(initialize=5), Param(initialize=2, mutable=True)
        >>> m.floor, m.cost = Constraint(expr=m.x >= 3), Objective(expr=m.price * m.x**2)
        >>> (ipopt := Ipopt()).solve(m)
        >>> round(ipopt.multipliers()[m.floor], 6), round(ipopt.sensitivities(m, [m.price])[m.price], 6)
        (12.0, 9.0)
        """
        return self._last_solve()[1].multipliers()

    def objective(self) -> float:
        """The objective at which the last solve ended."""
        solution = self._last_solve()[1]
        return float(solution.problem.functions(solution.values, solution.point.constants)[0])

    def bodies(self) -> dict[int, float]:
        """The current value of the body of each row of the last solve, by the row's id. Empty if there was none."""
        return {} if self._last is None else self._last[1].problem.bodies_now()

    def sensitivities(self, block: Any, items: Iterable[Any]) -> ComponentMap:
        """The change of the optimal objective for a unit rise in each fixed variable or mutable parameter.

        The free variables move to stay optimal, yet nothing is solved: these are derivatives of the Lagrangian. They
        describe the last solve, which must have been of `block`, with the objective that was active then. An indexed
        item stands for all its entries, and one that the problem does not use has a slope of zero.
        """
        solved, solution = self._last_solve()
        if block is not solved:
            raise SolveError(f"The last solve was of {solved.name}, not of this {block.name}. Solve it first.")
        with interruptible():
            return solution.sensitivities(items)

    def _last_solve(self) -> tuple[Any, Solution]:
        if self._last is None:
            raise SolveError(
                "This solver has no multipliers, since its last solve failed or it has made none. Solve first."
            )
        return self._last

    def freedom(self, block: Any, candidates: Iterable[Any] = ()) -> tuple[int, list[Any]]:
        """A block's degrees of freedom, and the first candidates that can be fixed to use them up.

        A candidate is passed over when the equations, linearised at the current values, already determine it.
        """
        from scipy.linalg import null_space

        with interruptible():
            point = Point(self._translator(block))
        problem, equalities = point.problem, point.equalities
        count = len(problem.variables) - len(equalities)
        chosen: list[Any] = []
        if count > 0:
            jacobian = point.jacobian(variable_factors(point)).toarray()[equalities]
            directions = null_space(jacobian / abs(jacobian).max(axis=1, keepdims=True).clip(1e-300))
            position = {id(variable): index for index, variable in enumerate(problem.variables)}
            for candidate in candidates:
                if id(candidate) in position and len(chosen) < count:
                    row = directions[[position[id(candidate)]]]
                    if np.linalg.norm(row) > 1e-7:
                        chosen.append(candidate)
                        directions = directions @ null_space(row)
        return count, chosen
