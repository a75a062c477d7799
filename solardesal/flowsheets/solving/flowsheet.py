"""Solving a flowsheet whose hourly calculations enter as surrogates."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from solardesal.aliases import Block
from solardesal.errors import InfeasibleError
from solardesal.flowsheets.solving.elastic import infeasibility, relaxed
from solardesal.flowsheets.solving.global_search import Verdict, search_globally, search_locally
from solardesal.flowsheets.solving.trust_region import COARSE, WIDE, TrustRegion
from solardesal.solver import Ipopt
from solardesal.solver.structure import active_objectives
from solardesal.unit_models.limits import NEGLIGIBLE, limits_of, margin
from solardesal.unit_models.year_fit import fits_of

_RIPPLE = 1e-4  # an error of a surrogate that single starts would explain
_SETTLED = 1e-5  # a change in an output, as a logarithm, after which no limit is judged differently


def solve_flowsheet(
    model: Block,
    solver: Ipopt | None = None,
    tee: bool = False,
    near: bool = False,
    is_beaten: Callable[[], bool] | None = None,
    screen: bool = True,
) -> Verdict:
    """Solve an initialised flowsheet, or optimise it if it has an objective.

    A case that has no solution ends in an `InfeasibleError` that names what cannot be met.

    Args:
        near: whether the model starts close to its answer, so that the first steps need not be wide.
        is_beaten: it is asked just after a solve, once the design is roughly known and again near the end. It ends the
            search early if the caller has no use for the answer.
        screen: whether to look for other optima than the nearest, where the flowsheet has an `HourlyAccount`.
    """
    for limit in limits_of(model):
        if (amount := -margin(limit, fixed_only=True)) > NEGLIGIBLE:
            raise InfeasibleError(f"No design meets the limit on {limit.doc}.", violation=amount)
    screen = screen and bool(active_objectives(model))
    with _searching(model, solver or Ipopt(), tee) as search:
        is_global = screen and any(fit.screen is not None for fit in search.fits)
        verdict = (search_globally if is_global else search_locally)(search, COARSE if near else WIDE, is_beaten)
        if (error := infeasibility(model, search.fits)) is not None:
            raise error
    return verdict


@contextmanager
def _searching(model: Block, solver: Ipopt, tee: bool = False, weight: float | None = None) -> Iterator[TrustRegion]:
    fits = fits_of(model)
    with relaxed(model, fits, weight), solver.unchanged():
        try:
            yield TrustRegion(model, fits, solver, tee)
        finally:
            for fit in fits:
                fit.confine(np.inf, np.inf)


def solve_elastic(model: Block, solver: Ipopt, flat_rounds: int = 0) -> None:
    """Solve a model and leave broken what cannot be met.

    Where no decision rests on the hours, give `flat_rounds`: the hours and the flowsheet are then worked out in turn,
    at most so many times, until they agree.
    """
    if not flat_rounds:
        with _searching(model, solver) as search:
            search_locally(search, WIDE, None)
        return
    last, fits = None, fits_of(model)
    with relaxed(model, []), solver.unchanged():
        solver.forget()
        for _ in range(flat_rounds):
            outputs = np.log([output for fit in fits for output in fit.recentre()])
            if last is not None and abs(outputs - last).max(initial=0.0) < _SETTLED:
                return
            solver.solve(model)
            last = outputs


def solve_on_last_fits(model: Block, solver: Ipopt, is_beaten: Callable[[], bool] | None = None) -> bool:
    """Solve a model again after a small change of prices, which leaves its surrogates as true as they were.

    Returns False if the answer lies beyond them, so that `solve_flowsheet` must go on from where this stopped.
    """
    with _searching(model, solver, weight=model.relaxed_weight.value) as search:
        if any(fit.is_rough for fit in search.fits) or not search.step_on_last_fits():
            return False
        if not (is_beaten and is_beaten()) and search.error > _RIPPLE:
            search.settle()
        return search.is_feasible
