"""A Pyomo solver that runs the Ipopt in the CasADi wheel."""

import shutil
import sys
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

import casadi
import numpy as np
from pyomo.common.collections import Bunch
from pyomo.common.errors import ApplicationError
from pyomo.core import Suffix
from pyomo.opt import SolverResults, TerminationCondition

from solardesal.errors import SolveError
from solardesal.solver.casadi_ipopt import CasadiIpopt, Outcome
from solardesal.solver.interrupts import interruptible
from solardesal.solver.keywords import Request, as_options
from solardesal.solver.options import ipopt_options, is_hsl
from solardesal.solver.problem import Point, Problem, Translator
from solardesal.solver.pyomo_results import load_results, results_of
from solardesal.solver.scaling import Factors, requested_factors


class InProcessIpopt:
    """Ipopt with the interface of Pyomo's `SolverFactory("ipopt")`, needing no executable.

    With `nlp_scaling_method="user-scaling"` it applies the `scaling_factor` suffixes, and scales each other row down
    to a largest derivative of `nlp_scaling_max_gradient`, as WaterTAP's solver does. One solver object keeps its
    translation of the model, so solving again after a change of values or bounds is quick. Keywords given here, or
    set in `config`, apply to every solve.

    >>> from pyomo.environ import ConcreteModel, Constraint, Var
    >>> m = ConcreteModel()
    >>> m.x = Var(initialize=1.0)
    >>> m.square = Constraint(expr=m.x**2 == 2)
    >>> str(InProcessIpopt().solve(m).solver.termination_condition), round(m.x.value, 6)
    ('optimal', 1.414214)
    """

    name = "ipopt"

    def __init__(self, options: Mapping[str, Any] | None = None, **keywords: Any) -> None:
        self.name = keywords.pop("name", self.name)
        self.options = Bunch(**as_options(options) | as_options(keywords.pop("solver_options", None)))
        writer_config = Bunch(**keywords.pop("writer_config", None) or {})
        self.config = Bunch(solver_options=Bunch(), writer_config=writer_config, **keywords)  # as `ipopt_v2` has
        self._translator, self._ipopt = Translator(), CasadiIpopt()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def available(self, exception_flag: bool = False) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        """False, as for the executable: the model's values are always the start, and there is no keyword for it."""
        return False

    def has_linear_solver(self, linear_solver: str) -> bool:
        """Whether this Ipopt has it. A solve that asks for one of HSL's gets MUMPS, since IDAES asks by default."""
        if is_hsl(linear_solver):
            return False
        x, settings = casadi.SX.sym("x"), ipopt_options({"linear_solver": linear_solver}, tee=False)
        try:
            solver = casadi.nlpsol(
                "probe", "ipopt", {"x": x, "f": (x - 1) ** 2}, {"print_time": False, "ipopt": settings}
            )
            solver(x0=0)
        except RuntimeError:
            return False
        return bool(solver.stats()["success"])

    def version(self) -> tuple[int, ...]:
        return (3, 14)

    def executable(self) -> str:
        """There is none; this is the library that holds Ipopt."""
        return str(casadi.__file__)

    def set_options(self, options: Mapping[str, Any] | str) -> None:
        """Add to `options`, from a mapping or from text such as "tol=1e-6 max_iter=50"."""
        self.options.update(as_options(options))

    def problem(self, block: Any) -> Problem:
        """The block as a numerical programme, reusing as much of the last one as still holds."""
        return self._translator(block)

    def solve(
        self,
        block: Any,
        tee: bool | None = None,
        options: Mapping[str, Any] | None = None,
        load_solutions: bool | None = None,
        timelimit: float | None = None,
        prepared: tuple[Problem, np.ndarray] | None = None,
        **keywords: Any,
    ) -> SolverResults:
        """Solve a model or one of its blocks. Values are left untouched if Ipopt ends in an error.

        `keywords` are the others of Pyomo's interface, such as `logfile`; one that cannot be honoured is a
        `SolveError`. `prepared` is the block's `problem` and the factors of its variables and rows, for a caller that
        has them already.
        """
        began, request = time.perf_counter(), Request(as_options(self.options))
        request.take(self.config)
        request.take({"tee": tee, "options": options, "load_solutions": load_solutions, "timelimit": timelimit})
        request.take(keywords)
        # IDAES's test for a linear solver is an ordinary solve, which only its caller tells apart from any other.
        is_probe = sys._getframe(1).f_code.co_name == "ipopt_has_linear_solver"
        if is_probe and not self.has_linear_solver(wanted := request.options["linear_solver"]):
            raise ApplicationError(f"This Ipopt has no linear solver {wanted}.")
        with interruptible():
            point = Point(prepared[0] if prepared else self.problem(block)).without_false_equations()
            translated = time.perf_counter()
            outcome = self._run(block, point, request, prepared)
            if _may_be_switched_off(point, outcome):
                if request.timelimit is not None:
                    request.timelimit = max(request.timelimit - (time.perf_counter() - translated), 1e-6)
                outcome = self._run(block, point.specialised(), request, None)
        results = results_of(block, point.problem, outcome, request.suffixes)
        results.solver.name, results.solver.time = self.name, time.perf_counter() - began
        if request.report_timing:
            print(f"      {translated - began:6.2f} seconds required for presolve")
            print(f"      {time.perf_counter() - translated:6.2f} seconds required for solver")
        if request.raise_exception_on_nonoptimal_result and not outcome.is_optimal:
            raise SolveError(f"{outcome.message}. Pass raise_exception_on_nonoptimal_result=False to get its results.")
        if request.load_solutions and outcome.solution is not None:
            load_results(block, results, outcome.solution)
        return results

    def _run(self, block: Any, point: Point, request: Request, prepared: tuple[Problem, np.ndarray] | None) -> Outcome:
        options = as_options({"max_wall_time": request.timelimit}) | request.options
        if prepared and prepared[0] is point.problem and options.get("nlp_scaling_method") == "user-scaling":
            columns, rows = np.split(prepared[1], [len(point.values)])
            factors = Factors(columns, rows, point.problem.sense)
        else:
            factors = requested_factors(point, options, request.scale_model)
        settings = ipopt_options(options, tee=True)
        if request.logfile is not None:
            Path(request.logfile).write_text("")  # a path that cannot be written fails here, with its reason
            options = {"output_file": request.logfile, "file_print_level": settings.get("print_level", 5)} | options
        warm_start = _given_multipliers(block, point) if settings.get("warm_start_init_point") == "yes" else None
        outcome = self._ipopt.run(point, factors, options, request.tee, warm_start)
        if request.logfile is not None:
            _complete_log(Path(request.logfile), Path(settings.get("output_file", request.logfile)), outcome)
        return outcome


def _may_be_switched_off(point: Point, outcome: Outcome) -> bool:
    """Whether the failure could come from a term that the constants' values remove, such as (0 * x) ** 0.7."""
    problem = point.problem
    settled = outcome.condition in (TerminationCondition.optimal, TerminationCondition.maxTimeLimit)
    return not settled and problem.general is problem and bool(problem.constants)


def _given_multipliers(block: Any, point: Point) -> tuple[np.ndarray, np.ndarray]:
    """Those that the block exports for a warm start."""

    def read(name: str, items: list[Any]) -> np.ndarray:
        suffix = None if block.is_indexed() else block.component(name)
        given = suffix if isinstance(suffix, Suffix) and suffix.export_enabled() else None
        return np.array([0.0 if given is None else given.get(item, 0.0) for item in items], dtype=float)

    rows, variables = point.problem.rows, point.problem.variables
    return read("dual", rows), read("ipopt_zL_in", variables) + read("ipopt_zU_in", variables)


def _complete_log(log: Path, written: Path, outcome: Outcome) -> None:
    if written.exists() and not written.samefile(log):
        shutil.copyfile(written, log)
    with log.open("a") as file:
        print(outcome.message, file=file)
