"""A kettle that raises saturated steam from a hot liquid."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from idaes.core.util.exceptions import ConfigurationError
from pyomo.environ import Constraint, Expression, value

from solardesal.costing.ejector import cost_steam_generator
from solardesal.errors import InfeasibleError
from solardesal.property_packages.algebra import unit
from solardesal.unit_models.base import SolarDesalUnitData, evaluate, guess, package_option, parameter, variable
from solardesal.unit_models.equipment import Equipment
from solardesal.unit_models.heat_transfer import log_mean
from solardesal.unit_models.limits import add_limit

SteamGenerator: Any  # defined by the decorator

_WATER, _OIL = 1800.0, 600.0  # W/m2/K, as for the first effect of an MED
_CONDENSATE_DENSITY = 980.0 * unit("kg/m**3")  # at 65 C
_ENDS = ("in", "out")


@declare_process_block_class("SteamGenerator")
class SteamGeneratorData(SolarDesalUnitData):
    """A pump feeds condensate to a shell of boiling water, which a hot liquid heats through tubes.

        work = (p_out - p_in) / (density * pump_efficiency)
        capacity_factor * heat_duty = flow_mass * (h_saturated(p_out) - h_in - work)
        electricity = flow_mass * work + volume_flow_hot * pressure_rise_heating / pump_efficiency
        heat_duty = coefficient * area * log_mean(T_hot_in - T_boiling, T_hot_out - T_boiling)

    Fix the inlet, the outlet's pressure, the state of `heating_inlet`, and the temperature of `heating_outlet` or the
    `area`. When it is rated the area is held, and the liquid's flow and return follow the load.

    >>> round(log_mean(20, 5), 1)  # the driving force, in K, of a liquid that cools from 200 to 185 C over 180 C
    10.8
    """

    CONFIG = SolarDesalUnitData.CONFIG()
    CONFIG.declare("heating_property_package", package_option("A LiquidParameterBlock"))

    reported = ("heat_duty", "area", "electricity")
    default_costing_method = staticmethod(cost_steam_generator)

    @property
    def ends(self) -> tuple[Any, Any]:
        return self._inlets["inlet"], self._outlets["outlet"]

    @property
    def heating_ends(self) -> tuple[Any, Any]:
        return self._inlets["heating_inlet"], self._outlets["heating_outlet"]

    def build(self) -> None:
        super().build()
        if not hasattr(self.config.property_package, "working_fluid"):
            raise ConfigurationError(f"{self.name} needs a WorkingFluidParameterBlock as its property_package.")
        if not hasattr(self.config.heating_property_package, "liquid"):
            raise ConfigurationError(f"{self.name} needs a LiquidParameterBlock as its heating_property_package.")
        feed = self.add_stream("inlet", "properties_in", inlet=True, phase="liquid")
        steam = self.add_stream("outlet", "properties_out", inlet=False, phase="vapour")
        hot = self.add_stream("heating_inlet", "properties_heating_in", True, "heating_property_package")
        spent = self.add_stream("heating_outlet", "properties_heating_out", False, "heating_property_package")
        self.capacity_factor = parameter("", "Mean load over rated load", 1.0, bounds=(1e-3, None))
        self.pump_efficiency = parameter("", "Efficiency of the pumps (an assumption)", 0.75, bounds=(0, 1))
        coefficient = _WATER if hot.params.liquid.name == "water" else _OIL
        self.coefficient = parameter("W/m**2/K", "Overall heat-transfer coefficient (an assumption)", coefficient)
        self.min_pinch = parameter("K", "Least difference between the liquid and the steam (an assumption)", 5.0)
        self.pressure_rise_heating = parameter("Pa", "Heating liquid through the tubes (an assumption)", 0.5e5)
        self.heat_duty = variable("W", "Rated heat", 1e6)
        self.electricity = variable("W", "Mean electricity", 1e3)
        self.area = variable("m**2", "Area", 50.0)
        self.approach = variable("K", "Heating liquid over the boiling water", 10.0, _ENDS, bounds=(1e-3, None))

        boiling, liquid = steam.temperature_sat, dict(zip(_ENDS, (hot, spent), strict=True))
        work = (steam.pressure - feed.pressure) / (_CONDENSATE_DENSITY * self.pump_efficiency)
        self.mass_balance = Constraint(expr=steam.flow_mass == feed.flow_mass)
        self.saturation = Constraint(expr=steam.enth_mass == steam.saturated["vapour"].enthalpy * unit("J/kg"))
        self.feed_power = Expression(expr=feed.flow_mass * work)
        circulating = hot.flow_vol * self.pressure_rise_heating / self.pump_efficiency
        self.pumping = Constraint(expr=self.electricity == self.feed_power + circulating)
        self.duty = Constraint(
            expr=self.heat_duty == feed.flow_mass * (steam.enth_mass - feed.enth_mass - work) / self.capacity_factor
        )
        self.energy_balance = Constraint(
            expr=hot.flow_mass * (hot.enth_mass - spent.enth_mass) == self.capacity_factor * self.heat_duty
        )
        self.heating_mass_balance = Constraint(expr=spent.flow_mass == hot.flow_mass)
        self.heating_pressure = Constraint(expr=spent.pressure == hot.pressure)
        self.difference = Constraint(_ENDS, rule=lambda _, end: self.approach[end] == liquid[end].temperature - boiling)
        flux = self.coefficient * log_mean(*self.approach.values())
        self.transfer = Constraint(expr=self.area == self.heat_duty / flux)
        pinch = (self.approach["out"] - self.min_pinch) / unit("K")
        add_limit(self, "pinch", "the least pinch in the steam generator", pinch, design_only=True)

    def estimate(self) -> None:
        (_, steam), (hot, spent) = self.ends, self.heating_ends
        steam.estimate()
        boiling = steam.temperature_sat.value
        if not spent.temperature.fixed and not boiling < spent.temperature.value < hot.temperature.value:
            guess(spent.temperature, (boiling + hot.temperature.value) / 2)
        if not boiling < spent.temperature.value < hot.temperature.value:
            raise InfeasibleError(
                "The steam generator's liquid must enter hotter than it leaves, and leave hotter than the steam. "
                "Raise the liquid's temperatures, or lower the steam's pressure."
            )
        evaluate(self.mass_balance, self.saturation, self.duty, self.heating_pressure)
        guess(hot.flow_mass, self.capacity_factor * self.heat_duty / (hot.enth_mass - spent.enth_mass))
        evaluate(self.heating_mass_balance, self.difference, self.transfer, self.pumping)

    def specifications(self) -> Iterable[Any]:
        (feed, steam), (hot, spent) = self.ends, self.heating_ends
        water = feed.pressure, feed.enth_mass, feed.flow_mass, steam.pressure
        return self.capacity_factor, *water, hot.temperature, hot.pressure, spent.temperature

    def equipment(self) -> list[Equipment]:
        return [Equipment("area_m2", self.area, "m**2", "the tubes of the steam generator")]

    def energy_added(self) -> float:
        return value(self.feed_power)
