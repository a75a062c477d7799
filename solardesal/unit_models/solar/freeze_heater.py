"""A fuel-fired heater that keeps salt liquid where there is no grid to do so."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.environ import Constraint

from solardesal.costing.solar import cost_backup_heater
from solardesal.unit_models.base import SolarDesalUnitData, evaluate, parameter, variable
from solardesal.unit_models.equipment import Equipment

FreezeHeater: Any  # defined by the decorator


@declare_process_block_class("FreezeHeater")
class FreezeHeaterData(SolarDesalUnitData):
    """fuel = heat_duty / efficiency. An `HourlyAccount` sets `heat_duty` from the hours in which the store is empty."""

    reported = ("heat_capacity", "heat_duty", "fuel")
    default_costing_method = staticmethod(cost_backup_heater)

    def build(self) -> None:
        super().build()
        self.heat_capacity = variable("W", "Rated output", 1e5)
        self.heat_duty = variable("W", "Mean heat", 1e3, bounds=None)
        self.fuel = variable("W", "Fuel, at its lower heating value", 1e3, bounds=None)
        self.efficiency = parameter("", "Efficiency (an assumption)", 0.9, bounds=(0, 1))
        self.combustion = Constraint(expr=self.fuel == self.heat_duty / self.efficiency)

    def estimate(self) -> None:
        evaluate(self.combustion)

    def specifications(self) -> Iterable[Any]:
        return self.heat_capacity, self.heat_duty

    def equipment(self) -> list[Equipment]:
        return [Equipment("rating_kw", self.heat_capacity, "kW", "the heater against freezing")]
