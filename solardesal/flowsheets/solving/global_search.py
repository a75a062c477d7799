"""The search for the best of a model's local optima. A screen of the true hours says where else to look."""

import contextlib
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
_MAX_RIVALS = 3  # from one screen, since each takes a search of its own
_MAX_MOVES = 6  # to a better optimum; the result warns if a probe still wins after so many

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
    failure = None
    try:
        if not search.descend(radius, _asking(is_beaten, radius)):
            return Verdict()
    except SolveError as error:  # the screen needs only a solved design, however poor, for its prices
        search.move_to(None)
        failure = error
    explorer = _Explorer(search, is_converged=failure is None)
    for moves_left in reversed(range(_MAX_MOVES)):
        kind = explorer.kind
        if not explorer.moves_on(may_move=moves_left > 0):
            break
        if explorer.kind != kind and is_beaten is not None and explorer.favours_another_count(is_beaten):
            return Verdict()
    if failure is not None and not explorer.is_converged and explorer.best.is_feasible:
        raise failure
    return Verdict(min(explorer.margins, default=None), explorer.is_contested)


class _Explorer:
    """The best optimum so far, and the screen about it."""

    def __init__(self, search: TrustRegion, is_converged: bool) -> None:
        self._search, self.is_converged, self.is_contested = search, is_converged, False
        self._tried: set[Kind] = set()
        self._sampled: set[Kind] = set()
        self.margins: list[float] = []  # of the probes, and of the optima that were found from elsewhere
        self._take(_Optimum(search))

    def _take(self, best: _Optimum) -> None:
        self.best, self._screen = best, next(fit.screen() for fit in self._search.fits if fit.screen is not None)
        self.kind: Kind = self._screen.kind
        self._tried.add(self.kind)

    def _trials(self, probes: list[Candidate]) -> list[Candidate]:
        """Designs of the best one's kind if they seem to win, and of other kinds if they might."""
        is_sure = self.best.is_feasible and self.is_converged
        samples = [] if self.kind in self._sampled and is_sure else self._screen.samples()
        self._sampled.add(self.kind)
        rivals = [x for x in samples if x.kind != self.kind and (x.excess < _NEAR_TIE or not is_sure)]
        self.is_contested |= bool(rivals)
        nearby = probes[:1] + [x for x in samples if x.kind == self.kind]
        trials = [x for x in nearby if x.excess < -WIN or not self.is_converged]
        trials += [x for x in rivals if x.kind not in self._tried][:_MAX_RIVALS]
        return sorted(trials, key=lambda item: item.excess)

    def moves_on(self, may_move: bool) -> bool:
        """Whether it has found a better optimum. If not, the model is left at the best."""
        probes = self._screen.probes()
        # A probe that seems to win is put to the model, whose answer then stands in place of the screen's estimate.
        self.margins = [item.excess for item in probes if item.excess >= -WIN or not may_move]
        for trial in self._trials(probes) if may_move else ():
            self._tried.add(trial.kind)
            to_beat = self.best if self.is_converged else None
            other = _optimum_from(self._search, trial, to_beat, from_afar=trial.kind != self.kind)
            if other is not None and (to_beat is None or to_beat.excess_of(other.cost) < -to_beat.worth_a_move):
                self.is_converged = True
                self._take(other)
                return True
            self.best.restore()
            self.margins += [] if other is None else [float(self.best.excess_of(other.cost))]
        return False

    def favours_another_count(self, is_beaten: Callable[[], bool]) -> bool:
        """One step from the best design gives the caller a solve to compare with."""
        with contextlib.suppress(SolveError):
            self._search.move_to(None)
            if not self._search.descend(FINE, _asking(is_beaten, COARSE), until=FINE):
                return True
        self.best.restore()
        return False


def _optimum_from(search: TrustRegion, start: Candidate, to_beat: _Optimum | None, from_afar: bool) -> _Optimum | None:
    """None if it fails, or cannot catch up."""

    def gives_up(radius: float, cost: float) -> bool:
        return to_beat is not None and to_beat.outruns(radius, cost, from_afar)

    with contextlib.suppress(SolveError):
        search.move_to(start.point)
        is_astray = search.violation > _FAR_OFF or search.error > COLLAPSE
        if not (is_astray and to_beat and to_beat.is_feasible) and search.descend(COARSE, gives_up, retries=0):
            return _Optimum(search)
    return None
