"""A tank of brine between two water makers that run at different hours."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.environ import Constraint, Expression, Reals

from solardesal.costing.water import cost_water_tank
from solardesal.unit_models.base import SolarDesalUnitData, evaluate, variable
from solardesal.unit_models.equipment import Equipment
from solardesal.unit_models.water.water_maker import SALT, WATER, seawater_enthalpy_flow

BrineBuffer: Any  # defined by the decorator


@declare_process_block_class("BrineBuffer")
class BrineBufferData(SolarDesalUnitData):
    """Of the brine at `inlet`, `share_taken` leaves by `outlet` and the rest by `overflow`, in the same state.

    An `HourlyAccount` works out how much a tank of this `volume` lets the maker downstream take. Fix the inlet,
    `volume`, and `share_taken` or the outlet's flow.
    """

    reported = ("volume", "share_taken")
    default_costing_method = staticmethod(cost_water_tank)

    def build(self) -> None:
        super().build()
        arriving = self.add_stream("inlet", "properties_in", inlet=True)
        taken = self.add_stream("outlet", "properties_out", inlet=False)
        left = self.add_stream("overflow", "properties_overflow", inlet=False)
        self.volume = variable("m**3", "Usable volume", 100.0)
        self.share_taken = variable("", "Share of the brine that is taken", 0.5)
        flow_in, flow_out, flow_over = (state.flow_mass_phase_comp for state in (arriving, taken, left))
        for flow in flow_over.values():
            flow.domain, flow.bounds = Reals, (None, None)  # the hourly dispatch keeps it positive
        self.salinity = Expression(expr=flow_in[SALT] / (flow_in[SALT] + flow_in[WATER]))
        self.split = Constraint([WATER, SALT], rule=lambda _, *j: flow_out[j] == self.share_taken * flow_in[j])
        self.mass_balance = Constraint([WATER, SALT], rule=lambda _, *j: flow_over[j] == flow_in[j] - flow_out[j])
        self.same_state = Constraint(
            list(self._outlets),
            ["temperature", "pressure"],
            rule=lambda _, port, name: self._outlets[port].component(name) == arriving.component(name),
        )

    def estimate(self) -> None:
        evaluate(self.split, self.mass_balance, self.same_state)

    def specifications(self) -> Iterable[Any]:
        inlet = [item for member in self.properties_in[0].define_state_vars().values() for item in member.values()]
        return *inlet, self.volume, self.share_taken

    def equipment(self) -> list[Equipment]:
        return [Equipment("volume_m3", self.volume, "m**3", "the brine buffer")]

    def enthalpy_flow(self, state: Any, phase: str) -> float:
        return seawater_enthalpy_flow(state)
