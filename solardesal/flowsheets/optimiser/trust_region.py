"""Solving a flowsheet whose hourly calculations enter as local fits."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from idaes.core import FlowsheetBlockData
from pyomo.environ import Objective, Param, Var, maximize, value

from solardesal.errors import InfeasibleError, SolveError
from solardesal.solver import Ipopt
from solardesal.unit_models.limits import BINDING, limits_of, margin
from solardesal.unit_models.year_fit import YearFitData

_MAX_ROUNDS, _MAX_CORRECTIONS = 80, 8
_CLOSE, _GAIN = 0.008, 5e-5  # with checked steps: a reach that is fine enough, and a gain worth a round
_AGREED = 1e-4  # between two rounds of flat fits
# Distances in the fits' coordinates: two first reaches, one that is fine enough, and a move too small to matter.
_WIDE, _NEAR, _FINE, _SETTLED = 0.4, 0.06, 0.03, 1e-3
_EXACT = 5e-5  # a fit that is this near its hourly calculation need not be made again
_ROUGH = 1e-3  # and one this near is good enough to tell that a design has lost
_WILD = 0.2  # a step whose fit is this far off is taken back, and the minor coordinates are then held in too
_PENALTY = 100.0  # per unit of slack, on an objective that starts at 1
NEGLIGIBLE = 1e-3  # slack in a limit's kelvins, g/kg or per cent; a tenth of it in a fit's logarithm


def solve_flowsheet(
    model: Any,
    solver: Ipopt | None = None,
    tee: bool = False,
    near: bool = False,
    is_beaten: Callable[[], bool] | None = None,
) -> None:
    """Solve an initialised flowsheet, or optimise it if it has an objective.

    Each round fits the hourly calculations at the current point and solves within reach of that point, until the
    solution stays put. Limits and fits are relaxed at a steep price meanwhile, so every round has a solution, and a
    case that has none ends in an `InfeasibleError` that names what cannot be met. `near` says that the model starts
    close to its answer, so that the first fits need not be wide. `is_beaten` ends the search early, near an answer
    that the caller has no use for.
    """
    for limit in limits_of(model):
        if (amount := -margin(limit, fixed_only=True)) > NEGLIGIBLE:
            raise InfeasibleError(f"No design meets the limit on {limit.doc}.", violation=amount)
    if broken := solve_elastic(model, solver, tee, near, is_beaten):
        reasons = "; ".join(reason for _, reason in sorted(broken, reverse=True))
        # A limit on the whole plant, such as its land, is kept at the demand's expense, and so is part of the cause.
        whole = (
            limit for limit in limits_of(model) if isinstance(limit.parent_block().parent_block(), FlowsheetBlockData)
        )
        kept = [limit.doc for limit in whole if abs(margin(limit)) < BINDING and not limit.design_only]
        reasons += "".join(f", within the limit on {name}" for name in kept)
        raise InfeasibleError(f"No design meets {reasons}.", violation=sum(amount for amount, _ in broken))


def fits_of(model: Any) -> list[Any]:
    return [block for block in model.block_data_objects(active=True) if isinstance(block, YearFitData)]


def solve_elastic(
    model: Any,
    solver: Ipopt | None = None,
    tee: bool = False,
    near: bool = False,
    is_beaten: Callable[[], bool] | None = None,
    flat_rounds: int = 0,
) -> list[tuple[float, str]]:
    """As `solve_flowsheet`, but return what could not be met, and by how much. `flat_rounds` is for flat fits."""
    solver, fits = solver or Ipopt(), fits_of(model)
    slacks = [(limit.slack, f"the limit on {limit.doc}", NEGLIGIBLE) for limit in limits_of(model)]
    if not flat_rounds:
        slacks += [(fit.slack[side], why, NEGLIGIBLE / 10) for fit in fits for side, why in fit.failures.items()]
    with _relaxed(model, [slack for slack, _, _ in slacks]):
        if flat_rounds:
            _iterate(model, fits, solver, flat_rounds)
        else:
            _refit_and_solve(model, fits, solver, tee, _NEAR if near else _WIDE, is_beaten)
        return [(slack.value, reason) for slack, reason, negligible in slacks if slack.value > negligible]


def _iterate(model: Any, fits: list[Any], solver: Ipopt, rounds: int) -> None:
    """Where no decision rests on the hours, they and the flowsheet are worked out in turn until they agree."""
    last = None
    for _ in range(rounds):
        outputs = np.log([output for fit in fits for output in fit.recentre()])
        if last is not None and abs(outputs - last).max(initial=0.0) < _AGREED:
            return
        solver.solve(model)
        last = outputs


def _refit(fits: list[Any], reach: float, stencil: float, is_exact: bool = True, leash: float = 1.0) -> None:
    for fit in fits:
        fit.recentre(stencil, is_exact)
        for offset in fit.offset.values():  # even those that are not confined must not run away
            offset.bounds = (-leash, leash)
        for offset in fit.confined:
            offset.bounds = (-reach, reach)


def _search_with_checks(
    model: Any, fits: list[Any], solver: Ipopt, tee: bool, reach: float, is_beaten: Callable[[], bool] | None
) -> None:
    """The search where the optimum lies on a kink, which no fit can follow. Each step is checked against the hours,
    and taken back unless it truly lowers the cost."""
    free = [item for item in model.component_data_objects(Var) if not item.fixed]
    offsets, best, failures = [offset for fit in fits for offset in fit.confined], np.inf, 0
    confined, leash = {*map(id, offsets)}, 1.0
    others = [offset for fit in fits for offset in fit.offset.values() if id(offset) not in confined]
    for _ in range(_MAX_ROUNDS):
        _refit(fits, reach, reach / 2, is_exact=False, leash=leash)
        before = [item.value for item in free]
        try:
            solver.solve(model, tee=tee)
        except SolveError:  # a wide fit can be too wild for Ipopt, and a failure leaves the values as they were
            if (reach := reach / 2) < _CLOSE or (failures := failures + 1) > 2:
                raise
            continue
        fitted, multipliers = value(model.relaxed_objective), solver.multipliers()
        error, correction = np.sum([fit.check(multipliers) for fit in fits], axis=0)
        true = fitted + correction
        promised, gained, distance = best - fitted, best - true, max(abs(offset.value) for offset in offsets)
        if best < np.inf and error > _WILD:  # too far off for its cost to be corrected
            gained, promised = -np.inf, max(promised, 10 * _GAIN)
            leash = max(min(leash, max((abs(offset.value) for offset in others), default=1.0)) / 3, _CLOSE)
        elif promised < -_ROUGH:  # nothing near is as cheap as the best seemed, so that one was short of a limit
            best, reach = true, max(0.8 * reach, _CLOSE)
            continue
        if gained > 0:
            best = true
        else:
            for item, number in zip(free, before, strict=True):
                item.set_value(number, skip_validation=True)
        is_slow = promised < 10 * _GAIN and abs(true - fitted) < _ROUGH
        if is_beaten is not None and is_slow and best == true and is_beaten():
            return
        if distance > 0.99 * reach and gained >= max(promised / 2, _GAIN):
            reach = min(1.5 * reach, _WIDE)
        elif gained < max(promised / 10, _GAIN) or distance < reach / 2:
            reach = min(reach / 2, max(2 * distance, reach / 4))
        if reach < _CLOSE:
            return _keep_promises(model, fits, solver, tee, is_leashed=leash < 1)
    raise SolveError(f"the design was still moving after {_MAX_ROUNDS} hourly fits")


def _keep_promises(model: Any, fits: list[Any], solver: Ipopt, tee: bool, is_leashed: bool) -> None:
    """Move from the smoothed hours to the true ones, and wherever those still fall short, ask for that much more."""
    slacks = [limit.slack for limit in limits_of(model)] + [slack for fit in fits for slack in fit.slack.values()]
    reach, lacking = _CLOSE / 4, np.inf
    for _ in range(_MAX_CORRECTIONS):
        _refit(fits, reach, _FINE / 2, leash=10 * reach if is_leashed else 1.0)
        solver.solve(model, tee=tee)
        before, lacking = lacking, sum(slack.value for slack in slacks)
        if lacking < NEGLIGIBLE / 10 or lacking > 0.9 * before:
            break
        reach *= 2
    polishes = 2
    for _ in range(_MAX_CORRECTIONS + polishes):
        if amount := sum(fit.shortfall() for fit in fits):
            for offset in (offset for fit in fits for offset in fit.confined):
                offset.bounds = offset.value - 4 * amount, offset.value + 4 * amount
            solver.solve(model, tee=tee)
            continue
        # The promise is kept. Within the same bounds, bring the other outputs to those of the true hours.
        gaps = [fit.true_gaps() for fit in fits] if polishes else []
        if all(abs(gap).max() < _AGREED for gap in gaps):
            return
        polishes, lacking = polishes - 1, sum(slack.value for slack in slacks)
        for sign in (1, -1):  # the second turn takes it back, if a limit could not follow
            for fit, gap in zip(fits, gaps, strict=True):
                fit.shift(sign * gap)
            solver.solve(model, tee=tee)
            if sum(slack.value for slack in slacks) < lacking + NEGLIGIBLE / 100:
                break
            polishes = 0


def _refit_and_solve(
    model: Any, fits: list[Any], solver: Ipopt, tee: bool, reach: float, is_beaten: Callable[[], bool] | None
) -> None:
    """A trust-region search. Hourly totals have kinks, at whole hours of storage above all, which would trap a fine
    fit; so the fits begin wide, and narrow with the reach as the solution closes in."""
    for fit in fits:
        if fit.is_held():
            fit.recentre()
    fits = [fit for fit in fits if not fit.is_held()]
    offsets = [offset for fit in fits for offset in fit.confined]
    limits = list(limits_of(model))
    last, last_error, last_broken, last_gain = np.zeros(len(offsets)), np.inf, 0.0, 0.0
    try:
        if any(fit.is_rough for fit in fits):
            return _search_with_checks(model, fits, solver, tee, reach, is_beaten)
        for _ in range(_MAX_ROUNDS):
            _refit(fits, reach, max(reach, _FINE) / 2)
            solver.solve(model, tee=tee)
            move = np.array([offset.value for offset in offsets])
            distance = abs(move).max(initial=0.0)
            broken = sum(limit.slack.value for limit in limits)
            error = sum(fit.error() for fit in fits) + broken
            if is_beaten is not None and distance < 0.9 * reach and error < _ROUGH and is_beaten():
                return
            gain = max(last_broken - broken, 0.0)  # a far limit mends slowly at first, and then ever faster
            is_mending = error < max(0.98 * last_error, reach / 10) or gain > max(last_gain, 10 * NEGLIGIBLE)
            if distance > 0.99 * reach and move @ last >= 0 and is_mending:
                reach = min(1.5 * reach, _WIDE)  # still travelling, and not by leaning on the fits' errors
            elif not offsets or (reach <= _FINE and (distance < _SETTLED or error < _EXACT)):
                return
            else:
                reach = max(min(reach / 2, max(2 * distance, reach / 4)), _SETTLED / 2)
            last, last_error, last_broken, last_gain = move, error, broken, gain
    finally:
        for fit in fits:
            for offset in fit.offset.values():
                offset.bounds = (None, None)
    raise SolveError(f"the design was still moving after {_MAX_ROUNDS} hourly fits")


@contextmanager
def _relaxed(model: Any, slacks: list[Var]) -> Iterator[None]:
    objectives = list(model.component_data_objects(Objective, active=True))
    if len(objectives) > 1:
        raise SolveError(f"{model.name} has {len(objectives)} active objectives. Deactivate all but one.")
    # It is kept from one solve to the next while it stays the same, so that the solver need not translate it again.
    parts = [*(objective.expr for objective in objectives), *slacks]
    if [*map(id, getattr(model, "relaxed_parts", [None]))] != [*map(id, parts)]:
        for name in ("relaxed_objective", "relaxed_weight"):
            model.del_component(name)
        model.relaxed_parts, model.relaxed_weight = parts, Param(initialize=1.0, mutable=True)
        goal = sum(model.relaxed_weight * objective.expr for objective in objectives)
        model.relaxed_objective = Objective(expr=goal + _PENALTY * sum(slacks))
    for objective in objectives:
        model.relaxed_weight.set_value((-1 if objective.sense == maximize else 1) / (abs(value(objective)) or 1.0))
    try:
        model.relaxed_objective.activate()
        for item in objectives:
            item.deactivate()
        for slack in slacks:
            slack.unfix()
        yield
    finally:
        model.relaxed_objective.deactivate()
        for item in objectives:
            item.activate()
        for slack in slacks:
            slack.fix(0.0)
