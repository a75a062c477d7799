"""An hourly calculation as smooth algebra: a local fit that is moved until it sits on the answer."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from pyomo.core.base.block import BlockData, declare_custom_block
from pyomo.environ import Constraint, Param, Var, exp, log

from solardesal.solver.evaluation import number_of

YearFit: Any  # defined by the decorator

_HOURS_SHIFT = 3.0
# For the logarithm of a rough output: the steepest slope that is believed, and the noise that is allowed beside it.
_STEEPEST, _RIPPLE = 4.0, 0.005
_UPTURN = 0.5  # the most that the logarithm of a sum of two supplies curves up, against their own logarithms


class Coordinate(NamedTuple):
    """An input of a fit: a dimensionless expression in which 1 is a large change."""

    expression: Any
    lowest: float = -math.inf  # the calculation is never asked for less
    confined: bool = False  # whether it is kept within the fit's reach during a solve
    grain: float = 0.0  # the calculation is rough below this distance, so samples are never closer
    linear: bool = False  # it matters little, so its slope alone is fitted, from one sample
    two_sided: bool = False  # a linear one that may lie on a kink, where one sample would overstate its slope
    follows_design: bool = False  # it is set by a maker's design, not by its size, and so moves with the count
    is_size: bool = False  # it is the logarithm of the plant's size
    per_size: bool = False  # it is the logarithm of equipment over that size, plus any shift that `lowest` gives


def store_coordinate(hours: Any) -> Coordinate:
    """A store's size, a pure number, as a coordinate: fine for small stores and coarse for large."""
    return Coordinate(log(hours + _HOURS_SHIFT), math.log(_HOURS_SHIFT), confined=True)


