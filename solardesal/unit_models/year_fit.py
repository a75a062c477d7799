"""An hourly calculation as smooth algebra: a local fit that is moved until it sits on the answer."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from pyomo.core.base.block import BlockData, declare_custom_block
from pyomo.environ import Constraint, Expression, Param, Var, exp, log

from solardesal.solver.evaluation import number_of
from solardesal.solver.structure import blocks_of

YearFit: Any  # defined by the decorator

_HOURS_SHIFT = 3.0
_AT_ZERO = 0.1  # a size that is this near to its lowest coordinate is held there, or has a slope that no larger one has
# For the logarithm of a rough output: the steepest slope that is believed, and the noise that is allowed beside it.
_STEEPEST, _RIPPLE = 4.0, 0.005
_UPTURN = 0.5  # the most that the logarithm of a sum of two supplies curves up, against their own logarithms


class Coordinate(NamedTuple):
    """An input of a fit: a dimensionless expression in which 1 is a large change."""

    expression: Any
    lowest: float = -math.inf  # the calculation is never asked for less
    confined: bool = False  # whether it is kept within the trust radius; the others may move further
    grain: float = 0.015  # the calculation is rough below this distance, so samples are never closer
    linear: bool = False  # it matters little, so its slope alone is fitted, from one sample
    two_sided: bool = False  # a linear one that may lie on a kink, where one sample would overstate its slope
    follows_design: bool = False  # it is set by a maker's design, not by its size, and so moves with the count
    is_scale: bool = False  # it is the logarithm of the plant's size, to which the promised output is proportional


def store_coordinate(hours: Any) -> Coordinate:
    """A store's size, a pure number, as a coordinate: fine for small stores and coarse for large."""
    return Coordinate(log(hours + _HOURS_SHIFT), math.log(_HOURS_SHIFT), confined=True)


def store_hours(coordinate: Any) -> Any:
    return np.maximum(np.exp(coordinate) - _HOURS_SHIFT, 0.0)


class Prices(NamedTuple):
    """The shares by which a solve's cost would rise.

    Args:
        outputs: with the logarithm of each output.
        coordinates, at: with each coordinate if the outputs stayed as they are, and the value at which that was so.
    """

    outputs: np.ndarray
    coordinates: np.ndarray
    at: np.ndarray


class FitState(NamedTuple):
    centre: np.ndarray
    coefficients: np.ndarray
    anchors: np.ndarray
    offsets: np.ndarray
    prices: Prices


