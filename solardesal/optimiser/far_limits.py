"""A limit on land or capital that is far out of reach defeats Ipopt, so a milder one is tried in its place."""

from typing import Any

from pyomo.environ import value

from solardesal.errors import InfeasibleError, SolveError
from solardesal.flowsheets.assembly.plant import Plant
from solardesal.optimiser.search import Memory
from solardesal.weather import Weather

_FIGURES = {"max_land_m2": "land_m2", "max_capital": "capital"}
_SHARES = (0.5, 0.1)  # of the optimum without the limit


def name_far_limit(kind: type[Plant], inputs: Any, weather: Weather) -> None:
    """Raise an `InfeasibleError` if no design meets even a milder limit than the one given."""
    given = {name: limit for name in _FIGURES if (limit := getattr(inputs.project, name, None)) is not None}

    def solved(**limits: float) -> Plant:
        project = inputs.project.model_copy(update=dict.fromkeys(given) | limits)
        return Memory().solve(kind, inputs.model_copy(update={"project": project}), weather, optimise=True)[0]

    try:
        free = solved() if given else None
    except SolveError:
        return
    for name, limit in given.items():
        best = value(free.limited(_FIGURES[name]))  # type: ignore[union-attr]
        for milder in (share * best for share in _SHARES if share * best > limit):
            try:
                solved(**{name: milder})
            except SolveError as error:
                if isinstance(error, InfeasibleError) and error.names_a_limit:
                    raise InfeasibleError(
                        f"No design meets the limit on project.{name} of {limit:,.6g}, or even {milder:,.0f}. "
                        f"Without it, the best design has {best:,.0f}"
                    ) from None
