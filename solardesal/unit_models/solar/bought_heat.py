"""Heat from outside the plant: bought, or waste."""

from typing import Any

from idaes.core import declare_process_block_class
from pyomo.environ import Constraint, value

from solardesal.costing.water import cost_bought_heat
from solardesal.unit_models.base import evaluate, parameter, variable
from solardesal.unit_models.equipment import Equipment
from solardesal.unit_models.liquid_unit import LiquidUnitData

BoughtHeat: Any  # defined by the decorator


@declare_process_block_class("BoughtHeat")
class BoughtHeatData(LiquidUnitData):
    """Heats a liquid, in any hour, for a price.

        heat_duty = flow_mass * (h_out - h_in)

    Fix the inlet, the outlet temperature and `heat_capacity`, the rating of the exchanger that is paid for.
    """

    reported = ("heat_capacity", "heat_duty")
    default_costing_method = staticmethod(cost_bought_heat)

    def build(self) -> None:
        super().build()
        inlet, outlet = self.ends
        self.heat_capacity = variable("W", "Rated heat", 1e6)
        self.heat_duty = variable("W", "Mean heat", 1e6)
        self.price = parameter("", "Price of a kWh", 0.0)
        self.mass_balance = Constraint(expr=outlet.flow_mass == inlet.flow_mass)
        self.energy_balance = Constraint(expr=self.heat_duty == inlet.flow_mass * (outlet.enth_mass - inlet.enth_mass))

    def estimate(self) -> None:
        evaluate(self.pressure_balance, self.mass_balance, self.energy_balance)

    def specifications(self) -> tuple[Any, ...]:
        return *super().specifications(), self.heat_capacity

    def equipment(self) -> list[Equipment]:
        return [Equipment("exchanger_kw", self.heat_capacity, "kW", "the exchanger that takes the heat")]

    def energy_added(self) -> float:
        return value(self.heat_duty)