@declare_custom_block(name="YearFit")
class YearFitData(BlockData):
    """Positive outputs as exp(quadratic) of the coordinates, exact at the centre.

    `solve_flowsheet` re-centres every fit in a model until the solution stops moving. It frees `slack`
    to find out whether the outputs can be met at all. Give it a method of a block, not a closure, so that a clone's
    fit reads the clone.
    """

    is_rough = False  # set where the calculation has kinks at which an optimum is likely to lie
    has_cliffs = False  # set where the outputs may collapse, as when a plant cannot start itself
    promised: int | None = None  # the place of an output that must not be overstated
    is_flat = False  # set where nothing is optimised: the outputs are then constants, found by iteration
    is_shared = False  # set where the calculation is the same for every count of effects or stages
    screen: Callable[[], Any] | None = None  # gives a `Screen`, which looks far from the current design

    def define(
        self,
        calculate: Callable[..., Sequence[float]],
        coordinates: Sequence[Coordinate],
        outputs: Sequence[Any],
        exact: Callable[..., Sequence[float]] | None = None,
        shortfall: Callable[[], float] | None = None,
        sample: Callable[[Any], Sequence[Sequence[float]]] | None = None,
        **failures: str,
    ) -> None:
        """Tie dimensionless `outputs` to `calculate(*coordinates)`.

        Where other equations also set an output, give `short` and `over`, which finish the sentence "No design
        meets ..." when the calculation gives too little or too much. Where `calculate` is a smoothed form of the true
        calculation, `exact` is the true one, which the fit meets at its centre. `shortfall` is called at the end of a
        search, and gives the logarithm by which the `promised` output is overstated, or 0. `sample` is `calculate` for
        a list of points, where that is quicker than taking them in turn.
        """
        self._calculate, self._coordinates, self.failures = calculate, list(coordinates), failures
        self._exact, self._shortfall, self._sample = exact, shortfall, sample
        self._outputs = list(outputs)
        self.forget_prices()
        axes, results = range(len(coordinates)), range(len(outputs))
        self.lowest = np.array([coordinate.lowest for coordinate in coordinates])
        self.is_confined = np.array([coordinate.confined for coordinate in coordinates], bool)
        self._curved = [i for i in axes if not coordinates[i].linear]
        self._terms = [(), *((i,) for i in axes), *itertools.combinations_with_replacement(self._curved, 2)]
        self.centre = Param(axes, initialize=0.0, mutable=True)
        self.coefficient = Param(results, range(len(self._terms)), initialize=0.0, mutable=True)
        self.offset, self.anchor = Var(axes, initialize=0.0), Param(axes, initialize=0.0, mutable=True)
        self.distance = Expression(expr=sum((self.offset[i] - self.anchor[i]) ** 2 for i in axes))
        self.slack = Var(["short", "over"], initialize=0.0, bounds=(0, None))
        self.slack.fix()
        self.offset_definition = Constraint(
            axes, rule=lambda _, i: self.offset[i] == coordinates[i].expression - self.centre[i]
        )

        @self.Constraint(results)
        def fit(_: Any, k: int) -> Any:
            terms = (
                math.prod((self.offset[i] for i in term), start=self.coefficient[k, n])
                for n, term in enumerate(self._terms)
            )
            return outputs[k] == exp(sum(terms) + self.slack["short"] - self.slack["over"])

    def confine(self, radius: Any, minor: float) -> None:
        """Keep the confined coordinates within `radius` of the centre, which may be one for each, and the others
        within `minor`."""
        radii = np.broadcast_to(radius, len(self.offset)).tolist()
        for offset, coordinate, own in zip(self.offset.values(), self._coordinates, radii, strict=True):
            width = own if coordinate.confined else minor
            if coordinate.is_scale and self.promised is not None:  # the plant may always grow to keep its promise
                width += abs(self.coefficient[self.promised, 0].value)
            offset.bounds = (-width, width) if math.isfinite(width) else (None, None)

    def anchor_here(self, radius: float) -> None:
        """Measure `distance` from the current values, and keep within `radius` of them."""
        for offset, anchor in zip(self.offset.values(), self.anchor.values(), strict=True):
            anchor.set_value(offset.value)
            offset.bounds = offset.value - radius, offset.value + radius

    @property
    def steps(self) -> np.ndarray:
        """How far each coordinate has moved from the centre, as a share of what `confine` allows."""
        return np.array([offset.value / offset.ub if offset.has_ub() else 0.0 for offset in self.offset.values()])

    @property
    def following_design(self) -> list[Any]:
        return [self.offset[i] for i, coordinate in enumerate(self._coordinates) if coordinate.follows_design]

    def _logarithms(self, points: Any) -> np.ndarray:
        found = self._sample(points) if self._sample else [self._calculate(*point) for point in points]
        return np.log(np.maximum(found, 1e-12))

    def point(self) -> np.ndarray:
        """The coordinates' current values."""
        return np.array([max(number_of(coordinate.expression), coordinate.lowest) for coordinate in self._coordinates])

    def _fitted_outputs(self) -> np.ndarray:
        return np.maximum([number_of(output) for output in self._outputs], 1e-12)

    def truth(self, point: np.ndarray | None = None) -> np.ndarray:
        """The logarithms of what the true calculation gives, at the current values or at `point`."""
        return np.log(np.maximum((self._exact or self._calculate)(*(self.point() if point is None else point)), 1e-12))

    def errors(self, truth: np.ndarray, is_final: bool = False) -> np.ndarray:
        """The logarithm of each true output over the fitted one. If `is_final`, `shortfall` has the last word."""
        errors = truth - np.log(self._fitted_outputs()) + self.slack["short"].value - self.slack["over"].value
        if is_final and self._shortfall is not None and self.promised is not None:
            errors[self.promised] = -self._shortfall()
        return errors

    def forget_prices(self) -> None:
        count = len(self._coordinates)
        self.prices = Prices(np.zeros(len(self._outputs)), np.zeros(count), np.full(count, np.inf))

    def take_prices(self, multipliers: Any, cost: float) -> None:
        """Keep the `Prices` of a solve. A size at zero has no price of its own, so it keeps the one that it had."""
        outputs = np.array([multipliers[row] for row in self.fit.values()]) * self._fitted_outputs() / cost
        slopes = np.array([-multipliers[row] for row in self.offset_definition.values()]) / cost
        here = np.array([self.centre[i].value + offset.value for i, offset in self.offset.items()])
        is_kept = (here < self.lowest + _AT_ZERO) & np.isfinite(self.prices.at)
        self.prices = Prices(outputs, *np.where(is_kept, self.prices[1:], (slopes, here)))

    def shift(self, amounts: Sequence[float]) -> None:
        """Raise the logarithm of each fitted output."""
        for place, amount in enumerate(amounts):
            self.coefficient[place, 0].value += float(amount)

    def recentre(
        self, stencil: Any = 0.02, truth: np.ndarray | None = None, point: np.ndarray | None = None
    ) -> list[float]:
        """Fit again to samples `stencil` either side of the current values or of `point`, and return the outputs there.

        With a stencil of zero the outputs become constants. `truth` is what that method gives there, if it is known.
        """
        centre, coefficients = (
            self.point() if point is None else point,
            np.zeros((len(self._terms), len(self._outputs))),
        )
        if np.any(stencil) and not self.is_flat and not all(item.expression.is_fixed() for item in self._coordinates):
            coefficients = self._fitted(centre, stencil)
        coefficients[0] = self.truth(centre) if truth is None else truth
        zeros = np.zeros(len(centre))
        self.take_state(FitState(centre, coefficients.T.ravel(), zeros, zeros, self.prices))
        return np.exp(coefficients[0]).tolist()

    def state(self) -> FitState:
        numbers = (np.array([item.value for item in part.values()]) for part in self._parts)
        return FitState._make([*numbers, self.prices])

    def take_state(self, state: FitState) -> None:
        """Become what it was, or what the fit of the same calculation is in another model."""
        for part, numbers in zip(self._parts, state[:4], strict=True):
            for item, number in zip(part.values(), numbers.tolist(), strict=True):
                item.set_value(number, **({"skip_validation": True} if part is self.offset else {}))
        self.prices = state.prices

    @property
    def _parts(self) -> tuple[Any, ...]:
        return self.centre, self.coefficient, self.anchor, self.offset

    def _fitted(self, point: np.ndarray, stencil: Any) -> np.ndarray:
        """The coefficients, from differences about a middle that is far enough from every lowest value."""
        widths = np.maximum([coordinate.grain for coordinate in self._coordinates], stencil)
        middle, steps, curved = point.copy(), np.diag(widths), self._curved
        middle[curved] = np.maximum(point, self.lowest + widths)[curved]
        pairs, signs = list(itertools.combinations(curved, 2)), (1, -1) if self.is_rough else (1,)
        has_room = point - widths >= self.lowest
        sided = [i for i, item in enumerate(self._coordinates) if item.linear and item.two_sided and has_room[i]]
        both_ways = [*steps[curved], *(steps[i] + sign * steps[j] for sign in signs for i, j in pairs), *steps[sided]]
        one_way = [step for i, step in enumerate(steps) if i not in curved + sided]
        offsets = np.array([0 * point, *both_ways, *(-step for step in both_ways), *one_way])
        samples = self._logarithms([*(middle + offsets)])
        changes = samples - samples[0]
        if self.is_rough or self.has_cliffs:  # a sample in which the plant stops for good would outweigh all the others
            most = _STEEPEST * abs(offsets).sum(axis=1, keepdims=True) + _RIPPLE
            changes = changes.clip(-most, most)
        bends = changes[1 : 1 + len(both_ways)] + changes[1 + len(both_ways) : 1 + 2 * len(both_ways)]
        hessian = np.zeros((len(point), len(point), len(self._outputs)))
        hessian[curved, curved] = bends[: len(curved)]
        for place, (i, j) in enumerate(pairs):
            # A kink bends every line that crosses it. The diagonal that bends less runs along it, as the valley does.
            along = bends[len(curved) + place :: len(pairs)][: len(signs)]
            side = abs(along).argmin(axis=0)
            mixed = along[side, range(len(side))] - hessian[i, i] - hessian[j, j]
            hessian[i, j] = hessian[j, i] = np.take(signs, side) * mixed / 2
        hessian /= np.outer(widths, widths)[..., None]
        if self.promised is not None:
            hessian[..., self.promised] = _without_upturns(hessian[..., self.promised])
        slopes = np.linalg.lstsq(offsets, changes, rcond=None)[0] + np.tensordot(point - middle, hessian, 1)
        squares = [hessian[i, j] / (1 + (i == j)) for i, j in self._terms[1 + len(point) :]]
        return np.array([samples[0], *slopes, *squares])


def _without_upturns(hessian: np.ndarray) -> np.ndarray:
    """A yield is held by the least of several supplies, so its kinks turn down. Ripples in the samples also give
    directions that seem to turn steeply up, and a solver would follow those."""
    curvatures, directions = np.linalg.eigh(hessian)
    return directions * np.minimum(curvatures, _UPTURN) @ directions.T


def fits_of(model: Any) -> list[YearFitData]:
    return [block for block in blocks_of(model) if isinstance(block, YearFitData)]
