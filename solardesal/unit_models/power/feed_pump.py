"""The pump of a Rankine cycle."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.common.config import Bool, ConfigValue
from pyomo.environ import Constraint, value

from solardesal.costing.power_block import cost_feed_pump
from solardesal.unit_models.base import evaluate, parameter, variable
from solardesal.unit_models.equipment import Equipment
from solardesal.unit_models.power.cycle_unit import CycleUnitData

FeedPump: Any  # defined by the decorator


@declare_process_block_class("FeedPump")
class FeedPumpData(CycleUnitData):
    """Its losses go into the liquid.

        h_out = h_in + (p_out - p_in) / (density * efficiency)

    Fix the inlet and the outlet pressure. The efficiency is that of Soliman et al. (2021). `side_inlet=True` adds a
    port of that name, for the condensate of a second condenser; it is pumped to the same outlet.

    >>> from pyomo.environ import ConcreteModel
    >>> from idaes.core import FlowsheetBlock
    >>> from solardesal.property_packages import WorkingFluidParameterBlock
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.steam = WorkingFluidParameterBlock(fluid="steam")
    >>> m.fs.pump = pump = FeedPump(property_package=m.fs.steam)
    >>> pump.inlet.flow_mass.fix(1.436); pump.inlet.pressure.fix(0.335e5); pump.inlet.enth_mass.fix(299e3)
    >>> pump.outlet.pressure.fix(50.85e5)
    >>> pump.initialize()
    >>> round(pump.electricity.value / 1000, 1)
    9.9
    """

    CONFIG = CycleUnitData.CONFIG()
    CONFIG.declare("side_inlet", ConfigValue(False, Bool, "Whether a second stream of condensate joins the first"))

    phases = ("liquid", "liquid")
    reported = ("electricity", "efficiency")
    default_costing_method = staticmethod(cost_feed_pump)

    def build(self) -> None:
        super().build()
        inlet, outlet = self.ends
        self.efficiency = parameter("", "Efficiency", 0.75, bounds=(0, 1))
        self.electricity = variable("W", "Mean electricity", 1e4)
        if self.config.side_inlet:
            side = self.add_stream("side_inlet", "properties_side_in", inlet=True, phase="liquid")
            self.mass_balance.set_value(outlet.flow_mass == inlet.flow_mass + side.flow_mass)
        entering = list(self._inlets.values())
        works = [(outlet.pressure - state.pressure) / (state.dens_mass * self.efficiency) for state in entering]
        pumped = inlet.enth_mass + works[0]
        if self.config.side_inlet:
            pumped = pumped + side.flow_mass / outlet.flow_mass * (side.enth_mass + works[1] - pumped)
        self.compression = Constraint(expr=outlet.enth_mass == pumped)
        self.drive = Constraint(
            expr=self.electricity == sum(state.flow_mass * work for state, work in zip(entering, works, strict=True))
        )

    def estimate(self) -> None:
        for state in self._inlets.values():
            state.estimate()
        evaluate(self.mass_balance, self.compression, self.drive)

    def specifications(self) -> Iterable[Any]:
        side = self._inlets["side_inlet"].define_state_vars().values() if self.config.side_inlet else ()
        return *super().specifications(), *side

    def energy_added(self) -> float:
        return value(self.electricity)

    def equipment(self) -> list[Equipment]:
        duty = self.electricity / self.capacity_factor
        return [Equipment("power_kw", duty, "kW", "the feed pump", is_rating=True, margin=0.15)]
