"""A pump that lifts water from a well, or up to its users."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.environ import Constraint, Expression

from solardesal.costing.water import cost_lift_pump
from solardesal.property_packages.algebra import unit
from solardesal.unit_models.base import SolarDesalUnitData, evaluate, parameter, variable
from solardesal.unit_models.equipment import Equipment

LiftPump: Any  # defined by the decorator

_WEIGHT = 1000 * 9.80665 / 86400 * unit("W/m**4*day")  # of a m3/d of 1000 kg each, lifted a metre


@declare_process_block_class("LiftPump")
class LiftPumpData(SolarDesalUnitData):
    """Water at 1000 kg/m3 is raised through `lift`, which should include the friction of the pipe.

        rated_power = density * g * lift * capacity / efficiency        electricity = capacity_factor * rated_power

    It has no ports for the water, whose state it does not change. The efficiency is that of WaterTAP's intake.

    >>> from pyomo.environ import ConcreteModel
    >>> from idaes.core import FlowsheetBlock
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.well = well = LiftPump()
    >>> well.capacity.fix(24); well.lift.fix(30.5)
    >>> well.initialize()
    >>> round(well.electricity.value / 1000, 3)   # kW for 1 m3 an hour
    0.103
    """

    reported = ("capacity", "lift", "electricity")
    default_costing_method = staticmethod(cost_lift_pump)

    def build(self) -> None:
        super().build()
        self.capacity = variable("m**3/day", "Rated flow", 1000.0, bounds=(1e-6, None))
        self.capacity_factor = parameter("", "Mean flow over rated flow", 1.0)
        self.lift = parameter("m", "Height lifted", 50.0)
        self.efficiency = parameter("", "Efficiency of the pump and its motor", 0.81, bounds=(0, 1))
        self.electricity = variable("W", "Mean electricity", 1e4)
        self.rated_power = Expression(expr=_WEIGHT * self.lift * self.capacity / self.efficiency)
        self.drive = Constraint(expr=self.electricity == self.capacity_factor * self.rated_power)

    def estimate(self) -> None:
        evaluate(self.drive)

    def specifications(self) -> Iterable[Any]:
        return [self.capacity]

    def equipment(self) -> list[Equipment]:
        return [Equipment("motor_kw", self.rated_power, "kW", "the lift pump's motor", is_rating=True, margin=0.1)]
