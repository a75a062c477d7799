"""The outcome of a solve as Pyomo's `SolverResults`, loaded by Pyomo's own code."""

from collections.abc import Iterable
from typing import Any

from pyomo import opt
from pyomo.core.base.PyomoModel import ModelSolutions
from pyomo.core.expr.symbol_map import SymbolMap

from solardesal.internals import set_symbols
from solardesal.solver.casadi_ipopt import Outcome
from solardesal.solver.problem import Problem
from solardesal.solver.solution import Solution, imported_suffixes

_STATUSES = {
    opt.TerminationCondition.optimal: opt.SolutionStatus.optimal,
    opt.TerminationCondition.infeasible: opt.SolutionStatus.infeasible,
    opt.TerminationCondition.unbounded: opt.SolutionStatus.unbounded,
}


def results_of(block: Any, problem: Problem, outcome: Outcome, suffixes: Iterable[str]) -> opt.SolverResults:
    """With the values, and the multipliers that are asked for, where `block.solutions.load_from` finds them."""
    results = opt.SolverResults()
    results.problem.number_of_variables = len(problem.variables)
    results.problem.number_of_constraints = len(problem.rows)
    results.problem.number_of_objectives = int(problem.objective is not None)
    results.solver.status, results.solver.termination_condition = outcome.status, outcome.condition
    results.solver.message, results.solver.iterations = outcome.message, outcome.iterations
    set_symbols(results, None)
    if not block.is_indexed() and "solutions" not in vars(block):
        block.solutions = ModelSolutions(block)  # only a whole model is made with one
    if outcome.solution is not None:
        saved, symbols = _labelled(outcome.solution, {*suffixes, *imported_suffixes(block)})
        saved.status, saved.message = (
            _STATUSES.get(outcome.condition, opt.SolutionStatus.stoppedByLimit),
            outcome.message,
        )
        results.solution.insert(saved)
        set_symbols(results, symbols)
    return results


def _labelled(solution: Solution, suffixes: set[str]) -> tuple[opt.Solution, SymbolMap]:
    saved, symbols, problem = opt.Solution(), SymbolMap(), solution.problem
    variables = {f"v{place}": {"Value": level} for place, level in enumerate(solution.values.tolist())}
    symbols.addSymbols(zip(problem.variables, variables, strict=True))
    for name in sorted(suffixes - {"dual"}):
        for entry, number in zip(variables.values(), solution.suffix(name)[1], strict=True):
            entry[name] = number
    saved.variable.update(variables)
    if "dual" in suffixes:
        rows = {f"c{place}": {"Dual": dual} for place, dual in enumerate(solution.duals.tolist())}
        symbols.addSymbols(zip(problem.rows, rows, strict=True))
        saved.constraint.update(rows)
    return saved, symbols


def load_results(block: Any, results: opt.SolverResults, solution: Solution) -> None:
    """As in Pyomo, the solution moves from the results to `block.solutions`, whose `store_to` puts it back."""
    if block.is_indexed():  # which has no `solutions`
        solution.load(block)
    else:
        block.solutions.load_from(results)
    results.solution.clear()
    set_symbols(results, None)
