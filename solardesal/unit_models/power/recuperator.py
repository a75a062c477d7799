"""A heat exchanger from a turbine's exhaust to the pumped liquid."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.environ import Constraint

from solardesal.costing.power_block import cost_heat_exchanger
from solardesal.property_packages.algebra import unit
from solardesal.unit_models.base import evaluate, guess, parameter, variable
from solardesal.unit_models.equipment import Equipment
from solardesal.unit_models.heat_transfer import log_mean
from solardesal.unit_models.limits import add_limit
from solardesal.unit_models.power.cycle_unit import CycleUnitData

Recuperator: Any  # defined by the decorator


@declare_process_block_class("Recuperator")
class RecuperatorData(CycleUnitData):
    """Counterflow, with liquid from `inlet` to `outlet` and superheated vapour from `hot_inlet` to `hot_outlet`.

        T_hot_out = T_hot_in - effectiveness * (T_hot_in - T_in)        heat_duty = U * area * log mean difference

    The vapour has the smaller heat capacity when the flows are equal. Fix both inlets, and `effectiveness` or `area`.

    >>> from pyomo.environ import ConcreteModel
    >>> from idaes.core import FlowsheetBlock
    >>> from solardesal.property_packages import WorkingFluidParameterBlock
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.toluene = WorkingFluidParameterBlock(fluid="toluene")
    >>> m.fs.recuperator = recuperator = Recuperator(property_package=m.fs.toluene)
    >>> liquid, vapour = recuperator.properties_in[0], recuperator.properties_hot_in[0]
    >>> liquid.flow_mass.fix(8.611); liquid.pressure.fix(3.434e5); liquid.temperature.fix(343.3)
    >>> vapour.flow_mass.fix(8.611); vapour.pressure.fix(0.2719e5); vapour.temperature.fix(377.05)
    >>> recuperator.initialize()
    >>> round(recuperator.heat_duty.value / 1e4)
    32
    """

    phases = ("liquid", "liquid")
    reported = ("heat_duty", "effectiveness", "area")
    default_costing_method = staticmethod(cost_heat_exchanger)

    def build(self) -> None:
        super().build()
        cold, warmed = self.ends
        hot = self.add_stream("hot_inlet", "properties_hot_in", inlet=True, phase="vapour")
        cooled = self.add_stream("hot_outlet", "properties_hot_out", inlet=False, phase="vapour")
        self.effectiveness = parameter("", "Effectiveness, as in Soliman et al. (2021)", 0.8, bounds=(0, 1))
        self.coefficient = parameter("W/m**2/K", "Overall, set by the thin vapour (an assumption)", 100.0)
        self.min_pinch = parameter("K", "Least temperature difference at either end (an assumption)", 1.0)
        self.heat_duty = variable("W", "Rated heat", 1e5)
        self.area = variable("m**2", "Area", 100.0)
        self.approach = variable("K", "Vapour over liquid", 10.0, range(2), bounds=(1e-3, None))

        self.hot_mass_balance = Constraint(expr=cooled.flow_mass == hot.flow_mass)
        self.hot_pressure = Constraint(expr=cooled.pressure == hot.pressure)
        self.pressure_balance = Constraint(expr=warmed.pressure == cold.pressure)
        self.cooling = Constraint(
            expr=cooled.temperature == hot.temperature - self.effectiveness * (hot.temperature - cold.temperature)
        )
        self.duty = Constraint(
            expr=self.heat_duty == hot.flow_mass * (hot.enth_mass - cooled.enth_mass) / self.capacity_factor
        )
        self.heating = Constraint(
            expr=warmed.enth_mass == cold.enth_mass + self.capacity_factor * self.heat_duty / cold.flow_mass
        )
        ends = [hot.temperature - warmed.temperature, cooled.temperature - cold.temperature]
        self.difference = Constraint(range(2), rule=lambda _, n: self.approach[n] == ends[n])
        self.transfer = Constraint(
            expr=self.area == self.heat_duty / (self.coefficient * log_mean(*self.approach.values()))
        )
        margins = ((approach - self.min_pinch) / unit("K") for approach in self.approach.values())
        add_limit(self, "pinch", "the least pinch in the recuperator", *margins, design_only=True)

    def estimate(self) -> None:
        (cold, warmed), hot, cooled = self.ends, self._inlets["hot_inlet"], self._outlets["hot_outlet"]
        cold.estimate()
        hot.estimate()
        evaluate(self.mass_balance, self.hot_mass_balance, self.hot_pressure, self.pressure_balance, self.cooling)
        guess(cooled.enth_mass, self.fluid.point("vapour", cooled.temperature.value, hot.pressure.value).enthalpy)
        evaluate(self.duty, self.heating)
        warmed.estimate()
        evaluate(self.difference)
        for approach in self.approach.values():
            guess(approach, max(approach.value, 0.1))
        evaluate(self.transfer)

    def specifications(self) -> Iterable[Any]:
        return *super().specifications(), *self._inlets["hot_inlet"].define_state_vars().values(), self.effectiveness

    def equipment(self) -> list[Equipment]:
        return [Equipment("area_m2", self.area, "m**2", "the recuperator's surface")]

    def hold_design_point(self) -> None:
        self.effectiveness.unfix()
