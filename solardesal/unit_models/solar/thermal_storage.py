"""A two-tank store of hot liquid."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.common.config import Bool, ConfigValue
from pyomo.environ import Constraint, Expression, value

from solardesal.costing.solar import cost_thermal_storage
from solardesal.dispatch.components import HEAT, Component, Store
from solardesal.errors import InfeasibleError
from solardesal.property_packages.algebra import ZERO_C, unit
from solardesal.unit_models.base import evaluate, guess, parameter, variable
from solardesal.unit_models.equipment import Equipment
from solardesal.unit_models.liquid_unit import LiquidUnitData

ThermalStorage: Any  # defined by the decorator

_SURFACE_FACTOR = 5.536  # surface / volume^(2/3) of a cylinder as tall as it is wide
_SMALL_VOLUME = 0.01  # m3; rounds off the infinite slope of volume^(2/3) at zero


@declare_process_block_class("ThermalStorage")
class ThermalStorageData(LiquidUnitData):
    """A hot and a cold tank, each able to hold the whole inventory of the property package's liquid.

        heat_load * capacity_factor = flow_out * (h_out - h_cold)
        energy_capacity = storage_hours * heat_load = volume * density_hot * (h_hot - h_cold)
        heat_loss = U * surface * (T_hot + T_cold - 2 T_air)

    Over a year all that goes in comes out, less the loss of both tanks, which is charged to the outlet. The hourly
    account decides in which hours the store discharges. Fix the inlet, `temperature_cold`, and `storage_hours`
    or `volume`. With `has_backup_inlet`, a heater's flow joins the outlet through the port `backup_inlet`.
    """

    CONFIG = LiquidUnitData.CONFIG()
    CONFIG.declare("has_backup_inlet", ConfigValue(False, Bool, "Whether a backup heater feeds the outlet"))

    reported = ("storage_hours", "energy_capacity", "volume", "temperature_cold", "heat_load", "heat_loss")
    default_costing_method = staticmethod(cost_thermal_storage)

    def build(self) -> None:
        super().build()
        hot, outlet = self.ends
        if self.config.has_backup_inlet:
            self.add_stream("backup_inlet", "properties_backup", inlet=True)
        inlets = self._inlets.values()
        self.temperature_cold = variable("K", "Cold tank", hot.temperature.lb, bounds=hot.temperature.bounds)
        self.storage_hours = variable("hour", "Storage at rated load", 12.0)
        self.volume = variable("m**3", "Volume of each tank", 100.0)
        self.heat_load = variable("W", "Rated load", 1e5)
        self.heat_loss = variable("W", "Standing loss", 1e3, bounds=None)
        self.capacity_factor = parameter("", "Mean load over rated load", 1.0)
        self.temperature_air = parameter("K", "Mean air temperature", ZERO_C + 25)
        self.loss_coefficient = parameter("W/m**2/K", "Loss coefficient of the tanks (SAM's default)", 0.4)

        enthalpy_cold = self.liquid.enthalpy(self.temperature_cold, hot.pressure)
        self.energy_capacity = Expression(
            expr=self.storage_hours * 3600 * unit("s/hour") * self.heat_load, doc="Heat held when full"
        )
        self.energy_density = Expression(expr=hot.dens_mass * (hot.enth_mass - enthalpy_cold))
        surface = _SURFACE_FACTOR * self.volume * unit("1/m") / (self.volume / unit("m**3") + _SMALL_VOLUME) ** (1 / 3)
        warmth = hot.temperature + self.temperature_cold - 2 * self.temperature_air

        self.mass_balance = Constraint(expr=outlet.flow_mass == sum(state.flow_mass for state in inlets))
        self.energy_balance = Constraint(
            expr=outlet.flow_mass * outlet.enth_mass
            == sum(state.flow_mass * state.enth_mass for state in inlets) - self.heat_loss
        )
        self.rated_load = Constraint(
            expr=self.heat_load == outlet.flow_mass * (outlet.enth_mass - enthalpy_cold) / self.capacity_factor
        )
        self.sizing = Constraint(expr=self.volume == self.energy_capacity / self.energy_density)
        self.standing_loss = Constraint(expr=self.heat_loss == self.loss_coefficient * surface * warmth)

    def estimate(self) -> None:
        hot, outlet = self.ends
        if self.temperature_cold.value >= hot.temperature.value:
            raise InfeasibleError("The store's inlet is no hotter than its cold tank. Lower temperature_cold.")
        guess(outlet.temperature, hot.temperature)
        evaluate(self.pressure_balance, self.mass_balance, self.rated_load)
        if self.volume.fixed:
            guess(self.storage_hours, self.volume * self.energy_density / (3600 * self.heat_load))
        evaluate(self.sizing, self.standing_loss)

    def specifications(self) -> Iterable[Any]:
        inlets = (item for state in self._inlets.values() for item in state.define_state_vars().values())
        return *inlets, self.temperature_cold, self.storage_hours, self.capacity_factor

    def bus_components(self) -> list[Component]:
        return [Store(self.local_name, HEAT, self.energy_capacity, loss=self.heat_loss)]

    def equipment(self) -> list[Equipment]:
        return [Equipment("volume_m3", self.volume, "m**3", "each of the heat store's two tanks")]

    def energy_added(self) -> float:
        return -value(self.heat_loss)
