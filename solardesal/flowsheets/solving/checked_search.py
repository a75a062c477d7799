"""The search where the optimum lies on a kink, which no fit can follow, as it does with a reliability."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from solardesal.errors import SolveError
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
    has_paid,
    refit,
)
from solardesal.solver import Ipopt
from solardesal.unit_models.limits import limits_of

_MAX_CORRECTIONS = 8
_CLOSE, _GAIN = 0.008, 5e-5  # a reach that is fine enough, and a gain worth a round
_ROUGH = 1e-3  # how much dearer than the best a fit's optimum may be before the best is doubted
_LEAST_LEASH = 0.1  # of the reach, since the minor coordinates must still follow the others
# The multipliers of a reach's ends, over the cost, are under 0.35 near an optimum and over 5 if it is too short.
_FORCED = 0.5


class _Ended(NamedTuple):
    cost: float
    leash: float
    was_wild: bool  # near a cliff


def search_with_checks(
    model: Any, fits: list[Any], solver: Ipopt, tee: bool, reach: float, is_beaten: Callable[[], bool] | None
) -> None:
    """Each step is checked against the hours, and taken back unless it truly lowers the cost.

    Where fits near a cliff have been wild, the reach may have run out in the midst of a slope. The search is then
    begun again from where it stopped, for as long as that pays.
    """
    ended = _descend(model, fits, solver, tee, reach, is_beaten)
    if ended and ended.was_wild:
        ended = _descend_again(model, fits, solver, tee, is_beaten, ended)
    if ended:
        _keep_promises(model, fits, solver, tee, ended.leash)


def _descend_again(
    model: Any, fits: list[Any], solver: Ipopt, tee: bool, is_beaten: Callable[[], bool] | None, last: _Ended
) -> _Ended | None:
    for _ in range(MAX_RESTARTS):
        before = Checkpoint(model)
        try:
            ended = _descend(model, fits, solver, tee, COARSE, is_beaten)
        except SolveError:
            before.restore()
            return last
        if ended is not None and ended.cost >= last.cost:
            before.restore()
            return last
        if ended is None or not has_paid(last.cost, ended.cost):
            return ended
        last = ended
    raise SolveError(STILL_GAINING)


def _descend(
    model: Any, fits: list[Any], solver: Ipopt, tee: bool, reach: float, is_beaten: Callable[[], bool] | None
) -> _Ended | None:
    """None if the plant is beaten."""
    before, has_cliffs = Checkpoint(model), any(fit.has_cliffs for fit in fits)
    offsets, best, failures = [offset for fit in fits for offset in fit.confined], np.inf, 0
    confined, leash, was_wild = {*map(id, offsets)}, 1.0, False
    others = [offset for fit in fits for offset in fit.offset.values() if id(offset) not in confined]
    asking = [COARSE] * (reach > COARSE) + [4 * _CLOSE] if is_beaten else []  # no round cuts the reach by more than 4
    for _ in range(MAX_ROUNDS):
        refit(fits, reach, reach / 2, is_exact=False, leash=leash)
        before.save()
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
        strayed = max((abs(offset.value) for offset in others), default=1.0)
        error = sum(abs(gap).sum() for gap in gaps)
        was_wild |= has_cliffs and error > WILD
        if has_cliffs and best == np.inf and error > WILD_AT_FIRST:
            gained = -np.inf  # the start is only an estimate, so the minor coordinates must stay free to mend it
        elif best < np.inf and error > WILD:  # too far off to be corrected
            gained, promised = -np.inf, max(promised, 10 * _GAIN)
            leash = max(min(leash, strayed) / 3, _CLOSE)
        elif promised < -_ROUGH:  # nothing near is as cheap as the best seemed, so that one was short of a limit
            best, reach = true, max(0.8 * reach, _CLOSE)
            continue
        elif is_beaten and asking and reach <= asking[0]:
            asking = [later for later in asking if later < reach]
            if is_beaten():
                return None
        elif gained < promised / 2 and leash < 1 and strayed > 0.99 * leash:
            leash = max(leash / 2, _LEAST_LEASH * reach)
        if gained > 0:
            best = true
        else:
            before.restore()
        if distance > 0.99 * reach and gained >= max(promised / 2, _GAIN):
            reach = min(1.5 * reach, WIDE)
        elif gained < max(promised / 10, _GAIN) or distance < reach / 2:
            reach = min(reach / 2, max(2 * distance, reach / 4))
        if reach < _CLOSE:
            return _Ended(best, leash, was_wild)
    raise SolveError(f"the design was still moving after {MAX_ROUNDS} hourly fits")


def _widen_if_forced(offsets: list[Any], solver: Ipopt) -> bool:
    """Double the offsets' ranges if the last solve pressed on them harder than any price could explain."""
    pulls = solver.multipliers()
    if sum(abs(pulls.get(offset, 0.0)) for offset in offsets) < _FORCED * abs(solver.objective()):
        return False
    halves = [(offset.ub - offset.lb) / 2 for offset in offsets]
    if max(halves, default=COARSE) > COARSE / 2:
        return False
    for offset, half in zip(offsets, halves, strict=True):
        offset.bounds = offset.lb - half, offset.ub + half
    return True


