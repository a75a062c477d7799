"""The local search: a trust-region method for a model in which hourly calculations stand as surrogates.

It has the form of `pyomo.contrib.trustregion`. Each step fits surrogates that are exact at the current design, solves
the model within the trust radius of that design, and runs the true hours at the answer. Where Pyomo judges a step by a
filter, we judge it by an augmented Lagrangian, since Ipopt gives the price of each error.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from pyomo.environ import Var

from solardesal.aliases import Block
from solardesal.errors import SolveError
from solardesal.flowsheets.solving.elastic import LIMIT_PENALTY, slacks_of
from solardesal.solver import Ipopt
from solardesal.unit_models.limits import NEGLIGIBLE
from solardesal.unit_models.year_fit import YearFitData

# Trust radii, in the surrogates' coordinates, which are about the logarithms of sizes.
WIDE = 0.4  # the largest: a quadratic follows a year no further
COARSE = 0.12  # it spans the kinks that whole hours of storage put in a year
FINE = 0.032  # within this, a smooth optimum is located as well as single starts allow
_LEAST = FINE / 4  # the end of a search along a kink, where no surrogate is ever exact
_MINOR = 4.0  # the other coordinates, such as temperatures, may move this many times as far as sizes
_MOST_STRETCH = 8.0  # times the radius, which is about how much cheaper a tank is than a field
_SETBACK = 0.03  # a step that loses this share of the cost has gone over a cliff, and earns no stretch
_AT_EDGE = 0.99  # of the radius, since Ipopt stops just short of a bound
_GOOD, _POOR = 0.5, 0.25  # ratios of the true gain to the predicted one, above which the radius grows, or is kept
_GAIN = 1e-4  # a smaller share of the cost is not worth a step
_ERROR_WEIGHT = 2.0  # on a surrogate's squared error, so that an error with no price still counts
COLLAPSE = 1.0  # an error so large means that the plant has stopped, and nothing can be learnt there
_STIFFNESS = 20.0  # holds a design at its anchors against any slope of the cost, but yields to a limit
_MARGIN = 1e-5  # by which an output is first understated at the end, so that the true hours keep every limit
_SETTLED = 2e-5  # an error on the safe side that is left as it is; each try allows more, since the hours jump
_DECAY = 0.94  # of the largest radius at each step, which ends a search that goes round in circles
_RETRIES = 3  # of a step that Ipopt fails at, each with half the radius
_MAX_CORRECTIONS = 10  # at the end; the margin has then grown beyond any jump that the result's checks allow

GivesUp = Callable[[float, float], bool]  # it is asked after each solve, with the radius and the predicted cost


class Checkpoint:
    """The values of a model's free variables, to go back to."""

    def __init__(self, model: Block) -> None:
        self._free = [item for item in model.component_data_objects(Var) if not item.fixed]
        self.save()

    def save(self) -> None:
        self._values = [item.value for item in self._free]

    def restore(self) -> None:
        for item, number in zip(self._free, self._values, strict=True):
            item.set_value(number, skip_validation=True)


class _Design(NamedTuple):
    """Where a solve ended. `truths` are each surrogate's true outputs there, and `errors` those over the model's."""

    cost: float
    slacks: np.ndarray
    truths: list[np.ndarray]
    errors: np.ndarray


class _Stretch:
    """Lengthens the trust region in each size that keeps pressing the same way, as the move limits of successive
    linear programming do. A kink keeps the radius short, while a cheap size such as the tank may have far to go."""

    def __init__(self, fit: YearFitData) -> None:
        self._fit, self._last = fit, np.zeros(len(fit.offset))
        self.factors = np.ones(len(fit.offset))

    def update(self, is_sound: bool) -> float:
        """Take in the step that has just been tried, and return its length as a share of the region's."""
        steps = self._fit.steps
        is_pressing = (self._last * steps > _AT_EDGE**2) & self._fit.is_confined & is_sound
        self._last, self.factors = steps, np.clip(self.factors * np.where(is_pressing, 2, 0.5), 1, _MOST_STRETCH)
        return abs(steps).max(initial=0.0)


