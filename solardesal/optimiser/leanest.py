"""How far a plant's land, CO2 or capital can be brought down before the cost of its water climbs too steeply."""

from pyomo.environ import value

from solardesal.flowsheets.catalogue import find_plant
from solardesal.optimiser.cases import Case
from solardesal.optimiser.search import Memory
from solardesal.optimiser.solving import solving


def leanest(case: Case, figure: str, price: float) -> float:
    """The figure of the design that minimises the LCOW plus `price` times that figure, over every count.

    `figure` is a name that `Plant.limited` takes. It raises `SolveError` if there is no such design.
    """

    class Priced(find_plant(case.plant).load()):  # type: ignore[misc]
        def _count_money(self) -> None:
            super()._count_money()
            self._lcow += price * self.limited(figure)

    with solving():
        plant, _ = Memory().solve(Priced, case.inputs, case.weather, optimise=True)
    return value(plant.limited(figure))
