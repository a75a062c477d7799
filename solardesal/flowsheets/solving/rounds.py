"""What the searches share. Each round fits the hours at the current point, and solves within reach of that point."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from pyomo.environ import Var

from solardesal.solver.structure import blocks_of
from solardesal.unit_models.year_fit import YearFitData

MAX_ROUNDS = 80
AGREED = 1e-4  # between a fit's outputs and the hours', as a logarithm
NEGLIGIBLE = 1e-3  # slack in a limit's kelvins, g/kg or per cent; a tenth of it in a fit's logarithm
# Reaches in the fits' coordinates: the first from afar; one that spans the ripples of the hours and tells counts apart,
# which is also the first from near; and one that is fine enough.
WIDE, COARSE, FINE = 0.4, 0.12, 0.03
# A step is taken back if its fit is this far off, as a sum of logarithms. A start may itself be far from feasible.
WILD, WILD_AT_FIRST = 0.2, 1.0
MAX_RESTARTS = 4  # near cliffs, a search that has had such a step is repeated for as long as that pays
STILL_GAINING = f"the design was still getting cheaper after {MAX_RESTARTS + 1} searches"


class Checkpoint:
    """The values of a model's free variables, to go back to after a step that has failed."""

    def __init__(self, model: Any) -> None:
        self._free = [item for item in model.component_data_objects(Var) if not item.fixed]
        self.save()

    def save(self) -> None:
        self._values = [item.value for item in self._free]

    def restore(self) -> None:
        for item, number in zip(self._free, self._values, strict=True):
            item.set_value(number, skip_validation=True)


def has_paid(before: float, after: float) -> bool:
    """Whether a repeated search has lowered the cost by more than searches differ anyway."""
    return before - after > 1e-3 * abs(before)


def fits_of(model: Any) -> list[Any]:
    return [block for block in blocks_of(model) if isinstance(block, YearFitData)]


def refit(
    fits: list[Any], reach: float, stencil: float, is_exact: bool = True, leash: float = 1.0, gaps: Sequence[Any] = ()
) -> None:
    """`gaps` are the fits' `true_gaps` at the current point, if they are known."""
    for fit, gap in zip_longest(fits, gaps):
        fit.recentre(stencil, is_exact, gap)
        confine(fit, reach, leash)


def confine(fit: Any, reach: float, leash: float = 1.0) -> None:
    for offset in fit.offset.values():  # even those that are not confined must not run away
        offset.bounds = (-leash, leash)
    for offset in fit.confined:
        offset.bounds = (-reach, reach)


def release(fits: list[Any]) -> None:
    for fit in fits:
        for offset in fit.offset.values():
            offset.bounds = (None, None)
