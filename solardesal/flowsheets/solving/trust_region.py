"""Solving a flowsheet whose hourly calculations enter as local fits."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from idaes.core import FlowsheetBlockData
from pyomo.environ import Objective, Param, Var, maximize

from solardesal.errors import InfeasibleError, SolveError
from solardesal.flowsheets.solving.checked_search import search_with_checks
from solardesal.flowsheets.solving.rounds import (
    AGREED,
    COARSE,
    FINE,
    MAX_RESTARTS,
    MAX_ROUNDS,
    NEGLIGIBLE,
    STILL_GAINING,
    WIDE,
    WILD,
    WILD_AT_FIRST,
    Checkpoint,
    confine,
    fits_of,
    has_paid,
    refit,
    release,
)
from solardesal.solver import Ipopt
from solardesal.solver.evaluation import number_of
from solardesal.solver.structure import active_objectives
from solardesal.unit_models.limits import BINDING, limits_of, margin

_SETTLED = 1e-3  # a move in the fits' coordinates that is too small to matter
# Single starts roughen the hours by about the first of these, so a fit that is as near as that need not be made again.
# It is then shifted onto them, unless it is within the second.
_NEAR_ENOUGH, _EXACT = 7e-5, 2e-5
_PENALTY = 100.0  # per unit of slack, on an objective that starts at 1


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
    close to its answer, so that the first fits need not be wide. `is_beaten` is asked just after a solve, once the
    design is roughly known and again near the end. It ends the search early if the caller has no use for the answer.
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
    with relaxed(model, [] if flat_rounds else fits) as slacks, solver.unchanged():
        if flat_rounds:
            _iterate(model, fits, solver, flat_rounds)
        else:
            _refit_and_solve(model, fits, solver, tee, COARSE if near else WIDE, is_beaten)
        return [(slack.value, reason) for slack, reason, negligible in slacks if slack.value > negligible]


def _iterate(model: Any, fits: list[Any], solver: Ipopt, rounds: int) -> None:
    """Where no decision rests on the hours, they and the flowsheet are worked out in turn until they agree."""
    last = None
    solver.forget()
    for _ in range(rounds):
        outputs = np.log([output for fit in fits for output in fit.recentre()])
        if last is not None and abs(outputs - last).max(initial=0.0) < AGREED:
            return
        solver.solve(model)
        last = outputs


def _refit_and_solve(
    model: Any, fits: list[Any], solver: Ipopt, tee: bool, reach: float, is_beaten: Callable[[], bool] | None
) -> None:
    """A trust-region search. Hourly totals have kinks, at whole hours of storage above all, which would trap a fine
    fit; so the fits begin wide, and narrow with the reach as the solution closes in."""
    for fit in fits:
        if fit.is_held():
            fit.recentre()
    fits = [fit for fit in fits if not fit.is_held()]
    try:
        if any(fit.is_rough for fit in fits):
            search_with_checks(model, fits, solver, tee, reach, is_beaten)
        elif _search(model, fits, solver, tee, reach, is_beaten):
            for _ in range(MAX_RESTARTS):
                last = solver.objective()
                is_over = _search(model, fits, solver, tee, COARSE, is_beaten) is None
                if is_over or not has_paid(last, solver.objective()):
                    return
            raise SolveError(STILL_GAINING)
    finally:
        release(fits)


def _search(
    model: Any, fits: list[Any], solver: Ipopt, tee: bool, reach: float, is_beaten: Callable[[], bool] | None
) -> bool | None:
    """Whether a step near a cliff was wild, so that the search may have ended too soon; None if it is beaten."""
    offsets, limits = [offset for fit in fits for offset in fit.confined], list(limits_of(model))
    last, last_error, last_broken, last_gain, is_far = np.zeros(len(offsets)), np.inf, 0.0, 0.0, reach > COARSE
    gaps: list[np.ndarray] = []
    before, was_wild = Checkpoint(model) if any(fit.has_cliffs for fit in fits) else None, False
    for _ in range(MAX_ROUNDS):
        refit(fits, reach, max(reach, FINE) / 2, gaps=gaps)
        if before is None or reach <= COARSE / 2:
            (solver.solve_roughly if offsets else solver.solve)(model, tee=tee)
            gaps = [fit.true_gaps() for fit in fits]
        elif not (gaps := _wary_step(model, fits, solver, tee, before, is_first=last_error == np.inf)):
            reach, was_wild = reach / 2, True
            continue
        move = np.array([offset.value for offset in offsets])
        distance, broken = abs(move).max(initial=0.0), sum(limit.slack.value for limit in limits)
        error = sum(abs(gap).sum() for gap in gaps) + broken
        was_wild |= before is not None and error - broken > WILD
        gain = max(last_broken - broken, 0.0)  # a far limit mends slowly at first, and then ever faster
        is_mending = error < max(0.98 * last_error, reach / 10) or gain > max(last_gain, 10 * NEGLIGIBLE)
        if distance > 0.99 * reach and move @ last >= 0 and is_mending:
            reach = min(1.5 * reach, WIDE)  # still travelling, and not by leaning on the fits' errors
        else:
            is_close = reach <= 1.5 * FINE and distance <= FINE and error < _NEAR_ENOUGH
            if is_close and distance > 0.99 * reach:  # it is held back, perhaps on its way out of a wrong step
                pulls = solver.multipliers()
                is_close = reach * sum(abs(pulls.get(offset, 0.0)) for offset in offsets) < _EXACT
            is_done = not offsets or is_close or (reach <= FINE and distance < _SETTLED)
            if is_beaten and (is_done or (is_far and distance < min(COARSE, 0.9 * reach))):
                is_far = False
                if is_beaten():
                    return None
            if is_done:
                if is_close:
                    _shift_onto_hours(model, fits, gaps, solver)
                solver.polish(model, tee)
                return was_wild
            reach = max(min(reach / 2, max(2 * distance, reach / 4)), _SETTLED / 2)
        last, last_error, last_broken, last_gain = move, error, broken, gain
    raise SolveError(f"the design was still moving after {MAX_ROUNDS} hourly fits")


def _wary_step(
    model: Any, fits: list[Any], solver: Ipopt, tee: bool, before: Checkpoint, is_first: bool
) -> list[np.ndarray]:
    """The fits' gaps after a solve. There are none if it fails or goes over a cliff, and it is then taken back."""
    before.save()
    with suppress(SolveError):
        solver.solve_roughly(model, tee=tee)
        gaps = [fit.true_gaps() for fit in fits]
        if sum(abs(gap).sum() for gap in gaps) <= (WILD_AT_FIRST if is_first else WILD):
            return gaps
    before.restore()
    return []


