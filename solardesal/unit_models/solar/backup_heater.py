"""A fuel-fired heater."""

from typing import Any

from idaes.core import declare_process_block_class
from pyomo.environ import Constraint, value

from solardesal.costing.solar import cost_backup_heater
from solardesal.unit_models.base import evaluate, parameter, variable
from solardesal.unit_models.equipment import Equipment
from solardesal.unit_models.liquid_unit import LiquidUnitData

BackupHeater: Any  # defined by the decorator


@declare_process_block_class("BackupHeater")
class BackupHeaterData(LiquidUnitData):
    """Burns fuel to heat a liquid.

        heat_duty = efficiency * fuel = flow_mass * (h_out - h_in)

    Fix the inlet, the outlet temperature and `heat_capacity`, the rating that is paid for.
    """

    reported = ("heat_capacity", "heat_duty", "fuel", "efficiency")
    default_costing_method = staticmethod(cost_backup_heater)

    def build(self) -> None:
        super().build()
        inlet, outlet = self.ends
        self.heat_capacity = variable("W", "Rated output", 1e6)
        self.heat_duty = variable("W", "Heat delivered", 1e5, bounds=None)
        self.fuel = variable("W", "Fuel, at its lower heating value", 1e5)
        self.efficiency = parameter("", "Efficiency (an assumption)", 0.9, bounds=(0, 1))
        self.mass_balance = Constraint(expr=outlet.flow_mass == inlet.flow_mass)
        self.energy_balance = Constraint(expr=self.heat_duty == inlet.flow_mass * (outlet.enth_mass - inlet.enth_mass))
        self.combustion = Constraint(expr=self.fuel == self.heat_duty / self.efficiency)
        self.within_rating = Constraint(expr=self.heat_duty <= self.heat_capacity)

    def estimate(self) -> None:
        evaluate(self.pressure_balance, self.mass_balance, self.energy_balance, self.combustion)

    def specifications(self) -> tuple[Any, ...]:
        return *super().specifications(), self.heat_capacity

    def equipment(self) -> list[Equipment]:
        return [Equipment("rating_kw", self.heat_capacity, "kW", "the backup heater")]

    def energy_added(self) -> float:
        return value(self.fuel * self.efficiency)

    def power_scale(self) -> float:
        return value(self.heat_capacity)
