"""A plant that stops at night and one that runs through it are two optima, and a search finds only one of them.

A small store costs much for its size and shortens no night, so the cost has a ridge between the two.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from solardesal.flowsheets.assembly.decisions import Decision
from solardesal.flowsheets.assembly.plant import Plant
from solardesal.solver.evaluation import number_of


class _Dear(NamedTuple):
    """A store is dear if its capital is over both of these multiples of other capital."""

    supplies: tuple[str, ...]  # by their names among the costs
    of_supplies: float
    of_plant: float


# Assumptions. In seeded cases, a plant was cheaper without its store only when that was well above these.
_DEAR = {"storage": _Dear(("field", "collector"), 1.0, 0.05), "battery": _Dear(("pv",), 1.5, 0.2)}
_SMALL = 0.5  # of the typical size


def _free_stores(plant: Plant) -> Iterator[tuple[str, Decision, str]]:
    """Each store that is the optimiser's to size: its decision's name, that decision, and its unit's name."""
    for name, decision in plant.decisions.items() if plant.optimised else ():
        is_free_store = decision.kind == "store" and not decision.variable.fixed
        if is_free_store and (unit := decision.variable.parent_block().local_name) in _DEAR:
            yield name, decision, unit


def dear_stores(plant: Plant) -> list[str]:
    """The decisions for the stores that this solved plant might be cheaper without."""
    return [name for name, _, unit in _free_stores(plant) if _is_dear(unit, plant)]


def _is_dear(unit: str, plant: Plant) -> bool:
    def capital(items: Iterable[str]) -> float:
        return sum(number_of(plant.ledger.capital.get(item, 0.0)) for item in items)

    cost, dear = capital([unit]), _DEAR[unit]
    return cost > dear.of_supplies * capital(dear.supplies) and cost > dear.of_plant * capital(plant.ledger.capital)


def has_small_store(plant: Plant) -> bool:
    """Whether this solved plant is on the side of the ridge where there is little or no store."""
    return any(decision.value < _SMALL * (decision.typical or 0.0) for _, decision, _ in _free_stores(plant))