def store_hours(coordinate: Any) -> Any:
    return np.maximum(np.exp(coordinate) - _HOURS_SHIFT, 0.0)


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
        calculation, `exact` is the true one, which the fit meets at its centre. `shortfall` is called at a solution:
        if the fit has promised too much it corrects the fit, and returns by how much. `sample` is `calculate` for a
        list of points, where that is quicker than taking them in turn.
        """
        self._calculate, self._coordinates, self.failures = calculate, list(coordinates), failures
        self._exact, self._shortfall, self._sample = exact, shortfall, sample
        self._outputs, self._bias = list(outputs), np.zeros(len(outputs))
        axes, results = range(len(coordinates)), range(len(outputs))
        self.lowest = np.array([coordinate.lowest for coordinate in coordinates])
        self._curved = [i for i in axes if not coordinates[i].linear]
        self._terms = [(), *((i,) for i in axes), *itertools.combinations_with_replacement(self._curved, 2)]
        self.centre = Param(axes, initialize=0.0, mutable=True)
        self.coefficient = Param(results, range(len(self._terms)), initialize=0.0, mutable=True)
        self.offset = Var(axes, initialize=0.0)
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

    @property
    def confined(self) -> list[Any]:
        """The offsets of the confined coordinates."""
        return [self.offset[i] for i, coordinate in enumerate(self._coordinates) if coordinate.confined]

    @property
    def following_design(self) -> list[Any]:
        return [self.offset[i] for i, coordinate in enumerate(self._coordinates) if coordinate.follows_design]

    @property
    def overstated(self) -> float:
        """The logarithm by which the smoothed calculation was above the true one in its promise, at the centre."""
        return 0.0 if self.promised is None else -float(self._bias[self.promised])

    def is_held(self) -> bool:
        """Whether every coordinate is fixed, so that one fit is exact."""
        return all(coordinate.expression.is_fixed() for coordinate in self._coordinates)

    def _logarithms(self, points: Any) -> np.ndarray:
        found = self._sample(points) if self._sample else [self._calculate(*point) for point in points]
        return np.log(np.maximum(found, 1e-12))

    def point(self) -> np.ndarray:
        """The coordinates' current values."""
        return np.array([max(number_of(coordinate.expression), coordinate.lowest) for coordinate in self._coordinates])

    def _fitted_outputs(self) -> np.ndarray:
        return np.maximum([number_of(output) for output in self._outputs], 1e-12)

    def gaps(self) -> np.ndarray:
        """The logarithm of what the hourly calculation itself gives over what the fit gives, without its slack."""
        slack = self.slack["short"].value - self.slack["over"].value
        return self._logarithms([self.point()])[0] + self._bias - np.log(self._fitted_outputs()) + slack

    def error(self) -> float:
        """How far the outputs are from the hourly calculation itself, as a sum of logarithms."""
        return float(abs(self.gaps() - self.slack["short"].value + self.slack["over"].value).sum())

    def cost_of(self, gaps: np.ndarray, multipliers: Any) -> float:
        """To first order, what a solve's objective would gain if these `gaps` were closed."""
        return float(np.dot([multipliers[row] for row in self.fit.values()], self._fitted_outputs() * gaps))

    def true_gaps(self) -> np.ndarray:
        """The logarithm of the true calculation over each output; zero for one that `shortfall` looks after."""
        found = (self._exact or self._calculate)(*self.point())
        gaps = np.log(np.maximum(found, 1e-12) / self._fitted_outputs())
        return gaps * (np.arange(len(gaps)) != self.promised)

    def shift(self, amounts: Sequence[float]) -> None:
        """Raise the logarithm of each fitted output."""
        for place, amount in enumerate(amounts):
            self.coefficient[place, 0].value += float(amount)

    def shortfall(self) -> float:
        return self._shortfall() if self._shortfall else 0.0

    def recentre(self, stencil: float = 0.02, is_exact: bool = True, gaps: np.ndarray | None = None) -> list[float]:
        """Fit again to samples `stencil` either side of the current values, and return the outputs there.

        With a stencil of zero the outputs become constants. Unless `is_exact`, it fits the smoothed calculation. `gaps`
        are the `true_gaps` at these values, if they are known.
        """
        point = self.point()
        coefficients = np.zeros((len(self._terms), len(self._outputs)))
        exact, is_flat = None, self.is_flat or not stencil
        if self._exact and is_exact:
            exact = self._exact(*point) if gaps is None else self._fitted_outputs() * np.exp(gaps)
        if is_flat and exact is not None:
            coefficients[0] = np.log(np.maximum(exact, 1e-12))
        else:
            if is_flat:
                centre = self._logarithms([point])[0]
            else:
                centre, coefficients = self._fitted(point, stencil)
            coefficients[0] = centre if exact is None else np.log(np.maximum(exact, 1e-12))
            self._bias = coefficients[0] - centre
        self._store(point.tolist(), coefficients.T.ravel().tolist())
        return np.exp(coefficients[0]).tolist()

    def copy_from(self, other: "YearFitData") -> None:
        """Take the fit of the same calculation in another model, and start where that one stands."""
        self._store(*([item.value for item in numbers.values()] for numbers in (other.centre, other.coefficient)))
        self._bias = other._bias
        for ours, theirs in zip(self.offset.values(), other.offset.values(), strict=True):
            ours.set_value(theirs.value, skip_validation=True)

    def _store(self, centre: list[float], coefficients: list[float]) -> None:
        for parameter, numbers in (self.centre, centre), (self.coefficient, coefficients):
            for item, number in zip(parameter.values(), numbers, strict=True):
                item.set_value(number)
        for offset in self.offset.values():
            offset.set_value(0.0, skip_validation=True)

    def _steps(self, point: np.ndarray, widths: np.ndarray) -> np.ndarray:
        """A row for each coordinate. The plant's size is varied with its other equipment held, not in proportion.

        That is the way in which the valley of the cost runs, and samples across it say little of its floor.
        """
        steps = np.diag(widths)
        sizes = [i for i, item in enumerate(self._coordinates) if item.is_size]
        for i, item in enumerate(self._coordinates):
            if item.per_size and point[i] - 2 * widths[i] > item.lowest:
                steps[sizes, i] = -widths[sizes] * (1 - math.exp(item.lowest - point[i]))
        return steps

    def _fitted(self, point: np.ndarray, stencil: float) -> tuple[np.ndarray, np.ndarray]:
        """The calculation at the point itself, and the coefficients."""
        widths = np.maximum([coordinate.grain for coordinate in self._coordinates], stencil)
        middle, steps, lowest = point.copy(), self._steps(point, widths), self.lowest
        middle[self._curved] = np.maximum(point, lowest + widths)[self._curved]
        diagonals = [a + b for a, b in itertools.combinations(steps[self._curved], 2)]
        if self.is_rough:  # across a kink, the curvature along one diagonal says nothing of that along the other
            diagonals += [a - b for a, b in itertools.combinations(steps[self._curved], 2)]
        behind = [i for i, item in enumerate(self._coordinates) if item.two_sided and point[i] - widths[i] >= lowest[i]]
        around = [0 * point, *steps, *-steps[self._curved + behind], *diagonals, *(-step for step in diagonals)]
        offsets = middle - point + np.array(around)
        basis = np.column_stack([offsets[:, term].prod(axis=1) for term in self._terms])
        is_apart = bool(offsets[0].any())  # the samples' middle has been moved off a lowest value
        samples = self._logarithms([point] * is_apart + [*(point + offsets)])
        centre, samples = samples[0], samples[int(is_apart) :]
        if self.is_rough or self.has_cliffs:  # a sample in which the plant stops for good would outweigh all the others
            most = _STEEPEST * abs(offsets).sum(axis=1, keepdims=True) + _RIPPLE
            samples = samples.clip(centre - most, centre + most)
        coefficients = np.linalg.lstsq(basis, samples, rcond=None)[0]
        if self.promised is not None:
            self._level_upturns(coefficients[:, self.promised], middle - point)
        return centre, coefficients

    def _level_upturns(self, coefficients: np.ndarray, middle: np.ndarray) -> None:
        """Keep one output from curving steeply up in any direction, and leave its slopes at `middle` as they are.

        A yield is held by the least of several supplies, so its kinks turn down. Samples across them also give
        directions that seem to turn up, and a solver would follow those.
        """
        count = len(middle)
        rows, columns = np.array(self._terms[count + 1 :], dtype=int).reshape(-1, 2).T
        upper = np.zeros((count, count))
        upper[rows, columns] = coefficients[count + 1 :]
        curvatures, directions = np.linalg.eigh(upper + upper.T)
        excess = directions * np.maximum(curvatures - _UPTURN, 0.0) @ directions.T
        coefficients[count + 1 :] -= excess[rows, columns] / (1 + (rows == columns))
        coefficients[1 : count + 1] += excess @ middle