def _shift_onto_hours(model: Any, fits: list[Any], gaps: list[np.ndarray], solver: Ipopt) -> None:
    if (error := sum(abs(gap).sum() for gap in gaps)) > _EXACT:
        for fit, gap in zip(fits, gaps, strict=True):
            fit.shift(gap)
            for offset in fit.confined:
                offset.bounds = offset.value - 10 * error, offset.value + 10 * error
        solver.solve(model)


def solve_on_last_fits(model: Any, solver: Ipopt, is_beaten: Callable[[], bool] | None = None) -> bool:
    """Solve a model again after a small change of prices, which leaves its hourly fits as true as they were.

    Returns False if the answer lies beyond those fits, so that `solve_flowsheet` must go on from where this stopped.
    """
    fits = fits_of(model)
    if any(fit.is_rough for fit in fits):
        return False
    with relaxed(model, fits, model.relaxed_weight.value) as slacks, solver.unchanged():
        moving = [fit for fit in fits if not fit.is_held()]
        try:
            for fit in moving:
                confine(fit, FINE)
            solver.solve(model)
            is_inside = all(abs(offset.value) < 0.99 * FINE for fit in moving for offset in fit.confined)
            if not is_inside or any(slack.value > negligible for slack, _, negligible in slacks):
                return False
            gaps = [fit.true_gaps() for fit in moving]
            if (error := sum(abs(gap).sum() for gap in gaps)) > 3 * _NEAR_ENOUGH:  # the last shift may lie opposite
                return False
            if not (is_beaten and is_beaten()) and error > _NEAR_ENOUGH:  # less would only follow a ripple
                _shift_onto_hours(model, moving, gaps, solver)
            return True
        finally:
            release(moving)


@contextmanager
def relaxed(model: Any, fits: list[Any], weight: float | None = None) -> Iterator[list[tuple[Var, str, float]]]:
    """Let the limits and these fits be broken at a steep price. Gives each slack, its name and a negligible size.

    The objective is multiplied by `weight`, which by default makes it start at 1.
    """
    named = [(limit.slack, f"the limit on {limit.doc}", NEGLIGIBLE) for limit in limits_of(model)]
    named += [(fit.slack[side], why, NEGLIGIBLE / 10) for fit in fits for side, why in fit.failures.items()]
    slacks = [slack for slack, _, _ in named]
    objectives = active_objectives(model)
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
        sign = -1 if objective.sense == maximize else 1
        model.relaxed_weight.set_value(weight or sign / (abs(number_of(objective.expr)) or 1.0))
    try:
        model.relaxed_objective.activate()
        for item in objectives:
            item.deactivate()
        for slack in slacks:
            slack.unfix()
        yield named
    finally:
        model.relaxed_objective.deactivate()
        for item in objectives:
            item.activate()
        for slack in slacks:
            slack.fix(0.0)
