"""Headers that share one hot liquid among several loads."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.common.config import ConfigValue
from pyomo.environ import Constraint

from solardesal.unit_models.base import SolarDesalUnitData, evaluate, guess, variable

HeatManifold: Any  # defined by the decorator


@declare_process_block_class("HeatManifold")
class HeatManifoldData(SolarDesalUnitData):
    """Stands in a loop as one load, for several `loads` side by side whose returns are mixed.

        heat_duty = sum(heat_duty[n])        flow = sum(flow[n])        flow * h_return = sum(flow[n] * h_return[n])

    The return is the year's mean mixture. The loads are tied to it by equations, and need no Arcs.
    """

    CONFIG = SolarDesalUnitData.CONFIG()
    CONFIG.declare("loads", ConfigValue([], list, "Units with heating ports, heat_duty and capacity_factor"))

    reported = ("heat_duty", "capacity_factor")
    default_costing_method = None

    def build(self) -> None:
        super().build()
        loads = {load.local_name: load for load in self.config.loads}
        supply = self.add_stream("heating_inlet", "properties_in", inlet=True)
        spent = self.add_stream("heating_outlet", "properties_out", inlet=False)
        self.heat_duty = variable("W", "Rated heat of all the loads", 1e6)
        self.capacity_factor = variable("", "Mean heat over rated heat", 0.7)
        self.same_state = Constraint(
            list(loads),
            ["temperature", "pressure"],
            rule=lambda _, load, name: loads[load].heating_ends[0].component(name) == supply.component(name),
        )
        returns = [load.heating_ends[1] for load in loads.values()]
        served = sum(load.heat_duty * load.capacity_factor for load in loads.values())
        self.rating = Constraint(expr=self.heat_duty == sum(load.heat_duty for load in loads.values()))
        self.running = Constraint(expr=self.capacity_factor == served / self.heat_duty)
        self.supply_flow = Constraint(expr=supply.flow_mass == sum(state.flow_mass for state in returns))
        self.return_flow = Constraint(expr=spent.flow_mass == supply.flow_mass)
        self.return_pressure = Constraint(expr=spent.pressure == supply.pressure)
        self.mixing = Constraint(
            expr=spent.flow_mass * spent.enth_mass == sum(state.flow_mass * state.enth_mass for state in returns)
        )

    @property
    def heating_ends(self) -> tuple[Any, Any]:
        return self._inlets["heating_inlet"], self._outlets["heating_outlet"]

    def estimate(self) -> None:
        evaluate(self.same_state, self.rating, self.running, self.supply_flow, self.return_flow, self.return_pressure)
        returns, spent = [load.heating_ends[1] for load in self.config.loads], self.heating_ends[1]
        guess(spent.temperature, sum(state.flow_mass * state.temperature for state in returns) / spent.flow_mass)

    def specifications(self) -> Iterable[Any]:
        return []

    def energy_added(self) -> float:
        return -self.heat_duty.value * self.capacity_factor.value
