"""Why a case with pinned decisions has no design, found by approaching the pins from a design that works."""

from typing import Any

from pyomo.environ import log, units, value

from solardesal.errors import InfeasibleError, SolveError
from solardesal.flowsheets.assembly.plant import Plant
from solardesal.flowsheets.solving.flowsheet import solve_flowsheet
from solardesal.optimiser.search import Memory
from solardesal.weather import Weather

_REACHED = 5e-3  # of a size, or of 50 K
_COST_WEIGHT = 1e-4  # keeps the unpinned sizes from running away


def _rounded(number: float) -> str:
    return f"{float(f'{number:.3g}'):,.10g}"


def _distance(decision: Any, pin: float) -> Any:
    """A pure number for which 1 is a large change."""
    level = (decision.variable / units.get_units(decision.variable) - decision.offset) / decision.scale
    if decision.offset:
        return (level - pin) / 50
    shift = 0.02 * max(abs(pin), abs(decision.value), 1e-6)
    return log((level + shift) / (pin + shift))


def approach_pins(kind: type[Plant], inputs: Any, weather: Weather) -> Plant:
    """The optimum with the pins, if one can be reached from that without them. Otherwise an error that names a pin."""
    count = kind.count.name if kind.count else None
    pins = {name: pin for name, pin in inputs.design if pin is not None and name != count}
    free = inputs.model_copy(
        update={"objective": "lcow", "design": inputs.design.model_copy(update=dict.fromkeys(pins))}
    )
    plant, _ = Memory().solve(kind, free, weather, optimise=True)
    best, pins = plant.design(), {name: pin for name, pin in pins.items() if name in plant.decisions}
    distances = {name: _distance(plant.decisions[name], pin) for name, pin in pins.items()}
    furthest = max(pins, key=lambda name: abs(value(distances[name])))
    fs = plant.fs
    fs.objective.set_value(
        0.01 + sum(gap**2 for gap in distances.values()) + _COST_WEIGHT * fs.objective.expr / plant.score
    )
    try:
        solve_flowsheet(plant.model, plant.solver, screen=False)
        if missed := [name for name in pins if abs(value(distances[name])) > _REACHED]:
            nearest = plant.design()
            wanted = " and ".join(f"design.{name} = {pins[name]:,.6g}" for name in missed)
            found = " and ".join(_rounded(nearest[name]) for name in missed)
            raise _NearestError(f"No design has {wanted}. The nearest that meets the demand and the limits has {found}")
        pinned = kind(inputs, weather, plant.number)
        pinned.solve(True, plant.design())
        return pinned
    except _NearestError as error:
        raise InfeasibleError(str(error)) from None
    except (SolveError, ArithmeticError, ValueError):
        raise InfeasibleError(
            f"No design was found with design.{furthest} = {pins[furthest]:,.6g}. Without any pin, the best design "
            f"has {_rounded(best[furthest])}"
        ) from None


class _NearestError(Exception):
    pass