def _keep_promises(model: Any, fits: list[Any], solver: Ipopt, tee: bool, leash: float) -> None:
    """Move from the smoothed hours to the true ones, and wherever those still fall short, ask for that much more."""
    slacks = [limit.slack for limit in limits_of(model)] + [slack for fit in fits for slack in fit.slack.values()]
    offsets, reach, lacking = [offset for fit in fits for offset in fit.confined], _CLOSE / 4, np.inf

    def solve_unforced() -> None:
        """Where the reach is too short to keep a limit, a solve keeps it with the other decisions, at any cost."""
        solver.solve(model, tee=tee)
        while sum(slack.value for slack in slacks) < NEGLIGIBLE / 10 and _widen_if_forced(offsets, solver):
            solver.solve(model, tee=tee)

    for _ in range(_MAX_CORRECTIONS):
        for fit in fits:
            fit.recentre(FINE / 2)
            reach = max(reach, min(fit.overstated, COARSE))
            confine(fit, reach, min(max(leash, reach), 10 * reach) if leash < 1 else 1.0)
        solve_unforced()
        before, lacking = lacking, sum(slack.value for slack in slacks)
        if lacking < NEGLIGIBLE / 10 or lacking > 0.9 * before:
            break
        reach *= 2
    if lacking > 10 * NEGLIGIBLE:  # the case is impossible, and no correction will mend that
        return
    polishes, anchors, amounts = 2, [0.0] * len(offsets), list[float]()

    def is_met_within(reach: float) -> bool:
        """Solve this near to the anchors, or somewhat farther if the limits cannot otherwise be kept."""
        allowed = sum(slack.value for slack in slacks) + NEGLIGIBLE / 100
        for width in reach, 3 * reach, 9 * reach:
            for offset, anchor in zip(offsets, anchors, strict=True):
                offset.bounds = anchor - width, anchor + width
            solve_unforced()
            if (is_met := sum(slack.value for slack in slacks) < allowed) or 3 * width > COARSE:
                break
        return is_met

    for _ in range(_MAX_CORRECTIONS + polishes):
        if amount := sum(fit.shortfall() for fit in fits):
            # If each correction had new anchors, the design would slide on down the fits' errors.
            anchors = anchors if amounts else [offset.value for offset in offsets]
            amounts.append(amount)
            is_met_within(reach := max(4 * max(amounts), 2 * sum(amounts)))
            continue
        # The promise is kept. Now bring the other outputs to those of the true hours.
        gaps = [fit.true_gaps() for fit in fits] if polishes else []
        if all(abs(gap).max() < AGREED for gap in gaps):
            return
        polishes -= 1
        for sign in (1, -1):  # the second turn takes it back, if a limit could not follow
            for fit, gap in zip(fits, gaps, strict=True):
                fit.shift(sign * gap)
            if is_met_within(reach):
                break
            polishes = 0
