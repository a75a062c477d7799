"""The search where the optimum lies on a kink, which no fit can follow, as it does with a reliability."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pyomo.environ import Var

from solardesal.errors import SolveError
from solardesal.flowsheets.optimiser.rounds import AGREED, COARSE, FINE, MAX_ROUNDS, NEGLIGIBLE, WIDE, refit
from solardesal.solver import Ipopt
from solardesal.unit_models.limits import limits_of

_MAX_CORRECTIONS = 8
_CLOSE, _GAIN = 0.008, 5e-5  # a reach that is fine enough, and a gain worth a round
_ROUGH = 1e-3  # how much dearer than the best a fit's optimum may be before the best is doubted
_WILD = 0.2  # a step whose fit is this far off is taken back, and the minor coordinates are then held in too


def search_with_checks(
    model: Any, fits: list[Any], solver: Ipopt, tee: bool, reach: float, is_beaten: Callable[[], bool] | None
) -> None:
    """Each step is checked against the hours, and taken back unless it truly lowers the cost."""
    free = [item for item in model.component_data_objects(Var) if not item.fixed]
    offsets, best, failures = [offset for fit in fits for offset in fit.confined], np.inf, 0
    confined, leash = {*map(id, offsets)}, 1.0
    others = [offset for fit in fits for offset in fit.offset.values() if id(offset) not in confined]
    asking = [COARSE] * (reach > COARSE) + [4 * _CLOSE] if is_beaten else []  # no round cuts the reach by more than 4
    for _ in range(MAX_ROUNDS):
        refit(fits, reach, reach / 2, is_exact=False, leash=leash)
        before = [item.value for item in free]
        try:
            solver.solve_roughly(model, tee)
        except SolveError:  # a wide fit can be too wild for Ipopt, and a failure leaves the values as they were
            if (reach := reach / 2) < _CLOSE or (failures := failures + 1) > 2:
                raise
            continue
        fitted, multipliers = solver.objective(), solver.multipliers()
        gaps = [fit.gaps() for fit in fits]
        true = fitted + sum(fit.cost_of(gap, multipliers) for fit, gap in zip(fits, gaps, strict=True))
        promised, gained, distance = best - fitted, best - true, max(abs(offset.value) for offset in offsets)
        if best < np.inf and sum(abs(gap).sum() for gap in gaps) > _WILD:  # too far off to be corrected
            gained, promised = -np.inf, max(promised, 10 * _GAIN)
            leash = max(min(leash, max((abs(offset.value) for offset in others), default=1.0)) / 3, _CLOSE)
        elif promised < -_ROUGH:  # nothing near is as cheap as the best seemed, so that one was short of a limit
            best, reach = true, max(0.8 * reach, _CLOSE)
            continue
        elif is_beaten and asking and reach <= asking[0]:
            asking = [later for later in asking if later < reach]
            if is_beaten():
                return
        if gained > 0:
            best = true
        else:
            for item, number in zip(free, before, strict=True):
                item.set_value(number, skip_validation=True)
        if distance > 0.99 * reach and gained >= max(promised / 2, _GAIN):
            reach = min(1.5 * reach, WIDE)
        elif gained < max(promised / 10, _GAIN) or distance < reach / 2:
            reach = min(reach / 2, max(2 * distance, reach / 4))
        if reach < _CLOSE:
            return _keep_promises(model, fits, solver, tee, is_leashed=leash < 1)
    raise SolveError(f"the design was still moving after {MAX_ROUNDS} hourly fits")


def _keep_promises(model: Any, fits: list[Any], solver: Ipopt, tee: bool, is_leashed: bool) -> None:
    """Move from the smoothed hours to the true ones, and wherever those still fall short, ask for that much more."""
    slacks = [limit.slack for limit in limits_of(model)] + [slack for fit in fits for slack in fit.slack.values()]
    reach, lacking = _CLOSE / 4, np.inf
    for _ in range(_MAX_CORRECTIONS):
        refit(fits, reach, FINE / 2, leash=10 * reach if is_leashed else 1.0)
        solver.solve(model, tee=tee)
        before, lacking = lacking, sum(slack.value for slack in slacks)
        if lacking < NEGLIGIBLE / 10 or lacking > 0.9 * before:
            break
        reach *= 2
    if lacking > 10 * NEGLIGIBLE:  # the case is impossible, and no correction will mend that
        return
    polishes = 2
    for _ in range(_MAX_CORRECTIONS + polishes):
        if amount := sum(fit.shortfall() for fit in fits):
            for offset in (offset for fit in fits for offset in fit.confined):
                offset.bounds = offset.value - 4 * amount, offset.value + 4 * amount
            solver.solve(model, tee=tee)
            continue
        # The promise is kept. Within the same bounds, bring the other outputs to those of the true hours.
        gaps = [fit.true_gaps() for fit in fits] if polishes else []
        if all(abs(gap).max() < AGREED for gap in gaps):
            return
        polishes, lacking = polishes - 1, sum(slack.value for slack in slacks)
        for sign in (1, -1):  # the second turn takes it back, if a limit could not follow
            for fit, gap in zip(fits, gaps, strict=True):
                fit.shift(sign * gap)
            solver.solve(model, tee=tee)
            if sum(slack.value for slack in slacks) < lacking + NEGLIGIBLE / 100:
                break
            polishes = 0
