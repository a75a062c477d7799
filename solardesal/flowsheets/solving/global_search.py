"""The search for the best of a model's local optima. A screen of the true hours says where else to look."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solardesal.errors import SolveError
from solardesal.flowsheets.solving.trust_region import COARSE, COLLAPSE, FINE, Checkpoint, GivesUp, TrustRegion

WIN = 1e-3  # a smaller share of the cost is within the roughness of the hours
_NEAR_TIE = 0.03  # the screen's costs are linear in the sizes, and so may overstate a far design's by this share
_CATCH_UP = 0.15  # the steepest slope of the cost that is left once the trust radius has begun to shrink
_FAR_OFF = 10.0  # in per cent or kelvins. The screen knows few limits, and a design so far beyond one is no rival
_NEARER = 0.2  # an impossible case is searched further only while it comes this much nearer to its limits
_MAX_RIVALS, _MAX_MOVES = 3, 6

Kind = tuple[int, ...]  # for each size, whether it is absent, present or, for a tank, seasonal


class Candidate(NamedTuple):
    """A design by its coordinates, with the share by which it is estimated to be dearer than the model's."""

    point: np.ndarray
    excess: float
    kind: Kind


class Verdict(NamedTuple):
    """What a search has learnt beside its answer.

    Args:
        probe_margin: the share by which the best probe is dearer than the answer; None if nothing was probed.
        is_contested: whether a design of another kind costs nearly the same, so that a small change might favour it.
    """

    probe_margin: float | None = None
    is_contested: bool = False


class _Optimum:
    """Settles a search where it has ended. The model can then be put back there."""

    def __init__(self, search: TrustRegion) -> None:
        self.cost, self.is_feasible = search.settle(), search.is_feasible
        self._search, self._values, self._solve = search, Checkpoint(search.model), search.solver.last_solve
        self._fits, self._point = [fit.state() for fit in search.fits], search.point()

    def restore(self) -> None:
        for fit, state in zip(self._search.fits, self._fits, strict=True):
            fit.take_state(state)
        self._values.restore()
        self._search.solver.last_solve = self._solve

    def excess_of(self, cost: float) -> float:
        return (cost - self.cost) / (abs(self.cost) or 1.0)

    def outruns(self, radius: float, cost: float, from_afar: bool) -> bool:
        """Whether a rival's search is too far behind to catch up, or has only come back here."""
        if from_afar and abs(self._search.point() - self._point).max() < 2 * COARSE:
            return self.excess_of(cost) > -self.worth_a_move
        return radius < COARSE and self.excess_of(cost) > _CATCH_UP * radius - self.worth_a_move

    @property
    def worth_a_move(self) -> float:
        """The least gain. The cost of an infeasible design is nearly all the price of what it breaks."""
        return WIN / 10 if self.is_feasible else _NEARER


def _asking(is_beaten: Callable[[], bool] | None, first_radius: float) -> GivesUp:
    """Asks once when the design is roughly known, and once near the end."""
    waiting = [radius for radius in (COARSE, FINE) if radius < first_radius]

    def gives_up(radius: float, _: float) -> bool:
        if is_beaten is None or not waiting or radius > waiting[0]:
            return False
        waiting[:] = [later for later in waiting if later < radius]
        return is_beaten()

    return gives_up


def search_locally(search: TrustRegion, radius: float, is_beaten: Callable[[], bool] | None) -> Verdict:
    if search.descend(radius, _asking(is_beaten, radius)):
        search.settle()
    return Verdict()


def search_globally(search: TrustRegion, radius: float, is_beaten: Callable[[], bool] | None) -> Verdict:
    """Descend from the start, and then from each probe or sample that may be cheaper, until none is."""
    try:
        if not search.descend(radius, _asking(is_beaten, radius)):
            return Verdict()
    except SolveError:  # the screen needs only a solved design, however poor, for its prices
        search.move_to(None)
    best, tried, sampled = _Optimum(search), set[Kind](), set[Kind]()
    is_contested, last_kind = False, None
    for moves_left in reversed(range(_MAX_MOVES)):
        screen = next(fit.screen() for fit in search.fits if fit.screen is not None)
        if last_kind not in (None, screen.kind) and is_beaten is not None:  # another count may suit this kind better
            search.move_to(None)
            if not search.descend(FINE, _asking(is_beaten, COARSE), until=FINE):
                return Verdict()
            best.restore()
        probes = screen.probes()
        samples = [] if screen.kind in sampled and best.is_feasible else screen.samples()
        rivals = [x for x in samples if x.kind != screen.kind and (x.excess < _NEAR_TIE or not best.is_feasible)]
        tried.add(last_kind := screen.kind)
        sampled.add(screen.kind)
        trials = [x for x in (*probes[:1], *(x for x in samples if x.kind == screen.kind)) if x.excess < -WIN]
        trials += [x for x in rivals if x.kind not in tried][:_MAX_RIVALS]
        margins = [x.excess for x in probes if x.excess >= -WIN or not moves_left]
        is_contested |= bool(rivals)
        for trial in sorted(trials, key=lambda item: item.excess) if moves_left else ():
            tried.add(trial.kind)
            other = _optimum_from(search, trial, best, from_afar=trial.kind != screen.kind)
            if other is not None and best.excess_of(other.cost) < -best.worth_a_move:
                best = other
                break
            best.restore()
            margins += [] if other is None else [float(best.excess_of(other.cost))]
        else:
            break
    return Verdict(min(margins, default=None), is_contested)


def _optimum_from(search: TrustRegion, start: Candidate, best: _Optimum, from_afar: bool) -> _Optimum | None:
    """None if it fails, or cannot catch up with the best."""
    try:
        search.move_to(start.point)
        if best.is_feasible and (search.violation > _FAR_OFF or search.error > COLLAPSE):
            return None
        is_ended = search.descend(COARSE, lambda radius, cost: best.outruns(radius, cost, from_afar), retries=0)
        return _Optimum(search) if is_ended else None
    except SolveError:
        return None