class _Correction:
    """Moves one surrogate's outputs onto the true hours, or to their safe side, while the design stays anchored."""

    def __init__(self, fit: YearFitData, truth: np.ndarray) -> None:
        self._fit, self._errors = fit, fit.errors(truth)
        self._is_promised = np.arange(len(truth)) == fit.promised
        self._harms = np.where(self._is_promised, -1, np.sign(fit.prices.outputs.round(6)))  # the costly way to err
        self._margins, self._is_wrong = _MARGIN * self._is_promised, np.ones(len(truth), bool)
        fit.anchor_here(COARSE)

    def apply(self) -> None:
        self._fit.shift(self._is_wrong * (self._errors + self._harms * self._margins))

    def is_done(self, truth: np.ndarray, attempt: int) -> bool:
        self._errors = self._fit.errors(truth, is_final=True)
        is_worse = self._harms * self._errors > np.where(self._is_promised, 0, _MARGIN / 2)
        self._is_wrong = is_worse | (abs(self._errors) > _SETTLED * 3**attempt + 2 * self._margins)
        if attempt:  # the first try also moves the design, so its errors say nothing of jumps
            self._margins = np.where(is_worse, np.maximum(3 * self._margins, _MARGIN), self._margins)
        return not self._is_wrong.any()


class TrustRegion:
    """The steps of a search on a model that is `relaxed`."""

    def __init__(self, model: Block, fits: Sequence[YearFitData], solver: Ipopt, tee: bool = False) -> None:
        self.model, self.fits, self.solver, self._tee = model, fits, solver, tee
        slacks = slacks_of(model, fits)
        self._slacks, self._penalties = [slack for slack, _ in slacks], np.array([price for _, price in slacks])
        self._best: _Design | None = None

    def descend(self, radius: float, gives_up: GivesUp, until: float = _LEAST, retries: int = _RETRIES) -> bool:
        """Go downhill from where the model stands, `until` the radius is less than that. False if it gave up.

        The radius grows by half after a good step to the region's edge. After a poor or a short step it shrinks to
        twice that step's length, but at least by half and at most to a quarter.
        """
        before, largest = Checkpoint(self.model), 1.5 * WIDE
        stretches = [_Stretch(fit) for fit in self.fits]
        while (radius := min(radius, largest := _DECAY * largest, WIDE)) >= until:
            for place, fit in enumerate(self.fits):
                radii = np.minimum(radius * stretches[place].factors, WIDE)
                fit.recentre(radii / 2, None if self._best is None else self._best.truths[place])
                fit.confine(radii, _MINOR * radius)
            before.save()
            try:
                trial = self._solved(is_rough=True)
            except SolveError:  # the surrogates may be too bent for Ipopt, or the start too far from any solution
                if (retries := retries - 1) < 0:
                    raise
                radius /= 2
                if self._best is None:
                    self.move_to(None)
                continue
            predicted, gained = self._gains(trial)
            step = max((item.update(is_sound=gained > -_SETBACK) for item in stretches), default=0.0)
            if gained > -np.inf and gives_up(radius, self.solver.objective()):
                return False
            if gained > 0:
                self._best = trial
            else:
                before.restore()
            if radius <= FINE and max(abs(predicted), abs(gained)) < _SETTLED:
                break
            if step > _AT_EDGE and gained >= max(_GOOD * predicted, _GAIN):
                radius *= 1.5
            elif step < 0.5 or gained < max(_POOR * predicted, _GAIN):
                radius *= min(max(2 * step, 0.25), 0.5)
        if self._best is None:
            raise SolveError("the plant stops for good at every design near the start")
        return True

    def _solved(self, is_rough: bool) -> _Design:
        (self.solver.solve_roughly if is_rough else self.solver.solve)(self.model, tee=self._tee)
        slacks, truths = np.array([slack.value for slack in self._slacks]), [fit.truth() for fit in self.fits]
        errors = np.concatenate([[], *(fit.errors(truth) for fit, truth in zip(self.fits, truths, strict=True))])
        return _Design(self.cost - self._penalties @ slacks, slacks, truths, errors)

    @property
    def cost(self) -> float:
        """The last solve's objective, with the price of what it breaks."""
        stiffness = self.model.relaxed_stiffness.value
        return self.solver.objective() - (stiffness and stiffness * sum(fit.distance() for fit in self.fits))

    @property
    def violation(self) -> float:
        """The most by which the model breaks a limit, in that limit's unit, or strays from a surrogate."""
        return float(max(self._penalties * [slack.value for slack in self._slacks], default=0.0)) / LIMIT_PENALTY

    @property
    def is_feasible(self) -> bool:
        return self.violation <= NEGLIGIBLE

    def step_on_last_fits(self) -> bool:
        """Solve in full on the surrogates as they are. False if the answer lies beyond where they can be trusted."""
        for fit in self.fits:
            fit.confine(FINE, np.inf)
        self._best = self._solved(is_rough=False)
        return self.is_feasible and all(abs(fit.steps).max(initial=0.0) < _AT_EDGE for fit in self.fits)

    @property
    def error(self) -> float:
        """The largest of any surrogate at the best design."""
        return 0.0 if self._best is None else abs(self._best.errors).max(initial=0.0)

    def _prices(self) -> tuple[np.ndarray, np.ndarray]:
        """Of each slack and of each error, at the last solve. The surrogates keep theirs, for the screen."""
        multipliers, scale = self.solver.multipliers(), max(abs(self.cost), 0.01)  # a simulation costs nothing
        for fit in self.fits:
            fit.take_prices(multipliers, scale)
        of_slacks = self._penalties - [multipliers.get(slack, 0.0) for slack in self._slacks]
        return of_slacks, scale * np.concatenate([[], *(fit.prices.outputs for fit in self.fits)])

    def _gains(self, trial: _Design) -> tuple[float, float]:
        """How much cheaper than the best design the surrogates say that a trial is, and how much it truly is."""
        if abs(trial.errors).max(initial=0.0) > COLLAPSE:
            return np.inf, -np.inf
        of_slacks, of_errors = self._prices()

        def merit(design: _Design, errors: np.ndarray) -> float:
            return design.cost + of_slacks @ design.slacks + of_errors @ errors + _ERROR_WEIGHT * errors @ errors

        to_beat = np.inf if self._best is None else merit(self._best, self._best.errors)
        return to_beat - merit(trial, 0 * trial.errors), to_beat - merit(trial, trial.errors)

    def _solved_at_anchors(self, is_rough: bool) -> _Design:
        self.model.relaxed_stiffness.set_value(_STIFFNESS)
        try:
            return self._solved(is_rough)
        finally:
            self.model.relaxed_stiffness.set_value(0.0)

    def point(self) -> np.ndarray:
        return np.concatenate([fit.point() for fit in self.fits])

    def move_to(self, point: np.ndarray | None) -> None:
        """Solve as near as the model allows to a design of the screen, however far off, or to where it stands."""
        for fit in self.fits:
            fit.recentre(0, point=None if fit.screen is None else point)
            fit.confine(np.inf, np.inf)
        self._best = self._solved_at_anchors(is_rough=True)
        self._prices()

    def settle(self) -> float:
        """Solve in full where the search ended, with outputs that the true hours give. Returns the cost.

        The hours jump with each start, so they may never agree exactly. An output is then understated, by more at
        each try, until the true hours are no worse than the model.
        """
        assert self._best is not None
        corrections = [_Correction(fit, truth) for fit, truth in zip(self.fits, self._best.truths, strict=True)]
        for attempt in range(_MAX_CORRECTIONS):
            for item in corrections:
                item.apply()
            design = self._solved_at_anchors(is_rough=False)
            are_done = [item.is_done(truth, attempt) for item, truth in zip(corrections, design.truths, strict=True)]
            if all(are_done) or not self.is_feasible:
                break
        return design.cost + self._penalties @ design.slacks
