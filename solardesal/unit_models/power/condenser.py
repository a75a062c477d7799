"""A cycle's condenser, cooled by the sea."""

from typing import Any

from idaes.core import declare_process_block_class
from pyomo.environ import Constraint, Expression

from solardesal.costing.power_block import cost_condenser
from solardesal.property_packages import seawater
from solardesal.property_packages.algebra import ZERO_C, unit
from solardesal.unit_models import heat_transfer
from solardesal.unit_models.base import evaluate, parameter, variable
from solardesal.unit_models.equipment import Control, Equipment
from solardesal.unit_models.heating_side import Exhaust
from solardesal.unit_models.limits import add_limit
from solardesal.unit_models.power.cycle_condenser import CycleCondenserData

Condenser: Any  # defined by the decorator

_SALINITY = 0.035  # for the cooling water's properties alone


@declare_process_block_class("Condenser")
class CondenserData(CycleCondenserData):
    """Condenses an exhaust, as a distiller's first effect does, into once-through seawater that has no ports.

        heat_duty = U(T) * area * log mean difference = flow_cooling * cp * cooling_rise

    Fix `heating_inlet`; `temperature_heating`, at which it condenses, can stand for its pressure. When it is rated,
    the flow of cooling water is held, and is throttled only to keep the turbine's exhaust from growing too wet.

    >>> from pyomo.environ import ConcreteModel
    >>> from idaes.core import FlowsheetBlock
    >>> from solardesal.property_packages import WorkingFluidParameterBlock
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.steam = WorkingFluidParameterBlock(fluid="steam")
    >>> m.fs.condenser = condenser = Condenser(heating_property_package=m.fs.steam)
    >>> condenser.heating_inlet.flow_mass.fix(10); condenser.heating_inlet.enth_mass.fix(2.3e6)
    >>> condenser.temperature_heating.fix(313.15)
    >>> condenser.initialize()
    >>> round(condenser.heat_duty.value / 1e6, 1), round(condenser.flow_cooling(), 2)
    (21.3, 0.65)
    """

    reported = ("heat_duty", "area", "electricity")
    default_costing_method = staticmethod(cost_condenser)

    def build(self) -> None:
        super().build()
        self.heat_duty = variable("W", "Rated heat", 1e6)
        self.area = variable("m**2", "Area", 100.0)
        self.electricity = variable("W", "Mean electricity", 1e4)
        self.approach = variable("K", "Vapour over the water leaving", 5.0, bounds=(1e-3, None))
        self.capacity_factor = parameter("", "Mean load over rated load", 1.0, bounds=(1e-3, None))
        sea = self.temperature_sea = parameter("K", "Seawater", ZERO_C + 25)
        self.cooling_rise = parameter("K", "Rise of the seawater (an assumption)", 8.0)
        self.pressure_rise = parameter(
            "Pa", "Pressure rise of the cooling pumps, over their efficiency (an assumption)", 2e5
        )
        self.min_approach = parameter("K", "Least temperature approach at the warm end (an assumption)", 2.0)
        self.heating = Exhaust(self)

        coefficient = heat_transfer.condenser_coefficient(self.temperature_heating)
        coefficient = coefficient if self.heating.coefficient is None else self.heating_coefficient
        difference = heat_transfer.log_mean(self.approach, self.approach + self.cooling_rise)
        heat_per_m3 = seawater.density(sea, _SALINITY) * seawater.heat_capacity(sea, _SALINITY) * self.cooling_rise
        self.warm_end = Constraint(expr=self.approach == self.temperature_heating - sea - self.cooling_rise)
        self.transfer = Constraint(expr=self.area == self.heat_duty / (coefficient * difference))
        self.flow_cooling = Expression(expr=self.heat_duty / heat_per_m3, doc="Rated flow of cooling water")
        self.pumping = Constraint(
            expr=self.electricity == self.capacity_factor * self.flow_cooling * self.pressure_rise
        )
        margin = (self.approach - self.min_approach) / unit("K")
        add_limit(self, "approach", "the least temperature approach in the cycle's condenser", margin, design_only=True)

    def estimate(self) -> None:
        self.estimate_duty("cooling water")
        evaluate(self.transfer, self.pumping)

    def set_sea(self, temperature: float, salinity: float) -> None:
        self.temperature_sea.fix(temperature)

    def equipment(self) -> list[Equipment]:
        return [
            Equipment("area_m2", self.area, "m**2", "the surface of the cycle's condenser"),
            Equipment("cooling_m3_per_h", self.flow_cooling, "m**3/hr", "the cycle's cooling pumps", is_rating=True),
        ]

    def controls(self) -> list[Control]:
        return [Control(self.flow_cooling, "the flow of the cycle's cooling water", "fall", order=1)]

    def hold_design_point(self) -> None:
        self.cooling_rise.unfix()
