"""What a cycle's condensers share, whether the sea or the air cools them."""

from collections.abc import Iterable
from typing import Any

from pyomo.environ import value

from solardesal.errors import InfeasibleError
from solardesal.unit_models.base import SolarDesalUnitData, evaluate, guess, package_option


class CycleCondenserData(SolarDesalUnitData):
    """The exhaust's side. A subclass builds `heating`, `heat_duty`, `capacity_factor` and the equation `warm_end`."""

    CONFIG = SolarDesalUnitData.CONFIG()
    CONFIG.declare("heating_property_package", package_option("A WorkingFluidParameterBlock"))

    @property
    def heating_ends(self) -> tuple[Any, Any]:
        return self.heating.supply, self.heating.spent

    def estimate_duty(self, coolant: str) -> None:
        self.heating.estimate()
        evaluate(self.heating_mass_balance, self.tempering, self.warm_end)
        if value(self.warm_end.expr.args[0]) <= 0:
            raise InfeasibleError(f"The exhaust would condense below the temperature of its {coolant}. Raise it.")
        guess(self.heat_duty, self.heating.flow * self.heating.heat_per_kg() / self.capacity_factor)

    def specifications(self) -> Iterable[Any]:
        return self.capacity_factor, *self.heating.specifications(), self.heating.flow

    def energy_added(self) -> float:
        return -value(self.heat_duty * self.capacity_factor)
